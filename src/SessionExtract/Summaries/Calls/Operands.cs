using SessionExtract.Ir;

namespace SessionExtract.Summaries.Calls;

/// <summary>Small questions about the IR.</summary>
internal static class Operands
{
    public static Expr WithoutCasts(Expr expr) => expr is Cast cast ? WithoutCasts(cast.Operand) : expr;

    /// <summary>Whether two expressions are the same but for their places in the source.</summary>
    public static bool AreAlike(Expr first, Expr second) =>
        first.Type == second.Type
        && (first, second) switch
        {
            (IntLiteral a, IntLiteral b) => a.Value == b.Value,
            (Load a, Load b) => AreAlike(a.Address, b.Address),
            (Member a, Member b) => a.Field.Offset == b.Field.Offset
                && a.Field.Name == b.Field.Name
                && AreAlike(a.Base, b.Base),
            (Element a, Element b) => AreAlike(a.Base, b.Base)
                && AreAlike(a.Index, b.Index)
                && AreAlike(a.Scale, b.Scale),
            (Cast a, Cast b) => AreAlike(a.Operand, b.Operand),
            (Unary a, Unary b) => a.Op == b.Op && AreAlike(a.Operand, b.Operand),
            (Binary a, Binary b) => a.Op == b.Op && AreAlike(a.Left, b.Left) && AreAlike(a.Right, b.Right),
            _ => first is Read or AddressOf && first == second,
        };

    /// <summary>How many bytes into a declared object an address lies, if that is a constant.</summary>
    public static long? FixedOffset(Expr address) =>
        address switch
        {
            AddressOf => 0,
            Member member => FixedOffset(member.Base) + member.Field.Offset,
            Element { Index: IntLiteral index, Scale: IntLiteral scale } element => FixedOffset(element.Base)
                + (index.Value * scale.Value),
            _ => null,
        };

    /// <summary>The text of a string literal; null for any other expression.</summary>
    public static string? TextOf(Expr expr) => (WithoutCasts(expr) as AddressOf)?.Variable.Text;

    public static Register? Assigned(Instruction instruction) =>
        instruction switch
        {
            Assign assign => assign.Target,
            Call call => call.Result,
            _ => null,
        };

    public static BasicBlock[] Successors(BasicBlock block) =>
        block.Terminator switch
        {
            Jump jump => [jump.Target],
            Branch branch => [branch.Then, branch.Else],
            _ => [],
        };

    public static IEnumerable<Call> CallsIn(FunctionBody body) =>
        body.Blocks.SelectMany(block => block.Instructions).OfType<Call>();

    public static int SizeOf(FunctionBody body) => body.Blocks.Sum(block => block.Instructions.Count + 1);

    /// <summary>What a person would call the place that an address names; empty if it has no plain name.</summary>
    public static string PlaceName(Expr address) =>
        address switch
        {
            AddressOf variable => variable.Variable.Name,
            Member member => member.Field.Name,
            Element element => PlaceName(element.Base),
            Load load => PlaceName(load.Address),
            Read read => read.Register.Name,
            Cast cast => PlaceName(cast.Operand),
            _ => "",
        };

    /// <summary>The scalars of a type. All elements of an array are one, and so are all members of a union.</summary>
    public static IEnumerable<TypeLeaf> Leaves(CType type) =>
        type switch
        {
            ArrayType array => Leaves(array.Element)
                .Select(leaf => leaf with { Strides = leaf.Strides.Add(Math.Max(array.Element.Size, 1)) }),
            RecordType { IsUnion: false, Fields.Length: > 0 } record => record.Fields.SelectMany(field =>
                Leaves(field.Type)
                    .Select(leaf =>
                        leaf with
                        {
                            Offset = field.Offset + leaf.Offset,
                            Path = Joined(field.Name, leaf.Path),
                            Field = leaf.Field ?? field,
                        }
                    )
            ),
            ScalarType => [new TypeLeaf(0, type, "", null, [])],
            _ => [new TypeLeaf(0, type, "", null, [1])],
        };

    public static string Joined(string outer, string inner) =>
        outer.Length == 0 || inner.Length == 0 ? outer + inner : $"{outer}.{inner}";
}

/// <param name="Offset">In bytes, within the first element of any arrays.</param>
/// <param name="Type">A scalar, or a type that is not taken apart.</param>
/// <param name="Path">The fields that lead to it, as in <c>grid.rows</c>.</param>
/// <param name="Field">The last of them.</param>
/// <param name="Strides">The element sizes of the arrays that it is in.</param>
internal sealed record TypeLeaf(long Offset, CType Type, string Path, Field? Field, ImmutableArray<long> Strides);

using SessionExtract.Ir;

namespace SessionExtract.Summaries.Calls;

/// <summary>Small questions about the IR.</summary>
internal static class Operands
{
    public static Expr WithoutCasts(Expr expr) => expr is Cast cast ? WithoutCasts(cast.Operand) : expr;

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

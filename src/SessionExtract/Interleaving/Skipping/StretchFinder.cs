using SessionExtract.Ir;
using SessionExtract.Limits;

namespace SessionExtract.Interleaving.Skipping;

/// <summary>Finds the code that can be skipped, by its shape alone.</summary>
internal sealed class StretchFinder(Func<Call, Function, bool> onlyComputes)
{
    private readonly Dictionary<BasicBlock, QuietStretch?> _stretches = [];
    private readonly Dictionary<BasicBlock, CountedStretch?> _loops = [];
    private readonly Dictionary<Function, Reach> _reaches = [];

    /// <summary>What a function has to do with memory beyond its locals, from the least to the most.</summary>
    private enum Reach
    {
        Nothing,
        Reads,
        Acts,
    }

    /// <summary>What lies between the branch that ends a block and the place where its arms meet.</summary>
    public QuietStretch? After(FunctionBody body, BasicBlock block) =>
        _stretches.TryGetValue(block, out QuietStretch? known) ? known : _stretches[block] = Find(body, block)?.Stretch;

    public CountedStretch? LoopAt(FunctionBody body, BasicBlock head) =>
        _loops.TryGetValue(head, out CountedStretch? known) ? known : _loops[head] = FindLoop(body, head);

    private static BasicBlock[] Successors(BasicBlock block) =>
        block.Terminator switch
        {
            Jump jump => [jump.Target],
            Branch branch => [branch.Then, branch.Else],
            _ => [],
        };

    private static Register? Assigned(Instruction instruction) =>
        (instruction as Assign)?.Target ?? (instruction as Call)?.Result;

    private static Expr Uncast(Expr value) =>
        value is Cast { Type.IsFloat: false, Operand.Type.IsFloat: false } cast ? Uncast(cast.Operand) : value;

    private static bool IsSame(Expr counter, Expr value) =>
        (counter, Uncast(value)) is (Load one, Load other) ? one.Address == other.Address : counter == Uncast(value);

    private static bool IsLocal(Expr address) =>
        address switch
        {
            AddressOf { Variable: var variable } => variable.Storage == Storage.Local || variable.Text is not null,
            Element element => IsLocal(element.Base),
            Member member => IsLocal(member.Base),
            _ => false,
        };

    private static bool ReadsOutside(Expr value) =>
        (value is Load load && !IsLocal(load.Address)) || IrParts.Of(value).Any(ReadsOutside);

    // The earliest open block is taken in, until all ways lead to one.
    private (QuietStretch Stretch, HashSet<BasicBlock> Blocks)? Find(FunctionBody body, BasicBlock start)
    {
        HashSet<BasicBlock> inside = [];
        HashSet<BasicBlock> open = [.. Successors(start)];
        Reach reach = Reach.Nothing;
        while (open.Count > 1)
        {
            BasicBlock next = open.MinBy(block => block.Index)!;
            reach = next.Instructions.Select(ReachOfCall).Append(reach).Max();
            if (reach == Reach.Acts || Successors(next) is [] || inside.Count == InterleavingLimits.MostSkippedBlocks)
            {
                return null;
            }

            inside.Add(next);
            open.Remove(next);
            open.UnionWith(Successors(next).Where(block => !inside.Contains(block)));
        }

        BasicBlock[] blocks = [.. inside.OrderBy(block => block.Index)];
        ImmutableArray<Instruction> code = [.. blocks.SelectMany(block => block.Instructions)];

        // A loop that changes nothing is waiting for another thread.
        bool loops = blocks.Any(block => Successors(block).Any(next => next.Index <= block.Index));
        if (open.Count == 0 || (loops && !code.Any(each => each is Store or Assign { Target.Name.Length: > 0 })))
        {
            return null;
        }

        HashSet<Register> temporaries = [.. code.Select(Assigned).OfType<Register>().Where(each => each.Name == "")];
        temporaries.ExceptWith(body.Parameters);
        temporaries.ExceptWith(
            body.Blocks.Except(inside).SelectMany(block => block.Instructions).Select(Assigned).OfType<Register>()
        );
        IEnumerable<Expr> conditions = blocks.Select(block => (block.Terminator as Branch)?.Condition).OfType<Expr>();
        return (new(code, [.. conditions], temporaries, reach == Reach.Reads, open.Single()), inside);
    }

    private CountedStretch? FindLoop(FunctionBody body, BasicBlock head)
    {
        if (
            head.Terminator
                is not Branch
                {
                    Condition: Binary { Op: BinaryOp.Less or BinaryOp.LessOrEqual or BinaryOp.NotEqual } test
                } branch
            || Uncast(test.Left)
                is not ((Read or Load { Address: AddressOf }) and { Type.IsFloat: false } and var counter)
            || Find(body, head) is not var (stretch, blocks)
            || stretch.End != branch.Else
            || !blocks.Contains(head)
            || blocks.Any(block => block != head && Successors(block).Contains(branch.Else))
        )
        {
            return null;
        }

        Expr? NewValue(Instruction each) =>
            each switch
            {
                Assign assign when counter == new Read(assign.Target) => assign.Value,
                Store store when store.Address == (counter as Load)?.Address => store.Value,
                _ => null,
            };
        BasicBlock[] latches = [.. blocks.Where(block => Successors(block).Contains(head))];
        return
            stretch.Instructions.Count(each => NewValue(each) is not null) == 1
            && latches is [var latch]
            && latch.Instructions.Select(NewValue).OfType<Expr>().FirstOrDefault() is { } next
            && (
                (Uncast(next) is Binary { Op: BinaryOp.Add } sum && IsSame(counter, sum.Left))
                || (next is Element step && IsSame(counter, step.Base))
            )
            ? new(stretch, counter, next, test.Right)
            : null;
    }

    private Reach ReachOfCall(Instruction instruction) =>
        instruction switch
        {
            Call { Callee: FunctionAddress { Function: { Body: { } body } function } } => ReachOf(function, body),
            Call { Callee: FunctionAddress direct } call when onlyComputes(call, direct.Function) => Reach.Nothing,
            Call or Untranslated => Reach.Acts,
            _ => Reach.Nothing,
        };

    private Reach ReachOf(Function function, FunctionBody body)
    {
        if (!_reaches.TryAdd(function, Reach.Acts))
        {
            return _reaches[function];
        }

        Instruction[] code = [.. body.Blocks.SelectMany(block => block.Instructions)];
        bool writes = code.Select(IrParts.Written).OfType<Expr>().Any(address => !IsLocal(address));
        bool reads =
            code.Any(each => each is Copy copy && !IsLocal(copy.Source))
            || code.SelectMany(IrParts.Of).Any(ReadsOutside)
            || body.Blocks.Select(block => IrParts.Of(block.Terminator)).OfType<Expr>().Any(ReadsOutside);
        return _reaches[function] = writes
            ? Reach.Acts
            : code.Select(ReachOfCall).Append(reads ? Reach.Reads : Reach.Nothing).Max();
    }
}

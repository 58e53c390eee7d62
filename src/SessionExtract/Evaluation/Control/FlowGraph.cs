using SessionExtract.Ir;

namespace SessionExtract.Evaluation.Control;

/// <summary>One step of a function's order of evaluation: a block, or a whole loop that starts at that block.</summary>
internal sealed record Step(BasicBlock Block, LoopShape? Loop);

/// <summary>A cycle of the flow graph, whatever statement made it.</summary>
internal sealed class LoopShape(BasicBlock head, HashSet<int> cycle, HashSet<int> blocks)
{
    public BasicBlock Head { get; } = head;

    /// <summary>The blocks from which the head can be reached again.</summary>
    public HashSet<int> Cycle { get; } = cycle;

    /// <summary>Those, and the ways out that communicate as part of the last pass.</summary>
    public HashSet<int> Blocks { get; } = blocks;

    /// <summary>One pass, starting with the head.</summary>
    public Step[] Steps { get; set; } = [];

    /// <summary>The registers whose values at the head may still be read.</summary>
    public HashSet<int> Live { get; } = [];

    public bool MayCommunicate { get; init; }

    /// <summary>Whether it tests a 64-bit value to leave, and so may run more often than 32 bits can count.</summary>
    public bool IsWide { get; init; }

    public SourceSpan Span { get; init; } = SourceSpan.None;
}

/// <summary>
/// A function's blocks in weak topological order: each comes after all that lead to it, but for the heads of loops.
/// So <c>goto</c>, <c>switch</c>, <c>break</c> and <c>return</c> need no cases of their own.
/// </summary>
internal sealed class FlowGraph
{
    private readonly FunctionBody _body;
    private readonly Effects _effects;
    private readonly List<int>[] _predecessors;
    private readonly Dictionary<int, LoopShape> _loops = [];

    public FlowGraph(FunctionBody body, Effects effects)
    {
        (_body, _effects) = (body, effects);
        _predecessors = [.. body.Blocks.Select(_ => new List<int>())];
        foreach (BasicBlock block in body.Blocks)
        {
            foreach (BasicBlock next in Syntax.Successors(block))
            {
                _predecessors[next.Index].Add(block.Index);
            }
        }

        var order = new List<int>();
        Visit(body.Blocks[0], new bool[body.Blocks.Length], order);
        order.Reverse();
        Steps = Arrange(order);
        if (_loops.Count > 0)
        {
            FindLiveRegisters();
        }
    }

    public Step[] Steps { get; }

    /// <summary>The blocks of a loop from which one of <paramref name="targets"/> is reached within one pass.</summary>
    public HashSet<int> Leading(LoopShape loop, IEnumerable<int> targets) =>
        Ancestors(targets, block => loop.Blocks.Contains(block), loop.Head.Index);

    // Later blocks first, so that the reversed order follows the source.
    private static void Visit(BasicBlock block, bool[] seen, List<int> finished)
    {
        seen[block.Index] = true;
        BasicBlock[] next = Syntax.Successors(block);
        foreach (BasicBlock each in next.Length == 2 && next[0].Index < next[1].Index ? [next[1], next[0]] : next)
        {
            if (!seen[each.Index])
            {
                Visit(each, seen, finished);
            }
        }

        finished.Add(block.Index);
    }

    private HashSet<int> Ancestors(IEnumerable<int> targets, Func<int, bool> within, int stop)
    {
        var found = new HashSet<int>(targets);
        var work = new Stack<int>(found);
        while (work.TryPop(out int block))
        {
            foreach (int before in block == stop ? [] : _predecessors[block])
            {
                if (within(before) && found.Add(before))
                {
                    work.Push(before);
                }
            }
        }

        return found;
    }

    // In reverse postorder, what leads to a block from among those not yet placed is its cycle (Kosaraju).
    private Step[] Arrange(List<int> order)
    {
        var steps = new List<Step>();
        var open = new HashSet<int>(order);
        for (int at = 0; at < order.Count; at++)
        {
            int index = order[at];
            if (!open.Contains(index))
            {
                continue;
            }

            LoopShape? loop = _predecessors[index].Exists(open.Contains)
                ? Shape(index, Ancestors([index], open.Contains, stop: -1), open)
                : null;
            steps.Add(new Step(_body.Blocks[index], loop));
            open.Remove(index);
            if (loop is not null)
            {
                open.ExceptWith(loop.Blocks);
                loop.Steps =
                [
                    new Step(loop.Head, null),
                    .. Arrange([.. order.Skip(at + 1).Where(loop.Blocks.Contains).Take(loop.Blocks.Count - 1)]),
                ];
            }
        }

        return [.. steps];
    }

    private LoopShape Shape(int head, HashSet<int> cycle, HashSet<int> open)
    {
        BasicBlock[] blocks = [.. cycle.Order().Select(index => _body.Blocks[index])];
        bool communicates = blocks.Any(_effects.MayCommunicate);

        // A send before a `break` belongs to the round in which it happens.
        HashSet<int> all =
            communicates && blocks[^1].Index > head
                ? [.. cycle, .. Enumerable.Range(head, blocks[^1].Index - head).Where(open.Contains)]
                : cycle;
        for (int removed = 1; removed > 0; )
        {
            removed = all.RemoveWhere(block =>
                !cycle.Contains(block) && !_predecessors[block].TrueForAll(all.Contains)
            );
        }

        Branch[] exits = blocks
            .Select(block => block.Terminator)
            .OfType<Branch>()
            .Where(each => !cycle.Contains(each.Then.Index) || !cycle.Contains(each.Else.Index))
            .ToArray();
        return _loops[head] = new LoopShape(_body.Blocks[head], cycle, all)
        {
            MayCommunicate = communicates,
            IsWide = exits.Any(each =>
                each.Condition is not Binary { Left.Type.Size: <= 4, Op: >= BinaryOp.Less and <= BinaryOp.NotEqual }
            ),
            Span = exits.Length > 0 ? exits[0].Span : _body.Blocks[head].Terminator.Span,
        };
    }

    private void FindLiveRegisters()
    {
        var reads = new List<int>?[_body.Registers.Length];
        var writes = new HashSet<int>[_body.Blocks.Length];
        foreach (BasicBlock block in _body.Blocks)
        {
            HashSet<int> written = writes[block.Index] = [];
            void Note(Expr expr)
            {
                if (expr is Read read && !written.Contains(read.Register.Index))
                {
                    (reads[read.Register.Index] ??= []).Add(block.Index);
                }
            }

            foreach (Instruction instruction in block.Instructions)
            {
                Syntax.Walk(instruction, Note);
                written.Add(
                    instruction switch
                    {
                        Assign assign => assign.Target.Index,
                        Call { Result: { } result } => result.Index,
                        _ => -1,
                    }
                );
            }

            Syntax.Walk(block.Terminator, Note);
        }

        for (int register = 0; register < reads.Length; register++)
        {
            foreach (
                int block in Ancestors(reads[register] ?? [], before => !writes[before].Contains(register), stop: -1)
            )
            {
                _loops.GetValueOrDefault(block)?.Live.Add(register);
            }
        }
    }
}

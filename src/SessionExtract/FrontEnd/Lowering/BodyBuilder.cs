using SessionExtract.Ir;

namespace SessionExtract.FrontEnd.Lowering;

/// <summary>The life of a local in memory, linked to those that began before it and are still in scope.</summary>
internal sealed class Lifetime(Variable variable, Lifetime? outer)
{
    public Variable Variable { get; } = variable;

    public Lifetime? Outer { get; } = outer;

    public int Depth { get; } = (outer?.Depth ?? 0) + 1;
}

/// <summary>A place that can be jumped to from another scope.</summary>
internal sealed class Label(Lifetime? alive)
{
    public BasicBlock Block { get; } = new();

    public Lifetime? Alive { get; set; } = alive;
}

/// <summary>
/// Builds the control-flow graph of one function, and ends the lives of locals on every way out of their scope.
/// </summary>
internal sealed class BodyBuilder
{
    private readonly List<BasicBlock> _blocks = [];
    private readonly List<Register> _registers = [];
    private readonly List<Action> _crossings = [];

    public BodyBuilder() => _blocks.Add(Current);

    /// <summary>The block that instructions go to.</summary>
    public BasicBlock Current { get; set; } = new();

    /// <summary>The innermost local in scope.</summary>
    public Lifetime? Alive { get; private set; }

    public Register NewRegister(Scalar type, string name = "")
    {
        _registers.Add(new Register(_registers.Count, name, type));
        return _registers[^1];
    }

    public void Emit(Instruction instruction) => Current.Instructions.Add(instruction);

    /// <summary>Fixes a value, so that later stores do not change it.</summary>
    public Expr Save(Expr value, SourceSpan span)
    {
        if (value is IntLiteral or RealLiteral or AddressOf or FunctionAddress)
        {
            return value;
        }

        Register saved = NewRegister(value.Type);
        Emit(new Assign(saved, value, span));
        return new Read(saved);
    }

    /// <summary>Gives a block the next place in the source order, and continues there.</summary>
    public BasicBlock Start(BasicBlock? block = null)
    {
        _blocks.Add(Current = block ?? new BasicBlock());
        return Current;
    }

    public void FallInto(BasicBlock block, SourceSpan span)
    {
        Current.Terminator = new Jump(block, span);
        Start(block);
    }

    public void Branch(Expr condition, BasicBlock then, BasicBlock otherwise, SourceSpan span) =>
        Current.Terminator = condition is IntLiteral literal
            ? new Jump(literal.Value != 0 ? then : otherwise, span)
            : new Branch(condition, then, otherwise, span);

    /// <summary>Ends the current block. What follows is unreachable until a label.</summary>
    public void Exit(Terminator terminator)
    {
        Current.Terminator = terminator;
        Start();
    }

    public void Goto(Label label, SourceSpan span)
    {
        // The scope of a label further down is not known yet.
        (BasicBlock block, Lifetime? from) = (Current, Alive);
        _crossings.Add(() => Cross(block, from, label.Alive, span));
        Exit(new Jump(label.Block, span));
    }

    public void Declare(Variable variable, Expr? size)
    {
        Emit(new Declare(variable, size, variable.Span));
        Alive = new Lifetime(variable, Alive);
    }

    public void LeaveTo(Lifetime? outer, SourceSpan span)
    {
        Cross(Current, Alive, outer, span);
        Alive = outer;
    }

    /// <summary>
    /// Runs <paramref name="build"/> at the end of an earlier block; the blocks that it starts are placed right after
    /// that one.
    /// </summary>
    public void Resume(BasicBlock block, Action build)
    {
        (BasicBlock current, int count) = (Current, _blocks.Count);
        Current = block;
        build();
        List<BasicBlock> added = _blocks.GetRange(count, _blocks.Count - count);
        _blocks.RemoveRange(count, added.Count);
        _blocks.InsertRange(_blocks.LastIndexOf(block) + 1, added);
        Current = current;
    }

    public FunctionBody Finish(ImmutableArray<Register> parameters)
    {
        _crossings.ForEach(cross => cross());
        HashSet<BasicBlock> reached = [];
        Stack<BasicBlock> pending = new([_blocks[0]]);
        while (pending.TryPop(out BasicBlock? block))
        {
            if (!reached.Add(block))
            {
                continue;
            }

            if (block.Terminator is Jump jump)
            {
                pending.Push(jump.Target);
            }
            else if (block.Terminator is Branch branch)
            {
                pending.Push(branch.Then);
                pending.Push(branch.Else);
            }
        }

        _blocks.RemoveAll(block => !reached.Contains(block));
        for (int i = 0; i < _blocks.Count; i++)
        {
            _blocks[i].Index = i;
        }

        return new FunctionBody(parameters, [.. _registers], [.. _blocks]);
    }

    /// <summary>Ends the locals that a jump leaves behind, and starts those whose declarations it skips.</summary>
    private static void Cross(BasicBlock block, Lifetime? from, Lifetime? to, SourceSpan span)
    {
        int released = block.Instructions.Count;
        while (from != to)
        {
            if ((from?.Depth ?? 0) >= (to?.Depth ?? 0))
            {
                block.Instructions.Insert(released++, new Release(from!.Variable, span));
                from = from.Outer;
            }
            else
            {
                block.Instructions.Insert(released, new Declare(to!.Variable, null, to.Variable.Span));
                to = to.Outer;
            }
        }
    }
}

using SessionExtract.FrontEnd.Lowering.Cxx;
using SessionExtract.Ir;

namespace SessionExtract.FrontEnd.Lowering;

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

    public List<Register> Parameters { get; } = [];

    public List<ThrowPoint> ThrowPoints { get; } = [];

    public EscapeRule Escape { get; set; }

    /// <summary>The number of the type of the exception that is on its way to a handler.</summary>
    public Register ExceptionType => field ??= NewRegister(Scalar.I32);

    public Register ExceptionObject => field ??= NewRegister(Scalar.Pointer);

    public Read NewParameter(Scalar type)
    {
        Parameters.Add(NewRegister(type));
        return new Read(Parameters[^1]);
    }

    public Register NewRegister(Scalar type, string name = "")
    {
        _registers.Add(new Register(_registers.Count, name, type));
        return _registers[^1];
    }

    public void Emit(Instruction instruction) => Current.Instructions.Add(instruction);

    /// <summary>Emits a call that an exception may come out of.</summary>
    public void EmitThrowing(Call call)
    {
        Emit(call);
        ThrowPoints.Add(new ThrowPoint(Current, call, Alive, call.Span));
    }

    /// <summary>Ends the current block by throwing what the exception's registers hold.</summary>
    public void Throw(SourceSpan span, BasicBlock? start = null)
    {
        ThrowPoints.Add(new ThrowPoint(Current, null, Alive, span, start));
        Exit(new Return(null, span));
    }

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

    /// <summary>Runs the destructors of all that is alive, and returns.</summary>
    public void Return(Expr? value, SourceSpan span)
    {
        List<Call> cleanups = [];
        for (Lifetime? alive = Alive; alive is not null; alive = alive.Outer)
        {
            cleanups.AddRange(alive.Ending(span).OfType<Call>());
        }

        if (cleanups.Count > 0 && value is not null)
        {
            value = Save(value, span);
        }

        cleanups.ForEach(Emit);
        Exit(new Return(value, span));
    }

    public void If(Expr condition, SourceSpan span, Action then)
    {
        BasicBlock first = new(),
            end = new();
        Branch(condition, first, end, span);
        Start(first);
        then();
        FallInto(end, span);
    }

    /// <summary>
    /// A loop over the indices from <paramref name="first"/> up to, but without, <paramref name="limit"/>.
    /// </summary>
    public void Repeat(Expr first, Expr limit, SourceSpan span, Action<Expr> pass)
    {
        var index = new Read(NewRegister(Scalar.I64));
        BasicBlock head = new(),
            inner = new(),
            end = new();
        Emit(new Assign(index.Register, first, span));
        FallInto(head, span);
        Branch(Fold.Apply(BinaryOp.Less, index, limit, Scalar.I32), inner, end, span);
        Start(inner);
        pass(index);
        Emit(new Assign(index.Register, Fold.Apply(BinaryOp.Add, index, Build.Long(1), Scalar.I64), span));
        Current.Terminator = new Jump(head, span);
        Start(end);
    }

    /// <summary>Moves the rest of a block, from an instruction on, into a new one that follows it.</summary>
    public BasicBlock Split(BasicBlock block, int index)
    {
        var rest = new BasicBlock { Terminator = block.Terminator };
        rest.Instructions.AddRange(block.Instructions[index..]);
        block.Instructions.RemoveRange(index, rest.Instructions.Count);
        _blocks.Insert(_blocks.IndexOf(block) + 1, rest);
        return rest;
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
        Enter(new Lifetime(Alive) { Variable = variable });
    }

    public void Enter(Lifetime lifetime) => Alive = lifetime;

    /// <summary>Ends a full expression: its value is fixed before its temporaries die.</summary>
    public Expr LeaveWith(Expr value, Lifetime? outer, SourceSpan span)
    {
        if (Alive != outer)
        {
            value = Save(value, span);
            LeaveTo(outer, span);
        }

        return value;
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

    /// <summary>Adds to each jump what it ends and starts, now that the scopes of all labels are known.</summary>
    public void ResolveJumps()
    {
        _crossings.ForEach(cross => cross());
        _crossings.Clear();
    }

    public FunctionBody Finish()
    {
        ResolveJumps();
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

        return new FunctionBody([.. Parameters], [.. _registers], [.. _blocks]);
    }

    /// <summary>Ends the locals that a jump leaves behind, and starts those whose declarations it skips.</summary>
    private static void Cross(BasicBlock block, Lifetime? from, Lifetime? to, SourceSpan span)
    {
        int released = block.Instructions.Count;
        while (from != to)
        {
            if ((from?.Depth ?? 0) >= (to?.Depth ?? 0))
            {
                foreach (Instruction ending in from!.Ending(span))
                {
                    block.Instructions.Insert(released++, ending);
                }

                from = from.Outer;
            }
            else
            {
                if (to!.Variable is { } skipped)
                {
                    block.Instructions.Insert(released, new Declare(skipped, null, skipped.Span));
                }

                to = to.Outer;
            }
        }
    }
}

using SessionExtract.Interleaving.Skipping;
using SessionExtract.Interleaving.States;
using SessionExtract.Ir;
using SessionExtract.Limits;

namespace SessionExtract.Interleaving.Stepping;

/// <summary>
/// Runs the instructions of one agent at a time, on values that are either known exactly or not at all.
/// </summary>
internal sealed class AgentInterpreter
{
    public const string UnknownBranch = "this depends on a value that is not known";

    private readonly ComputationSkipper _skipper;

    public AgentInterpreter(AgentTurn turn)
    {
        _skipper = new(this);
        Turn = turn;
        Races = new(turn);
        Memory = new(turn, Races);
        Failures = new(turn);
        Lives = new(turn, Memory, Failures);
    }

    public AgentTurn Turn { get; }

    public RaceWatch Races { get; }

    public AgentMemory Memory { get; }

    public FailureWatch Failures { get; }

    public Lifecycle Lives { get; }

    private Agent Agent => Turn.Agent;

    private AgentFrame Frame => Turn.Agent.Frame;

    private ProgramImage Image => Turn.Context.Image;

    /// <summary>Runs the agent's next instruction, unless it blocks. Returns whether it has jumped back.</summary>
    public bool Step()
    {
        AgentFrame frame = Agent.Frame = Frame.For(Turn.State.Stamp);
        Turn.Context.Work++;
        if (frame.Position == frame.Block.Instructions.Count)
        {
            return Leave(frame);
        }

        switch (frame.Block.Instructions[frame.Position])
        {
            case Assign assign:
                frame.Registers[assign.Target.Index] = Evaluate(assign.Value);
                break;
            case Store store:
                Write(store);
                break;
            case Copy copy:
                Memory.Write(Evaluate(copy.Target), Memory.Read(Evaluate(copy.Source), copy.Type.Size));
                break;
            case Clear clear:
                Memory.Fill(Evaluate(clear.Target), clear.Type.Size, 0);
                break;
            case Declare declare:
                Word size = declare.Size is null ? declare.Variable.Type.Size : Evaluate(declare.Size);
                Memory.Remove(NumberOfLocal(declare.Variable));
                Memory.Declare(
                    NumberOfLocal(declare.Variable),
                    $"'{declare.Variable.Name}'",
                    size.IsKnown ? size.Bits : throw Turn.Hole("the length of this array is not known")
                );
                break;
            case Release release:
                Memory.Remove(NumberOfLocal(release.Variable));
                break;
            case Call call:
                Invoke(call, frame);
                return false;
            case Untranslated gap:
                throw Turn.Hole(gap.Reason, gap.Help);
            default:
                throw Turn.Hole("this is not supported in a program whose threads or nodes communicate");
        }

        frame.Position++;
        return false;
    }

    public void Enter(Function function, Word[] arguments, bool isCallback) =>
        Agent.Frame = Lives.NewFrame(function, Frame, Agent.Index, arguments, isCallback);

    private static void Complete(AgentFrame frame, Word result)
    {
        if (((Call)frame.Block.Instructions[frame.Position++]).Result is { } target)
        {
            frame.Registers[target.Index] = WordArithmetic.Convert(result, target.Type, target.Type);
        }
    }

    private bool Leave(AgentFrame frame)
    {
        BasicBlock from = frame.Block;
        switch (from.Terminator)
        {
            case Jump jump:
                if (jump.Target.Index <= from.Index)
                {
                    _skipper.SkipPasses(jump.Target);
                }

                (frame.Block, frame.Position) = (jump.Target, 0);
                break;
            case Branch branch:
                (frame.Block, frame.Position) = (Decide(branch), 0);
                break;
            case Return exit:
                Return(frame, exit.Value is null ? Word.Unknown : Evaluate(exit.Value));
                return false;
            default:
                throw Turn.Hole("this is not supported in a program whose threads or nodes communicate");
        }

        return frame.Block.Index <= from.Index;
    }

    private BasicBlock Decide(Branch branch)
    {
        Word value = Truth(branch.Condition);
        Agent.HasGuessed = false;
        if (value.IsKnown)
        {
            return value.Bits != 0 ? branch.Then : branch.Else;
        }

        if (_skipper.SkipArms() is { } end)
        {
            return end;
        }

        if (Turn.Context.Setting.IsTrial)
        {
            throw Turn.Hole(UnknownBranch);
        }

        bool holds = Turn.Choose(2) == 1;
        Agent.HasGuessed = Turn.State.IsApproximate = true;
        Turn.Tell($"finds a condition {(holds ? "true" : "false")} whose value is not followed");
        return holds ? branch.Then : branch.Else;
    }

    private Word Fetch(Load load)
    {
        Word address = Evaluate(load.Address);
        return !address.IsKnown && _skipper.Graze(load.Address, load.Type, AccessMode.Read)
            ? Word.Unknown
            : Memory.Load(address, load.Type);
    }

    private void Write(Store store)
    {
        (Word value, Word address) = (Evaluate(store.Value), Evaluate(store.Address));
        if (address.IsKnown || !_skipper.Graze(store.Address, store.Value.Type, AccessMode.Write))
        {
            Memory.Store(address, store.Value.Type, value);
        }
    }

    private void Return(AgentFrame frame, Word result)
    {
        // The locals of 'main' last as long as the threads that it leaves behind.
        bool isMain = frame.Caller is { Caller: null, Function.Span.Line: 0 } && frame.Function.Span.Line > 0;
        for (int index = 0; !isMain && index < Image.LocalCount(frame.Function); index++)
        {
            Memory.Remove(frame.FirstLocal + index);
        }

        Agent.LastReturn = frame.Span.Line > 0 ? frame.Span : frame.Function.Span;
        if (frame.Caller is null)
        {
            Lives.EndAgent(result);
            return;
        }

        Agent.Frame = frame.Caller.For(Turn.State.Stamp);
        if (!frame.IsCallback)
        {
            Complete(Frame, result);
        }
    }

    private void Invoke(Call call, AgentFrame frame)
    {
        Function function = call.Callee is FunctionAddress direct
            ? direct.Function
            : Lives.FunctionAt(Evaluate(call.Callee));
        var arguments = new Word[call.Arguments.Length];
        for (int i = 0; i < arguments.Length; i++)
        {
            arguments[i] = Evaluate(call.Arguments[i].Value);
        }

        if (function.Body is not null)
        {
            Turn.Context.Work += function.Body.Registers.Length / InterleavingLimits.WorkPerCall;
            Enter(function, arguments, isCallback: false);
            return;
        }

        AgentModel model = Turn.Context.ModelOf(function)
            ?? throw Turn.Hole($"'{function.Name}' is not supported in a program whose threads or nodes communicate");
        var made = new AgentCall(this, call, function, arguments);
        Turn.Context.Work += InterleavingLimits.WorkPerCall;
        model(made);
        if (Agent.Status == AgentStatus.Running && Frame == frame)
        {
            (Agent.Phase, Agent.Waited) = (0, 0);
            Complete(frame, made.Result);
        }
    }

    public int NumberOfLocal(Variable variable) =>
        Image.IndexOfLocal(Frame.Function, variable) is var index and < InterleavingLimits.MostLocals
            ? Frame.FirstLocal + index
            : throw Turn.Hole($"'{Frame.Function.Name}' has too many local variables");

    private Word AddressOf(Variable variable)
    {
        if (variable.Storage == Storage.Local)
        {
            int number = NumberOfLocal(variable);
            if (Memory.Exists(number))
            {
                return Addresses.Of(number);
            }

            foreach (int first in Frame.SharesWith)
            {
                if (Memory.Exists(first + number - Frame.FirstLocal))
                {
                    return Addresses.Of(first + number - Frame.FirstLocal);
                }
            }

            // A jump may pass the declaration.
            Memory.Declare(number, $"'{variable.Name}'", variable.Type.Size);
            return Addresses.Of(number);
        }

        if (variable.IsThreadLocal && !IsInitialising())
        {
            return CopyOfThread(variable);
        }

        return variable.Type.Size <= InterleavingLimits.LargestObject
            ? Addresses.Of(Image.NumberOfStatic(variable))
            : throw Turn.Hole($"'{variable.Name}' is larger than is followed where threads share memory");
    }

    private bool IsInitialising()
    {
        AgentFrame root = Frame;
        while (root.Caller is not null)
        {
            root = root.Caller;
        }

        return Agent.Parent < 0 && root.Position == 0;
    }

    // The initialiser has given the static its value, and from then on it is only a pattern.
    private Word CopyOfThread(Variable variable)
    {
        bool isOwn = Agent.Parent < 0 || Turn.State.Agents[Agent.Parent].Process == Agent.Process;
        if (!isOwn || (variable.Type is RecordType && Agent.Parent >= 0))
        {
            throw Turn.Hole(
                $"'{variable.Name}' is local to each thread, which is not supported for this kind of variable"
            );
        }

        int number = Image.NumberOfCopy(variable, Agent.Index);
        if (!Memory.Exists(number))
        {
            Memory.Duplicate(Image.NumberOfStatic(variable), number);
        }

        return Addresses.Of(number);
    }

    private Word Truth(Expr condition)
    {
        Word value = Evaluate(condition);
        Failures.Test(value, isExpected: false);
        return value.IsKnown ? Word.Of(WordArithmetic.IsTrue(value, condition.Type)) : value;
    }

    public Word Evaluate(Expr expression) =>
        expression switch
        {
            Read read => Frame.Registers[read.Register.Index],
            IntLiteral literal => literal.Value,
            Binary { Op: BinaryOp.LogicalAnd } both => Connect(both, decisive: 0),
            Binary { Op: BinaryOp.LogicalOr } either => Connect(either, decisive: 1),
            Binary binary => Combine(binary),
            Load load => Fetch(load),
            AddressOf address => AddressOf(address.Variable),
            Cast cast => WordArithmetic.Convert(Evaluate(cast.Operand), cast.Operand.Type, cast.Type),
            Element element => Offset(Evaluate(element.Base), Evaluate(element.Index), Evaluate(element.Scale)),
            Member member => Offset(Evaluate(member.Base), member.Field.Offset, 1),
            Unary { Op: UnaryOp.Not } not => WordArithmetic.Apply(not.Op, Truth(not.Operand), Scalar.I32),
            Unary unary => WordArithmetic.Apply(unary.Op, Evaluate(unary.Operand), unary.Type),
            RealLiteral literal => WordArithmetic.Convert(Word.OfReal(literal.Value), Scalar.F64, literal.Type),
            FunctionAddress address => Addresses.Of(Image.NumberOf(address.Function)),
            Conditional choice => Select(choice),
            Unmodelled opaque => Forget(opaque.Operands),
            _ => throw Turn.Hole("this is not supported in a program whose threads or nodes communicate"),
        };

    private static Word Offset(Word start, Word index, Word scale) =>
        start.IsKnown && index.IsKnown && scale.IsKnown ? start.Bits + (index.Bits * scale.Bits) : Word.Unknown;

    private Word Combine(Binary binary)
    {
        (Word left, Word right) = (Evaluate(binary.Left), Evaluate(binary.Right));
        if (binary.Op >= BinaryOp.Less && (left.Mark > Word.Plain || right.Mark > Word.Plain))
        {
            bool isExpected = binary.Op is BinaryOp.Equal or BinaryOp.NotEqual && left.Bits == right.Bits;
            Failures.Test(left, isExpected);
            Failures.Test(right, isExpected);
        }

        return WordArithmetic.Apply(binary, left, right);
    }

    private Word Connect(Binary binary, Word decisive)
    {
        Word left = Truth(binary.Left);
        if (left == decisive)
        {
            return decisive;
        }

        Word right = Truth(binary.Right);
        return left.IsKnown || right == decisive ? right : Word.Unknown;
    }

    private Word Select(Conditional choice)
    {
        Word holds = Truth(choice.Condition);
        return holds.IsKnown
            ? Evaluate(holds.Bits != 0 ? choice.Then : choice.Else)
            : Forget([choice.Then, choice.Else]);
    }

    // The operands are still read, and may race.
    private Word Forget(ImmutableArray<Expr> operands)
    {
        foreach (Expr operand in operands)
        {
            Evaluate(operand);
        }

        return Word.Unknown;
    }
}

using SessionExtract.Ir;
using SessionExtract.Limits;
using SessionExtract.Summaries.Calls;
using SessionExtract.Summaries.Pointers;
using SessionExtract.Summaries.Values;

namespace SessionExtract.Summaries.Flow;

/// <summary>
/// The values of registers and cells at one point of a routine. A cell that is not listed holds what it did on entry.
/// </summary>
internal sealed class RoutineState(ProgramFlow program, Routine routine)
{
    public Routine Routine => routine;

    public MemoryMap Memory => program.Pointers.Memory;

    public ICallTable Table => program.Table;

    public ChangedFiles Files => program.Files;

    public StepCounter Steps => program.Steps;

    public ProgramFlow Program => program;

    public ValueMap Registers { get; private set; } = ValueMap.Empty(routine.Body.Registers.Length);

    public ValueMap Cells { get; set; } = program.NoCells;

    /// <summary>How the conditions vary under which this point is reached.</summary>
    public RankVariation Control { get; set; } = RankVariation.None;

    public PackedValues Packing { get; set; } = PackedValues.None;

    /// <summary>What must hold of the inputs for this point to be reached.</summary>
    public Guard Guard => Tests.Aggregate(Guard.Always, (all, test) => all.And(Guard.Of(test)));

    /// <summary>The tests of inputs that have held on every way here.</summary>
    private ImmutableArray<Formula> Tests { get; set; } = [];

    /// <summary>The state on one side of a branch. It may be this one.</summary>
    public RoutineState Given(RankValue condition, bool holds)
    {
        if (RootRank.TestedBy(condition.Formula) is var (root, holdsOnRoot))
        {
            RoutineState side = Copy();
            side.Packing = Packing.Given(root, isRoot: holds == holdsOnRoot);
            return side;
        }

        if (
            condition.Formula is not { HasInputs: true } formula
            || (holds ? formula : formula.Negated()) is not { } test
            || Tests.Contains(test)
        )
        {
            return this;
        }

        RoutineState given = Copy();
        given.Tests = (Tests.Length < SummaryLimits.TestsPerPath ? Tests : Tests.RemoveAt(0)).Add(test);
        return given;
    }

    public RoutineState Copy() => (RoutineState)MemberwiseClone();

    /// <summary>Takes in another path. Returns whether that changes anything.</summary>
    public bool Join(RoutineState other)
    {
        (ValueMap registers, ValueMap cells) = (Registers, Cells);
        Registers = registers.Join(other.Registers, Unassigned, Steps);
        Cells = JoinCells(cells, other.Cells);
        int tests = Tests.Length;
        Tests = Tests == other.Tests ? Tests : Tests.RemoveAll(test => !other.Tests.Contains(test));
        PackedValues packing = Packing;
        Packing = packing.Meet(other.Packing);
        return tests != Tests.Length
            || Packing.SaysLessThan(packing)
            || !registers.IsSameAs(Registers)
            || !cells.IsSameAs(Cells);
    }

    public ValueMap JoinCells(ValueMap left, ValueMap right) =>
        left.Join(right, id => program.OnEntry(routine, Memory.Cells[id]), Steps);

    public List<MemoryCell> Targets(Expr pointer) => program.Pointers.Targets(routine, pointer);

    public void Assign(Register register, RankValue value, SourceSpan span)
    {
        Packing = Packing.Without(register);
        Registers = Registers.Set(
            register.Index,
            value.With(value.Variation.Join(Control).AssignedTo(register.Name, span))
        );
    }

    public RankValue Evaluate(Expr expr)
    {
        Steps.Take();
        switch (expr)
        {
            case IntLiteral literal when literal.Value == Table.Constants.Alone.Value:
                return new RankValue(new Formula.Made(Memory.Alone), RankVariation.On(Memory.Alone, Reliance.Within));
            case IntLiteral literal when literal.Value == Table.Constants.OwnRoot:
                return RankValue.Of(literal.Value) with { MayBeReplaced = true };
            case IntLiteral literal:
                return RankValue.Of(literal.Value);
            case RealLiteral:
                return RankValue.Agreed;
            case AddressOf or FunctionAddress:
                return RankValue.Address;
            case Element or Member:
                return RankValue.Address.With(VariationOfAddress(expr));
            case Read read:
                return Operand(Registers[read.Register.Index] ?? RankValue.Unset, read.Register.Name, read.Type);
            case Load load:
                return Load(load.Address, load.Type, load.Span);
            case Cast { Operand.Type: Scalar.Pointer, Type: not (Scalar.Pointer or Scalar.Bool) } number
                when Evaluate(number.Operand).Constant is null:
                return new RankValue(null, RankVariation.Unknown(new Doubt("an address", SourceSpan.None)));
            case Cast cast:
                return Converted(Evaluate(cast.Operand), cast.Operand.Type, cast.Type);
            case Unary unary:
                RankValue operand = Evaluate(unary.Operand);
                RankValue result = unary.Op switch
                {
                    UnaryOp.Not => Applied(BinaryOp.Equal, operand, RankValue.Of(0)),
                    UnaryOp.Negate => Applied(BinaryOp.Multiply, operand, RankValue.Of(-1)),
                    _ => Applied(BinaryOp.Xor, operand, RankValue.Of(-1)),
                };
                return Converted(result, Scalar.I64, unary.Type);
            case Binary { Op: >= BinaryOp.Less and <= BinaryOp.GreaterOrEqual, Left.Type.IsSigned: false } order:
                return Applied(order.Op, AsUnsigned(Evaluate(order.Left)), AsUnsigned(Evaluate(order.Right)));
            case Binary binary:
                return Converted(
                    Applied(binary.Op, Evaluate(binary.Left), Evaluate(binary.Right)),
                    Scalar.I64,
                    binary.Type
                );
            case Conditional choice:
                RankValue condition = Evaluate(choice.Condition);
                return Truth(condition) is { } holds
                    ? Evaluate(holds ? choice.Then : choice.Else)
                    : Evaluate(choice.Then).Join(Evaluate(choice.Else)).Under(condition.Variation.Steering()).Used();
            case Unmodelled other:
                return RankValue.Agreed.With(
                    other.Operands.Aggregate(RankVariation.None, (all, each) => all.Join(Evaluate(each).Variation))
                );
            default:
                throw new UnreachableException($"no case for {expr}");
        }
    }

    public static bool? Truth(RankValue condition) =>
        condition.Formula switch
        {
            Formula.Literal literal => literal.Value != 0,
            Formula.NonNull => true,
            _ => null,
        };

    /// <summary>Subscripts count in full. That a pointer differs need not mean that the data behind it does.</summary>
    public RankVariation VariationOfAddress(Expr address) =>
        address switch
        {
            AddressOf => RankVariation.None,
            Member member => VariationOfAddress(member.Base),
            Element element => VariationOfAddress(element.Base).Join(Evaluate(element.Index).Variation.Steering()),
            _ => Evaluate(address).Variation.Loosened().Steering(),
        };

    public RankValue Load(Expr address, Scalar type, SourceSpan span)
    {
        List<MemoryCell> cells = Touched(address, type);
        string name = Operands.PlaceName(address);
        RankValue value = cells switch
        {
            [] => new RankValue(null, RankVariation.Unknown(new Doubt($"what '{name}' points at", span))),
            [var only] when Fits(only, type) => Read(only),
            _ => RankValue.Agreed.With(ReadAny(cells)),
        };
        value = value.Under(VariationOfAddress(address));
        bool isUnpacked =
            value.Variation.Difference is null && cells.Exists(cell => cell.TakesMessages && !cell.IsSingle);
        return Operand(isUnpacked ? value with { MayBeReplaced = true } : value, name, type);
    }

    public RankValue Read(MemoryCell cell)
    {
        if (cell.Lost is { } doubt)
        {
            return new RankValue(null, RankVariation.Unknown(doubt));
        }

        RankValue? own = Cells[cell.Id];
        if (routine.IsEntry || own?.Variation.Mentions(cell) == false)
        {
            cell.ReliedOnIn = program.Pass;
        }

        return (own ?? program.OnEntry(routine, cell)).Used();
    }

    /// <summary>How a value varies that is read from one of these cells.</summary>
    public RankVariation ReadAny(IEnumerable<MemoryCell> cells)
    {
        RankVariation variation = RankVariation.None;
        foreach (MemoryCell cell in cells.TakeWhile(_ => !variation.IsSettled))
        {
            Steps.Take();
            variation = variation.Join(Read(cell).Variation.Loosened());
        }

        return variation;
    }

    public void Store(Expr address, RankValue value, Scalar type, SourceSpan span)
    {
        List<MemoryCell> cells = Touched(address, type);
        RankVariation variation = value.Variation.Join(Control).Join(VariationOfAddress(address));
        value = value.With(variation.AssignedTo(Operands.PlaceName(address), span));
        foreach (MemoryCell cell in cells)
        {
            Write(cell, value, isCertain: cells.Count == 1, isWhole: cell.IsSingle && Fits(cell, type));
        }
    }

    /// <param name="isCertain">Whether it is this cell that is written, and not perhaps another.</param>
    /// <param name="isWhole">Whether all that the cell stands for is written.</param>
    public void Write(MemoryCell cell, RankValue value, bool isCertain, bool isWhole)
    {
        var blurred = new RankValue(null, value.Variation.Loosened(), value.MayBeReplaced || !isCertain);

        // A pointer into a scrambled object names one cell, but may reach any.
        foreach (MemoryCell written in cell.Object.IsScrambled ? cell.Object.Cells : [cell])
        {
            Steps.Take();
            written.IsWritten = true;
            if (written.Lost is null)
            {
                Replace(written, isCertain && isWhole ? value : Held(written).Join(blurred));
            }
        }
    }

    public void Replace(MemoryCell cell, RankValue value)
    {
        Packing = Packing.Without(cell);
        if (cell.Lost is not null || !program.IsFollowed(routine, cell))
        {
            return;
        }

        if (!cell.IsSingle)
        {
            value = new RankValue(null, value.Variation.Loosened());

            // Nothing can make such a cell known again. Giving it up everywhere keeps it out of the summaries.
            if (
                cell.Object.Kind is MemoryKind.Heap or MemoryKind.Outside or MemoryKind.Foreign
                && program.IsThrifty
                && value.Variation.Doubt is { } doubt
            )
            {
                program.Lose(cell, doubt);
                return;
            }
        }

        Cells = Cells.Set(cell.Id, value);
    }

    private static bool Fits(MemoryCell cell, Scalar type) => cell.Leaf is null || cell.Leaf.Type.Size == type.Size;

    private static RankValue Applied(BinaryOp op, RankValue left, RankValue right)
    {
        RankVariation variation = left.Variation.Join(right.Variation);

        if (
            op is BinaryOp.Equal or BinaryOp.NotEqual
            && left.Formula is Formula.RankIn
            && variation.Difference is { } source
        )
        {
            variation = RankVariation.Differing(source with { PicksOne = true });
        }

        // As in 'last - first' or 'i < last', the rank may well cancel out.
        bool mayCancel =
            op is BinaryOp.Subtract or BinaryOp.Less or BinaryOp.LessOrEqual or BinaryOp.NotEqual
            && left.Variation.MayShareSourceWith(right.Variation);
        return new RankValue(
            Formula.Of(op, left.Formula, right.Formula),
            mayCancel ? variation.Loosened() : variation
        ).Used();
    }

    // Formulas are compared as signed numbers.
    private static RankValue AsUnsigned(RankValue value) =>
        value.Formula is null or { IsNatural: true } ? value : value with { Formula = null };

    private static RankValue Converted(RankValue value, Scalar from, Scalar to)
    {
        if (value.Formula is null || from == to)
        {
            return value;
        }

        Formula? formula = (value.Formula, to) switch
        {
            _ when to.IsFloat => null,
            (_, Scalar.Bool) => Formula.Of(BinaryOp.NotEqual, value.Formula, new Formula.Literal(0)),
            (Formula.Literal literal, _) => Wrapped(literal, to),
            _ => to.Size < sizeof(int) || (to == Scalar.U32 && from != Scalar.I64) ? null : value.Formula,
        };
        return ReferenceEquals(formula, value.Formula) ? value : value with { Formula = formula };
    }

    private static Formula.Literal Wrapped(Formula.Literal literal, Scalar type)
    {
        int spare = 8 * (sizeof(long) - type.Size);
        long value = type.IsSigned ? literal.Value << spare >> spare : literal.Value << spare >>> spare;
        return value == literal.Value ? literal : new Formula.Literal(value);
    }

    private bool IsShownNatural(Formula input)
    {
        foreach (Formula test in Tests)
        {
            if (
                test
                    is Formula.Applied
                    {
                        Op: BinaryOp.Greater or BinaryOp.GreaterOrEqual,
                        Right: Formula.Literal { Value: >= 0 }
                    } bound
                && bound.Left == input
            )
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The cells that an access touches. One that is wider than its field runs on into the next.</summary>
    private List<MemoryCell> Touched(Expr address, Scalar type)
    {
        List<MemoryCell> cells = Targets(address);
        return type.Size > 1 && cells.Exists(cell => RunsOver(cell, type))
            ?
            [
                .. cells.SelectMany(start =>
                    start.Object.Cells.Where(cell =>
                        cell.Offset >= start.Offset && cell.Offset < start.Offset + type.Size
                    )
                ),
            ]
            : cells;
    }

    private static bool RunsOver(MemoryCell cell, Scalar type) =>
        cell.Object.Cells.Count > 1 && cell.Leaf?.Type.Size < type.Size;

    private RankValue Held(MemoryCell cell) => Cells[cell.Id] ?? program.OnEntry(routine, cell);

    // A temporary is assigned before it is used, so a path that has not assigned it says nothing.
    private RankValue? Unassigned(int register) => routine.Body.Registers[register].Name == "" ? null : RankValue.Unset;

    private RankValue Operand(RankValue value, string name, Scalar type)
    {
        if (value.Formula is Formula.Unset)
        {
            return new RankValue(
                null,
                RankVariation.Unknown(new Doubt($"'{name}', which is not set", routine.Function.Span))
            );
        }

        value = value.Used();
        if (value.Formula is Formula.OnEntry && IsShownNatural(value.Formula))
        {
            return value with { Formula = Formula.AsNatural(value.Formula) };
        }

        return type.IsFloat ? (value.Formula is null ? value : value with { Formula = null })
            : value.Formula is null && name != "" ? value with { Formula = new Formula.Named(name, routine.Function) }
            : value;
    }
}

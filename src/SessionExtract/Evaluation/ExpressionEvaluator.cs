using SessionExtract.Checks;
using SessionExtract.Checks.Rules;
using SessionExtract.Evaluation.Control;
using SessionExtract.Evaluation.Memory;
using SessionExtract.Ir;
using SessionExtract.Limits;
using SessionExtract.Terms;

namespace SessionExtract.Evaluation;

/// <summary>Gives expressions their values.</summary>
internal sealed class ExpressionEvaluator(
    TreeNotes notes,
    RegionTable regions,
    CurrentPaths paths,
    ProgramMemory memory,
    Setting setting
)
{
    // Counts the steps that are computation rather than control: floating arithmetic, and stores of approximations.
    public int Computed { get; set; }

    // Remembers a value's name, and applies the user's word that it is equal on all ranks.
    public Term Named(Term value, string name)
    {
        if (name.Length == 0 || value.IsGround || value.Has(Traits.Address))
        {
            return value;
        }

        if (value.IsRanked && setting.Options.UniformNames.Contains(name))
        {
            notes.Assumptions.Add($"'{name}' is equal on all ranks (a hint)");
            value = value.OnRank(0)
                ?? new Unknowns(
                    paths.Scope,
                    SymbolKind.Approximation,
                    $"'{name}'",
                    ranked: false,
                    SourceSpan.None
                ).Value(value.IsReal ? Scalar.F64 : Scalar.I64);
        }

        if (!value.Has(Traits.Approximate) && value.Op is not (Op.Rank or Op.Size or Op.Table))
        {
            notes.Names.TryAdd(value, name);
        }

        if (value.Op == Op.Apply && (value.Symbol.Kind == SymbolKind.Input || value.Symbol.Meaning is LoopSummary))
        {
            value.Symbol.Alias ??= name;
        }

        foreach (Term part in value.Op is Op.ToInt or Op.Wrap or Op.ToSingle ? value.Args : value.Parts)
        {
            if (part is { Op: Op.Apply, Symbol.Kind: SymbolKind.Approximation })
            {
                part.Symbol.NameAfter(name);
            }
        }

        return value;
    }

    /// <summary>
    /// The value of a branch's condition and, if it compares two known numbers, how far apart they are.
    /// </summary>
    public (Term Value, long? Gap) Test(Expr condition)
    {
        if (condition is not Binary { Op: >= BinaryOp.Less and <= BinaryOp.GreaterOrEqual } comparison)
        {
            return (Evaluate(condition), null);
        }

        (Term left, Term right) = (Evaluate(comparison.Left), Evaluate(comparison.Right));
        return (
            Arithmetic(comparison, left, right),
            left.IsInt && right.IsInt ? unchecked(right.Value - left.Value) : null
        );
    }

    // The array that a subscript is assumed to stay within.
    public (long Low, long High) Extent(Expr? address, Region region) =>
        address switch
        {
            Member member => Extent(member.Base, region),
            Element element when Place.Of(Evaluate(element.Base)) is [{ Offset.IsInt: true } start] => element.Length
                > 1
            && start.Region == region
            && element.Scale is IntLiteral { Value: > 0 } scale
                ? (start.Offset.Value, start.Offset.Value + (element.Length * scale.Value))
                : (0, long.MaxValue),
            Element { Length: > 1 } element => Extent(element.Base, region),
            _ => (0, long.MaxValue),
        };

    /// <summary>A value that is not followed: some function of <paramref name="operands"/>.</summary>
    public Term Approximate(string what, Scalar type, SourceSpan origin, params Term[] operands) =>
        UnknownsOf(what, origin, operands, (long.MinValue, long.MaxValue)).Value(type);

    public Term Evaluate(Expr expr) =>
        expr switch
        {
            Read read => paths.Registers[read.Register.Index]?.Given(paths.Path) ?? paths.Unset(read.Register),
            IntLiteral literal => Term.Int(literal.Value),
            Load load => memory.Load(Followed(load.Address, load.Span), load.Type, load.Span),
            Binary { Op: BinaryOp.LogicalAnd } both => Choose(
                both.Left,
                () => Term.Truth(Evaluate(both.Right)),
                () => Term.False
            ),
            Binary { Op: BinaryOp.LogicalOr } either => Choose(
                either.Left,
                () => Term.True,
                () => Term.Truth(Evaluate(either.Right))
            ),
            Binary binary => Arithmetic(binary, Evaluate(binary.Left), Evaluate(binary.Right)),
            Member member => Evaluate(member.Base) + member.Field.Offset,
            Element element => Evaluate(element.Base) + (Evaluate(element.Index) * Evaluate(element.Scale)),
            Cast cast => Values.Convert(Evaluate(cast.Operand), cast.Operand.Type, cast.Type),
            AddressOf variable => regions.RegionOf(variable.Variable).Address,
            RealLiteral literal => Term.Real(literal.Value),
            Unary unary => Values.Unary(unary.Op, Evaluate(unary.Operand), unary.Type),
            Conditional choice => Choose(choice.Condition, () => Evaluate(choice.Then), () => Evaluate(choice.Else)),
            FunctionAddress function => regions.RegionOf(function.Function).Address,
            Unmodelled other => Approximate(other.What, other.Type, other.Span, [.. other.Operands.Select(Evaluate)]),
            _ => throw new UnreachableException($"no case for {expr}"),
        };

    /// <summary>Evaluates an address that the program reads or writes at.</summary>
    public Term Followed(Expr address, SourceSpan? span)
    {
        Term pointer = Evaluate(address);
        memory.Rules.Check(pointer, span);
        return pointer;
    }

    private Unknowns UnknownsOf(string what, SourceSpan origin, Term[] operands, (long Min, long Max) range)
    {
        Array.ForEach(operands, paths.Scope.MarkEscaped);
        bool ranked = Array.Exists(operands, operand => operand.IsRanked);
        return new Unknowns(
            paths.Scope,
            SymbolKind.Approximation,
            what,
            ranked,
            origin == SourceSpan.None ? paths.Span : origin
        )
        {
            Imprecision = Imprecision.Of(operands, asIndex: true),
            Min = range.Min,
            Max = range.Max,
        };
    }

    private Term Arithmetic(Binary binary, Term left, Term right)
    {
        Term result = Values.Binary(binary.Op, left, right, binary.Left.Type);
        if (!binary.Type.IsFloat && binary.Op is BinaryOp.Multiply or BinaryOp.Divide or BinaryOp.Remainder)
        {
            CheckArithmetic(binary, right, result);
        }

        if (result.Has(Traits.Address) && ShowsPlacement(binary.Op, left, right))
        {
            return Approximate("where an object lies in memory", binary.Type, SourceSpan.None, result, Term.Rank);
        }

        if (binary.Type.IsFloat)
        {
            Computed++;
        }

        bool inLoop = paths.Unrolling is not null || paths.Scope.Counters.Length > 0;
        return
            inLoop
            && result.IsReal
            && result.Weight > EvaluationLimits.MostRealWeightInLoop
            && !result.Has(Traits.Input)
            ? Approximate(Symbol.Nameless, binary.Type, SourceSpan.None, result)
            : Bounded(result, binary.Type);
    }

    private void CheckArithmetic(Binary binary, Term right, Term result)
    {
        CallCheck? rule =
            binary.Op != BinaryOp.Multiply
                ? (right.Min > 0 || right.Max < 0 ? null : InvalidArgumentRule.DividesByZero(right))
            : binary.Type == Scalar.I32 && OverflowsForSomeSize(result) ? InvalidArgumentRule.Overflows(result)
            : null;
        if (rule is not { } check || Term.Restrict(check.Broken, paths.Path) is var broken && broken == Term.False)
        {
            return;
        }

        // A divisor of zero that needs no input ends the program, whatever the quotient was for.
        bool crashes = binary.Op != BinaryOp.Multiply && !right.Has(Traits.Unknown | Traits.Variable);
        if (!crashes || paths.Context?.Has(Traits.Unknown | Traits.Variable) == false)
        {
            paths.Emit(
                (check with { Broken = broken, Subject = crashes ? null : result }).At(
                    paths.At(paths.Span),
                    "",
                    onlyIfKnown: true
                )
            );
        }
    }

    private static bool OverflowsForSomeSize(Term product)
    {
        const int Most = EvaluationLimits.MostRanksForOverflow;
        return !product.IsInt
            && !product.Has(Traits.Unknown | Traits.Variable | Traits.Address | Traits.Table | Traits.Function)
            && new RankSubstitution(Most - 1, Most).Apply(product)
                is { IsInt: true, Value: < int.MinValue or > int.MaxValue };
    }

    // Each rank has its objects at addresses of its own.
    private static bool ShowsPlacement(BinaryOp op, Term left, Term right) =>
        op is BinaryOp.And or BinaryOp.Xor or BinaryOp.ShiftRight or BinaryOp.Remainder
            ? Array.Exists(left.Parts, part => part.Op == Op.Address)
            : op is >= BinaryOp.Less and <= BinaryOp.GreaterOrEqual
                && (left - right).Parts.Count(part => part.Op == Op.Address) > 1;

    // Each addition copies the sum, so a long one costs the square of its length.
    private static bool IsModest(Term value) =>
        value.Weight
            <= (
                value.Has(Traits.Approximate) && !value.IsCondition
                    ? EvaluationLimits.MostApproximateWeight
                    : EvaluationLimits.MostWeight
            )
        && (value.Op != Op.Sum || value.Args.Length <= EvaluationLimits.MostSummands);

    private Term Bounded(Term value, Scalar type) =>
        IsModest(value) || value.Has(Traits.Address) ? value
        : value.IsCondition ? Term.Truth(Approximate("a computed condition", Scalar.Bool, SourceSpan.None, value))
        : UnknownsOf(Symbol.Nameless, SourceSpan.None, [value], (value.Min, value.Max)).Value(type);

    private Term Choose(Expr test, Func<Term> then, Func<Term> otherwise)
    {
        Term condition = Compacting.Of(Term.Restrict(Term.Truth(Evaluate(test)), paths.Path));
        if (condition.IsInt)
        {
            return condition == Term.True ? then() : otherwise();
        }

        // The guard matters to the accesses that an arm records.
        (Term guard, Term path) = (paths.Guard, paths.Path);
        (paths.Guard, paths.Path) = (Term.And(guard, condition), Term.And(path, condition));
        Term first = then();
        (paths.Guard, paths.Path) = (Term.And(guard, Term.Not(condition)), Term.And(path, Term.Not(condition)));
        Term second = otherwise();
        (paths.Guard, paths.Path) = (guard, path);
        return Term.Ite(condition, first, second);
    }
}

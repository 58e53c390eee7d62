using SessionExtract.Ir;
using SessionExtract.Terms;
using SessionExtract.Traversal.Memory;

namespace SessionExtract.Traversal;

// Expressions.
internal sealed partial class Evaluator
{
    // Past this size a term is computation, not control, and carrying it on would slow everything that it flows into.
    private const int MostApproximateWeight = 120;
    private const int MostRealWeight = 24;
    private const int MostWeight = 50_000;
    private const int MostSummands = 2000;

    /// <summary>A value that is not followed: some function of <paramref name="operands"/>.</summary>
    public Term Approximate(string what, Scalar type, SourceSpan origin, params Term[] operands)
    {
        Array.ForEach(operands, Scope.Lose);
        bool ranked = Array.Exists(operands, operand => operand.IsRanked);
        return new Unknowns(Scope, SymbolKind.Approximation, what, ranked, origin)
        {
            Blame = Blame.Of(operands, asIndex: true),
        }.Value(type);
    }

    private Term Evaluate(Expr expr) =>
        expr switch
        {
            Read read => _registers[read.Register.Index]?.Given(Path) ?? Unset(read.Register),
            IntLiteral literal => Term.Int(literal.Value),
            Load load => Load(Evaluate(load.Address), load.Type, load.Span),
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
            Binary binary => Arithmetic(binary),
            Member member => Evaluate(member.Base) + member.Field.Offset,
            Element element => Evaluate(element.Base) + (Evaluate(element.Index) * Evaluate(element.Scale)),
            Cast cast => Values.Convert(Evaluate(cast.Operand), cast.Operand.Type, cast.Type),
            AddressOf variable => RegionOf(variable.Variable).Address,
            RealLiteral literal => Term.Real(literal.Value),
            Unary unary => Values.Unary(unary.Op, Evaluate(unary.Operand), unary.Type),
            Conditional choice => Choose(choice.Condition, () => Evaluate(choice.Then), () => Evaluate(choice.Else)),
            FunctionAddress function => RegionOf(function.Function).Address,
            Unmodelled other => Approximate(other.What, other.Type, other.Span, [.. other.Operands.Select(Evaluate)]),
            _ => throw new UnreachableException($"no case for {expr}"),
        };

    private Term Arithmetic(Binary binary)
    {
        (Term left, Term right) = (Evaluate(binary.Left), Evaluate(binary.Right));
        _gap = left.IsInt && right.IsInt ? unchecked(right.Value - left.Value) : null;
        Term result = Values.Binary(binary.Op, left, right, binary.Left.Type);
        if (result.Has(Traits.Address) && ShowsPlacement(binary.Op, left, right))
        {
            return Approximate("where an object lies in memory", binary.Type, SourceSpan.None, result, Term.Rank);
        }

        _computed += binary.Type.IsFloat ? 1 : 0;
        bool inLoop = _attempt is not null || Scope.Counters.Length > 0;
        return inLoop && result.IsReal && result.Weight > MostRealWeight && !result.Has(Traits.Input)
            ? Approximate("a computed value", binary.Type, SourceSpan.None, result)
            : Bounded(result, binary.Type);
    }

    // Each rank has its objects at addresses of its own.
    private static bool ShowsPlacement(BinaryOp op, Term left, Term right) =>
        op is BinaryOp.And or BinaryOp.Xor or BinaryOp.ShiftRight or BinaryOp.Remainder
            ? Array.Exists(left.Parts, part => part.Op == Op.Address)
            : op is >= BinaryOp.Less and <= BinaryOp.GreaterOrEqual
                && (left - right).Parts.Count(part => part.Op == Op.Address) > 1;

    // Each addition copies the sum, so a long one costs the square of its length.
    private static bool IsModest(Term value) =>
        value.Weight <= (value.Has(Traits.Approximate) && !value.IsCondition ? MostApproximateWeight : MostWeight)
        && (value.Op != Op.Sum || value.Args.Length <= MostSummands);

    private Term Bounded(Term value, Scalar type) =>
        IsModest(value) || value.Has(Traits.Address) ? value
        : value.IsCondition ? Term.Truth(Approximate("a computed condition", Scalar.Bool, SourceSpan.None, value))
        : Approximate("a computed value", type, SourceSpan.None, value);

    private Term Choose(Expr test, Func<Term> then, Func<Term> otherwise)
    {
        Term condition = Compacting.Of(Term.Restrict(Term.Truth(Evaluate(test)), Path));
        if (condition.IsInt)
        {
            return condition == Term.True ? then() : otherwise();
        }

        // The guard matters to the accesses that an arm records.
        (Term guard, Term path) = (_guard, Path);
        (_guard, Path) = (Term.And(guard, condition), Term.And(path, condition));
        Term first = then();
        (_guard, Path) = (Term.And(guard, Term.Not(condition)), Term.And(path, Term.Not(condition)));
        Term second = otherwise();
        (_guard, Path) = (guard, path);
        return Term.Ite(condition, first, second);
    }

    private Term Unset(Register register)
    {
        if (!_frame.Unset.TryGetValue(register, out Unknowns? unset))
        {
            _frame.Unset[register] = unset = Unknowns.Unset(
                Scope with
                {
                    Counters = [],
                },
                register.Name,
                _frame.Function.Span
            );
        }

        return unset.Value(register.Type, Scope.Counters);
    }
}

using SessionExtract.Ir;

namespace SessionExtract.Terms;

// Rewriting and searching.
internal sealed partial class Term
{
    /// <summary>The same operation on other arguments, folded again.</summary>
    public Term With(Term[] args)
    {
        switch (Op)
        {
            case Op.Sum:
                Term total = Int(Value);
                for (int i = 0; i < args.Length; i++)
                {
                    total += args[i] * Coefficients[i];
                }

                return total;
            case Op.Apply:
                return Apply(Symbol, args);
            case Op.Handle:
                return Handle(Data!, Value, args);
            case Op.Wrap:
                return Wrap(args[0], (Scalar)Value);
            case Op.Decision:
                return Ite(AtMost(args[0], Value), args[1], args[2]);
            case Op.Ite:
                return Ite(Truth(args[0]), args[1], args[2]);
            case Op.Select:
                return Select(args[0], args[2..], args[1]);
            case <= Op.Address:
                return this;
            default:
                return Compute(Op, args[0], args[^1]);
        }
    }

    public Term Replace(Term old, Term value) =>
        Id < old.Id ? this : new Replacement(new() { [old] = value }).Apply(this);

    /// <summary>Its value on the given rank; null if it mentions a variable that each rank binds for itself.</summary>
    public Term? OnRank(Term rank)
    {
        var substitution = new RankSubstitution(rank);
        Term result = substitution.Apply(this);
        return substitution.MetVariable ? null : result;
    }

    public bool Mentions(Term part) => Id >= part.Id && Subterms(each => each.Id >= part.Id).Contains(part);

    /// <summary>Each distinct subterm once, itself included, leaving out those that fail <paramref name="enter"/> and their parts.</summary>
    public List<Term> Subterms(Func<Term, bool> enter, HashSet<Term>? seen = null)
    {
        seen ??= [];
        var found = new List<Term>();
        if (enter(this) && seen.Add(this))
        {
            found.Add(this);
        }

        for (int i = 0; i < found.Count; i++)
        {
            foreach (Term arg in found[i].Op == Op.Table ? [] : found[i].Args)
            {
                if (!arg.IsInt && enter(arg) && seen.Add(arg))
                {
                    found.Add(arg);
                }
            }
        }

        return found;
    }

    /// <summary>The variables in it.</summary>
    public IEnumerable<Term> Variables() =>
        Subterms(each => each.Has(Traits.Variable)).Where(each => each.Op == Op.Variable);

    /// <summary>The inputs and approximations in it.</summary>
    public IEnumerable<Term> Unknowns() =>
        Subterms(each => each.Has(Traits.Unknown))
            .Where(each => each.Op == Op.Apply && each.Symbol.Kind != SymbolKind.Function);

    internal static Term Compute(Op op, Term a, Term b) =>
        op switch
        {
            Op.Product => a * b,
            Op.Quotient => a / b,
            Op.Remainder => a % b,
            Op.BitAnd => BitAnd(a, b),
            Op.BitOr => BitOr(a, b),
            Op.BitXor => BitXor(a, b),
            Op.ShiftLeft => ShiftLeft(a, b),
            Op.ShiftRight => ShiftRight(a, b),
            >= Op.RealAdd and <= Op.RealDivide => RealArithmetic(op, a, b),
            Op.RealLess or Op.RealEqual => RealComparison(op, a, b),
            Op.ToReal => ToReal(a),
            Op.ToInt => ToInt(a),
            Op.ToSingle => ToSingle(a),
            _ => throw new UnreachableException($"{op} is not an operator"),
        };
}

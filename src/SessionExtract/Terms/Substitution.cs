namespace SessionExtract.Terms;

/// <summary>Rewrites terms from the leaves up, folding as it goes. An arm that is not taken is not visited.</summary>
internal abstract class Substitution
{
    // Below this weight, redoing a shared subterm costs less than looking it up.
    private const int WorthRemembering = 24;

    private Dictionary<Term, Term>? _done;

    public Term Apply(Term term)
    {
        if (term.IsInt)
        {
            return term;
        }

        if (Rewrite(term) is { } rewritten)
        {
            return rewritten;
        }

        if (term.Weight < WorthRemembering)
        {
            return Descend(term);
        }

        _done ??= [];
        return _done.TryGetValue(term, out Term? known) ? known : _done[term] = Descend(term);
    }

    /// <summary>What a term becomes as a whole, which may be itself; null to rewrite its parts.</summary>
    protected abstract Term? Rewrite(Term term);

    /// <summary>To be called when <see cref="Rewrite"/> starts to give other answers.</summary>
    protected void Forget() => _done = null;

    private Term Descend(Term term)
    {
        Term[] args = term.Args;
        if (args.Length == 0 || term.Op == Op.Table)
        {
            return term;
        }

        Term first = Apply(args[0]);
        if (first.IsInt)
        {
            switch (term.Op)
            {
                case Op.Decision:
                    return Apply(args[first.Value <= term.Value ? 1 : 2]);
                case Op.Ite:
                    return Apply(args[first.Value != 0 ? 1 : 2]);
                case Op.Select:
                    return Apply(args[first.Value >= 0 && first.Value < args.Length - 2 ? first.Value + 2 : 1]);
                case Op.Sum:
                    return Add(term, first);
                case >= Op.Product and <= Op.ShiftRight:
                    return Term.Compute(term.Op, first, Apply(args[1]));
                default:
                    break;
            }
        }

        var rewritten = new Term[args.Length];
        bool changed = false;
        for (int i = 0; i < args.Length; i++)
        {
            rewritten[i] = i == 0 ? first : Apply(args[i]);
            changed |= rewritten[i] != args[i];
        }

        return changed ? term.With(rewritten) : term;
    }

    // Adds up without making a term for each partial total: simulation spends its time here.
    private Term Add(Term sum, Term first)
    {
        long constant = unchecked(sum.Value + (first.Value * sum.Coefficients[0]));
        Term rest = Term.Zero;
        for (int i = 1; i < sum.Args.Length; i++)
        {
            Term part = Apply(sum.Args[i]);
            if (part.IsInt)
            {
                constant = unchecked(constant + (part.Value * sum.Coefficients[i]));
            }
            else
            {
                rest += part * sum.Coefficients[i];
            }
        }

        return rest + constant;
    }
}

/// <summary>Replaces some terms by others, all at once.</summary>
internal sealed class Replacement(Dictionary<Term, Term> values) : Substitution
{
    private readonly int _oldest = values.Count == 0 ? int.MaxValue : values.Keys.Min(key => key.Id);

    protected override Term? Rewrite(Term term) => term.Id < _oldest ? term : values.GetValueOrDefault(term);
}

/// <summary>Fixes the rank, and N too if it is given. Variables stay.</summary>
internal sealed class RankSubstitution(Term rank, Term? size = null) : Substitution
{
    /// <summary>Whether a result still mentions a variable that differs between ranks.</summary>
    public bool MetVariable { get; private set; }

    protected override Term? Rewrite(Term term)
    {
        MetVariable |= term.Op == Op.Variable && term.IsRanked;
        return term.Op switch
        {
            _ when !term.Has(size is null ? Traits.Ranked : Traits.Ranked | Traits.Size) => term,
            Op.Rank => rank,
            Op.Size => size,
            Op.Table => Term.Select(rank, term.Args, term.Args[0]),
            _ => null,
        };
    }
}

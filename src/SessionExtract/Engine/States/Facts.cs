using SessionExtract.Limits;
using SessionExtract.Terms;

namespace SessionExtract.Engine.States;

/// <summary>One condition that a run has taken to hold.</summary>
/// <param name="Condition">The condition.</param>
/// <param name="Form">The one form that it tests; null if there are several.</param>
internal sealed record Fact(Term Condition, Term? Form)
{
    /// <summary>The unknowns in it.</summary>
    public Term[] Atoms => field ??= [.. Condition.Unknowns()];

    public long Key => (Form ?? Condition).Id;

    /// <summary>The form's value, if it has only one.</summary>
    public Term? Value =>
        Form is not null && Facts.Intervals(Condition) is [var only] && only.Low == only.High
            ? Term.Int(only.Low)
            : null;
}

/// <summary>
/// What a run knows of its unknowns. Runs fork on one form at a time, so most facts are a set of values for a form.
/// </summary>
internal sealed class Facts(IntMap<Fact> facts, bool isContradictory)
{
    private Settling? _settling;

    public static Facts None => new(IntMap<Fact>.Empty, false);

    public bool IsContradictory => isContradictory;

    public List<Fact> All => field ??= facts.Values();

    /// <summary>The values that a condition on one form allows.</summary>
    public static List<(long Low, long High)> Intervals(Term condition) =>
        [.. Pieces(condition).Where(piece => piece.Then != Term.False).Select(piece => (piece.Low, piece.High))];

    public static Term Between(Term form, long low, long high) =>
        Term.And(
            low <= form.Min ? Term.True : Term.Not(Term.AtMost(form, low - 1)),
            high >= form.Max ? Term.True : Term.AtMost(form, high)
        );

    public static Facts Of(IEnumerable<Fact> kept) =>
        new(kept.Aggregate(IntMap<Fact>.Empty, (map, fact) => map.With(fact.Key, fact)), false);

    public Term About(Term form) => facts[form.Id]?.Condition ?? Term.True;

    public Facts With(Term condition)
    {
        IntMap<Fact> more = facts;
        while (condition.Op == Op.Decision)
        {
            Term form = condition.Args[0];
            var pieces = Pieces(condition).FindAll(piece => piece.Then != Term.False);
            if (pieces.Exists(piece => piece.Then != pieces[0].Then))
            {
                return new Facts(more.With(condition.Id, new Fact(condition, null)), isContradictory);
            }

            Term own = Term.And(
                more[form.Id]?.Condition ?? Term.True,
                pieces.Aggregate(Term.False, (any, piece) => Term.Or(any, Between(form, piece.Low, piece.High)))
            );
            if (own.Op == Op.Decision)
            {
                more = more.With(form.Id, new Fact(own, form));
            }

            condition = own == Term.False ? own : pieces[0].Then;
        }

        return new Facts(more, isContradictory || condition == Term.False);
    }

    /// <summary>A term as it is where the facts hold.</summary>
    public Term Settle(Term term)
    {
        for (
            int round = 0;
            round < EngineLimits.MostSettlingRounds
                && !facts.IsEmpty
                && term.Has(Traits.Unknown | Traits.Function | Traits.Cases);
            round++
        )
        {
            Term settled = (_settling ??= new Settling(facts)).Apply(term);
            if (settled == term)
            {
                break;
            }

            term = settled;
        }

        return term;
    }

    /// <summary>The facts that share unknowns with these terms, directly or through each other.</summary>
    public List<Fact> Related(IEnumerable<Term> atoms)
    {
        HashSet<Term> reached = [.. atoms];
        List<Fact> related = [];
        List<Fact> rest = [.. All];
        for (int count = -1; count != related.Count; )
        {
            count = related.Count;
            rest.RemoveAll(fact =>
            {
                bool touches = Array.Exists(fact.Atoms, reached.Contains);
                if (touches)
                {
                    reached.UnionWith(fact.Atoms);
                }

                if (touches)
                {
                    related.Add(fact);
                }

                return touches;
            });
        }

        return related;
    }

    // A condition by the intervals of the first form that it tests.
    private static List<(long Low, long High, Term Then)> Pieces(Term condition)
    {
        Term form = condition.Args[0];
        var pieces = new List<(long, long, Term)>();
        long low = form.Min;
        for (; condition.Op == Op.Decision && condition.Args[0] == form; condition = condition.Args[2])
        {
            pieces.Add((low, condition.Value, condition.Args[1]));
            low = condition.Value + 1;
        }

        pieces.Add((low, form.Max, condition));
        return pieces;
    }

    private sealed class Settling(IntMap<Fact> facts) : Substitution
    {
        protected override Term? Rewrite(Term term)
        {
            if (!term.Has(Traits.Unknown | Traits.Function | Traits.Cases))
            {
                return term;
            }

            if (term.Op == Op.Decision)
            {
                Term simpler =
                    facts[term.Id] is not null ? Term.True
                    : facts[term.Args[0].Id] is { Form: not null } fact ? Term.Restrict(term, fact.Condition)
                    : term;
                return simpler == term ? null : Apply(simpler);
            }

            if (facts[term.Id]?.Value is { } value)
            {
                return value;
            }

            // An unknown keeps its arguments, so that what is known of it is found again.
            if (term is { Op: Op.Apply, Symbol.Kind: not SymbolKind.Function })
            {
                return term;
            }

            long scale =
                term.Op == Op.Sum && term.Args.Length > 1 ? term.Stride() * Math.Sign(term.Coefficients[0]) : 0;
            return
                scale != 0
                && facts[((term - term.Constant) * Math.Sign(scale) / Math.Abs(scale)).Id]?.Value is { } whole
                ? (whole * scale) + term.Constant
                : null;
        }
    }
}

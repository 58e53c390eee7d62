namespace SessionExtract.Terms;

/// <summary>One of the values that a term can take, and when.</summary>
internal sealed record Case(Term Guard, Term Value)
{
    /// <summary>Puts cases, which must exclude each other and cover everything, together again with new values.</summary>
    public static Term Join(IReadOnlyList<Case> cases, Func<Term, Term> map)
    {
        Term result = map(cases[^1].Value);
        for (int i = cases.Count - 2; i >= 0; i--)
        {
            result = Compacting.Of(Term.Ite(cases[i].Guard, map(cases[i].Value), result));
        }

        return result;
    }
}

// Taking terms apart by the conditions in them.
internal sealed partial class Term
{
    private const int MostCases = 32;
    private const int MostApproximateCases = 8;
    private const int MostTargets = 256;
    private const int MostOpenParts = 8;

    /// <summary>Its alternatives, with no <c>?:</c> left at the top of any; null if there are too many. Tables stay whole.</summary>
    public Case[]? Cases()
    {
        if (!Has(Traits.Cases) || Op is not (Op.Ite or Op.Select or Op.Decision or Op.Sum))
        {
            return [new Case(True, this)];
        }

        Dictionary<Term, Case[]?> known = TermStore.Current.Cases;
        return known.TryGetValue(this, out Case[]? cases) ? cases : known[this] = SplitCases();
    }

    /// <summary>As <see cref="Cases"/>, with tables split by their values too.</summary>
    public Case[]? Alternatives()
    {
        if (Cases() is not { } cases)
        {
            return null;
        }

        var split = new CaseList(int.MaxValue);
        foreach ((Term guard, Term value) in cases)
        {
            Term? table = Array.Find(value.Parts, part => part.Op == Op.Table);
            foreach (Term entry in table?.Args.Distinct() ?? [value])
            {
                split.Add(
                    table is null ? guard : And(guard, Equal(table, entry)),
                    table is null || table == value ? entry : value - table + entry
                );
            }
        }

        return split.Finish();
    }

    /// <summary>The term as it is where <paramref name="context"/> holds: choices that the context decides are made.</summary>
    public Term Given(Term context)
    {
        if (!Has(Traits.Cases) || context.IsInt || Op is not (Op.Ite or Op.Table or Op.Decision or Op.Sum))
        {
            return this;
        }

        if (IsCondition)
        {
            return Restrict(this, context);
        }

        var key = new TermStore.Key(this, context, null);
        if (TermStore.Current.Results.TryGetValue(key, out Term? known))
        {
            return known;
        }

        Term result = this;
        if (Op == Op.Table)
        {
            result = Among(RanksOf(context));
        }
        else if (Op == Op.Ite)
        {
            Term condition = Restrict(Args[0], context);
            result =
                condition.IsInt ? Args[condition == True ? 1 : 2].Given(context)
                : Weight < 200 ? Ite(condition, Args[1].Given(context), Args[2].Given(context))
                : this;
        }
        else if (Weight < 200)
        {
            result = With(Array.ConvertAll(Args, arg => arg.Given(context)));
        }

        return TermStore.Current.Remember(key, result);
    }

    private Case[]? SplitCases()
    {
        var cases = new CaseList(
            Has(Traits.Address) ? MostTargets
            : Has(Traits.Approximate) ? MostApproximateCases
            : MostCases
        );
        bool fits = Op switch
        {
            Op.Decision => cases.Add(this, One) && cases.Add(Not(this), Zero),
            Op.Ite => cases.AddAll(Compacting.Of(Args[0]), Args[1])
                && cases.AddAll(Not(Compacting.Of(Args[0])), Args[2]),
            Op.Select => Args.Length < MostTargets
                && Enumerable.Range(0, Args.Length - 2).All(i => cases.AddAll(Equal(Args[0], i), Args[i + 2]))
                && cases.AddAll(Not(Within(Args[0], 0, Args.Length - 2)), Args[1]),
            _ => SplitSum(cases),
        };
        return fits ? cases.Finish() : null;
    }

    private bool SplitSum(CaseList cases)
    {
        if (!Has(Traits.Address) && Args.Count(part => part.Op is Op.Ite or Op.Select or Op.Decision) > MostOpenParts)
        {
            return false;
        }

        // Of a pointer, only the choice of its object must be made: an offset with too many cases can stay whole.
        foreach (Term part in Args.OrderBy(part => part.Has(Traits.Address) ? 0 : 1))
        {
            if (part.Op is Op.Ite or Op.Select or Op.Decision && (part.Has(Traits.Address) || !Has(Traits.Address)))
            {
                long weight = CoefficientOf(part);
                Term rest = Combine(this, part, -weight);
                return part.Cases() is { } own
                    && Array.TrueForAll(own, each => cases.AddAll(each.Guard, Combine(rest, each.Value, weight)));
            }
        }

        return cases.Add(True, this);
    }

    private sealed class CaseList(int most)
    {
        private readonly List<Case> _cases = [];
        private readonly Dictionary<Term, int> _places = [];

        public bool Add(Term guard, Term value)
        {
            if (guard != False && _places.TryGetValue(value, out int at))
            {
                _cases[at] = new Case(Or(_cases[at].Guard, guard), value);
            }
            else if (guard != False)
            {
                _places[value] = _cases.Count;
                _cases.Add(new Case(guard, value));
            }

            return _cases.Count <= most
                && (
                    most >= MostTargets
                    || !Compacting.IsLarge(_places.TryGetValue(value, out at) ? _cases[at].Guard : guard)
                );
        }

        public bool AddAll(Term guard, Term value) =>
            guard == False
            || (
                value.Cases() is { } own
                && Array.TrueForAll(own, each => Add(And(guard, Compacting.Of(each.Guard)), each.Value))
            );

        public Case[] Finish() => [.. _cases];
    }
}

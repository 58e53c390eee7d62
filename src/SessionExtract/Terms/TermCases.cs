using SessionExtract.Limits;

namespace SessionExtract.Terms;

/// <summary>Splits a term into the values that it has under each of its conditions.</summary>
internal static class TermCases
{
    extension(Term self)
    {
        /// <summary>
        /// Its alternatives, with no <c>?:</c> left at the top of any; null if there are too many. Tables stay whole.
        /// </summary>
        public Case[]? Cases()
        {
            if (!self.Has(Traits.Cases) || self.Op is not (Op.Ite or Op.Select or Op.Decision or Op.Sum))
            {
                return [new Case(Term.True, self)];
            }

            Dictionary<Term, Case[]?> known = TermStore.Current.Cases;
            return known.TryGetValue(self, out Case[]? cases) ? cases : known[self] = self.SplitCases();
        }

        /// <summary>As <see cref="Cases"/>, with tables split by their values too.</summary>
        public Case[]? Alternatives()
        {
            if (self.Cases() is not { } cases)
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
                        table is null ? guard : Term.And(guard, Term.Equal(table, entry)),
                        table is null || table == value ? entry : value - table + entry
                    );
                }
            }

            return split.Finish();
        }

        /// <summary>
        /// The term as it is where <paramref name="context"/> holds: choices that the context decides are made.
        /// </summary>
        public Term Given(Term context)
        {
            if (
                !self.Has(Traits.Cases)
                || context.IsInt
                || self.Op is not (Op.Ite or Op.Table or Op.Decision or Op.Sum)
            )
            {
                return self;
            }

            if (self.IsCondition)
            {
                return Term.Restrict(self, context);
            }

            var key = new TermStore.Key(self, context, null);
            if (TermStore.Current.Results.TryGetValue(key, out Term? known))
            {
                return known;
            }

            Term result = self;
            if (self.Op == Op.Table)
            {
                result = self.Among(Term.RanksOf(context));
            }
            else if (self.Op == Op.Ite)
            {
                Term condition = Term.Restrict(self.Args[0], context);
                result =
                    condition.IsInt ? self.Args[condition == Term.True ? 1 : 2].Given(context)
                    : self.Weight < 200 ? Term.Ite(condition, self.Args[1].Given(context), self.Args[2].Given(context))
                    : self;
            }
            else if (self.Weight < 200)
            {
                result = self.With(Array.ConvertAll(self.Args, arg => arg.Given(context)));
            }

            return TermStore.Current.Remember(key, result);
        }

        private Case[]? SplitCases()
        {
            var cases = new CaseList(
                self.Has(Traits.Address) ? TermLimits.MostPointerTargets
                : self.Has(Traits.Approximate) ? TermLimits.MostApproximateCases
                : TermLimits.MostCases
            );
            bool fits = self.Op switch
            {
                Op.Decision => cases.Add(self, Term.One) && cases.Add(Term.Not(self), Term.Zero),
                Op.Ite => cases.AddAll(Compacting.Of(self.Args[0]), self.Args[1])
                    && cases.AddAll(Term.Not(Compacting.Of(self.Args[0])), self.Args[2]),
                Op.Select => self.Args.Length < TermLimits.MostPointerTargets
                    && Enumerable
                        .Range(0, self.Args.Length - 2)
                        .All(i => cases.AddAll(Term.Equal(self.Args[0], i), self.Args[i + 2]))
                    && cases.AddAll(Term.Not(Term.Within(self.Args[0], 0, self.Args.Length - 2)), self.Args[1]),
                _ => self.SplitSum(cases),
            };
            return fits ? cases.Finish() : null;
        }

        private bool SplitSum(CaseList cases)
        {
            if (
                !self.Has(Traits.Address)
                && self.Args.Count(part => part.Op is Op.Ite or Op.Select or Op.Decision) > TermLimits.MostOpenSummands
            )
            {
                return false;
            }

            // Of a pointer, only the choice of its object must be made: an offset with too many cases can stay whole.
            foreach (Term part in self.Args.OrderBy(part => part.Has(Traits.Address) ? 0 : 1))
            {
                if (
                    part.Op is Op.Ite or Op.Select or Op.Decision
                    && (part.Has(Traits.Address) || !self.Has(Traits.Address))
                )
                {
                    long weight = self.CoefficientOf(part);
                    Term rest = IntegerArithmetic.Combine(self, part, -weight);
                    return part.Cases() is { } own
                        && Array.TrueForAll(own, each =>
                            cases.AddAll(each.Guard, IntegerArithmetic.Combine(rest, each.Value, weight))
                        );
                }
            }

            return cases.Add(Term.True, self);
        }
    }

    private sealed class CaseList(int most)
    {
        private readonly List<Case> _cases = [];
        private readonly Dictionary<Term, int> _places = [];

        public bool Add(Term guard, Term value)
        {
            if (guard != Term.False && _places.TryGetValue(value, out int at))
            {
                _cases[at] = new Case(Term.Or(_cases[at].Guard, guard), value);
            }
            else if (guard != Term.False)
            {
                _places[value] = _cases.Count;
                _cases.Add(new Case(guard, value));
            }

            return _cases.Count <= most
                && (
                    most >= TermLimits.MostPointerTargets
                    || !Compacting.IsLarge(_places.TryGetValue(value, out at) ? _cases[at].Guard : guard)
                );
        }

        public bool AddAll(Term guard, Term value) =>
            guard == Term.False
            || (
                value.Cases() is { } own
                && Array.TrueForAll(own, each => Add(Term.And(guard, Compacting.Of(each.Guard)), each.Value))
            );

        public Case[] Finish() => [.. _cases];
    }
}

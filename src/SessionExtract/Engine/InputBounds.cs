using SessionExtract.Engine.States;
using SessionExtract.Limits;
using SessionExtract.Terms;

namespace SessionExtract.Engine;

/// <summary>The bounds on inputs that a conditional check may rest on.</summary>
internal static class InputBounds
{
    // A true ceiling fails for each of these, whatever their remainders.
    private static readonly long[] s_huge = [.. Enumerable.Range(1 << 30, 4).Select(value => (long)value)];

    /// <summary>
    /// The condition that the numbers which a term depends on are beyond any range that a program would accept.
    /// </summary>
    public static Term AreHuge(Term term) =>
        Algebra.All(NumbersIn(term).Select(atom => Term.AtMost(Math.Min(s_huge[0], atom.Max), atom)));

    /// <summary>The numbers in a term that the user gives.</summary>
    public static Term[] NumbersIn(Term term) =>
        [
            .. Outermost(term)
                .Where(atom =>
                    !atom.IsReal
                    && IsChosen(atom)
                    && atom.Symbol.Meaning
                        is not ArgumentPart
                        {
                            Aspect: ArgumentAspect.Count or ArgumentAspect.Character or ArgumentAspect.Option
                        }
                    && atom.Max > byte.MaxValue
                ),
        ];

    /// <summary>The unknowns of a term, without those that only stand in the arguments of others.</summary>
    public static IEnumerable<Term> Outermost(Term term)
    {
        static bool IsAtom(Term part) => part is { Op: Op.Apply, Symbol.Kind: not SymbolKind.Function };
        HashSet<Term> atoms = [];
        bool Enter(Term part)
        {
            if (IsAtom(part))
            {
                atoms.Add(part);
            }

            return part.Has(Traits.Unknown) && !IsAtom(part);
        }

        term.Subterms(Enter);
        return atoms.OrderBy(atom => atom.Id);
    }

    /// <summary>
    /// Lower bounds that keep a rule from being broken, if there are any. Most rules fail only for an input that is
    /// negative, or too small to give each rank a share.
    /// </summary>
    public static Term? Floors(Term broken, Predicate<Term> isPossible)
    {
        Term[] numbers = NumbersIn(broken);
        Term[] given =
        [
            .. Algebra
                .Decisions(broken)
                .Where(test =>
                    test.Args[0] is { Op: Op.Apply, Symbol.Meaning: ArgumentPart { Aspect: ArgumentAspect.Count } }
                )
                .OrderByDescending(test => test.Value)
                .Take(1)
                .Select(test => Term.Less(test.Value, test.Args[0])),
            .. WellFormed(broken),
        ];
        bool Suffice(IEnumerable<Term> bounds) =>
            Algebra.All(bounds) is var all && !isPossible(Term.And(all, broken)) && isPossible(all);
        foreach (
            Term floor in numbers.Length > 0 ? (Term[])[0, 1, 2, Term.Size, Term.Size * 2]
            : given.Length > 0 ? [0]
            : []
        )
        {
            List<Term> bounds = [.. given, .. numbers.Select(atom => Term.AtMost(floor, atom))];
            if (Suffice(bounds))
            {
                foreach (Term bound in bounds.Count > 1 ? bounds.ToArray() : [])
                {
                    if (Suffice(bounds.Where(other => other != bound)))
                    {
                        bounds.Remove(bound);
                    }
                }

                return Algebra.All(bounds);
            }
        }

        return null;
    }

    /// <summary>
    /// What the inputs must keep to, if a rule says that they must not outgrow something of fixed size.
    /// </summary>
    /// <param name="least">
    /// A value that every input must still be free to have, so that no fault hides behind the bound.
    /// </param>
    public static Term? Ceilings(Term broken, Term least, Predicate<Term> isPossible)
    {
        Term[] numbers = NumbersIn(broken);
        Term natural = Algebra.All(numbers.Select(atom => Term.AtMost(0, atom)));
        Term possibly = Algebra.Possibly(broken, form =>
            form.Has(Traits.Ranked | Traits.Variable)
            || !form.Has(Traits.Unknown)
            || !Outermost(form).All(numbers.Contains)
        );
        Term holds = Term.Not(Term.Restrict(possibly, natural));
        return numbers.Length == 0
            || holds.Weight > EngineLimits.MostConditionWeight
            || Array.Exists(s_huge, huge =>
                numbers.Aggregate(holds.Replace(Term.Size, 1), (rest, atom) => rest.Replace(atom, huge)) != Term.False
            )
            || !isPossible(Algebra.All([holds, .. numbers.Select(atom => Term.AtMost(least, atom))]))
                ? null
            : isPossible(Term.And(holds, broken)) ? Term.And(natural, holds)
            : holds;
    }

    // A variable that a failed scanf leaves as it was is set if the input is what the program asks for.
    private static IEnumerable<Term> WellFormed(Term broken) =>
        broken
            .Subterms(part => part.Has(Traits.Approximate))
            .Where(part => part.Op == Op.Ite && part.Args[0].Has(Traits.Input) && !part.Args[0].Has(Traits.Approximate))
            .SelectMany(choice =>
                IsUnset(choice.Args[2]) ? [choice.Args[0]]
                : IsUnset(choice.Args[1]) ? (Term[])[Term.Not(choice.Args[0])]
                : []
            );

    private static bool IsUnset(Term value) => value is { Op: Op.Apply, Symbol.IsUninitialised: true };

    private static bool IsChosen(Term atom) =>
        atom.Symbol.Meaning is ArgumentPart
        || atom.Symbol.Meaning == SymbolMark.Setting
        || (
            atom.Symbol is { Kind: SymbolKind.Input, IsChance: false }
            && atom.Symbol.Meaning != SymbolMark.SomePass
            && !Widening.Made(atom)
        );
}

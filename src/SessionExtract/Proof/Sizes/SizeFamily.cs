using SessionExtract.Terms;

namespace SessionExtract.Proof.Sizes;

/// <summary>
/// Process counts that no threshold or remainder describes, under which a proof is tried when it fails for all.
/// </summary>
/// <param name="Name">Such as "a power of two".</param>
/// <param name="Premise">What is true of its members, as far as the solver can use it.</param>
/// <param name="Has">Whether a count is a member.</param>
internal sealed record SizeFamily(string Name, Term Premise, Func<int, bool> Has)
{
    public static SizeFamily All { get; } = new("", Term.True, _ => true);

    public static SizeFamily PowersOfTwo { get; } = new("a power of two", Term.True, int.IsPow2);

    /// <summary>The side of the grid, if its members are the squares.</summary>
    public Term? Side { get; init; }

    public static IEnumerable<SizeFamily> OfGrid(Term width)
    {
        Term divides = Term.And(Term.Less(0, width), Term.Equal(Term.Size % width, 0));
        Term square = Term.And(Term.Less(0, width), Term.Equal(width * width, Term.Size));
        yield return new SizeFamily($"a multiple of {width}", divides, size => SizeCondition.Holds(divides, size));
        yield return new SizeFamily("a square", square, size => SizeCondition.Holds(square, size)) { Side = width };
    }

    /// <summary>What is true of a shift or an exclusive or, when <paramref name="size"/> ranks run.</summary>
    public IEnumerable<Term> FactsAbout(Term power, Term size)
    {
        if (this == PowersOfTwo)
        {
            yield return PowerSpelling.FactAbout(power);
            yield return power.Op == Op.BitXor
                ? Term.Or(
                    Term.Not(Algebra.All(power.Args.Select(each => Term.Within(each, 0, size)))),
                    Term.Within(power, 0, size)
                )
                : Term.True;
        }

        if (power.Op != Op.ShiftLeft || power.Args[0] != Term.One || power == size)
        {
            yield break;
        }

        yield return Term.Or(Term.Not(Term.Within(power.Args[1], 31, 63)), Term.AtMost(1L << 31, power));
        if (this == PowersOfTwo)
        {
            yield return Term.Or(
                Term.Not(Term.Within(power, 1, size)),
                Term.Equal(new Digits().Apply(size % (power * 2)), 0)
            );
        }
    }
}

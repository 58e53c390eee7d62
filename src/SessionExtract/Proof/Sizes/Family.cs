using SessionExtract.Synthesis.Parametric;
using SessionExtract.Terms;

namespace SessionExtract.Proof.Sizes;

/// <summary>Process counts that no threshold or remainder describes, under which a proof is tried when it fails for all.</summary>
/// <param name="Name">Such as "a power of two".</param>
/// <param name="Premise">What is true of its members, as far as the solver can use it.</param>
/// <param name="Has">Whether a count is a member.</param>
internal sealed record Family(string Name, Term Premise, Func<int, bool> Has)
{
    public static Family All { get; } = new("", Term.True, _ => true);

    public static Family PowersOfTwo { get; } = new("a power of two", Term.True, int.IsPow2);

    /// <summary>The side of the grid, if its members are the squares.</summary>
    public Term? Side { get; init; }

    public static IEnumerable<Family> OfGrid(Term width)
    {
        Term divides = Term.And(Term.Less(0, width), Term.Equal(Term.Size % width, 0));
        Term square = Term.And(Term.Less(0, width), Term.Equal(width * width, Term.Size));
        yield return new Family($"a multiple of {width}", divides, size => SizeCondition.Holds(divides, size));
        yield return new Family("a square", square, size => SizeCondition.Holds(square, size)) { Side = width };
    }

    /// <summary>What is true of a power of two in the program, when <paramref name="size"/> ranks run it.</summary>
    public IEnumerable<Term> FactsAbout(Term power, Term size)
    {
        if (power.Op != Op.ShiftLeft || power.Args[0] != Term.One || power == size)
        {
            yield break;
        }

        yield return Term.Or(Term.Not(Term.Within(power.Args[1], 31, 63)), Term.AtMost(1L << 31, power));
        if (this == PowersOfTwo)
        {
            yield return Term.Or(Term.Not(Term.Within(power, 1, size)), Term.Equal(new Digits().Apply(size % (power * 2)), 0));
        }
    }

    /// <summary>The roles to try for a protocol that must admit <paramref name="size"/>, best first.</summary>
    public IEnumerable<Shape> Shapes(List<Term> widths, int size, Func<Term, bool> holds)
    {
        const int Large = 12;
        if (this == PowersOfTwo)
        {
            return [Shape.PowerOfTwo(1 << Large), Shape.PowerOfTwo(size)];
        }

        if (Side is not null)
        {
            return [Shape.Square(Side, Large), Shape.Square(Side, Side.Replace(Term.Size, size).Value)];
        }

        // The sides are the divisors that are not products of others. The outermost may be among them, or be what they leave of N.
        List<Term> sides = widths.FindAll(width => width.Op != Op.Product);
        Term Product(IEnumerable<Term> factors) => factors.Aggregate(Term.One, (a, b) => a * b);
        List<Shape> shapes = [];
        foreach (Term[] inner in sides.Select(side => new[] { side }).Concat(sides.SelectMany(a => sides.Where(b => b != a).Select(b => new[] { a, b }))).Reverse())
        {
            Term? height = sides.Except(inner).FirstOrDefault(side => holds(Term.Equal(Product(inner) * side, Term.Size)));
            if (sides.Count == inner.Length + (height is null ? 0 : 1) && holds(Term.And(Term.Less(0, inner[^1]), Term.Equal(Term.Size % Product(inner), 0))))
            {
                shapes.Add(Shape.Grid(height, [.. inner], [Large, Large, Large]));
                shapes.Add(Shape.Grid(height, [.. inner], inner.Prepend(Term.Size / Product(inner)).Select(side => side.Replace(Term.Size, size).Value)));
            }
        }

        return shapes;
    }
}

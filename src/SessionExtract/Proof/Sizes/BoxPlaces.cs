using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Proof.Sizes;

/// <summary>
/// Spells the ranks of a grid whose three sides are inputs by their coordinates. That each rank has one place, and each
/// place one rank, is then a fact about two functions, and the solver meets no products of sides.
/// </summary>
internal sealed class BoxPlaces : Substitution
{
    private static readonly Symbol[] s_coordinates =
    [
        Function("column", args => args[0] % args[1]),
        Function("row", args => args[0] / args[1] % args[2]),
        Function("plane", args => args[0] / args[1] / args[2]),
    ];

    private static readonly Symbol s_rankAt = Function("rankAt", args =>
        args[0] + (args[3] * (args[1] + (args[4] * args[2])))
    );

    private readonly Term _volume;

    private BoxPlaces(Term[] sides, Term volume) => (Sides, _volume) = (sides, volume);

    /// <summary>The innermost first.</summary>
    public Term[] Sides { get; }

    public Term HasPositiveSides => Algebra.All(Sides.Select(side => Term.Less(0, side)));

    private Term Width => Sides[0];

    private Term Height => Sides[1];

    /// <summary>Null unless the program divides the rank by two factors of a product of three that it tests.</summary>
    public static BoxPlaces? Of(CommTree tree)
    {
        HashSet<Term> seen = [];
        List<Term> parts =
        [
            .. tree
                .Nodes.SelectMany(node => node.Steering)
                .SelectMany(term => term.Subterms(each => each.Has(Traits.Unknown), seen)),
        ];
        foreach (
            Term volume in parts.Where(part => part.Op == Op.Product && !part.Has(Traits.Ranked | Traits.Variable))
        )
        {
            if (Factors(volume) is not { Count: 3 } sides || sides.Distinct().Count() < 3)
            {
                continue;
            }

            foreach (Term width in sides.Where(side => parts.Contains(Term.Rank % side)))
            {
                if (
                    sides.Find(side =>
                        side != width
                        && (
                            parts.Contains(Term.Rank / width % side)
                            || parts.Contains(Term.Rank % (width * side) / width)
                        )
                    ) is
                    { } height
                )
                {
                    return new BoxPlaces([width, height, .. sides.Except([width, height])], volume);
                }
            }
        }

        return null;
    }

    /// <summary>Tells what holds of the functions wherever the sides are positive and multiply to N.</summary>
    public void Define(TreeFacts facts)
    {
        Term isBox = Term.And(HasPositiveSides, Term.Equal(_volume, Term.Size));
        Term IsRank(Term rank) => Term.Within(rank, 0, Term.Size);
        Term IsInside(Term[] place) => Algebra.All(place.Zip(Sides, (at, side) => Term.Within(at, 0, side)));
        IEnumerable<Term> Given(Term[] args, Term premise, IEnumerable<Term> claims) =>
            args[^2] == Width && args[^1] == Height
                ? claims.Select(claim => Term.Or(Term.Not(Term.And(isBox, premise)), claim))
                : [];

        // Neither function is undone twice, or each fact would bring another.
        foreach (Symbol coordinate in s_coordinates)
        {
            facts.Define(coordinate, args =>
                args[0].Data == s_rankAt
                    ? []
                    : Given(
                        args,
                        IsRank(args[0]),
                        [IsInside(PlaceOf(args[0])), Term.Equal(RankAt(PlaceOf(args[0])), args[0])]
                    )
            );
        }

        facts.Define(s_rankAt, args =>
            RankAt(args[..3]) is var rank
            && args[0].Data == s_coordinates[0]
            && args.AsSpan(0, 3).SequenceEqual(PlaceOf(args[0].Args[0]))
                ? []
                : Given(args, IsInside(args[..3]), [IsRank(rank), Algebra.All(PlaceOf(rank).Zip(args, Term.Equal))])
        );
    }

    /// <summary>A term in the program's own spelling again.</summary>
    public static Term Unspelt(Term term) => new PlaceFormulas().Apply(term);

    protected override Term? Rewrite(Term term) =>
        !term.IsRanked ? term
        : term == Term.Rank % Width ? PlaceOf(Term.Rank)[0]
        : term == Term.Rank / Width % Height || term == Term.Rank % (Width * Height) / Width ? PlaceOf(Term.Rank)[1]
        : term == Term.Rank / Width / Height || term == Term.Rank / (Width * Height) ? PlaceOf(Term.Rank)[2]
        : term.Op == Op.Sum ? Numbered(term)
        : null;

    private static Symbol Function(string name, Func<Term[], Term> value) =>
        new(SymbolKind.Function, name)
        {
            Meaning = new PlaceFormula(value),
            Fold = args => Array.TrueForAll(args, each => each.IsInt) ? value(args) : null,
        };

    private static List<Term> Factors(Term term) => term.Op == Op.Product ? [.. term.Args.SelectMany(Factors)] : [term];

    private Term[] PlaceOf(Term rank) => Array.ConvertAll(s_coordinates, each => Term.Apply(each, rank, Width, Height));

    private Term RankAt(Term[] place) => Term.Apply(s_rankAt, [.. place, Width, Height]);

    // A comparison holds the number of a place with either sign, beside what it is compared with.
    private Term? Numbered(Term sum)
    {
        Term[] parts = Array.FindAll(sum.Parts, part => part.IsRanked);
        Term[] place = [0, 0, 0];
        long sign = sum.CoefficientOf(parts[0]);
        foreach (Term part in parts)
        {
            List<Term> factors = Factors(part);
            int axis =
                !factors.Remove(Width) ? 0
                : !factors.Remove(Height) ? 1
                : 2;
            if (factors is not [var coordinate] || sum.CoefficientOf(part) != sign || place[axis] != Term.Zero)
            {
                return null;
            }

            place[axis] = Apply(coordinate);
        }

        return parts.Length == 3
            ? parts.Aggregate(sum, (rest, part) => rest - (part * sign)) + (RankAt(place) * sign)
            : null;
    }

    private sealed record PlaceFormula(Func<Term[], Term> Of) : ISymbolMeaning;

    private sealed class PlaceFormulas : Substitution
    {
        protected override Term? Rewrite(Term term) =>
            !term.Has(Traits.Function) ? term
            : term is { Op: Op.Apply, Symbol.Meaning: PlaceFormula formula }
                ? formula.Of(Array.ConvertAll(term.Args, Apply))
            : null;
    }
}

using SessionExtract.Terms;

namespace SessionExtract.Synthesis.Parametric;

/// <summary>A constant of a protocol on which the number of ranks depends.</summary>
/// <param name="Variable">What stands for it in formulas. Its bounds are those of the constant at most.</param>
/// <param name="Pivot">
/// A value that the protocol must admit: where two values need different protocols, this one decides.
/// </param>
internal sealed record SizeParameter(Term Variable, long Pivot)
{
    public static SizeParameter Named(string name, long low, long high, long pivot) =>
        new(Term.Variable(new Symbol(SymbolKind.Variable, name) { Min = low, Max = high }), pivot);
}

/// <summary>How a protocol counts its ranks: <c>N</c>, <c>K+K</c>, <c>1&lt;&lt;K</c> or <c>ROWS*COLS</c>.</summary>
/// <param name="Parameters">The constants.</param>
/// <param name="Axes">The length of each dimension of the role, outermost first.</param>
internal sealed record RoleShape(ImmutableArray<SizeParameter> Parameters, ImmutableArray<Term> Axes)
{
    /// <summary>The program's own terms for the sides of a grid, each with the parameter that it is.</summary>
    public ImmutableArray<(Term Width, Term Parameter)> Sides { get; init; } = [];

    /// <summary>The number of rounds of a tree over all ranks, if there is a formula for it.</summary>
    public Term? Depth { get; init; }

    /// <summary>A condition on the constants, besides their bounds.</summary>
    public Term Allowed { get; init; } = Term.True;

    public Term Size => Axes.Aggregate(Term.One, (a, b) => a * b);

    /// <summary>The counts <c>from, from + step, …</c> up to <paramref name="to"/>.</summary>
    public static RoleShape Line(int from, int to, int step, int pivot)
    {
        int offset = from % step;
        var count = SizeParameter.Named(
            step == 1 ? ProtocolNames.Size : "K",
            from / step,
            (to - offset) / step,
            pivot / step
        );
        return new RoleShape([count], [(count.Variable * step) + offset]);
    }

    public static RoleShape PowerOfTwo(int pivot)
    {
        var depth = SizeParameter.Named("K", 0, 30, int.Log2(pivot));
        return new RoleShape([depth], [Term.ShiftLeft(1, depth.Variable)]) { Depth = depth.Variable };
    }

    public static RoleShape Square(Term width, long pivot)
    {
        var side = SizeParameter.Named("SIDE", 1, 46340, pivot);
        return new RoleShape([side], [side.Variable, side.Variable]) { Sides = [(width, side.Variable)] };
    }

    /// <summary>
    /// A grid whose inner sides are <paramref name="widths"/>, outermost first. The first side is what they leave of N.
    /// </summary>
    public static RoleShape Grid(Term? height, ImmutableArray<Term> widths, IEnumerable<long> pivots)
    {
        string[] names = ["PLANES", "ROWS", "COLS"];
        ImmutableArray<SizeParameter> sides =
        [
            .. names[^(widths.Length + 1)..]
                .Zip(pivots, (name, pivot) => SizeParameter.Named(name, 1, int.MaxValue, pivot)),
        ];
        return new RoleShape(sides, [.. sides.Select(side => side.Variable)])
        {
            Sides =
            [
                .. widths
                    .Prepend(height)
                    .Zip(sides)
                    .Where(each => each.First is not null)
                    .Select(each => (each.First!, each.Second.Variable)),
            ],
        };
    }

    /// <summary>Whether the constants are all that a term depends on.</summary>
    public bool Decides(Term term) =>
        !term.Has(Traits.Unknown)
        && term.Variables().All(variable => Parameters.Any(each => each.Variable == variable));

    public Term AtPivot(Term term) =>
        new Replacement(Parameters.ToDictionary(each => each.Variable, each => Term.Int(each.Pivot))).Apply(term);

    /// <summary>
    /// What the program makes a side of its grid, on so many ranks; null if that is not a matter of N alone.
    /// </summary>
    public long? ValueAt(SizeParameter parameter, int size)
    {
        Term side = Sides.FirstOrDefault(each => each.Parameter == parameter.Variable).Width
            ?? (
                Sides.IsEmpty
                    ? parameter.Variable
                    : Term.Size / Sides.Aggregate(Term.One, (product, each) => product * each.Width)
            );
        return side.Replace(Term.Size, size) is { IsInt: true } value ? value.Value : null;
    }

    /// <summary>A phase in terms of the constants, with the sender's coordinates as variables.</summary>
    public Phase Place(Phase phase)
    {
        Term[] coordinates =
        [
            .. "zyx"[^Axes.Length..].Select(name => OpenLoop.NewCounter(Axes.Length == 1 ? "i" : $"{name}")),
        ];
        Dictionary<Term, Term> values = Sides.ToDictionary();
        (values[Term.Size], values[Term.Rank]) = (
            Size,
            coordinates.Zip(Axes).Aggregate(Term.Zero, (rank, axis) => (rank * axis.Second) + axis.First)
        );
        Term inside = Algebra.All(coordinates.Zip(Axes, Term.Less));
        return phase
            .Map(new Replacement(values).Apply)
            .Map(new SidesInOrder(this).Apply)
            .Select(transfer =>
                !transfer.Variables.Contains(Term.Rank)
                    ? transfer
                    : transfer with
                    {
                        Variables = [.. transfer.Variables.Remove(Term.Rank), .. coordinates],
                        Guard = Term.And(transfer.Guard, inside),
                    }
            );
    }

    /// <summary>A product of sides is the same in any order.</summary>
    private sealed class SidesInOrder(RoleShape shape) : Substitution
    {
        protected override Term? Rewrite(Term term) =>
            term.Op == Op.Product && shape.Decides(term)
                ? Algebra.Factors(term).OrderBy(side => side.Id).Aggregate((a, b) => a * b)
                : null;
    }
}

using SessionExtract.Limits;
using SessionExtract.Solver;
using SessionExtract.Synthesis.Parametric;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Proof.Sizes;

/// <summary>
/// What a program divides its ranks by, besides constants and N: the sides of a grid, or the strides of a tree.
/// </summary>
internal sealed class RankDivisors
{
    private readonly bool _isTree;
    private readonly List<Term> _widths;
    private readonly List<Term> _others;

    public RankDivisors(Outline outline)
    {
        HashSet<Term> seen = [];
        List<Term> terms =
        [
            .. outline
                .Steps.SelectMany(step =>
                    step.Node switch
                    {
                        Post => (Term[])[step.Guard, step.Peer],
                        Collective call when !step.Team.IsWhole =>
                        [
                            step.Guard,
                            step.Team.ToWorld(0),
                            step.Close(call.Root ?? 0),
                        ],
                        _ => [],
                    }
                )
                .Select(BoxPlaces.Unspelt),
        ];
        List<Term> parts = [.. terms.SelectMany(term => term.Subterms(each => each.IsRanked, seen))];

        // The innermost side is the one that the rank itself is reduced by, and comes last.
        List<Term> divisors =
        [
            .. parts
                .Where(part =>
                    part is { Op: Op.Quotient or Op.Remainder, Args: [_, { IsInt: false, Op: not Op.Size } divisor] }
                    && !divisor.Mentions(Term.Rank)
                )
                .OrderByDescending(part => part.Op == Op.Remainder && part.Args[0] == Term.Rank)
                .Select(part => part.Args[1])
                .Distinct()
                .Reverse(),
        ];
        _isTree =
            divisors.Exists(Digits.IsPower)
            || parts.Exists(part => part.Op is Op.BitXor or Op.BitAnd && !part.Args[1].IsInt)
            || outline.Steps.Exists(step =>
                step.Node is Post && step.Peer.Subterms(_ => true).Exists(BitLemmas.IsPower)
            );
        _widths = divisors.FindAll(divisor => divisor.Op != Op.Product && !divisor.Has(Traits.Variable));
        _others =
        [
            .. parts
                .Concat(terms.SelectMany(term => term.Subterms(each => each.Has(Traits.Variable))))
                .SelectMany(part => part.Args)
                .Where(part => part is { Op: Op.Apply, IsRanked: false } && !part.Has(Traits.Variable))
                .Distinct(),
        ];
    }

    /// <summary>The counts to try a proof for, if it fails for all.</summary>
    public IEnumerable<SizeFamily> Families =>
        _isTree ? [SizeFamily.PowersOfTwo]
        : _widths is [var width] && Algebra.IsOfSize(width) ? SizeFamily.OfGrid(width)
        : [];

    /// <summary>The roles to try for a protocol that must admit <paramref name="size"/>, best first.</summary>
    public IEnumerable<RoleShape> Shapes(SizeFamily family, int size, Func<Term, bool> holds)
    {
        if (family == SizeFamily.PowersOfTwo)
        {
            return [RoleShape.PowerOfTwo(1 << ProtocolLimits.LargeSide), RoleShape.PowerOfTwo(size)];
        }

        if ((family.Side ?? _widths.Find(width => holds(Term.Equal(width * width, Term.Size)))) is { } root)
        {
            return
            [
                RoleShape.Square(root, ProtocolLimits.LargeSide),
                RoleShape.Square(root, root.Replace(Term.Size, size).Value),
            ];
        }

        // The outermost side may be among the divisors, or have a name in the program, or be only what the others leave
        // of N.
        foreach (int count in (int[])[1, 2])
        {
            ImmutableArray<Term> inner = [.. _widths.TakeLast(count)];
            Term plane = inner.Aggregate(Term.One, (a, b) => a * b);
            Term? height =
                inner.Length < count
                    ? null
                    : _widths
                        .Union(_others)
                        .Except(inner)
                        .FirstOrDefault(side => holds(Term.Equal(plane * side, Term.Size)));
            if (
                _widths.Count(side => side != height) == count
                && holds(Algebra.All([.. inner.Select(side => Term.Less(0, side)), Term.Equal(Term.Size % plane, 0)]))
            )
            {
                Term[] sides = [.. inner.Prepend(Term.Size / plane).Select(side => side.Replace(Term.Size, size))];
                List<RoleShape> shapes =
                [
                    RoleShape.Grid(
                        height,
                        inner,
                        [ProtocolLimits.LargeSide, ProtocolLimits.LargeSide, ProtocolLimits.LargeSide]
                    ),
                ];
                if (sides.All(side => side.IsInt))
                {
                    shapes.Add(RoleShape.Grid(height, inner, sides.Select(side => side.Value)));
                }

                return shapes;
            }
        }

        return [];
    }
}

using SessionExtract.Conformance;
using SessionExtract.Findings;
using SessionExtract.Pabble;
using SessionExtract.Proof.Sizes;
using SessionExtract.Simulation;
using SessionExtract.Solver;
using SessionExtract.Synthesis;
using SessionExtract.Synthesis.Parametric;
using SessionExtract.Terms;

namespace SessionExtract.Proof;

/// <summary>A protocol, with its least N if it has no greatest.</summary>
internal sealed record GeneralProtocol(Protocol Protocol, int? Least);

/// <summary>Finds the most general protocol that admits the count asked about, and replays it.</summary>
internal static class ProtocolSearch
{
    private const int Small = 4;
    private const int Large = 1024;
    private const int MostTried = 128;

    public static GeneralProtocol? Run(ISubject subject, int size, Census census, Reasoner reasoner)
    {
        Theorem theorem = census.Theorem;
        Term safe = Algebra.Unless(theorem.Sound, theorem.Refused);
        if (!SizeCondition.Holds(census.Proved, size) || census.RefusesUnseen)
        {
            return null;
        }

        void Suppose(Term premise, Term count) =>
            reasoner.Suppose(premise, term => theorem.FactsAbout(term).Concat(theorem.Family.FactsAbout(term, count)));
        Suppose(Term.And(theorem.Family.Premise, safe), Term.Size);

        // Pabble has no groups with an index, so the collectives of smaller teams are left to a protocol for one N.
        if (
            theorem
                .Order.SelectMany(phase => phase.Transfers)
                .Any(each =>
                    each.Node is Trees.Collective node
                    && History.IsShown(node)
                    && !reasoner.Implies(Term.True, each.Everyone)
                )
        )
        {
            return null;
        }

        List<Phase> order =
        [
            .. theorem.Order.Select(phase => phase.Select(transfer => Plain(transfer, theorem.Succeeds, reasoner))),
        ];
        List<Shape> grids =
        [
            .. theorem.Grid!.Shapes(theorem.Family, size, claim => reasoner.Implies(theorem.Succeeds, claim)),
        ];
        foreach (Shape shape in grids.Concat(theorem.Family == Family.All ? Lines(safe, size) : []))
        {
            Suppose(Term.True, shape.Size);
            if (
                ParametricSynthesis.Run(
                    subject.Name,
                    subject.General!,
                    order,
                    theorem.Succeeds,
                    grids.Contains(shape) ? Within(shape, safe) : shape,
                    reasoner
                )
                    is { } protocol
                && Admits(protocol, shape, size)
            )
            {
                long least = new Instance(
                    protocol,
                    protocol.Constants.ToImmutableDictionary(each => each.Name, each => each.Low)
                )
                    .Size!
                    .Value;
                bool isEndless =
                    new Instance(
                        protocol,
                        protocol.Constants.ToImmutableDictionary(each => each.Name, each => each.Highest)
                    ).Size
                    is null
                        or >= 1 << 30;
                return IsFaithful(protocol, subject, census, (int)least)
                    ? new GeneralProtocol(protocol, isEndless ? (int)least : null)
                    : null;
            }
        }

        return null;
    }

    // Of a grid, it must admit the very shape that the program takes.
    private static bool Admits(Protocol protocol, Shape shape, int size)
    {
        long?[] sides = [.. shape.Parameters.Select(each => shape.ValueAt(each, size))];
        return sides.Contains(null)
            ? Instance.OfSize(protocol, size).Any()
            : sides
                .Zip(protocol.Constants)
                .All(each => each.First >= each.Second.Low && each.First <= each.Second.Highest);
    }

    // Where every send has its receive, the sender's own guard says it all. Runs that end in failure are left out.
    private static Transfer Plain(Transfer transfer, Term succeeds, Reasoner reasoner)
    {
        Term guard =
            transfer.Wish is { } wish && wish != transfer.Guard && reasoner.Implies(wish, transfer.Guard)
                ? wish
                : transfer.Guard;
        Term matters = Term.And(guard, succeeds);
        guard = matters == Term.False ? matters : Term.Restrict(guard, succeeds);
        foreach (
            Term form in Algebra
                .Decisions(guard)
                .Select(test => test.Args[0])
                .Where(form => form.Has(Traits.Unknown))
                .Distinct()
        )
        {
            guard =
                Algebra.Possibly(guard, other => other == form) is var wider && Term.And(wider, succeeds) == matters
                    ? wider
                    : guard;
        }

        return transfer with
        {
            Guard = guard,
        };
    }

    // A large pivot gives the form that holds without end. A small count may need a protocol of its own.
    private static IEnumerable<Shape> Lines(Term safe, int size)
    {
        if (SizeCondition.Ranges(safe)?.First(range => range.Contains(size)) is not { } range)
        {
            return [];
        }

        int last = range.To ?? int.MaxValue;
        int large = size + (Math.Clamp(last - size, 0, Large) / range.Step * range.Step);
        return ((int[])[large, size])
            .Distinct()
            .Select(pivot => Shape.Line(range.From, last, range.From == last ? 1 : range.Step, pivot));
    }

    private static Shape Within(Shape shape, Term safe) =>
        shape with
        {
            Allowed = new Replacement(new(shape.Sides.ToDictionary()) { [Term.Size] = shape.Size }).Apply(safe),
        };

    // The statements follow from the proof. Replaying runs of the simulator checks the whole chain once more, independently.
    private static bool IsFaithful(Protocol protocol, ISubject subject, Census census, int least)
    {
        int? count = Enumerable
            .Range(
                Math.Min(
                    Math.Max(
                        least,
                        subject.General!.IsExact ? Math.Min(census.Witness ?? 1, Small) : census.Witness ?? 1
                    ),
                    Large
                ),
                MostTried
            )
            .Append(least)
            .Where(each =>
                each <= Large && SizeCondition.Holds(census.Proved, each) && Instance.OfSize(protocol, each).Any()
            )
            .Cast<int?>()
            .FirstOrDefault();
        try
        {
            return count is not { } n
                || Replay.Check(protocol, subject, Samples.Of(subject, n)).Fidelity != Fidelity.Departs;
        }
        catch (InputException)
        {
            return false;
        }
    }
}

using SessionExtract.Conformance;
using SessionExtract.Engine.Simulation;
using SessionExtract.Findings;
using SessionExtract.Limits;
using SessionExtract.Pabble;
using SessionExtract.Proof.Sizes;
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
    public static GeneralProtocol? Run(ISubject subject, int size, SizeSurvey survey, Reasoner reasoner)
    {
        if (!survey.IsDescribed(size) || survey.RefusesProvedSize)
        {
            return null;
        }

        GeneralProtocol? Merged() =>
            Budget.Try(ProofLimits.Budget / 2, () =>
                Write(subject, size, survey, reasoner, survey.Theorem.MergedOrder)
            );

        if (
            survey.Theorem.Order.Sum(phase => phase.Transfers.Count()) > ProtocolLimits.ReadableStatements
            && Merged() is { } compact
        )
        {
            return compact;
        }

        GeneralProtocol? byCases = Write(subject, size, survey, reasoner, () => survey.Theorem.Order);
        return
            (byCases is null || Conditions(byCases) > 0)
            && Merged() is { } merged
            && (byCases is null || Conditions(merged) < Conditions(byCases))
            ? merged
            : byCases;
    }

    private static int Conditions(GeneralProtocol general) =>
        general
            .Protocol.Body.Descendants()
            .Count(statement => statement is ChoiceStatement || BranchWriter.IsGuard(statement));

    private static GeneralProtocol? Write(
        ISubject subject,
        int size,
        SizeSurvey survey,
        Reasoner reasoner,
        Func<ImmutableArray<Phase>?> findOrder
    )
    {
        (Theorem theorem, Term safe) = (survey.Theorem, survey.Described);
        SizeFamily family = theorem.OrderFamily;
        void Suppose(Term premise, Term count) =>
            reasoner.Suppose(premise, term => theorem.FactsAbout(term).Concat(family.FactsAbout(term, count)));
        Suppose(Term.And(family.Premise, safe), Term.Size);

        if (findOrder() is not { } phases)
        {
            return null;
        }

        Transfer Stated(Transfer transfer) =>
            transfer.Members is { } members && !reasoner.Implies(Term.True, transfer.Everyone)
                ? members with
                {
                    Clock = transfer.Clock,
                }
                : transfer;

        Transfer Turned(Transfer transfer) =>
            transfer.AtReceiver is var (view, clocks)
                ? view with
                {
                    Clock = [.. transfer.Clock.Select(clocks.Apply)],
                }
                : Stated(transfer);

        // Each phase is written from its senders or, if that fails, from its receivers.
        List<Phase> Order(Func<Transfer, Transfer> view) =>
            [
                .. phases.Select(phase =>
                    phase.Select(transfer => Plain(view(transfer), theorem.Succeeds, reasoner).Map(BoxPlaces.Unspelt))
                ),
            ];

        (List<Phase> order, List<Phase> turned) = (Order(Stated), Order(Turned));

        // A program may do nothing at all unless N suits its grid.
        Term talks = Algebra.Any(
            order
                .SelectMany(phase => phase.Transfers)
                .Where(each => each.Node is not Trees.Collective node || History.IsShown(node))
                .Select(each => SizeTally.OfSize(each.Guard))
        );
        List<RoleShape> grids =
        [
            .. theorem.Divisors!.Shapes(family, size, claim =>
                reasoner.Implies(Term.And(theorem.Succeeds, talks), claim)
            ),
        ];
        foreach (RoleShape shape in grids.Concat(family == SizeFamily.All ? Lines(safe, size) : []))
        {
            Suppose(Term.True, shape.Size);
            if (
                ParametricSynthesis.Run(
                    subject.Name,
                    subject.General!,
                    [.. order.Zip(turned, (first, second) => first.WithFallback(second))],
                    theorem.Succeeds,
                    grids.Contains(shape) ? Within(shape, safe) : shape,
                    reasoner
                )
                    is { } protocol
                && Admits(protocol, shape, size)
                && !MistakesShape(protocol, shape, family)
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
                return IsFaithful(protocol, subject, survey, (int)least)
                    ? new GeneralProtocol(
                        shape.Parameters.Length > 1 && family != SizeFamily.All
                            ? protocol with
                            {
                                Comments = [.. protocol.Comments, $"It holds only where N is {family.Name}."],
                            }
                            : protocol,
                        isEndless ? (int)least : null
                    )
                    : null;
            }
        }

        return null;
    }

    // Of a grid, it must admit the very shape that the program takes.
    private static bool Admits(Protocol protocol, RoleShape shape, int size)
    {
        long?[] sides = [.. shape.Parameters.Select(each => shape.ValueAt(each, size))];
        return sides.Contains(null)
            ? Instance.OfSize(protocol, size).Any()
            : sides
                .Zip(protocol.Constants)
                .All(each => each.First >= each.Second.Low && each.First <= each.Second.Highest);
    }

    // Narrowed sides may leave out the program's shape for some N, and yet admit another with that product.
    private static bool MistakesShape(Protocol protocol, RoleShape shape, SizeFamily family) =>
        shape.Parameters.Length > 1
        && Enumerable
            .Range(1, ProtocolLimits.LargeSize)
            .Any(size => family.Has(size) && Instance.OfSize(protocol, size).Any() && !Admits(protocol, shape, size));

    // Where every send has its receive, the sender's own guard says it all. Runs that end in failure are left out.
    private static Transfer Plain(Transfer transfer, Term succeeds, Reasoner reasoner)
    {
        Term guard =
            transfer.OwnGuard is { } ownGuard
            && ownGuard != transfer.Guard
            && reasoner.Implies(ownGuard, transfer.Guard)
                ? ownGuard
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
            Term wider = Algebra.Possibly(guard, other => other == form);
            if (Term.And(wider, succeeds) == matters)
            {
                guard = wider;
            }
        }

        return transfer with
        {
            Guard = guard,
        };
    }

    // A large pivot gives the form that holds without end. A small count may need a protocol of its own.
    private static IEnumerable<RoleShape> Lines(Term safe, int size)
    {
        if (SizeCondition.Ranges(safe)?.First(range => range.Contains(size)) is not { } range)
        {
            return [];
        }

        int last = range.To ?? int.MaxValue;
        int large = size + (Math.Clamp(last - size, 0, ProtocolLimits.LargeSize) / range.Step * range.Step);
        return ((int[])[large, size])
            .Distinct()
            .Select(pivot => RoleShape.Line(range.From, last, range.From == last ? 1 : range.Step, pivot));
    }

    private static RoleShape Within(RoleShape shape, Term safe) =>
        shape with
        {
            Allowed = shape.Depth is { } depth
                ? Algebra.Any(
                    Enumerable
                        .Range(0, ProtocolLimits.MostDoublings + 1)
                        .Where(each => SizeCondition.Holds(safe, 1L << each))
                        .Select(each => Term.Equal(depth, each))
                )
                : new Replacement(new(shape.Sides.ToDictionary()) { [Term.Size] = shape.Size }).Apply(safe),
        };

    // The statements follow from the proof. Replaying runs of the simulator checks the whole chain once more,
    // independently.
    private static bool IsFaithful(Protocol protocol, ISubject subject, SizeSurvey survey, int least)
    {
        int? count = Enumerable
            .Range(
                Math.Min(
                    Math.Max(
                        least,
                        subject.General!.IsExact || !subject.IsLarge
                            ? Math.Min(survey.CrossChecked ?? 1, ProtocolLimits.ReplayedSize)
                            : survey.CrossChecked ?? 1
                    ),
                    ProtocolLimits.LargeSize
                ),
                ProtocolLimits.MostReplaySizesTried
            )
            .Append(least)
            .Where(each =>
                each <= ProtocolLimits.LargeSize && survey.IsDescribed(each) && Instance.OfSize(protocol, each).Any()
            )
            .Cast<int?>()
            .FirstOrDefault();
        try
        {
            return count is not { } n
                || Replay.Check(protocol, subject, SampleRuns.Of(subject, n)).Fidelity != Fidelity.Departs;
        }
        catch (InputException)
        {
            return false;
        }
    }
}

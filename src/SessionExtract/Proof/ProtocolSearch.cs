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
    private const int Large = 1000;
    private const int LargestReplayed = 128;

    public static GeneralProtocol? Run(ISubject subject, int size, Theorem theorem, Reasoner reasoner)
    {
        Term safe = Algebra.Unless(theorem.Sound, theorem.Refused);
        if (!theorem.Family.Has(size) || !SizeCondition.Holds(safe, size))
        {
            return null;
        }

        void Suppose(Term premise, Term count) => reasoner.Suppose(premise, term => theorem.FactsAbout(term).Concat(theorem.Family.FactsAbout(term, count)));
        Suppose(Term.And(theorem.Family.Premise, safe), Term.Size);
        List<Phase> order = [.. theorem.Order.Select(phase => phase.Select(transfer => Plain(transfer, theorem.Succeeds, reasoner)))];
        List<Shape> grids = [.. theorem.Grid!.Shapes(theorem.Family, size, claim => reasoner.Implies(theorem.Succeeds, claim))];
        foreach (Shape shape in grids.Concat(theorem.Family == Family.All ? Lines(safe, size) : []))
        {
            Suppose(Term.True, shape.Size);
            if (ParametricSynthesis.Run(subject.Name, subject.General!, order, grids.Contains(shape) ? Within(shape, safe) : shape, reasoner) is { } protocol
                && Instance.OfSize(protocol, size).Any())
            {
                long least = new Instance(protocol, protocol.Constants.ToImmutableDictionary(each => each.Name, each => each.Low)).Size!.Value;
                bool isEndless = new Instance(protocol, protocol.Constants.ToImmutableDictionary(each => each.Name, each => each.Highest)).Size is null or >= 1 << 30;
                return IsFaithful(protocol, subject, theorem, (int)least, size) ? new GeneralProtocol(protocol, isEndless ? (int)least : null) : null;
            }
        }

        return null;
    }

    // Where every send has its receive, the sender's own guard says it all. Runs that end in failure are left out.
    private static Transfer Plain(Transfer transfer, Term succeeds, Reasoner reasoner)
    {
        Term guard = transfer.Wish is { } wish && wish != transfer.Guard && reasoner.Implies(wish, transfer.Guard) ? wish : transfer.Guard;
        return transfer with { Guard = Term.And(guard, succeeds) == Term.False ? Term.False : Term.Restrict(guard, succeeds) };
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
        return ((int[])[large, size]).Distinct().Select(pivot => Shape.Line(range.From, last, range.From == last ? 1 : range.Step, pivot));
    }

    private static Shape Within(Shape shape, Term safe) => shape with { Allowed = new Replacement(new(shape.Sides.ToDictionary()) { [Term.Size] = shape.Size }).Apply(safe) };

    // The statements follow from the proof. Replaying runs of the simulator checks the whole chain once more, independently.
    private static bool IsFaithful(Protocol protocol, ISubject subject, Theorem theorem, int least, int size)
    {
        int? count = Enumerable.Range(Math.Max(least, Math.Min(size, 6)), LargestReplayed).TakeWhile(each => each <= Math.Max(least, LargestReplayed) && least <= Large)
            .Where(each => theorem.Family.Has(each) && Instance.OfSize(protocol, each).Any()).Cast<int?>().FirstOrDefault();
        try
        {
            return count is not { } n || Replay.Check(protocol, subject, Samples.Of(subject, n)).Fidelity != Fidelity.Departs;
        }
        catch (InputException)
        {
            return false;
        }
    }
}

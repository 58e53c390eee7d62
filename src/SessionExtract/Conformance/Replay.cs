using SessionExtract.Engine.Simulation;
using SessionExtract.Findings;
using SessionExtract.Pabble;
using SessionExtract.Trees;

namespace SessionExtract.Conformance;

internal enum Fidelity
{
    Faithful,
    Departs,

    /// <summary>No values of the constants give this many participants.</summary>
    NotAdmitted,

    /// <summary>There was no run, or the search ran out of steps.</summary>
    Undecided,
}

/// <summary>Where a run leaves a protocol.</summary>
/// <param name="History">The run.</param>
/// <param name="Statement">
/// The statement that it does not meet or, if the protocol ends first, the last one passed.
/// </param>
/// <param name="Expected">What the protocol has next; null if it has ended.</param>
/// <param name="Found">What the program does next; null if those ranks do no more.</param>
/// <param name="Reached">How many sends, receives and parts in collectives agreed before.</param>
internal sealed record Departure(
    History History,
    Statement? Statement,
    Expectation? Expected,
    Interaction? Found,
    int Reached
)
{
    /// <summary>Whether the two differ so little that this statement is likely the one that was meant.</summary>
    public bool IsNear =>
        Expected is { } expectation
        && Found is not null
        && expectation.Team is null == Found.IsMessage
        && (
            Found.IsMessage
                ? expectation.Sender == Found.Sender && expectation.Receiver == Found.Receiver
                : expectation.Statement.Label == MessageContents.LabelOf(Found.Function!, Found.Operator)
        );

    public override string ToString() =>
        (Expected, Found) switch
        {
            (null, null) => "a loop of the program makes another number of passes than the protocol's",
            (null, _) => $"the program goes on with {Found} after the protocol has ended",
            (_, null) => $"the protocol has {Expected}, which the program leaves out",
            _ => $"the program has {Found} where the protocol has {Expected}",
        };
}

internal sealed record ReplayResult(Fidelity Fidelity, Departure? Departure = null)
{
    public bool IsFaithful => Fidelity == Fidelity.Faithful;
}

/// <summary>
/// Decides whether each sample run is a path through a protocol: the same interactions, in an order that the program
/// allows. Peers, types, collectives and loop bounds count. Names, comments and the order of independent interactions
/// do not.
/// </summary>
internal static class Replay
{
    /// <summary>
    /// Throws <see cref="InputException"/> if the protocol has an unbound name or an index out of range.
    /// </summary>
    public static ReplayResult Check(Protocol protocol, ISubject subject, SampledTree samples)
    {
        ImmutableArray<History> histories = History.Of(samples);
        ReplayResult strict = Check(protocol, samples, histories);
        if (strict.Departure is not { History.Run.IsShortened: true })
        {
            return strict;
        }

        // The protocol may count the passes of a shortened loop in another way. Only a full run can tell.
        ReplayResult lenient = Check(protocol, samples, histories, isLenient: true);
        return lenient.Fidelity == Fidelity.Departs ? lenient
            : SampleRuns.InFull(subject, samples) is { } full ? Check(protocol, full, History.Of(full))
            : strict with { Fidelity = Fidelity.Undecided };
    }

    public static ReplayResult Check(
        Protocol protocol,
        SampledTree samples,
        ImmutableArray<History> histories,
        bool isLenient = false
    )
    {
        List<Instance> instances = [.. Instance.OfSize(protocol, samples.Size)];
        if (instances.Count == 0 || histories.IsEmpty)
        {
            return new ReplayResult(instances.Count == 0 ? Fidelity.NotAdmitted : Fidelity.Undecided);
        }

        var result = new ReplayResult(Fidelity.Faithful);
        foreach (History history in histories)
        {
            ReplayResult own = Check(instances, history, EarlyExits.Of(samples, history, isLenient));
            if (own.Fidelity == Fidelity.Departs)
            {
                return own;
            }

            if (!own.IsFaithful)
            {
                result = own;
            }
        }

        return result;
    }

    // A grid has several shapes for one N, and the run need follow only one.
    private static ReplayResult Check(List<Instance> instances, History history, EarlyExits earlyExits)
    {
        Departure? furthest = null;
        bool isDecided = true;
        foreach (Instance instance in instances)
        {
            var walk = new PathSearch(instance, history, earlyExits);
            bool? follows = walk.Run();
            if (follows == true)
            {
                return new ReplayResult(Fidelity.Faithful);
            }

            isDecided &= follows is not null && walk.Furthest is not null;
            if (furthest is null || walk.Furthest?.Reached > furthest.Reached)
            {
                furthest = walk.Furthest;
            }
        }

        return new ReplayResult(isDecided ? Fidelity.Departs : Fidelity.Undecided, isDecided ? furthest : null);
    }
}

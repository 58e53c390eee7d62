using SessionExtract.Engine.Simulation;
using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Limits;
using SessionExtract.Pabble;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Conformance;

/// <summary>Decides whether a program follows a given protocol.</summary>
internal static class Conformer
{
    /// <summary>
    /// The process count to check if none was asked for: <paramref name="preferred"/>, or else one that the protocol
    /// admits.
    /// </summary>
    public static int SizeFor(string file, string text, int preferred)
    {
        Protocol protocol = ProtocolReader.Read(file, text);
        long? least = protocol
            .Constants.Aggregate(new Instance(protocol, []), (instance, constant) =>
                instance.With(constant.Name, constant.Low)
            )
            .Size;
        return Enumerable
            .Range(preferred, ProtocolLimits.LargestCompared)
            .Concat(Enumerable.Range(1, preferred).Reverse())
            .FirstOrDefault(size => Admits(protocol, size), least is > 0 and <= int.MaxValue ? (int)least : preferred);
    }

    /// <summary>
    /// Compares the program with a protocol at one process count, and then at the others that the protocol admits.
    /// </summary>
    /// <param name="subject">The program.</param>
    /// <param name="size">The count asked about.</param>
    /// <param name="file">Where the protocol comes from.</param>
    /// <param name="text">The protocol.</param>
    /// <param name="proved">The program's own protocol, if it is proved for every count that it admits.</param>
    /// <returns>
    /// Departures, sentences for the summary, and whether the answer at <paramref name="size"/> holds for every run.
    /// </returns>
    public static (ImmutableArray<Finding> Findings, ImmutableArray<string> Remarks, bool IsDecided) Run(
        ISubject subject,
        int size,
        string file,
        string text,
        Protocol? proved = null
    )
    {
        Protocol protocol = ProtocolReader.Read(file, text);
        WellFormedness.Require(protocol);
        bool Matches(bool keepsOrder) =>
            proved is not null
            && Admits(proved, size)
            && CanonicalText.Of(proved, keepsOrder) == CanonicalText.Of(protocol, keepsOrder);

        // Where the count asked about is too large to compare, a smaller one may still show a departure.
        ImmutableArray<Finding> Elsewhere() => Sweep(subject, protocol, size).Departure is { } found ? [found] : [];
        if (!subject.Check(size).Completes)
        {
            return Matches(keepsOrder: true) && Covers(proved!, protocol)
                ? ([], [$"follows {file} for every N that it admits"], true)
                : (Elsewhere(), [$"not compared with {file} at N = {size}, since no run gets to the end"], false);
        }

        SampledTree samples = SampleSteering.Fill(SampleRuns.Of(subject, size), subject.Options).Samples;
        ReplayResult result = Replay.Check(protocol, subject, samples);
        if (result.Fidelity is Fidelity.NotAdmitted or Fidelity.Departs)
        {
            return ([Describe(protocol, size, result.Departure)], [], true);
        }

        if (!result.IsFaithful)
        {
            return result.Departure is { } doubt
                ? (
                    [Describe(protocol, size, doubt) with { Certain = false }],
                    [$"a loop is too long to run in full, and no loop of {file} has its bounds"],
                    false
                )
                : (Elsewhere(), [$"the comparison with {file} ran out of steps"], false);
        }

        bool isDecided = samples.IsComplete || Matches(keepsOrder: false);
        if (Matches(keepsOrder: true) && Covers(proved!, protocol))
        {
            return ([], [$"follows {file} for every N that it admits"], true);
        }

        (List<int> agreed, Finding? departure) = Sweep(subject, protocol, size);
        string scope =
            departure is null && Matches(keepsOrder: true)
                ? "for every N that both it and the program's own protocol admit"
                : $"for N = {RankSets.Ranges([.. agreed.Order()])}{(isDecided ? "" : ", in sample runs")}";
        return (departure is null ? [] : [departure], [$"follows {file} {scope}"], isDecided);
    }

    private static bool Admits(Protocol protocol, int size) => Instance.OfSize(protocol, size).Any();

    private static bool Covers(Protocol wide, Protocol narrow) =>
        wide.SizingConstants()
            .Zip(narrow.SizingConstants())
            .All(pair => pair.First.Low <= pair.Second.Low && pair.First.Highest >= pair.Second.Highest);

    // Small counts, and those on either side of each number that the program compares N or the rank with.
    private static IEnumerable<int> TellingSizes(ISubject subject)
    {
        IEnumerable<long> thresholds = (subject.General?.Nodes ?? [])
            .SelectMany(node => node.Steering)
            .SelectMany(term => term.Subterms(each => each.Has(Traits.Cases)))
            .Where(term => term.Op == Op.Decision && (term.Args[0] == Term.Size || term.Args[0] == Term.Rank))
            .Select(term => term.Value);
        return Enumerable
            .Range(1, ProtocolLimits.LargestCompared)
            .Union(
                thresholds
                    .Where(number => number is > 0 and < ProtocolLimits.LargestProbed)
                    .Order()
                    .SelectMany(number => Enumerable.Range((int)number, 3))
            );
    }

    // The other counts that the protocol admits, up to the first departure. Faults there are the proof's to report.
    private static (List<int> Agreed, Finding? Departure) Sweep(ISubject subject, Protocol protocol, int asked)
    {
        List<int> agreed = [asked];
        long limit = TermStore.Current.Work + ProtocolLimits.ComparisonBudget;
        foreach (int size in TellingSizes(subject).TakeWhile(_ => TermStore.Current.Work < limit))
        {
            if (size == asked || !Admits(protocol, size) || !subject.Check(size).Completes)
            {
                continue;
            }

            ReplayResult result = Replay.Check(protocol, subject, SampleRuns.Of(subject, size));
            if (result.Fidelity == Fidelity.Departs)
            {
                return (agreed, Describe(protocol, size, result.Departure));
            }

            if (result.IsFaithful)
            {
                agreed.Add(size);
            }
        }

        return (agreed, null);
    }

    private static Finding Describe(Protocol protocol, int size, Departure? departure)
    {
        Involved InProtocol(TextPosition position, int length, string note) =>
            new(new CallSite(new SourceSpan(protocol.File, position.Line, position.Column, length), "", null), note);
        if (departure is null)
        {
            RoleReference role = protocol.Roles[0];
            Involved header = InProtocol(role.Position, role.Name.Length, "the participants are declared here");
            return new Finding(
                FindingCode.ProtocolMismatch,
                size,
                "the protocol does not admit this number of processes",
                [header]
            )
            {
                Help = "ask about a number that it admits with '-n', or extract the protocol again",
            };
        }

        // Where the program leaves something out, the place to look is the last call of a rank that should have taken
        // part.
        (History history, Statement? statement, Expectation? expected, Interaction? found, _) = departure;
        InteractionEnd? last = expected is { } expectation
            ? history.ByRank[expectation.Team?[0] ?? expectation.Sender].LastOrDefault()
            : null;
        List<Involved> calls =
            found is not null ? [new(found.Node.Site, "")]
            : (last ?? history.Interactions.LastOrDefault()?.Lead) is { } end
                ? [new(end.Occurrence.Node.Site, $"rank {end.Rank} communicates for the last time here")]
            : [];
        calls.Add(
            InProtocol(
                statement?.Position ?? protocol.Position,
                statement switch
                {
                    MessageStatement message => message.Signature.Length,
                    ForeachStatement => "foreach".Length,
                    _ => 1,
                },
                expected is null ? "the protocol ends after this" : $"the protocol has {expected}"
            )
        );
        return new Finding(FindingCode.ProtocolMismatch, size, $"{departure}", [.. calls])
        {
            Certain = !history.Run.Facts.Any(fact => fact.Has(Traits.Approximate)),
            Run =
            [
                .. history
                    .Run.Facts.Where(fact => fact.Has(Traits.Unknown))
                    .GroupBy(fact => fact.Unknowns().MaxBy(each => each.Id)!)
                    .Take(ProtocolLimits.MostInputsShown)
                    .Select(facts => new RunStep($"{facts.Aggregate(Term.And)}", facts.Key.Symbol.Origin)),
            ],
        };
    }
}

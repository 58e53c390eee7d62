using SessionExtract.Conformance;
using SessionExtract.Engine.Simulation;
using SessionExtract.Findings;
using SessionExtract.Limits;
using SessionExtract.Pabble;
using SessionExtract.Synthesis.Observed;
using SessionExtract.Trees;

namespace SessionExtract.Synthesis;

/// <summary>Writes the protocol for one N from sample runs, for a program that has no formula for every N.</summary>
internal static class ObservedSynthesis
{
    private enum ProtocolStyle
    {
        /// <summary>The program's structure, with a constant for each unknown count.</summary>
        Constants,

        /// <summary>The same with <c>rec</c> instead, for loops whose passes do not all communicate.</summary>
        Recursions,

        /// <summary>A choice between whole runs.</summary>
        Listing,
    }

    /// <summary>Null if no run gets anywhere.</summary>
    public static Protocol? Run(ISubject subject, int size)
    {
        // One statement cannot stand for loops that were cut at different counts, and then they must be run in full.
        SampledTree samples = SampleRuns.Of(subject, size, cutsComputed: true);
        return Run(subject, samples)
            ?? (SampleRuns.HasComputedCuts(samples) ? Run(subject, SampleRuns.Of(subject, size)) : null);
    }

    private static Protocol? Run(ISubject subject, SampledTree first)
    {
        (SampledTree samples, ImmutableArray<CallSite> missed) = SampleSteering.Fill(first, subject.Options);
        ImmutableArray<History> histories = History.Of(samples);
        var treePlaces = new TreePlaces(samples.Tree, histories);
        Protocol? found = histories.IsEmpty
            ? null
            : Enum.GetValues<ProtocolStyle>()
                .Select(style => Write(subject.Name, samples, histories, treePlaces, style))
                .FirstOrDefault(protocol => Replay.Check(protocol, samples, histories).Fidelity != Fidelity.Departs);
        return found is null ? null : found with { Comments = [.. Caveats(found.Body, samples), .. Omissions(missed)] };
    }

    private static IEnumerable<string> Caveats(Block body, SampledTree samples)
    {
        if (samples.Runs.Any(run => run.IsPartial) || samples.Tree.Nodes.Any(node => node is Unsupported))
        {
            yield return "Each HOLE marks code that was not followed. What it communicates is missing here.";
        }

        if (body.Descendants().Any(statement => statement is ChoiceStatement))
        {
            yield return "The choices come from sample runs. They may admit more runs than the program has, "
                + "and miss a rare one.";
        }
    }

    private static IEnumerable<string> Omissions(ImmutableArray<CallSite> missed)
    {
        string[] places = [.. missed.Select(ProtocolNames.Source).Distinct()];
        string more =
            places.Length > ProtocolLimits.MostOmissionsNamed
                ? $" and {places.Length - ProtocolLimits.MostOmissionsNamed} more"
                : "";
        return places.Length == 0
            ? []
            :
            [
                "The sample runs do not cover "
                    + $"{string.Join(", ", places.Take(ProtocolLimits.MostOmissionsNamed))}{more}. "
                    + "What can be reached there may be missing here.",
            ];
    }

    private static IEnumerable<string> Ending(Run run)
    {
        if (run.Hole is { } hole)
        {
            yield return ProtocolNames.Hole(hole.Calls[0].Site, hole.Message);
        }

        if (run.IsPartial)
        {
            yield return "The program goes on, but could not be followed past the hole.";
        }
    }

    private static Protocol Write(
        string name,
        SampledTree samples,
        ImmutableArray<History> histories,
        TreePlaces treePlaces,
        ProtocolStyle style
    )
    {
        var naming = new ProtocolNames(samples.Tree);
        var composer = new Composer(samples, treePlaces, naming, usesConstants: style == ProtocolStyle.Constants);
        Draft[] drafts = style == ProtocolStyle.Listing ? composer.List(histories) : composer.Compose(histories);
        Block body = new DraftWriter(naming, samples.Size).Write(drafts) with
        {
            ClosingComments = [.. treePlaces.LastHoles.Concat(samples.Runs.SelectMany(Ending)).Distinct()],
        };
        HashSet<string> used = [.. body.Descendants().OfType<ForeachStatement>().SelectMany(loop => loop.High.Names())];
        string module = Spelling.Identifier(name, "program");
        return new Protocol(
            module,
            [new Constant(ProtocolNames.Size, samples.Size, samples.Size), .. naming.Declarations(used)],
            module,
            [new RoleReference(ProtocolNames.Role, [new Subscript(0, new Arith.Name(ProtocolNames.Size) - 1)])],
            naming.Groups,
            body
        );
    }
}

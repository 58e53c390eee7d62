using SessionExtract.Engine;
using SessionExtract.Engine.Simulation;
using SessionExtract.Findings;
using SessionExtract.Limits;
using SessionExtract.Solver;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Conformance;

/// <summary>
/// Adds to sample runs one for each <see cref="UnsampledCall"/>, by assuming what it needs from the start.
/// </summary>
internal sealed class SampleSteering(SampledTree samples, SimulationOptions options, FactSolver oracle)
{
    private readonly List<Run> _runs = [.. samples.Runs];
    private readonly HashSet<Term> _tried = [Term.True];
    private readonly HashSet<Term> _impossible = [];

    /// <returns>The runs, and the calls of which they may still lack something.</returns>
    public static (SampledTree Samples, ImmutableArray<CallSite> Missed) Fill(
        SampledTree samples,
        SimulationOptions options
    )
    {
        if (samples.IsComplete || samples.Runs.IsEmpty)
        {
            return (samples, []);
        }

        using var oracle = new FactSolver();
        return new SampleSteering(samples, options, oracle).Fill();
    }

    private (SampledTree, ImmutableArray<CallSite>) Fill()
    {
        List<UnsampledCall> gaps = UnsampledCalls.Of(samples);
        Budget.Try(ProtocolLimits.SteeringBudget, () =>
        {
            // Each call gets one run before any gets a second, and no second if it cannot get all that it needs.
            foreach (
                (_, UnsampledCall gap) in gaps.GroupBy(gap => gap.Call)
                    .SelectMany(own =>
                        own.Take(own.Count() > ProtocolLimits.MostSampleRuns ? 1 : ProtocolLimits.MostSampleRuns)
                            .Index()
                    )
                    .OrderBy(each => each.Index)
            )
            {
                Steer(gap);
            }

            return _runs;
        });

        SampledTree filled = samples with { Runs = [.. _runs] };
        HashSet<CallSite> reached =
        [
            .. _runs
                .SelectMany(run => run.Meetings)
                .SelectMany(meeting => meeting.Parts)
                .Select(part => part.Node.Site),
        ];
        bool IsMissed(UnsampledCall gap) =>
            !_impossible.Contains(gap.Needs) && !(_tried.Contains(gap.Needs) && reached.Contains(gap.Call.Site));
        return (
            filled,
            [
                .. (_runs.Count > samples.Runs.Length ? UnsampledCalls.Of(filled) : gaps)
                    .Where(IsMissed)
                    .Select(gap => gap.Call.Site)
                    .Distinct(),
            ]
        );
    }

    private void Steer(UnsampledCall gap)
    {
        if (_tried.Contains(gap.Needs) || _runs.Count >= ProtocolLimits.MostSampleRuns)
        {
            return;
        }

        if (Solve([gap.Needs]) == Satisfiable.No)
        {
            _impossible.Add(gap.Needs);
        }
        else
        {
            var abort = new Exit
            {
                Site = gap.Call.Site,
                Function = "",
                Kind = ExitKind.Abort,
                Status = Term.One,
            };
            CommTree tree = samples.Tree with
            {
                Root = new Sequence([new When(Term.Not(gap.Needs), new Sequence([abort])), samples.Tree.Root]),
            };
            SampledTree steered = Simulator.Sample(
                tree,
                samples.Size,
                options,
                new Sampling { Runs = 1, Shortened = samples.Shortened }
            );

            // Simulation takes assumptions on trust, and this one may contradict the program's own.
            _runs.AddRange(steered.Runs.Where(run => Solve(run.Facts) != Satisfiable.No));
        }

        _tried.Add(gap.Needs);
    }

    private Satisfiable Solve(IReadOnlyList<Term> conditions) => oracle.Solve(conditions, out _, out _);
}

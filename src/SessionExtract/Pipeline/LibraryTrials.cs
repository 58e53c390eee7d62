using SessionExtract.Ir;
using SessionExtract.Limits;
using SessionExtract.Summaries;

namespace SessionExtract.Pipeline;

/// <summary>Adds to the results for a library what an <see cref="EntryTrial"/> can prove of its functions.</summary>
internal static class LibraryTrials
{
    public static FunctionResults Run(CProgram library, FunctionResults results, Question question)
    {
        FunctionSummary[] open =
        [
            .. results.Functions.Where(each =>
                each.NotCollective is not null && library.Entries.Contains(each.Function)
            ),
        ];
        HashSet<Function> covered = [];
        foreach (FunctionSummary entry in open.Where(IsWhole).Take(PipelineLimits.MostTrials))
        {
            var trial = new EntryTrial(library, entry, question);
            if (trial.Run() is { } proved)
            {
                covered.UnionWith(
                    trial.Reached.Where(function =>
                        function == entry.Function || !open.Any(other => other.Function == function && IsWhole(other))
                    )
                );
                results = results with
                {
                    Functions = results.Functions.Replace(entry, proved),
                    Assumptions = [.. results.Assumptions.Union(trial.Assumptions)],
                };
            }
            else if (trial.NeedsBuffering || trial.TakesAnySource)
            {
                FunctionSummary explained = entry with
                {
                    NotCollective = trial.NeedsBuffering
                        ? "it deadlocks unless its sends are buffered"
                        : "a receive from any source may take a message that is meant for a later call",
                };
                results = results with { Functions = results.Functions.Replace(entry, explained) };
            }
        }

        // A 'main' has no summary.
        if (
            library.Entries.Any(entry => entry.Name == "main")
            || !Array.TrueForAll(open, entry => covered.Contains(entry.Function))
        )
        {
            return results;
        }

        string[] halves = [.. open.Where(entry => !IsWhole(entry)).Select(entry => $"'{entry.Function.Name}'")];
        return results with
        {
            Answers =
            [
                .. results.Answers.Select(answer =>
                    answer is { State: SiteState.Open, Question: SiteQuestion.Tag }
                        ? answer with
                        {
                            State = SiteState.Proved,
                            Reason = "",
                        }
                        : answer
                ),
            ],
            Assumptions =
                halves.Length == 0
                    ? results.Assumptions
                    : results.Assumptions.Add($"callers use {string.Join(" and ", halves)} as the library itself does"),
        };
    }

    /// <summary>
    /// False for one half of an operation in two calls, which can only be tried together with the other.
    /// </summary>
    private static bool IsWhole(FunctionSummary entry) => entry is { Starts: [], Completes: [] };
}

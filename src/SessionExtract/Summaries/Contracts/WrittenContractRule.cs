using System.Text.RegularExpressions;
using SessionExtract.Findings;
using SessionExtract.Ir;

namespace SessionExtract.Summaries.Contracts;

/// <summary>
/// Holds a written contract against its function: it must name all communicators, and ask for all the agreement needed.
/// </summary>
internal static class WrittenContractRule
{
    public static IEnumerable<Finding> Check(FunctionSummary summary)
    {
        if (summary.Function.Contract is not { } contract)
        {
            yield break;
        }

        // The declaration may name the parameters otherwise than the definition does.
        ImmutableArray<Register> parameters = summary.Function.Body!.Parameters;
        Dictionary<string, string> written = parameters
            .TakeLast(contract.Parameters.Length)
            .Zip(contract.Parameters)
            .DistinctBy(pair => pair.First.Name)
            .ToDictionary(pair => pair.First.Name, pair => pair.Second);
        string AsWritten(string name) =>
            Regex.Replace(name, @"(?<![\w>.])\w+", word => written.GetValueOrDefault(word.Value, word.Value));

        foreach (
            string used in (summary.Communicators ?? [])
                .Select(AsWritten)
                .Where(used => !contract.Uses.IsEmpty && !contract.Uses.Contains(used))
        )
        {
            yield return Breach(
                summary.Function,
                $"'{summary.Function.Name}' uses '{used}', which its contract does not list",
                $"add '{used}' to 'mpi uses'"
            );
        }

        foreach (string needed in contract.Collective is null ? [] : summary.Requires.Select(AsWritten))
        {
            string pattern = $@"(?<!\w){Regex.Escape(needed.TrimStart('!', '*'))}(?!\w)";
            if (!contract.Requires.Concat(contract.SometimesRequires).Any(asked => Regex.IsMatch(asked, pattern)))
            {
                yield return Breach(
                    summary.Function,
                    $"'{summary.Function.Name}' needs the ranks to agree on '{needed}', which its contract "
                        + "does not require",
                    $@"add 'requires \mpi_agree({needed});'"
                );
            }
        }
    }

    private static Finding Breach(Function function, string message, string help) =>
        new(
            FindingCode.CollectiveMismatch,
            0,
            message,
            [
                new Involved(new CallSite(function.Span, function.Name, null), "the function is defined here"),
                new Involved(new CallSite(function.Contract!.Span, function.Name, null), "the contract is here"),
            ]
        )
        {
            Certain = false,
            IsSuspicion = true,
            Help = help,
        };
}

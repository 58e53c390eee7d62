namespace SessionExtract.Summaries.Contracts;

/// <summary>Writes a summary as a collective contract, in the syntax that extends ACSL.</summary>
internal static class ContractPrinter
{
    public static string Print(FunctionSummary summary)
    {
        List<string> lines = summary.Communicators is [_, ..] named ? [$"mpi uses {string.Join(", ", named)};"] : [];
        if (summary is { NotCollective: null, Communicators: [_, ..] communicators })
        {
            lines.AddRange(communicators.SelectMany(each => Clauses(summary).Prepend($"mpi collective({each}):")));
        }
        else
        {
            lines.Add($"// not known to be collective: {summary.NotCollective ?? "its communicator has no name here"}");
            lines.AddRange(summary.Requires.Select(each => $@"// its collectives need \mpi_agree({each})"));
            lines.AddRange(summary.Completes.Select(each => $"// it may complete '{each}'"));
        }

        return $"/*@ {string.Join("\n    ", lines)}\n*/";
    }

    private static string Mutual(string peer, string back, string? nobody) =>
        $@"  requires {peer} == {nobody} || (0 <= {peer} < \mpi_comm_size"
        + $@" && \mpi_on({back}, {peer}) == \mpi_comm_rank);";

    private static IEnumerable<string> Clauses(FunctionSummary summary)
    {
        string[] sources = [.. summary.Neighbours.Select(each => $"i == {each.From}").Distinct()];
        string? awaited =
            summary.WaitsForAll ? @"{i | int i; 0 <= i < \mpi_comm_size}"
            : sources.Length > 0 ? $"{{i | int i; i != {summary.NoNeighbour} && ({string.Join(" || ", sources)})}}"
            : summary.WaitsFor;
        return
        [
            .. summary.Requires.Select(each => $@"  requires \mpi_agree({each});"),
            .. summary.Ranks.Select(each => $@"  requires 0 <= {each} < \mpi_comm_size;"),
            .. summary
                .Neighbours.SelectMany(each => new[] { each, (each.From, each.To) })
                .Distinct()
                .Select(each => Mutual(each.Item1, each.Item2, summary.NoNeighbour)),
            .. summary.Ensures.Select(each => $@"  ensures \mpi_agree({each});"),
            $"  waitsfor {awaited ?? @"\nothing"};",
            .. summary.Collectives is [_, ..] calls
                ? [$"  // calls {string.Join(", ", calls)}"]
                : Array.Empty<string>(),
        ];
    }
}

namespace SessionExtract.Pabble;

/// <summary>What a message from or to a team means in MPI.</summary>
/// <param name="Function">
/// The blocking function without its prefix: <c>Bcast</c>, <c>Reduce</c>, <c>Allgatherv</c>.
/// </param>
/// <param name="Operator">A reduction's operator, such as <c>MPI_SUM</c>, if the label names one.</param>
/// <param name="Team">Everyone, or a group.</param>
/// <param name="Root">The root, if the function has one.</param>
internal sealed record StatedCollective(string Function, string? Operator, RoleReference Team, RoleReference? Root)
{
    private static readonly string[] s_spreading = ["Scatter", "Scatterv", "Bcast"];
    private static readonly string[] s_collecting = ["Gather", "Gatherv", "Reduce"];

    private static readonly string[] s_rootless =
    [
        "Alltoall",
        "Alltoallv",
        "Alltoallw",
        "Allgather",
        "Allgatherv",
        "Barrier",
        "Allreduce",
        "Reduce_scatter_block",
        "Reduce_scatter",
        "Scan",
        "Exscan",
    ];

    public bool IsReduction =>
        Function is "Reduce" or "Allreduce" or "Reduce_scatter" or "Reduce_scatter_block" or "Scan" or "Exscan";

    /// <summary>
    /// Null for a message between single participants. A label that names no function gets the published meaning of its
    /// shape: a scatter, a gather, or an all-to-all (a barrier, if it carries nothing).
    /// </summary>
    public static StatedCollective? Of(Protocol protocol, MessageStatement message)
    {
        (bool fromTeam, bool toTeam) = (protocol.IsTeam(message.From), protocol.IsTeam(message.To));
        if (!fromTeam && !toTeam)
        {
            return null;
        }

        string[] functions =
            !fromTeam ? s_spreading
            : !toTeam ? s_collecting
            : s_rootless;
        string label =
            fromTeam && message.Label.StartsWith("MPI_", StringComparison.Ordinal)
                ? (toTeam ? "Allreduce_" : "Reduce_") + message.Label
                : message.Label;
        string? named = functions.FirstOrDefault(function =>
            (label + "_").StartsWith(function + "_", StringComparison.Ordinal)
        );
        var collective = new StatedCollective(
            named ?? (fromTeam && toTeam && message.Payload.Length == 0 ? "Barrier" : functions[0]),
            Operator: null,
            fromTeam ? message.From : message.To,
            !fromTeam ? message.From
                : !toTeam ? message.To
                : null
        );
        return collective.IsReduction && label.Length > collective.Function.Length + 1
            ? collective with
            {
                Operator = label[(collective.Function.Length + 1)..],
            }
            : collective;
    }
}

namespace SessionExtract.Libraries.Mpi.Calls.Table;

/// <summary>Every function of MPI, in one table.</summary>
internal static class MpiFunctions
{
    private static readonly Dictionary<string, MpiFunction> s_byName = new[]
    {
        RuntimeRows.All(),
        MessageRows.All(),
        RequestRows.All(),
        CollectiveRows.All(),
        CommunicatorRows.All(),
        TopologyRows.All(),
        DatatypeRows.All(),
        WindowRows.All(),
        FileRows.All(),
        BookkeepingRows.All(),
    }
        .SelectMany(rows => rows)
        .ToDictionary(row => row.Name);

    public static IEnumerable<MpiFunction> All => s_byName.Values;

    /// <summary>
    /// The row of a function in MPI's name space, which is made up and unsupported if the table has none.
    /// </summary>
    public static MpiFunction? Find(string name)
    {
        string? bare =
            name.StartsWith("MPI_", StringComparison.Ordinal) ? name[4..]
            : name.StartsWith("PMPI_", StringComparison.Ordinal) || name.StartsWith("MPIX_", StringComparison.Ordinal)
                ? name[5..]
            : null;
        return bare is null
            ? null
            : s_byName.GetValueOrDefault(bare is [.., '_', 'c'] ? bare[..^2] : bare)
                ?? Rows.Unsupported(bare, "is not a function of MPI 4.0").First();
    }
}

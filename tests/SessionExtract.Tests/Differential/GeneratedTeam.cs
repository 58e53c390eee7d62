namespace SessionExtract.Tests.Differential;

/// <summary>How a generated program spells a communicator, and its own rank and the size in it.</summary>
internal sealed record GeneratedTeam(string Communicator, string Rank, string Size, GeneratedTeam? Outer = null)
{
    public static GeneratedTeam World { get; } = new("MPI_COMM_WORLD", "rank", "size");
}

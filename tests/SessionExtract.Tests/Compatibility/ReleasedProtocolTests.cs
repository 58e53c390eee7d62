namespace SessionExtract.Tests.Compatibility;

/// <summary>A protocol that a project has committed goes on guarding it, however protocols are written later.</summary>
public sealed class ReleasedProtocolTests
{
    /// <summary>
    /// Programs of the corpus, and the process count at which the protocol of the same name was written.
    /// </summary>
    public static TheoryData<string, string> Extracted =>
        new()
        {
            { "basics/converges_together", "4" }, // rec and choice
            { "basics/fan_out_fan_in", "4" }, // ranks from 1
            { "basics/steps_from_root", "4" }, // a constant that a broadcast sets
            { "semantics/cartesian_halo", "4" }, // a grid
            { "semantics/rows_and_columns", "6" }, // groups, for one N
            { "semantics/task_farm", "4" }, // from sample runs, in any order
            { "sizes/odd_even_sort", "4" }, // division and remainders in bounds
            { "sizes/partners", "4" }, // even N
        };

    public static TheoryData<string> Files =>
        [.. Directory.GetFiles(Release.PathOf("protocols")).Select(path => Path.GetFileName(path)).Order()];

    [Theory]
    [MemberData(nameof(Files))]
    public void ItIsWellFormed(string file)
    {
        CliResult result = Pabble("check", file);

        Assert.True(result.ExitCode == 0, result.Error);
    }

    [Theory]
    [MemberData(nameof(Files))]
    public void ItProjects(string file) =>
        Assert.Contains(
            $"local protocol {Path.GetFileNameWithoutExtension(file)} at Rank",
            Pabble("project", file).Output,
            StringComparison.Ordinal
        );

    [Theory]
    [MemberData(nameof(Files))]
    public void ItGivesASkeleton(string file) =>
        Assert.Contains("MPI_Finalize", Pabble("generate", file).Output, StringComparison.Ordinal);

    [Theory]
    [MemberData(nameof(Extracted))]
    public void ItsProgramFollowsItAndAnotherDoesNot(string program, string count)
    {
        string[] against = ["-n", count, "--against", Release.PathOf("protocols", $"{Path.GetFileName(program)}.scr")];

        CliResult own = Cli.Run(Repository.Root, [$"corpus/{program}.c", .. against]);
        CliResult other = Cli.Run(Repository.Root, ["corpus/basics/ring_nonblocking.c", .. against]);

        Assert.True(own.ExitCode == 0, own.Error);
        Assert.Equal(1, other.ExitCode);
        Assert.Contains("[protocol-mismatch]", other.Error, StringComparison.Ordinal);
    }

    private static CliResult Pabble(string command, string file) =>
        Cli.Run(Release.PathOf("protocols"), "pabble", command, file);
}

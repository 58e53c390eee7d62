using System.Diagnostics;

namespace SessionExtract.Tests;

/// <summary>Runs other programs, and ours as a process of its own.</summary>
internal static class Tool
{
    /// <summary>The program that was built with the tests.</summary>
    public static string SessionExtract => Path.Combine(AppContext.BaseDirectory, "session-extract");

    public static CliResult Run(string directory, string program, params string[] words)
    {
        var start = new ProcessStartInfo(program, words)
        {
            WorkingDirectory = directory,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        start.Environment["PATH"] = AppContext.BaseDirectory + Path.PathSeparator + start.Environment["PATH"];
        using Process process = Process.Start(start)!;
        Task<string> error = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return new CliResult(process.ExitCode, output, error.Result);
    }

    public static string Require(string directory, string program, params string[] words)
    {
        CliResult result = Run(directory, program, words);
        Assert.True(result.ExitCode == 0, $"{program} failed:\n{result.Output}{result.Error}");
        return result.Output;
    }

    /// <summary>The text of one file of an npm package, fetched without the packages that it depends on.</summary>
    public static string NpmFile(string package, string file)
    {
        using var scratch = new Scratch();
        string archive = Require(scratch.Root, "npm", "pack", "--silent", package).Trim();
        return Require(scratch.Root, "tar", "-xzOf", archive, $"package/{file}");
    }
}

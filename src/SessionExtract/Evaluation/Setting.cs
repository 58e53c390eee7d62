using SessionExtract.Evaluation.Control;
using SessionExtract.Evaluation.Models;
using SessionExtract.Ir;
using SessionExtract.Terms;

namespace SessionExtract.Evaluation;

/// <summary>What stays the same throughout one evaluation.</summary>
internal sealed record Setting(CProgram Program, Effects Effects, LibrarySet Libraries, EvaluationOptions Options)
{
    public Term Size { get; } = Options.Size ?? Term.Size;

    /// <summary>The rank: a symbol, or a table where N is fixed.</summary>
    public Term Rank { get; } =
        Options.Size is { } size
            ? Term.Table([.. Enumerable.Range(0, size).Select(rank => Term.Int(rank))])
            : Term.Rank;

    /// <summary>Which of the job's programs the rank runs. They take the ranks in turn.</summary>
    public Term ProgramNumber =>
        Enumerable
            .Range(1, Math.Max(0, Program.Launches.Length - 1))
            .Aggregate(Term.Zero, (before, number) =>
                Term.Ite(Term.Less(Rank, Program.Launches.Take(number).Sum(launch => launch.Count)), before, number)
            );
}

using System.Globalization;
using SessionExtract.Checks;
using SessionExtract.Conformance;
using SessionExtract.Engine.States;
using SessionExtract.Findings;
using SessionExtract.FrontEnd;
using SessionExtract.Limits;
using SessionExtract.Pabble;
using SessionExtract.Pipeline;
using SessionExtract.Proof;
using SessionExtract.Terms;
using Xunit.Abstractions;

namespace SessionExtract.Tests.Proof;

/// <summary>
/// What is claimed of every N agrees with simulating each. <c>SESSION_EXTRACT_PROGRAMS=5000</c> makes the long run,
/// from <c>SESSION_EXTRACT_SEED</c>.
/// </summary>
public sealed class ProofPropertyTests(ITestOutputHelper output)
{
    private const int Largest = 40;
    private const int Asked = 12;

    private static readonly FindingCode[] s_progressCodes =
    [
        FindingCode.Deadlock,
        FindingCode.BufferingDeadlock,
        FindingCode.UnreceivedMessage,
        FindingCode.InvalidRank,
        FindingCode.RequestLeak,
    ];

    [Fact]
    public void ClaimedSetsAndProtocolsAgreeWithSimulation()
    {
        int count = int.Parse(
            Environment.GetEnvironmentVariable("SESSION_EXTRACT_PROGRAMS") ?? "20",
            CultureInfo.InvariantCulture
        );
        int first = int.Parse(
            Environment.GetEnvironmentVariable("SESSION_EXTRACT_SEED") ?? "0",
            CultureInfo.InvariantCulture
        );
        Trial[] trials = [.. Enumerable.Range(first, count).Select(Try)];
        Trial[] safe = Array.FindAll(trials, trial => trial.IsSafeWhenLarge);
        output.WriteLine($"{count} programs, of which {safe.Length} are safe at N = {Largest - 4} or {Largest - 3}");
        output.WriteLine($"of those, {safe.Count(trial => trial.IsProved)} are proved at all such N");
        output.WriteLine($"{trials.Count(trial => trial.IsClassified)} have every N up to {Largest} classified");
        output.WriteLine($"{trials.Count(trial => trial.HasProtocol)} have a general protocol");
        foreach (Trial trial in safe.Where(trial => !trial.IsProved).Take(12))
        {
            output.WriteLine($"/* not proved: seed {trial.Seed} */\n{RankPrograms.Of(trial.Seed)}");
        }

        string[] lies =
        [
            .. trials
                .Where(trial => trial.Lie is not null)
                .Select(trial => $"seed {trial.Seed}: {trial.Lie}\n{RankPrograms.Of(trial.Seed)}"),
        ];
        Assert.True(lies.Length == 0, string.Join('\n', lies));
        Assert.True(
            safe.Count(trial => trial.IsProved) * 4 >= safe.Length * 3,
            "a prover that gives up cannot be caught lying"
        );
    }

    private static Trial Try(int seed)
    {
        using var store = TermStore.Open();
        var subject = new TreeCache(CFrontEnd.LoadText(RankPrograms.Of(seed)), new Question());
        Generalisation claims = Generaliser.Run(subject, Asked, wantsProofFiles: false);
        Verdict? Claimed(int size) =>
            claims.Sizes.Safe.Any(range => range.Contains(size)) ? Verdict.Verified
            : claims.Sizes.Faulty.Any(range => range.Contains(size)) ? Verdict.Error
            : claims.Sizes.Rejected.Any(range => range.Contains(size)) ? Verdict.Rejected
            : null;

        // The generaliser drops a proof that its own simulation contradicts, so the prover is also heard directly.
        Theorem theorem = claims.Found;
        string? Lie(int size)
        {
            bool isSound = theorem.Family.Has(size) && theorem.Sound.Replace(Term.Size, size) == Term.True;
            bool isFree = theorem.Family.Has(size) && theorem.DeadlockFree.Replace(Term.Size, size) == Term.True;
            bool isFaulty = theorem.Faulty.Replace(Term.Size, size) == Term.True;
            bool isAdmitted =
                claims.Protocol is { } general && theorem.Family.Has(size) && Instance.OfSize(general, size).Any();
            if (!isSound && !isFree && !isFaulty && !isAdmitted && Claimed(size) is null)
            {
                return null;
            }

            Verdict truth = subject.Check(size).Verdict;
            bool isStuck = subject
                .Check(size)
                .Findings.Any(finding => finding.Certain && s_progressCodes.Contains(finding.Code));

            // A claim on credit is no part of the theorem. What the audit makes of it is among the claimed sets.
            bool isOnCredit = subject
                .Check(size)
                .Findings.Where(finding => finding is { Certain: true, IsGrave: true })
                .All(finding => theorem.Debts.Any(debt => debt.Credit.Code == finding.Code));
            return truth is Verdict.Bounded or Verdict.Inconclusive ? null
                : isStuck && isFree ? $"N = {size} is called free of deadlock"
                : Claimed(size) is { } claim && claim != truth ? $"N = {size} is called {claim}, but is {truth}"
                : (truth == Verdict.Error ? isSound && !isOnCredit : isFaulty)
                    ? $"the prover is wrong about N = {size}, which is {truth}"
                : isAdmitted
                && claims.Protocol is { } protocol
                && (
                    (truth != Verdict.Verified && (size <= ProofLimits.SweptSizes || isStuck))
                    || (
                        size <= Asked
                        && (size + (seed / 2)) % 3 == 0
                        && Replay.Check(protocol, subject, SampleRuns.Of(subject, size)).Fidelity == Fidelity.Departs
                    )
                )
                    ? $"N = {size} departs from\n{protocol}"
                : null;
        }

        // The planted faults show at small counts, or just above those that are simulated beside a proof.
        int[] sizes =
        [
            .. Enumerable
                .Range(1, Largest)
                .Where(size =>
                    size is <= Asked or (>= ProofLimits.SweptSizes and < Largest - 1) || size % 8 == seed / 2 % 8
                ),
        ];
        int[] large = Array.FindAll(sizes, size =>
            size is Largest - 4 or Largest - 3 && subject.Check(size).Verdict is Verdict.Verified or Verdict.Bounded
        );
        return new Trial(
            seed,
            sizes.Select(Lie).FirstOrDefault(lie => lie is not null),
            large.Length > 0,
            large.All(size => Claimed(size) is not null),
            sizes.All(size => Claimed(size) is not null),
            claims.Protocol is not null
        );
    }

    private sealed record Trial(
        int Seed,
        string? Lie,
        bool IsSafeWhenLarge,
        bool IsProved,
        bool IsClassified,
        bool HasProtocol
    );
}

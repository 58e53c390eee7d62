using SessionExtract.Findings;
using SessionExtract.Simulation;
using SessionExtract.Solver;
using SessionExtract.Terms;

namespace SessionExtract.Proof;

/// <summary>Classifies every process count, and finds the protocol that has N as a parameter.</summary>
internal static class Generaliser
{
    private const long SmallProgramBudget = 2_500_000;
    private const long LargeProgramBudget = 300_000;

    public static Generalisation Run(ISubject subject, int size, bool wantsProofFiles)
    {
        using var reasoner = new Reasoner();
        long budget = subject.General is null || subject.IsLarge ? LargeProgramBudget : SmallProgramBudget;
        Theorem theorem = subject.General is not { } tree ? new() { Obstacle = "the program has no formula for every N" }
            : Budget.Try(budget, () => Prover.Run(tree, subject.Options, reasoner)) ?? new() { Obstacle = "the search for one used up its budget of steps" };
        var census = new Census(subject, size, theorem);
        theorem = census.Theorem;
        GeneralProtocol? protocol = Budget.Try(budget, () => ProtocolSearch.Run(subject, size, census, reasoner));
        ImmutableArray<ProofFile> files = wantsProofFiles && census.Sizes.Proved ? ProofFiles.Of(theorem, reasoner) : [];
        return new Generalisation(census.Sizes)
        {
            Protocol = protocol?.Protocol,
            LeastN = protocol?.Least,
            Findings = census.Findings,
            Remarks = [.. Remarks.Of(theorem, census, size), .. wantsProofFiles && files.IsEmpty ? ["there is no proof to write"] : (string[])[]],
            ProofFiles = files,
        };
    }
}

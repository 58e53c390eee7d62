using SessionExtract.Findings;
using SessionExtract.Proof.Sizes;
using SessionExtract.Simulation;
using SessionExtract.Solver;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Proof;

/// <summary>Classifies every process count, and finds the protocol that has N as a parameter.</summary>
internal static class Generaliser
{
    private const long ProofBudget = 6_000_000;

    public static Generalisation Run(ISubject subject, int size, bool wantsProofFiles)
    {
        using var oracle = new Oracle();
        string? obstacle = subject.General is null ? "the program has no formula for every N" : null;
        Theorem theorem = subject.General is { } tree ? Budget.Try(ProofBudget, () => Prove(tree, subject.Options, size, oracle), out obstacle) ?? new() : new();
        var census = new Census(subject, size, theorem);
        theorem = census.Theorem;
        (Pabble.Protocol Protocol, int? Least)? protocol = Budget.Try(ProofBudget, () => ProtocolSearch.Run(subject, size, theorem, oracle), out _);
        ImmutableArray<ProofFile> files = wantsProofFiles && census.Sizes.Proved ? ProofFiles.Of(theorem, oracle) : [];
        return new Generalisation(census.Sizes)
        {
            Protocol = protocol?.Protocol,
            LeastN = protocol?.Least,
            Findings = census.Findings,
            Remarks = [.. Remarks.Of(theorem, census, size, obstacle), .. wantsProofFiles && files.IsEmpty ? ["there is no proof to write"] : (string[])[]],
            ProofFiles = files,
        };
    }

    private static Theorem Prove(CommTree tree, SimulationOptions options, int size, Oracle oracle)
    {
        Theorem general = new Prover(tree, options, Family.All, oracle).Run();
        bool IsWide(Theorem theorem) => oracle.IsPossible(Term.And(theorem.Sound, Term.Less(Census.Swept, Term.Size)));
        IEnumerable<Family> families = general.Widths.Any(Digits.IsPower) ? [Family.PowersOfTwo] : general.Widths.Length == 1 ? Family.OfGrid(general.Widths[0]) : [];
        return IsWide(general) || general.Failures.Any(each => each.Obligation.IsGap) ? general
            : families.Select(family => new Prover(tree, options, family, oracle).Run()).FirstOrDefault(IsWide) is { } narrow ? narrow with { Faulty = general.Faulty }
            : general;
    }
}

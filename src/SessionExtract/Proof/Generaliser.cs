using SessionExtract.Engine.Simulation;
using SessionExtract.Findings;
using SessionExtract.Limits;
using SessionExtract.Proof.Farms;
using SessionExtract.Proof.Sizes;
using SessionExtract.Solver;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Proof;

/// <summary>Classifies every process count, and finds the protocol that has N as a parameter.</summary>
internal static class Generaliser
{
    /// <param name="subject">The program.</param>
    /// <param name="size">The N that is asked about.</param>
    /// <param name="wantsProofFiles">Whether to write the obligations out.</param>
    /// <param name="wantsEveryCount">
    /// Whether the user has asked about an endless range, so that a large program is worth the wait too.
    /// </param>
    public static Generalisation Run(ISubject subject, int size, bool wantsProofFiles, bool wantsEveryCount = false)
    {
        using var reasoner = new Reasoner();
        bool isQuick =
            subject.General is null
            || (subject.IsLarge && !subject.General.IsExact && !wantsProofFiles && !wantsEveryCount);
        long budget =
            (
                isQuick ? ProofLimits.QuickBudget
                : Farm.Of(subject.General!) is null && BoxPlaces.Of(subject.General!) is null ? ProofLimits.Budget
                : ProofLimits.LongBudget
            ) + (ProofLimits.BudgetPerCall * (subject.General?.Nodes.Count(node => node is Posting) ?? 0));
        Theorem theorem =
            subject.General is not { } tree
                ? new() { Obstacle = "the program could be followed only for one N at a time" }
            : isQuick && !tree.Nodes.Any(node => node is Unsupported)
                ? new() { Obstacle = "none was sought for a program of this size; ask for one with '-n 1..'" }
            : Budget.Try(budget, () => ProofSearch.Run(tree, subject.Options, reasoner))
                ?? new() { Obstacle = "the search for one used up its budget of steps" };
        var survey = new SizeSurvey(subject, size, theorem, reasoner);

        GeneralProtocol? protocol = Budget.Try(budget, () => ProtocolSearch.Run(subject, size, survey, reasoner));
        ImmutableArray<ProofFile> files =
            !wantsProofFiles ? []
            : survey.Sizes.Proved ? ProofFiles.Of(survey.Theorem, reasoner)
            : survey.ProvesProgress ? ProofFiles.OfProgress(survey.Theorem, reasoner)
            : [];
        List<string> remarks = [.. ProofRemarks.Of(survey.Theorem, survey, size)];
        if (wantsProofFiles && files.IsEmpty)
        {
            remarks.Add("there is no proof to write");
        }

        return new Generalisation(survey.Sizes)
        {
            Found = theorem,
            Protocol = protocol?.Protocol,
            Sound = survey.Sound,
            Doubts = survey.Doubts,
            OtherConditions = survey.OtherConditions,
            LeastN = protocol?.Least,
            Findings = survey.Findings,
            Assumptions = survey.Theorem.Assumption is { } assumed ? [assumed] : [],
            Remarks = [.. remarks],
            ProofFiles = files,
        };
    }
}

using SessionExtract.Findings;
using SessionExtract.Limits;
using SessionExtract.Solver;
using SessionExtract.Terms;

namespace SessionExtract.Proof;

/// <summary>Writes each obligation as an SMT-LIB file, to which any solver should answer <c>unsat</c>.</summary>
internal static class ProofFiles
{
    /// <summary>The part of the argument that shows freedom from deadlock.</summary>
    public static ImmutableArray<ProofFile> OfProgress(Theorem theorem, Reasoner reasoner) =>
        Of(
            theorem with
            {
                Sound = theorem.DeadlockFree,
                Obligations = theorem.Obligations.RemoveAll(each => each.IsAboutData),
            },
            reasoner
        );

    public static ImmutableArray<ProofFile> Of(Theorem theorem, Reasoner reasoner)
    {
        string Question(Obligation each)
        {
            reasoner.Suppose(theorem.Premise, term =>
                (each.IsAboutData ? theorem.FactsAboutData : theorem.FactsAbout)(term)
                    .Concat(theorem.Family.FactsAbout(term, Term.Size))
            );
            return reasoner.Spell([each.Violation, theorem.Sound, .. each.Given]);
        }

        string sizes = theorem.Sound == Term.True ? "any" : theorem.Sound.ToString();
        string family = theorem.Family.Name.Length == 0 ? "" : $"; N is {theorem.Family.Name}.\n";

        // A program whose obligations all fold away still gets a file, which says so.
        ImmutableArray<Obligation> all = theorem.Obligations.IsEmpty
            ? [new Obligation("every obligation is false by its form", Term.False)]
            : theorem.Obligations;
        string Text(Obligation each) =>
            $"""
                ; Claim: {Line(each.IsGap ? $"no rank gets to where {each.Claim}" : each.Claim)}.
                ; Process counts: {Line(sizes)}.
                {family}; The assertions describe a counter-example, so the claim holds if the answer is "unsat".
                {Question(each)}(check-sat)

                """;

        return [.. all.Select((each, i) => new ProofFile($"{i + 1:000}-{Slug(each.Claim)}.smt2", Text(each)))];
    }

    private static string Line(string text) => text.ReplaceLineEndings(" ");

    private static string Slug(string claim)
    {
        string words = string.Join(
            '-',
            string.Concat(claim.Select(c => char.IsAsciiLetterOrDigit(c) ? char.ToLowerInvariant(c) : ' '))
                .Split(' ', StringSplitOptions.RemoveEmptyEntries)
        );
        return words[..Math.Min(words.Length, ProofLimits.LongestFileName)].TrimEnd('-');
    }
}

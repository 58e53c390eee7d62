using SessionExtract.Engine;
using SessionExtract.Limits;
using SessionExtract.Proof.Matching;
using SessionExtract.Proof.Sizes;
using SessionExtract.Solver;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Proof;

/// <summary>Tries the ways of reading a tree, until one gives a proof for many N.</summary>
internal sealed class ProofSearch(CommTree tree, SimulationOptions options, Reasoner reasoner)
{
    private readonly TreeFacts _facts = new(tree, reasoner);

    public static Theorem Run(CommTree tree, SimulationOptions options, Reasoner reasoner)
    {
        try
        {
            reasoner.Suppose(options.Assumed, _ => []);
            return new ProofSearch(tree, options, reasoner).Run();
        }
        catch (NoProofException obstacle)
        {
            return new Theorem { Obstacle = obstacle.Message };
        }
    }

    private Theorem Run()
    {
        Outline outline = Budget.Try(
            ProofLimits.GuessBudget + (ProofLimits.BudgetPerCall * tree.Nodes.Count(node => node is Posting) / 2),
            WithGuesses
        ) ?? OutlineOf([]);
        Theorem theorem = Prove(outline);
        return outline.Guesses.IsEmpty || IsWide(theorem) ? theorem : Prove(OutlineOf([]));
    }

    private Outline OutlineOf(ImmutableDictionary<Term, ValueGuess> guesses)
    {
        reasoner.Suppose(options.Assumed, _facts.About);
        return new Outline(tree, reasoner, _facts, guesses);
    }

    // A pairing suggests what is received, and knowing that may complete the pairing.
    private Outline WithGuesses()
    {
        Outline outline = OutlineOf([]);
        HashSet<(Term, ValueGuess)> refuted = [];
        for (
            int round = 0;
            round < ProofLimits.MostGuessRounds
                && outline.Received.Count > 0
                && !outline.Steps.Exists(step => step.Node is Unsupported);
            round++
        )
        {
            IEnumerable<ProofStep> posts = outline.Steps.Where(step => step.Node is Post);
            Pairing pairing = round == 0 ? Pairing.Tentative(posts, reasoner) : Pairing.Of(posts, reasoner);
            ImmutableDictionary<Term, ValueGuess> guesses = new MessageValues(outline, pairing).Guesses(
                _facts,
                refuted,
                reasoner
            );
            if (guesses.Count == outline.Guesses.Count && guesses.All(outline.Guesses.Contains))
            {
                break;
            }

            outline = OutlineOf(guesses);
        }

        return outline;
    }

    // All counts, and if that leaves only a few, the families that the program's divisors suggest.
    private Theorem Prove(Outline outline)
    {
        Theorem For(SizeFamily family) => new Prover(outline, _facts, options, family, reasoner).Prove();

        Theorem general = For(SizeFamily.All);
        return IsWide(general) || general.Failures.Any(each => each.Obligation is { IsGap: true, IsAboutData: false })
                ? general
            : general.Divisors!.Families.Select(For).FirstOrDefault(IsWide) is { } narrow
                ? narrow with
                {
                    Faulty = general.Faulty,
                }
            : general;
    }

    private bool IsWide(Theorem theorem) =>
        reasoner.IsPossible(
            Term.And(
                Algebra.Unless(theorem.DeadlockFree, theorem.Refused),
                Term.Less(ProofLimits.SweptSizes, Term.Size)
            )
        );
}

using SessionExtract.Engine;
using SessionExtract.Limits;
using SessionExtract.Proof.Farms;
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
        reasoner.Suppose(options.Assumed, _ => []);
        return Attempt(() => new ProofSearch(tree, options, reasoner).Run());
    }

    private static Theorem Attempt(Func<Theorem> prove)
    {
        try
        {
            return prove();
        }
        catch (NoProofException obstacle)
        {
            return new Theorem { Obstacle = obstacle.Message };
        }
    }

    private Theorem Run()
    {
        if (
            Rotation.Of(tree) is { } rotation
            && Attempt(() => Run(new TreeReading { Rotation = rotation })) is var turned
            && IsWide(turned)
        )
        {
            return turned;
        }

        if (BoxPlaces.Of(tree) is { } box && Attempt(() => Run(box)) is var placed && IsWide(placed))
        {
            return placed;
        }

        if (Farm.Of(tree) is not { } farm)
        {
            return Run(new TreeReading());
        }

        Theorem served = Attempt(() => Run(new TreeReading { Farm = farm }));
        return IsWide(served) ? served
            : Run(new TreeReading()) is var plain && (IsWide(plain) || plain.Faulty != Term.False) ? plain
            : served;
    }

    // Few programs test that the sides are positive. Where that has to be assumed, no count is called safe.
    private Theorem Run(BoxPlaces box)
    {
        box.Define(_facts);
        var reading = new TreeReading { Box = box };
        if (
            OutlineOf(reading)
                .Paired.All(step => step.Node is not Post || Term.Implies(step.Guard, box.HasPositiveSides))
        )
        {
            return Run(reading);
        }

        SimulationOptions narrowed = options with { Assumed = Term.And(options.Assumed, box.HasPositiveSides) };
        reasoner.Suppose(narrowed.Assumed, _facts.About);
        return new Prover(new Outline(tree, reasoner, _facts, reading), _facts, narrowed, SizeFamily.All, reasoner)
        {
            WantsData = false,
        }.Prove() with
        {
            Assumption = $"the sides of the grid of ranks are positive: {string.Join(", ", box.Sides)}",
        };
    }

    private Theorem Run(TreeReading plain)
    {
        Outline outline = Budget.Try(
            ProofLimits.GuessBudget + (ProofLimits.BudgetPerCall * tree.Nodes.Count(node => node is Posting) / 2),
            () => WithGuesses(plain)
        ) ?? OutlineOf(plain);
        Theorem theorem = Prove(outline);
        return outline.Guesses.IsEmpty || IsWide(theorem) ? theorem : Prove(OutlineOf(plain));
    }

    private Outline OutlineOf(TreeReading reading)
    {
        SizeFamily family = reading.Powers is null ? SizeFamily.All : SizeFamily.PowersOfTwo;
        reasoner.Suppose(options.Assumed, term =>
            _facts.About(term).Concat(family == SizeFamily.All ? [] : family.FactsAbout(term, Term.Size))
        );
        return new Outline(tree, reasoner, _facts, reading);
    }

    // A pairing suggests what is received, and knowing that may complete the pairing.
    private Outline WithGuesses(TreeReading plain)
    {
        Outline outline = OutlineOf(plain);
        HashSet<(Term, ValueGuess)> refuted = [];
        for (
            int round = 0;
            round < ProofLimits.MostGuessRounds
                && outline.Received.Count > 0
                && !outline.Steps.Exists(step => step.Node is Unsupported);
            round++
        )
        {
            IEnumerable<ProofStep> posts = outline.Paired.Where(step => step.Node is Post);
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

            outline = OutlineOf(plain with { Guesses = guesses });
        }

        return outline;
    }

    // All counts, and if that leaves only a few, the families that the program's divisors suggest.
    private Theorem Prove(Outline outline)
    {
        Theorem For(SizeFamily family) =>
            new Prover(
                family == SizeFamily.PowersOfTwo && TakesSizeApart()
                    ? OutlineOf(outline.Reading with { Powers = new PowerSpelling() })
                    : outline,
                _facts,
                options,
                family,
                reasoner
            ).Prove();

        Theorem general = For(SizeFamily.All);
        // A program that refuses all but the powers of two is proved for every N, but has the protocol of the powers.
        if (
            IsWide(general)
            && AreAllPowersOfTwo(Term.Not(general.Refused))
            && For(SizeFamily.PowersOfTwo) is var powers
        )
        {
            // This brings back the facts of the general proof.
            OutlineOf(outline.Reading);
            return powers.DeadlockFree != Term.True
                ? general
                : general with
                {
                    Order = powers.Order,
                    MergedOrder = powers.MergedOrder,
                    OrderFamily = powers.Family,
                };
        }

        return IsWide(general) || general.Failures.Any(each => each.Obligation is { IsGap: true, IsAboutData: false })
                ? general
            : general.Divisors!.Families.Select(For).FirstOrDefault(IsWide) is { } narrow
                ? narrow with
                {
                    Faulty = general.Faulty,
                }
            : general;
    }

    private bool TakesSizeApart() =>
        tree
            .Nodes.SelectMany(node => node is Iteration ? node.Steering.Concat(node.Details) : node.Steering)
            .Any(term => _facts.Spelt(term).Subterms(each => each.Has(Traits.Size)).Exists(PowerSpelling.Changes));

    private bool IsWide(Theorem theorem) =>
        reasoner.IsPossible(
            Term.And(
                Algebra.Unless(theorem.DeadlockFree, theorem.Refused),
                Term.Less(ProofLimits.SweptSizes, Term.Size)
            )
        );

    private static bool AreAllPowersOfTwo(Term sizes) =>
        SizeCondition.Holds(sizes, ProofLimits.ListedSizes)
        && !SizeCondition.IsLinear(sizes)
        && Enumerable
            .Range(1, 2 * ProofLimits.SweptSizes)
            .All(size => SizeCondition.Holds(sizes, size) == int.IsPow2(size) || size <= 2);
}

using SessionExtract.Proof.Matching;
using SessionExtract.Proof.Sizes;
using SessionExtract.Synthesis.Parametric;
using SessionExtract.Terms;

namespace SessionExtract.Proof;

/// <summary>What the solver has shown, as conditions on N.</summary>
internal sealed record Theorem
{
    /// <summary>Where no run has a fault.</summary>
    public Term Sound { get; init; } = Term.False;

    /// <summary>Where every call is matched and no run gets stuck, even if a claim about data is open.</summary>
    public Term DeadlockFree { get; init; } = Term.False;

    /// <summary>Where some run has one.</summary>
    public Term Faulty { get; init; } = Term.False;

    /// <summary>Where every run ends in an abort or a failing exit.</summary>
    public Term Refused { get; init; } = Term.False;

    /// <summary>Whether the program may refuse other counts too, by a test that mixes N with something else.</summary>
    public bool MayRefuse { get; init; }

    /// <summary>Where the argument fails for a reason that may be a fault: worth simulating.</summary>
    public Term Suspect { get; init; } = Term.False;

    /// <summary>Where a warning is due, which only simulation can word.</summary>
    public Term Warned { get; init; } = Term.False;

    /// <summary>
    /// An order of the interactions at every N that is free of deadlock, for runs that do not end in failure.
    /// </summary>
    public ImmutableArray<Phase> Order { get; init; } = [];

    /// <summary>The counts that <see cref="Order"/> is for. The program may refuse all others.</summary>
    public SizeFamily OrderFamily
    {
        get => field ?? Family;
        init;
    }

    /// <summary>Seeks an order in which the messages of each send are one transfer. It may read better.</summary>
    public Func<ImmutableArray<Phase>?> MergedOrder { get; init; } = () => null;

    /// <summary>The condition on the inputs of those runs.</summary>
    public Term Succeeds { get; init; } = Term.True;

    /// <summary>None of these can happen at a sound N.</summary>
    public ImmutableArray<Obligation> Obligations { get; init; } = [];

    /// <summary>Each claim that fails at some N, with the N where it may.</summary>
    public ImmutableArray<(Obligation Obligation, Term Sizes)> Failures { get; init; } = [];

    /// <summary>The claims that <see cref="Sound"/> takes on credit.</summary>
    public ImmutableArray<Debt> Debts { get; init; } = [];

    /// <summary>Why the argument could not even be tried to its end.</summary>
    public string? Obstacle { get; init; }

    /// <summary>What it takes for granted of the inputs, beyond what the user has said.</summary>
    public string? Assumption { get; init; }

    /// <summary>The counts that all of this is about.</summary>
    public SizeFamily Family { get; init; } = SizeFamily.All;

    /// <summary>What the family and the user's assumptions say.</summary>
    public Term Premise { get; init; } = Term.True;

    /// <summary>What is known of the functions in the formulas.</summary>
    public Func<Term, IEnumerable<Term>> FactsAbout { get; init; } = _ => [];

    /// <summary>What the pairing says of received values. Only the claims about data may use it.</summary>
    public Func<Term, IEnumerable<Term>> FactsAboutData { get; init; } = _ => [];

    public RankDivisors? Divisors { get; init; }

    public ImmutableArray<Link> Links { get; init; } = [];
}

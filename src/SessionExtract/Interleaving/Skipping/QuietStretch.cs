using SessionExtract.Ir;

namespace SessionExtract.Interleaving.Skipping;

/// <summary>Code that only computes, from a branch to where its arms meet again.</summary>
/// <param name="Instructions">All that may run, in any order and any number of times.</param>
/// <param name="Conditions">What its branches test.</param>
/// <param name="Temporaries">The registers that get their only value in it.</param>
/// <param name="ReadsElsewhere">Whether it calls a function that reads more than its own locals.</param>
internal sealed record QuietStretch(
    ImmutableArray<Instruction> Instructions,
    ImmutableArray<Expr> Conditions,
    IReadOnlySet<Register> Temporaries,
    bool ReadsElsewhere,
    BasicBlock End
)
{
    /// <summary>The locals that live only inside it.</summary>
    public IReadOnlySet<Variable> Locals { get; } =
        Instructions.OfType<Declare>().Select(each => each.Variable).ToHashSet();
}

/// <summary>A stretch that is a loop with one way out, which is taken when a counter has climbed to a bound.</summary>
/// <param name="Counter">A register, or the value of a local.</param>
/// <param name="Next">The counter's value in the next pass.</param>
internal sealed record CountedStretch(QuietStretch Body, Expr Counter, Expr Next, Expr Bound);

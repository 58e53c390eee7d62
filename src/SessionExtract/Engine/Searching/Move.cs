using SessionExtract.Engine.Scripts;
using SessionExtract.Engine.States;

namespace SessionExtract.Engine.Searching;

internal enum MoveKind
{
    /// <summary>The values of an input.</summary>
    Input,

    /// <summary>The values of an approximation, of which only some may be real.</summary>
    Approximation,

    /// <summary>What the library may do.</summary>
    Choice,

    /// <summary>The only way on.</summary>
    Onward,
}

/// <summary>
/// The ways on from a world in which no rank can go on by itself. Together they reach all that it can.
/// </summary>
/// <param name="Kind">What they differ in.</param>
/// <param name="Ways">Each makes a new world, and leaves the old one as it is.</param>
internal sealed record Move(MoveKind Kind, List<Func<World>> Ways)
{
    /// <summary>The line that asks for it.</summary>
    public Line? Line { get; init; }

    /// <summary>The unknown that it tests, if any.</summary>
    public Terms.Symbol? Topic { get; init; }

    /// <summary>
    /// The pass of that line's loop, if this decides whether the loop ends. Ways that leave come first.
    /// </summary>
    public long? Pass { get; init; }

    /// <summary>
    /// What its first way takes to hold, if that is about inputs that stay the same throughout a run.
    /// </summary>
    public Terms.Term? Question { get; init; }

    /// <summary>
    /// Whether what it tests is worked out from inputs, which a run may have picked so that the test must fail.
    /// </summary>
    public bool FollowsInputs { get; init; }

    /// <summary>The unknowns whose facts the search must not forget from here on.</summary>
    public IEnumerable<Terms.Symbol> Keeps { get; init; } = [];

    /// <summary>What it leaves out, if anything.</summary>
    public string? Bound { get; init; }

    public static Func<World> From(World world, Action<World> change) =>
        () =>
        {
            World next = world.Fork();
            change(next);
            return next;
        };
}

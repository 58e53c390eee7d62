using SessionExtract.Findings;
using SessionExtract.Terms;

namespace SessionExtract.Trees;

/// <summary>A node of the <see cref="CommTree"/>. Nodes are equal only to themselves.</summary>
internal abstract class Node
{
    public virtual IEnumerable<Node> Children => [];

    /// <summary>The terms that decide who meets whom: an unknown among them forks a run.</summary>
    public virtual IEnumerable<Term> Steering => [];

    /// <summary>Its other terms, such as counts and addresses: these are checked where they are known.</summary>
    public virtual IEnumerable<Term> Details => [];

    /// <summary>The variables that get their values in it, or below it.</summary>
    public IEnumerable<Term> BoundVariables() =>
        Descendants()
            .SelectMany(each =>
                each switch
                {
                    Communication call => call.Outputs.Select(output => output.Variable),
                    Iteration loop => loop.Carried.Select(one => one.Variable).Append(loop.Counter),
                    _ => [],
                }
            );

    /// <summary>Itself and all below it, parents first.</summary>
    public IEnumerable<Node> Descendants()
    {
        var stack = new Stack<Node>([this]);
        while (stack.TryPop(out Node? node))
        {
            yield return node;
            foreach (Node child in node.Children.Reverse())
            {
                stack.Push(child);
            }
        }
    }
}

internal sealed class Sequence(ImmutableArray<Node> items) : Node
{
    public ImmutableArray<Node> Items { get; } = items;

    public override IEnumerable<Node> Children => Items;
}

/// <summary>
/// A guard, on any mix of rank, N, inputs and variables. The two arms of an <c>if</c> are two of these.
/// It need only be right for the ranks that get here: those that have met an <see cref="Exit"/> do not count.
/// </summary>
internal sealed class When(Term condition, Sequence body) : Node
{
    public Term Condition { get; } = condition;

    public Sequence Body { get; } = body;

    public override IEnumerable<Node> Children => [Body];

    public override IEnumerable<Term> Steering => [Condition];
}

/// <summary>
/// A variable of a loop that has no formula. All of a loop's take their next values at once, between passes.
/// </summary>
internal sealed record Carried(Term Variable, Term Initial, Term Next);

/// <summary>
/// The C variable that counts a loop: <c>First + Step * counter</c>, or <c>First &lt;&lt; counter</c> without a step.
/// </summary>
internal sealed record LoopIndex(string Name, Term First, Term? Step);

/// <summary>A loop. Its variables keep their last values after it.</summary>
internal abstract class Iteration : Node
{
    public required CallSite Site { get; init; }

    /// <summary>The variable that counts the completed passes, from 0. C's own counters are formulas of it.</summary>
    public required Term Counter { get; init; }

    public required LoopIndex? Index { get; init; }

    public required ImmutableArray<Carried> Carried { get; init; }

    public required Sequence Body { get; init; }

    public override IEnumerable<Node> Children => [Body];

    public override IEnumerable<Term> Details => Carried.SelectMany(each => new[] { each.Initial, each.Next });
}

/// <summary>Runs its body <see cref="Trips"/> times, or not at all if that is negative.</summary>
internal sealed class Foreach : Iteration
{
    public required Term Trips { get; init; }

    public override IEnumerable<Term> Steering => [Trips];
}

/// <summary>
/// Runs its body, then tests <see cref="Again"/>. A test at the head of a C loop is a guard inside the body.
/// </summary>
internal sealed class Repeat : Iteration
{
    public required Term Again { get; init; }

    /// <summary>
    /// If known, a value of the counter at which <see cref="Again"/> is sure to fail, as in a <c>for</c> with a
    /// <c>break</c>.
    /// </summary>
    public Term? Limit { get; init; }

    public override IEnumerable<Term> Steering => [Again];
}

/// <summary>A node that stands for something that the source does at one place.</summary>
internal abstract class Leaf : Node
{
    public required CallSite Site { get; init; }

    /// <summary>The function called, such as <c>MPI_Sendrecv</c>; empty for a plain access to memory.</summary>
    public required string Function { get; init; }
}

internal enum ExitKind
{
    /// <summary>The whole job ends on purpose, so that nothing else is a finding.</summary>
    Abort,

    /// <summary>This process ends, outside MPI's life time. Every path through the tree ends in an exit.</summary>
    Leave,
}

internal sealed class Exit : Leaf
{
    public required ExitKind Kind { get; init; }

    public required Term Status { get; init; }

    /// <summary>Whether an assertion has failed.</summary>
    public bool IsAssertion => Function.StartsWith("__assert", StringComparison.Ordinal);

    public override IEnumerable<Term> Details => [Status];
}

/// <summary>
/// A rule that one call can break by itself: a peer out of range, a call after the end, a freed handle.
/// </summary>
internal sealed class Check : Leaf
{
    public required Term Broken { get; init; }

    public required FindingCode Code { get; init; }

    /// <summary>
    /// The message, with <c>{rank}</c> for "rank 3" and <c>{0}</c>, <c>{1}</c>… for <see cref="Values"/>.
    /// </summary>
    public required string Message { get; init; }

    public ImmutableArray<Term> Values { get; init; } = [];

    /// <summary>
    /// Whether it is a rule about sizes, which forks no run. Where an unknown keeps it undecided, that is noted as a
    /// doubt.
    /// </summary>
    public bool OnlyIfKnown { get; init; }

    /// <summary>If it is a limit that differs between platforms, the condition to report in place of a fault.</summary>
    public string? Proviso { get; init; }

    /// <summary>Whether the call changes nothing, so that what follows can be checked even if it is wrong.</summary>
    public bool LetsRunGoOn { get; init; }

    /// <summary>Whether it can never be decided here, and <see cref="Message"/> says why.</summary>
    public bool IsGap { get; init; }

    /// <summary>If given, it matters only where this value steers or sizes communication.</summary>
    public Term? Subject { get; init; }

    /// <summary>The first call that its subject is an argument of, once that is known.</summary>
    public CallSite? User { get; init; }

    public override IEnumerable<Term> Steering => OnlyIfKnown ? [] : [Broken];

    public override IEnumerable<Term> Details => OnlyIfKnown ? [Broken, .. Values] : Values;

    /// <summary>A copy that applies only under a further condition, with other terms.</summary>
    public Check Under(Term condition, Func<Term, Term> map, CallSite? user = null) =>
        new()
        {
            User = user ?? User,
            Site = Site,
            Function = Function,
            Broken = Term.And(condition, map(Broken)),
            Code = Code,
            Message = Message,
            Values = [.. Values.Select(map)],
            OnlyIfKnown = OnlyIfKnown,
            Proviso = Proviso,
            LetsRunGoOn = LetsRunGoOn,
            IsGap = IsGap,
            Subject = Subject is null ? null : map(Subject),
        };
}

internal enum TouchKind
{
    Read,
    Write,

    /// <summary>The object is freed, or goes out of scope.</summary>
    End,
}

/// <summary><paramref name="Count"/> copies of a stretch of memory, <paramref name="Stride"/> bytes apart.</summary>
internal sealed record Repetition(Term Stride, Term Count);

/// <summary>An access to an object that a pending operation may own.</summary>
internal sealed class Touch : Leaf
{
    /// <summary>How far apart the allocations of two passes of a loop seem to lie.</summary>
    public const long PassDistance = 1L << 34;

    public required TouchKind Kind { get; init; }

    public required Term Address { get; init; }

    public required Term Bytes { get; init; }

    /// <summary>The loops that it was lifted out of, innermost first.</summary>
    public ImmutableArray<Repetition> Repetitions { get; init; } = [];

    /// <summary>
    /// When it happens, where that is no guard of the tree: in which passes of a loop, or for which data.
    /// </summary>
    public Term Condition { get; init; } = Term.True;

    public override IEnumerable<Term> Details =>
        [Address, Bytes, Condition, .. Repetitions.SelectMany(each => new[] { each.Stride, each.Count })];

    /// <summary>A copy that happens only under a further condition, with other terms.</summary>
    public Touch Under(Term condition, Func<Term, Term> map) =>
        new()
        {
            Site = Site,
            Function = Function,
            Kind = Kind,
            Address = map(Address),
            Bytes = map(Bytes),
            Repetitions = [.. Repetitions.Select(each => new Repetition(map(each.Stride), map(each.Count)))],
            Condition = Term.And(condition, map(Condition)),
        };
}

/// <summary>
/// A hole: code that may communicate and was not followed. A rank that gets here rules out <c>verified</c>.
/// </summary>
internal sealed class Unsupported : Leaf
{
    public required string Reason { get; init; }

    /// <summary>A next step for the user.</summary>
    public string? Help { get; init; }

    /// <summary>The values that were not known well enough, if that is the cause.</summary>
    public ImmutableArray<Term> Causes { get; init; } = [];

    /// <summary>If it is a wait for any of too many requests to list, what a proof needs to know of them.</summary>
    public RequestRow? AnyOf { get; init; }
}

/// <summary>
/// The requests of a wait for any. The tree goes on as if the wait had left their array alone, and had found one
/// active.
/// </summary>
/// <param name="Array">Their address.</param>
/// <param name="Count">How many there are.</param>
/// <param name="Place">A variable for a place in the array.</param>
/// <param name="Request">The request there.</param>
/// <param name="Chosen">The place of the one that is completed.</param>
internal sealed record RequestRow(Term Array, Term Count, Term Place, Term Request, Term Chosen);

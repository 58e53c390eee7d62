using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Engine.Scripts;

internal enum LineKind
{
    Leaf,

    /// <summary>Jumps to <see cref="Line.Target"/> unless the condition holds.</summary>
    Guard,

    /// <summary>Gives a loop's variables their first values.</summary>
    Enter,

    /// <summary>The start of a pass, where a rank may be held for induction.</summary>
    Head,

    /// <summary>A guard that leaves a loop.</summary>
    Test,

    /// <summary>Gives a loop's variables their next values, and goes back to its head.</summary>
    Next,
}

/// <summary>One step of a <see cref="Script"/>.</summary>
internal sealed class Line(int index, LineKind kind, Node node, Loop? loop, Line? guard)
{
    public int Index { get; } = index;

    public LineKind Kind { get; } = kind;

    public Node Node { get; } = node;

    /// <summary>The innermost loop that it is in, or that it enters.</summary>
    public Loop? Loop { get; } = loop;

    /// <summary>The innermost guard round it.</summary>
    public Line? Guard { get; } = guard;

    public Term Condition { get; init; } = Term.True;

    public int Target { get; set; }

    /// <summary>
    /// For a guard under which no rank waits for another, the condition that it ends the job; else null.
    /// </summary>
    public Term? Aborts { get; set; }

    /// <summary>For a guard, whether it makes one of the tests that end its loop.</summary>
    public bool EndsLoop { get; set; }

    public Leaf Leaf => (Leaf)Node;
}

/// <summary>How much the passes of a loop differ.</summary>
internal enum Variation
{
    None,

    /// <summary>In what they leave out.</summary>
    Guards,

    /// <summary>In whom they talk to.</summary>
    Peers,
}

/// <summary>The lines of one loop.</summary>
internal sealed class Loop(Iteration node, Loop? parent, int start)
{
    public Iteration Node { get; } = node;

    public Loop? Parent { get; } = parent;

    public Loop Outermost => Parent?.Outermost ?? this;

    public int Start { get; } = start;

    /// <summary>Its last line.</summary>
    public int End { get; set; }

    public int Length => End - Start;

    public Term Counter => Node.Counter;

    /// <summary>The condition for another pass.</summary>
    public Term Test { get; } = node is Foreach counted ? Term.Less(node.Counter, counted.Trips) : ((Repeat)node).Again;

    /// <summary>The most passes that it can make, if there is a formula.</summary>
    public Term? Bound => Node is Foreach counted ? counted.Trips : ((Repeat)Node).Limit;

    public Variation Variation { get; set; }

    public bool Polls { get; set; }

    public bool HasInnerLoops { get; } = node.Body.Descendants().Any(each => each is Iteration);

    public bool Contains(int line) => line > Start && line <= End;

    /// <summary>Itself and the loops round it, outermost first.</summary>
    public ImmutableArray<Loop> Nest => field.IsDefault ? field = (Parent?.Nest ?? []).Add(this) : field;
}

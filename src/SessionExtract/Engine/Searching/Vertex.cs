using SessionExtract.Engine.States;
using SessionExtract.Findings;

namespace SessionExtract.Engine.Searching;

/// <summary>The ways in which runs end.</summary>
[Flags]
internal enum Endings
{
    None = 0,
    Completed = 1,
    Aborted = 2,
    Faulty = 4,

    /// <summary>It was not followed to its end.</summary>
    Cut = 8,
}

/// <summary>A world that the search has met, and what lies beyond it.</summary>
internal sealed class Vertex
{
    public List<Vertex> Predecessors { get; } = [];

    public List<Vertex> Successors { get; } = [];

    /// <summary>The endings that can be reached from it, as far as they are known.</summary>
    public Endings Endings { get; private set; }

    /// <summary>The fault that runs from here reach whatever the approximations really are.</summary>
    public FindingCode? Forced { get; set; }

    /// <summary>The world, while its successors are being searched.</summary>
    public World? World { get; set; }

    /// <summary>One aborted run from here.</summary>
    public World? Abort { get; set; }

    public static Vertex Ending(Endings ending) => new() { Endings = ending };

    public void LeadsTo(Vertex next)
    {
        Successors.Add(next);
        next.Predecessors.Add(this);
        var work = new Stack<(Vertex To, Vertex From)>([(this, next)]);
        while (work.TryPop(out (Vertex To, Vertex From) edge))
        {
            edge.To.Abort ??= edge.From.Abort;
            if ((edge.From.Endings & ~edge.To.Endings) != Endings.None)
            {
                edge.To.Endings |= edge.From.Endings;
                edge.To.Predecessors.ForEach(each => work.Push((each, edge.To)));
            }
        }
    }
}

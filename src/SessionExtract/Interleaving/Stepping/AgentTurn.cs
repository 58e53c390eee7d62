using SessionExtract.Findings;
using SessionExtract.Interleaving.States;

namespace SessionExtract.Interleaving.Stepping;

/// <summary>What the search has decided for one step.</summary>
/// <param name="Agent">Who passes its choice; -1 if only those go on whose quantum had ended.</param>
/// <param name="Choices">Its answers, in the order asked. Those beyond the end are 0.</param>
internal sealed record Pick(int Agent, ImmutableArray<int> Choices)
{
    /// <summary>If its sleep or timeout ends: how much time passes, and for which agents that counts.</summary>
    public (long Milliseconds, int[] Sleepers)? Lapse { get; init; }

    public bool Wakes => Lapse is not null;
}

/// <summary>One step in the making: the state that it changes, and the agent that is running.</summary>
internal sealed class AgentTurn(SearchContext context, SystemState state, Pick pick)
{
    public SearchContext Context => context;

    public SystemState State => state;

    public Agent Agent { get; set; } = null!;

    /// <summary>Whether the current instruction is the one that the search has picked.</summary>
    public bool IsPicked { get; set; }

    public bool IsWoken => IsPicked && pick.Wakes;

    /// <summary>How many answers each question of the picked instruction had.</summary>
    public List<int> Widths { get; } = [];

    /// <summary>Whether a message has passed, which tells a working system from one that only polls.</summary>
    public bool HasDelivered { get; set; }

    /// <summary>Whether a call that waits has changed something before it did.</summary>
    public bool HasChanged { get; set; }

    /// <summary>Asks that the search try every agent before this instruction.</summary>
    public void Contest() => context.Discoveries.Contest(Agent.Frame.Point);

    /// <summary>One of so many possibilities. The search tries each.</summary>
    public int Choose(int count)
    {
        if (count <= 1)
        {
            return 0;
        }

        if (!IsPicked)
        {
            Contest();
            return 0;
        }

        Widths.Add(count);
        return Widths.Count <= pick.Choices.Length ? pick.Choices[Widths.Count - 1] : 0;
    }

    /// <summary>Adds a step to the run that a finding shows. The words follow the agent's name.</summary>
    public void Tell(string words) => state.Trail = state.Trail.Push(new($"{Agent.Name} {words}", Agent.Site.Span));

    public Finding Describe(FindingCode code, string message, params IEnumerable<Involved> calls) =>
        new(code, 0, message, [.. calls]) { Certain = !state.IsApproximate, Run = [.. state.Trail.Reverse()] };

    /// <summary>Ends the run with a finding, unless the user ignores its kind.</summary>
    public void Report(Finding finding)
    {
        if (!context.Setting.Ignored.Contains(finding.Code))
        {
            throw new RunEndException(finding);
        }
    }

    /// <summary>A fault here, after which the run cannot go on.</summary>
    public RunEndException Fatal(FindingCode code, string message, string help, params Involved[] others) =>
        context.Setting.Ignored.Contains(code)
            ? Hole($"the run is not followed after this: {message}")
            : new(Describe(code, message, [new(Agent.Site, ""), .. others]) with { Help = help });

    public RunEndException Hole(string reason, string? help = null) =>
        new(
            new Finding(FindingCode.Unsupported, 0, reason, [new(Agent.Site, "")])
            {
                Certain = false,
                Help = help ?? "the runs that reach this place are not checked beyond it",
            }
        );
}

using SessionExtract.Ir;

namespace SessionExtract.Interleaving.States;

/// <summary>An agent sends a message, or is given one.</summary>
/// <param name="Route">What the message goes along. Each route keeps its messages in order.</param>
internal sealed record StoryEvent(bool Sends, long Route, string Label, string Payload, SourceSpan SentAt);

/// <summary>What one agent has sent and received so far, the latest on top. The future does not depend on it.</summary>
internal readonly record struct Story(ImmutableStack<StoryEvent> Events, long Hash)
{
    public static Story Empty => new([], 0);

    public Story Then(StoryEvent next) =>
        new(
            Events.Push(next),
            Mixer.Of(Mixer.Of(Hash, next.Route, next.Sends ? 1 : 0), Mixer.Of(next.Label), Mixer.Of(next.Payload))
        );
}

/// <summary>An agent that communicates, and what it does in every run, in order.</summary>
internal sealed record AgentStory(string Name, ImmutableArray<StoryEvent> Events);

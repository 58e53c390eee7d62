namespace SessionExtract.Interleaving.States;

/// <summary>For each agent, the last of its epochs that happened before some event. The default knows none.</summary>
internal readonly struct AgentClock(int[]? epochs)
{
    public int Length => epochs?.Length ?? 0;

    public int this[int agent] => agent < Length ? epochs![agent] : 0;

    public AgentClock Tick(int agent)
    {
        int[] next = new int[Math.Max(Length, agent + 1)];
        epochs?.CopyTo(next, 0);
        next[agent]++;
        return new(next);
    }

    public AgentClock Join(AgentClock other)
    {
        int[] next = new int[Math.Max(Length, other.Length)];
        for (int agent = 0; agent < next.Length; agent++)
        {
            next[agent] = Math.Max(this[agent], other[agent]);
        }

        return new(next);
    }
}

namespace SessionExtract.Interleaving.States;

/// <summary>
/// Sums a state up. A clock counts only for which of the remembered accesses it knows of, so that a loop comes back to
/// the same state although clocks only grow.
/// </summary>
/// <param name="epochs">For each agent, the epochs of its remembered accesses, in order.</param>
internal sealed class StateHasher(List<int>?[] epochs)
{
    public long Value { get; private set; }

    public StateHasher Add(params ReadOnlySpan<long> values)
    {
        foreach (long value in values)
        {
            Value = Mixer.Of(Value, value);
        }

        return this;
    }

    public StateHasher Add(bool value) => Add(value ? 1 : 0);

    public StateHasher Add(Word word) => Add(word.Bits, word.Mark);

    public StateHasher Add(AgentClock clock)
    {
        for (int agent = 0; agent < epochs.Length; agent++)
        {
            if (epochs[agent] is not null)
            {
                Add(RankOf(agent, clock[agent]));
            }
        }

        return this;
    }

    public StateHasher AddAll(IEnumerable<long> values)
    {
        foreach (long value in values)
        {
            Add(value);
        }

        return Add(long.MinValue);
    }

    public StateHasher AddAll(IEnumerable<LibraryRecord> records)
    {
        foreach (LibraryRecord record in records)
        {
            record.AddTo(this);
        }

        return Add(long.MinValue);
    }

    /// <summary>How many of an agent's remembered epochs are no later than this one.</summary>
    public int RankOf(int agent, int epoch) => epochs[agent]!.BinarySearch(epoch) is var at && at < 0 ? ~at : at + 1;
}

/// <summary>Something that a library keeps in the state, such as a lock or an endpoint. It is immutable.</summary>
internal abstract record LibraryRecord
{
    /// <summary>Adds all that the future depends on.</summary>
    public abstract void AddTo(StateHasher hasher);
}

/// <summary>A record of one number.</summary>
internal sealed record NumberRecord(long Value) : LibraryRecord
{
    public override void AddTo(StateHasher hasher) => hasher.Add(Value);
}

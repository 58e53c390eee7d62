namespace SessionExtract.Tests.Differential;

/// <summary>
/// Seeded choices, with a sequence of its own so that a seed names the same program on every runtime.
/// </summary>
internal sealed class Dice(int seed)
{
    private ulong _state = (ulong)seed;

    public int Below(int limit)
    {
        _state = unchecked((_state * 6364136223846793005) + 1442695040888963407);
        ulong mixed = unchecked((_state ^ (_state >> 29)) * 0xBF58476D1CE4E5B9);
        return (int)((mixed >> 33) % (ulong)limit);
    }

    public int Between(int least, int most) => least + Below(most - least + 1);

    public bool OneIn(int count) => Below(count) == 0;

    public T Pick<T>(params IReadOnlyList<T> items) => items[Below(items.Count)];
}

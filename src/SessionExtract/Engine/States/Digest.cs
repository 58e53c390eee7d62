using SessionExtract.Terms;

namespace SessionExtract.Engine.States;

/// <summary>A fingerprint of a state, wide enough to stand for it.</summary>
internal readonly record struct Digest(ulong Low, ulong High)
{
    /// <summary>Of members in any order.</summary>
    public static Digest OfSet(IEnumerable<Digest> members) =>
        members.Aggregate(default(Digest), (sum, each) => new(sum.Low + each.Low, sum.High + each.High));

    public Digest Add(long value) =>
        new(
            Mix(Low + (ulong)value + 0x9E3779B97F4A7C15),
            Mix((High ^ ((ulong)value * 0xD6E8FEB86659FD93)) + 0x2545F4914F6CDD1D)
        );

    public Digest Add(bool value) => Add(value ? 1 : 0);

    public Digest Add(Term? term) =>
        term is null ? Add(-1)
        : term.IsInt ? Add(0).Add(term.Value)
        : Add((long)term.Id);

    public Digest Add(Digest other) => Add((long)other.Low).Add((long)other.High);

    public Digest Add(IReadOnlyCollection<int> values) =>
        values.Count == 0 ? Add(0) : values.Aggregate(Add(values.Count), (digest, value) => digest.Add(value));

    private static ulong Mix(ulong x)
    {
        x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
        x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
        return x ^ (x >> 31);
    }
}

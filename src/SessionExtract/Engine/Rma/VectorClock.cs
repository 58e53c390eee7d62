namespace SessionExtract.Engine.Rma;

/// <summary>A vector clock: for each other rank, the time on its clock up to which this one has heard of it.</summary>
internal sealed class VectorClock(ImmutableDictionary<int, int> times)
{
    public static VectorClock None { get; } = new([]);

    public ImmutableDictionary<int, int> Times => times;

    public bool Includes(int rank, int time) => times.TryGetValue(rank, out int known) && time <= known;

    public VectorClock With(int rank, int time) => new(times.SetItem(rank, time));

    public VectorClock And(VectorClock other) =>
        other == this ? this
        : other.Times.Count > times.Count ? other.And(this)
        : new(times.SetItems(other.Times.Where(each => !Includes(each.Key, each.Value))));
}

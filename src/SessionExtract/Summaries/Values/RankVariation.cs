using SessionExtract.Ir;
using SessionExtract.Limits;
using SessionExtract.Summaries.Pointers;

namespace SessionExtract.Summaries.Values;

/// <summary>Why nothing is known of a value.</summary>
/// <param name="What">A noun phrase in the program's own names, such as "the result of 'rand'".</param>
/// <param name="Span">Where it arises.</param>
internal sealed record Doubt(string What, SourceSpan Span);

/// <summary>Where a value starts to differ between ranks, and the assignments that it has gone through since.</summary>
/// <param name="What">A noun phrase, such as "the rank".</param>
/// <param name="Span">The call that gives it.</param>
/// <param name="Among">The communicator whose members it tells apart; null if it tells any two ranks apart.</param>
internal sealed record Difference(string What, SourceSpan Span, Formula? Among)
{
    public ImmutableArray<(string Name, SourceSpan Span)> Trail { get; init; } = [];

    /// <summary>Whether it has gone through a test that holds on one rank only, or fails on one only.</summary>
    public bool PicksOne { get; init; }
}

internal enum Reliance
{
    /// <summary>The value differs if the input does.</summary>
    Firm,

    /// <summary>The value agrees if the input does, and is otherwise unknown.</summary>
    Loose,

    /// <summary>The value agrees within the communicators that the cell stands for.</summary>
    Within,
}

/// <summary>
/// How a value varies between ranks: it agrees if its inputs do, or is unknown, or differs. That it agrees is a proof.
/// That it differs is only a belief, and so whatever is imprecise makes it unknown instead.
/// </summary>
internal sealed class RankVariation : IEquatable<RankVariation>
{
    private const int Reliances = 8;

    // Marks an input that picks between values, and is not just handed on.
    private const int Steers = 4;

    private static readonly Doubt s_tooMany = new("a great many values", SourceSpan.None);

    // Sorted. Each is a cell's id with a Reliance.
    private readonly int[] _inputs;
    private RankVariation? _loosened;
    private RankVariation? _steering;

    private RankVariation(int[] inputs, Doubt? doubt, Difference? difference) =>
        (_inputs, Doubt, Difference) = (inputs, doubt, difference);

    public static RankVariation None { get; } = new([], null, null);

    public Doubt? Doubt { get; }

    public Difference? Difference { get; }

    public bool Agrees => _inputs.Length == 0 && !IsSettled;

    /// <summary>Whether it cannot be shown to agree, whatever its inputs are.</summary>
    public bool IsSettled => Doubt is not null || Difference is not null;

    public int Count => _inputs.Length;

    /// <summary>Whether a caller may know more of it.</summary>
    public bool HasInputs =>
        Array.Exists(_inputs, input => RelianceOf(input) != Reliance.Within)
        || Difference?.Among is { HasInputs: true };

    public IEnumerable<(int Cell, Reliance Reliance)> Inputs =>
        _inputs.Select(input => (input / Reliances, RelianceOf(input)));

    /// <summary>Whether it is that of one of several communicators, picked by nothing that varies.</summary>
    public bool IsOfCommunicatorsAlone =>
        !IsSettled && Array.TrueForAll(_inputs, input => input % Reliances == (int)Reliance.Within);

    public static RankVariation On(MemoryCell cell, Reliance reliance) =>
        new([(cell.Id * Reliances) + (int)reliance], null, null);

    public static RankVariation Unknown(Doubt doubt) => new([], doubt, null);

    public static RankVariation Differing(Difference difference) => new([], null, difference);

    /// <summary>The variation of something computed from both. It is one of the two, if that one says it all.</summary>
    public RankVariation Join(RankVariation other)
    {
        if (ReferenceEquals(this, other) || Difference is not null || other.Agrees)
        {
            return this;
        }

        if (other.Difference is not null || Agrees)
        {
            return other;
        }

        if (Doubt is null == other.Doubt is null && _inputs.AsSpan().SequenceEqual(other._inputs))
        {
            return this;
        }

        Doubt? doubt = Doubt ?? other.Doubt;
        Span<int> merged = stackalloc int[_inputs.Length + other._inputs.Length];
        int count = 0;
        for (int i = 0, j = 0; i < _inputs.Length || j < other._inputs.Length; )
        {
            int mine = i < _inputs.Length ? _inputs[i] : int.MaxValue;
            int theirs = j < other._inputs.Length ? other._inputs[j] : int.MaxValue;
            int next = Math.Min(mine, theirs);
            (i, j) = (mine == next ? i + 1 : i, theirs == next ? j + 1 : j);
            if (doubt is null || RelianceOf(next) != Reliance.Loose)
            {
                merged[count++] = next;
            }
        }

        if (count > SummaryLimits.InputsPerValue)
        {
            return Doubt is not null ? this : Join(Unknown(doubt ?? s_tooMany));
        }

        return doubt == Doubt && count == _inputs.Length ? this
            : doubt == other.Doubt && count == other._inputs.Length ? other
            : new RankVariation([.. merged[..count]], doubt, null);
    }

    /// <summary>The same, but with no reason left to believe that it differs.</summary>
    public RankVariation Loosened()
    {
        if (Difference is { } source)
        {
            return _loosened ??= Unknown(new Doubt($"values that may depend on {source.What}", source.Span));
        }

        if (_loosened is null && Array.Exists(_inputs, IsFirm))
        {
            IEnumerable<int> inputs = Doubt is null
                ? _inputs.Select(input => IsFirm(input) ? input + (int)Reliance.Loose : input).Distinct()
                : _inputs.Where(input => !IsFirm(input));
            _loosened = new RankVariation([.. inputs], Doubt, null);
        }

        return _loosened ??= this;
    }

    /// <summary>The same, of a condition or a subscript that picks between other values.</summary>
    public RankVariation Steering() =>
        _steering ??= Array.TrueForAll(_inputs, input => (input & Steers) != 0)
            ? this
            : new RankVariation([.. _inputs.Select(input => input | Steers).Distinct().Order()], Doubt, Difference);

    /// <summary>The variation with that of other values in the place of its inputs.</summary>
    public RankVariation Substituted(Func<int, RankVariation> valueOf)
    {
        // Joining one by one would copy the growing result each time.
        Doubt? doubt = Doubt;
        HashSet<int> inputs = [];
        HashSet<RankVariation> seen = new(ReferenceEqualityComparer.Instance);
        foreach (int input in _inputs)
        {
            RankVariation each = RelianceOf(input) switch
            {
                Reliance.Firm => valueOf(input / Reliances),
                Reliance.Loose => valueOf(input / Reliances).Loosened(),
                _ => new RankVariation([input], null, null),
            };
            each = (input & Steers) != 0 ? each.Steering() : each;
            if (each.Difference is not null || (_inputs.Length == 1 && doubt is null))
            {
                return each;
            }

            doubt ??= each.Doubt;
            foreach (int inner in seen.Add(each) ? each._inputs : [])
            {
                inputs.Add(inner);
            }
        }

        int[] kept = [.. doubt is null ? inputs : inputs.Where(input => RelianceOf(input) != Reliance.Loose)];
        Array.Sort(kept);
        return kept.Length > SummaryLimits.InputsPerValue
            ? Unknown(doubt ?? s_tooMany)
            : new RankVariation(kept, doubt, null);
    }

    public RankVariation Without(MemoryCell cell) =>
        Mentions(cell) ? new([.. _inputs.Where(input => input / Reliances != cell.Id)], Doubt, Difference) : this;

    /// <summary>Whether both are computed from the rank, or from one input, which may be the rank.</summary>
    public bool MayShareSourceWith(RankVariation other) =>
        (Difference is { Among: not null } && other.Difference is { Among: not null })
        || Array.Exists(_inputs, input =>
            input % Reliances == (int)Reliance.Firm && Array.BinarySearch(other._inputs, input) >= 0
        );

    public bool Mentions(MemoryCell cell) => Array.Exists(_inputs, input => input / Reliances == cell.Id);

    /// <summary>Adds an assignment to the trail of a value that differs.</summary>
    public RankVariation AssignedTo(string name, SourceSpan span) =>
        Difference is { Trail: { Length: < SummaryLimits.TrailSteps } trail }
        && name.Length > 0
        && (trail.IsEmpty || trail[^1].Name != name)
            ? Differing(Difference with { Trail = trail.Add((name, span)) })
            : this;

    /// <summary>Reasons do not count: the first one found is kept.</summary>
    public bool Equals(RankVariation? other) =>
        other is not null
        && Doubt is null == other.Doubt is null
        && Difference is null == other.Difference is null
        && _inputs.AsSpan().SequenceEqual(other._inputs);

    public override bool Equals(object? obj) => Equals(obj as RankVariation);

    public override int GetHashCode() =>
        HashCode.Combine(_inputs.Length, _inputs.FirstOrDefault(), _inputs.LastOrDefault(), IsSettled);

    private static bool IsFirm(int input) => RelianceOf(input) == Reliance.Firm;

    private static Reliance RelianceOf(int input) => (Reliance)(input % Steers);
}

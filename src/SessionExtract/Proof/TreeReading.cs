using SessionExtract.Proof.Farms;
using SessionExtract.Proof.Matching;
using SessionExtract.Proof.Sizes;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Proof;

/// <summary>One way of reading a tree for a proof.</summary>
internal sealed record TreeReading
{
    /// <summary>What is taken for granted of received values, which the proof must then confirm.</summary>
    public ImmutableDictionary<Term, ValueGuess> Guesses { get; init; } = [];

    /// <summary>The part that has an argument of its own, if any.</summary>
    public Farm? Farm { get; init; }

    /// <summary>If given, the reading holds only where N is a power of two.</summary>
    public PowerSpelling? Powers { get; init; }

    /// <summary>If given, ranks are counted from the root of a tree.</summary>
    public Rotation? Rotation { get; init; }

    /// <summary>If given, ranks are spelt by their places in that grid.</summary>
    public BoxPlaces? Box { get; init; }

    public Term Spelt(Term term) =>
        (Powers?.Apply(term) ?? term) is var spelt && Box is not null ? Box.Apply(spelt) : spelt;

    public bool IsFarmed(Node node) => Farm?.Holds(node) == true;
}

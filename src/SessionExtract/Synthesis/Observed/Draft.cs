using SessionExtract.Conformance;
using SessionExtract.Findings;
using SessionExtract.Pabble;
using SessionExtract.Terms;

namespace SessionExtract.Synthesis.Observed;

/// <summary>
/// A number that moves in steps with the counters of the <see cref="FixedLoop"/> round it, innermost first.
/// </summary>
internal readonly record struct SteppedNumber(long Start, ImmutableArray<long> Steps)
{
    public static implicit operator SteppedNumber(long value) => new(value, []);
}

/// <summary>
/// What a <see cref="Draft"/> is, apart from its numbers and its blocks. Equal keys mean the same kind.
/// </summary>
internal abstract record DraftKind(ulong Key)
{
    /// <summary>Like the key, but blind to comments.</summary>
    public ulong Meaning { get; protected init; } = Key;
}

/// <summary>A message, whose numbers are its sender and receiver, or a collective, whose number is its root.</summary>
internal sealed record DraftMessage : DraftKind
{
    public DraftMessage(MessageStatement statement, CallSite site, int[]? team)
        : base(
            Hashing.Of($"{statement.Signature} {statement.Remark} {string.Join(' ', CallChains.Of(site))}", team ?? [])
        )
    {
        (Statement, Site, Team) = (statement, site, team);
        Meaning = Hashing.Of(statement.Signature, team ?? []);
    }

    /// <summary>With everyone at both ends.</summary>
    public MessageStatement Statement { get; }

    public CallSite Site { get; }

    /// <summary>A collective's members; null for a message.</summary>
    public int[]? Team { get; }

    public bool Spreads { get; init; }

    /// <summary>The holes that come just before it in the program.</summary>
    public ImmutableArray<string> Holes { get; init; } = [];
}

/// <summary>A loop whose number is its count. It may stand for a C loop with this counter and first value.</summary>
internal sealed record FixedLoop(string? Counter = null, long First = 0) : DraftKind(1);

/// <summary>A loop up to a constant of the protocol.</summary>
internal sealed record ConstantLoop(string Counter, long First, Arith Last) : DraftKind(Hashing.Of($"{First}..{Last}"));

/// <summary>
/// A loop over the ranks between its two numbers, which one rank serves: in any order, if <paramref name="IsFree"/>.
/// </summary>
internal sealed record PartnerLoop(bool IsFree) : DraftKind(IsFree ? 2UL : 6)
{
    /// <summary>The number that stands for the rank being served.</summary>
    public const long Current = -1L << 40;
}

/// <summary>A choice, with a comment for each branch.</summary>
internal sealed record DraftChoice(ImmutableArray<string?> Conditions) : DraftKind(3);

internal sealed record DraftRec(string? Remark) : DraftKind(4);

/// <summary>Goes back to the start of the innermost <see cref="DraftRec"/>.</summary>
internal sealed record DraftContinue() : DraftKind(5);

/// <summary>A statement in the making, in a form in which repeats are easy to find.</summary>
internal sealed class Draft
{
    public Draft(DraftKind kind, SteppedNumber[] numbers, params Draft[][] blocks)
    {
        TermStore.Current.Spend(1);
        (Kind, Numbers, Blocks) = (kind, numbers, blocks);
        (ulong shape, ulong starts) = (kind.Key, 0);
        IsFixed = kind is DraftMessage or FixedLoop;
        foreach (SteppedNumber number in numbers)
        {
            starts = Hashing.Mix(starts, number.Start);
            foreach (long step in number.Steps)
            {
                shape = Hashing.Mix(shape, step);
            }
        }

        foreach (Draft[] block in blocks)
        {
            shape = Hashing.Mix(shape, block.Length);
            foreach (Draft inner in block)
            {
                (shape, starts) = (Hashing.Mix(shape, inner.Shape), Hashing.Mix(starts, inner.Hash));
                Size += inner.Size;
                IsFixed &= inner.IsFixed;
            }
        }

        if (IsShift)
        {
            Size = 1;
        }

        (Shape, Hash) = (shape, Hashing.Mix(shape, starts));
    }

    public DraftKind Kind { get; }

    public SteppedNumber[] Numbers { get; }

    public Draft[][] Blocks { get; }

    /// <summary>Equal for drafts that differ only in where their numbers start.</summary>
    public ulong Shape { get; }

    public ulong Hash { get; }

    /// <summary>Like <see cref="Hash"/>, but blind to comments.</summary>
    public ulong Meaning =>
        Descendants()
            .Aggregate(0UL, (hash, each) =>
                each
                    .Numbers.SelectMany(number => number.Steps.Add(number.Start))
                    .Concat(each.Blocks.Select(block => (long)block.Length))
                    .Aggregate(Hashing.Mix(hash, each.Kind.Meaning), Hashing.Mix)
            );

    /// <summary>About as many as its lines.</summary>
    public int Size { get; } = 1;

    /// <summary>Whether it has only one run.</summary>
    public bool IsFixed { get; }

    /// <summary>Whether it is a loop that Pabble can write as one message with a range of senders.</summary>
    public bool IsShift =>
        Kind is FixedLoop
        && Blocks is [[{ Kind: DraftMessage, Numbers: [var sender, var receiver] }]]
        && sender.Steps[0] is 1 or -1
        && sender.Steps.SequenceEqual(receiver.Steps);

    public static int SizeOf(IEnumerable<Draft> drafts) => drafts.Sum(draft => draft.Size);

    public static ulong HashOf(IEnumerable<Draft> drafts) =>
        drafts.Aggregate(0UL, (hash, draft) => Hashing.Mix(hash, draft.Hash));

    /// <summary>A loop that does the same each time.</summary>
    public static Draft Repeated(FixedLoop loop, long count, Draft[] body) =>
        new(loop, [count], [.. body.Select(draft => draft.SteppingTo(draft))]);

    /// <summary>
    /// As the body of a new loop whose second pass is <paramref name="next"/>, which has the same shape.
    /// </summary>
    public Draft SteppingTo(Draft next) =>
        new(
            Kind,
            [.. Numbers.Zip(next.Numbers, (own, other) => own with { Steps = own.Steps.Add(other.Start - own.Start) })],
            [.. Blocks.Zip(next.Blocks, (own, other) => own.Zip(other, (a, b) => a.SteppingTo(b)).ToArray())]
        );

    /// <summary>Of a draft in the body of a loop, what it is in one pass.</summary>
    public Draft InPass(long pass) =>
        new(
            Kind,
            Array.ConvertAll(Numbers, number => new SteppedNumber(
                number.Start + (pass * number.Steps[^1]),
                number.Steps[..^1]
            )),
            Array.ConvertAll(Blocks, block => Array.ConvertAll(block, draft => draft.InPass(pass)))
        );

    public IEnumerable<Draft> Descendants() =>
        Blocks.SelectMany(block => block).SelectMany(draft => draft.Descendants()).Prepend(this);
}

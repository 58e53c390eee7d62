using SessionExtract.Pabble;

namespace SessionExtract.Synthesis.Observed;

/// <summary>Turns pieces into Pabble: names the counters, and writes a loop of one shift as a range.</summary>
internal sealed class PieceWriter(Naming naming, int size)
{
    // Below this, "3" reads better than "N-1".
    private const int LeastNamedSize = 5;

    private static readonly string[] s_counters = ["k", "j", "m"];

    private readonly HashSet<string> _holes = [];

    public Block Write(Piece[] pieces)
    {
        // The calls that lead to everything are named once.
        ImmutableArray<string> phase = PhaseOf(pieces) ?? [];
        Block body = Write(pieces, new Context([], [], phase));
        return phase.Length > 1 ? body with { Remark = CallChains.Title(phase, phase[..1]) } : body;
    }

    private static ImmutableArray<string>? PhaseOf(params Piece[] pieces) =>
        CallChains.Common(
            pieces
                .SelectMany(piece => piece.Descendants())
                .Select(each => each.Kind)
                .OfType<Act>()
                .Select(act => act.Site)
        );

    // The participant that starts a block, in the first pass of its loops.
    private static Participant? Starter(Block block) =>
        block
            .Statements.Select(statement =>
                statement switch
                {
                    MessageStatement message => message.From.Subscripts is [var only] ? Naming.Rank(only.Low) : null,
                    ForeachStatement loop => Starter(loop.Body)
                        ?.Map(index => index.Substitute(loop.Counter, loop.Low).Simplify()),
                    _ => statement.Blocks.Select(Starter).FirstOrDefault(),
                }
            )
            .FirstOrDefault();

    private Block Write(Piece[] pieces, Context context)
    {
        var statements = new List<Statement>();
        ImmutableArray<string> before = context.Phase;
        foreach (Piece piece in pieces)
        {
            ImmutableArray<string> phase = PhaseOf(piece) ?? before;
            Statement statement = Write(piece, context with { Phase = phase });
            statements.Add(
                phase.SequenceEqual(before)
                    ? statement
                    : statement with
                    {
                        Comments = statement.Comments.Add(CallChains.Title(phase, context.Phase)),
                    }
            );
            before = phase;
        }

        return new Block([.. statements]);
    }

    private Statement Write(Piece piece, Context context)
    {
        switch (piece.Kind)
        {
            case Act act:
                return Write(act, [.. piece.Numbers.Select(number => Naming.Rank(Value(number, context)))]);
            case Times loop:
                return Write(loop, piece, context);
            case UpTo loop:
                string counter = naming.Counter(loop.Counter, context.Names);
                return new ForeachStatement(
                    counter,
                    loop.First,
                    loop.Last,
                    Write(piece.Blocks[0], context with { Names = context.Names.Add(counter) })
                );
            case Partners served:
                string partner = naming.Counter("w", context.Names);
                Block talk = Write(
                    piece.Blocks[0],
                    context with
                    {
                        Names = context.Names.Add(partner),
                        Partner = new Arith.Name(partner),
                    }
                );
                string order = Array.TrueForAll(piece.Blocks[0], each => each.Kind is Act)
                    ? "in any order"
                    : "in any order, and interleaved";
                talk = talk with { Remark = served.IsFree ? order : null };
                return new ForeachStatement(
                    partner,
                    Value(piece.Numbers[0], context),
                    Value(piece.Numbers[1], context),
                    talk
                );
            case Either choice:
                Block[] branches =
                [
                    .. piece.Blocks.Zip(choice.Conditions, (block, condition) =>
                        Write(block, context) with
                        {
                            Remark = condition,
                        }
                    ),
                ];
                return new ChoiceStatement(
                    branches.Select(Starter).FirstOrDefault(each => each is not null) ?? Naming.Rank(0),
                    [.. branches]
                );
            case Recursion recursion:
                string label = naming.Fresh("Loop");
                return new RecStatement(
                    label,
                    Write(piece.Blocks[0], context with { Label = label }) with
                    {
                        Remark = recursion.Remark,
                    }
                );
            default:
                return new ContinueStatement(context.Label!);
        }
    }

    private MessageStatement Write(Act act, Participant[] ranks)
    {
        Participant? team =
            act.Team is null ? null
            : act.Team.Length == size ? Participant.All
            : naming.Group(act.Team);
        (Participant from, Participant to) =
            team is null ? (ranks[0], ranks[1])
            : ranks is not [var root] ? (team, team)
            : act.Spreads ? (root, team)
            : (team, root);
        return act.Statement with { From = from, To = to, Comments = [.. act.Holes.Where(_holes.Add)] };
    }

    private Statement Write(Times loop, Piece piece, Context context)
    {
        Arith last = Value(piece.Numbers[0], context, isRank: false) - 1;
        Piece[] body = piece.Blocks[0];
        Arith Start(Linear number) => Value(number with { Steps = number.Steps[1..] }, context, isRank: false);
        if (piece.IsShift && body is [{ Kind: Act act, Numbers: [var sender, var receiver] }])
        {
            string binder = naming.Counter("i", context.Names);
            Arith low = sender.Steps[0] == 1 ? Start(sender) : Start(sender) - last;
            var senders = new Participant(Naming.Role, [new Subscript(low, Named(low + last), binder)]);
            return Write(act, [senders, Naming.Rank(new Arith.Name(binder) + (receiver.Start - sender.Start))]);
        }

        // A counter that is itself a rank needs no arithmetic in the body.
        Linear? rank = body.Where(each => each.Kind is Act or Either)
            .SelectMany(each => each.Kind is Either ? each.Blocks[0] : [each])
            .Where(each => each.Kind is Act)
            .SelectMany(each => each.Numbers)
            .Where(number => number.Steps[0] == 1)
            .Cast<Linear?>()
            .FirstOrDefault();
        Arith first = rank is { } moving ? Start(moving) : loop.First;
        bool keepsName = loop.Counter is not null && first == (Arith)loop.First;
        string wanted =
            keepsName ? loop.Counter!
            : rank is null ? Array.Find(s_counters, each => !context.Names.Contains(each)) ?? "k"
            : "w";
        string counter = naming.Counter(wanted, context.Names);
        Context inside = context with
        {
            Counters = context.Counters.Insert(0, new Arith.Name(counter) - first),
            Names = context.Names.Add(counter),
        };
        bool moves = piece
            .Blocks[0]
            .SelectMany(each => each.Descendants())
            .SelectMany(each => each.Numbers)
            .Any(number => number.Steps.Any(step => step != 0));
        return new ForeachStatement(
            counter,
            first is Arith.Number ? first : Named(first),
            moves ? Named(first + last) : first + last,
            Write(body, inside)
        );
    }

    private Arith Value(Linear number, Context context, bool isRank = true)
    {
        if (number.Start == Partners.Current)
        {
            return context.Partner!;
        }

        Arith value = number
            .Steps.Zip(context.Counters)
            .Aggregate((Arith)number.Start, (sum, each) => each.First == 0 ? sum : sum + (each.First * each.Second));
        value = Sum.Of(value).ToArith(additive: false);
        return isRank ? Named(value) : value;
    }

    // Counts the last ranks from N.
    private Arith Named(Arith rank)
    {
        var sum = Sum.Of(rank);
        int sign = Math.Sign(sum.Constant);
        bool isNear =
            size >= LeastNamedSize
            && Math.Abs(sum.Constant) - size is >= -2 and <= 0
            && (sum.Terms.IsEmpty ? sign > 0 && sum.Constant < size : sum.Terms.All(term => term.Factor == -sign));
        return isNear
            ? new Sum(sum.Terms.Insert(0, (new Arith.Name(Naming.Size), sign)), sum.Constant - (sign * size)).ToArith(
                additive: false
            )
            : rank;
    }

    /// <param name="Counters">The passes made of each <see cref="Times"/>, innermost first.</param>
    /// <param name="Names">The counters in scope.</param>
    /// <param name="Phase">The calls that lead to all of this block.</param>
    private sealed record Context(
        ImmutableArray<Arith> Counters,
        ImmutableArray<string> Names,
        ImmutableArray<string> Phase
    )
    {
        public Arith? Partner { get; init; }

        public string? Label { get; init; }
    }
}

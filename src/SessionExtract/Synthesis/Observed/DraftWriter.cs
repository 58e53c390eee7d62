using SessionExtract.Limits;
using SessionExtract.Pabble;

namespace SessionExtract.Synthesis.Observed;

/// <summary>Turns drafts into Pabble: names the counters, and writes a loop of one shift as a range.</summary>
internal sealed class DraftWriter(ProtocolNames naming, int size)
{
    private static readonly string[] s_counters = ["k", "j", "m"];

    private readonly HashSet<string> _holes = [];

    public Block Write(Draft[] drafts)
    {
        // The calls that lead to everything are named once.
        ImmutableArray<string> phase = PhaseOf(drafts) ?? [];
        Block body = Write(drafts, new DraftContext([], [], phase));
        return phase.Length > 1 ? body with { Remark = CallChains.Title(phase, phase[..1]) } : body;
    }

    private static ImmutableArray<string>? PhaseOf(params Draft[] drafts) =>
        CallChains.Common(
            drafts
                .SelectMany(draft => draft.Descendants())
                .Select(each => each.Kind)
                .OfType<DraftMessage>()
                .Select(message => message.Site)
        );

    // The participant that starts a block, in the first pass of its loops.
    private static RoleReference? Starter(Block block) =>
        block
            .Statements.Select(statement =>
                statement switch
                {
                    MessageStatement message => message.From.Subscripts is [var only]
                        ? ProtocolNames.Rank(only.Low)
                        : null,
                    ForeachStatement loop => Starter(loop.Body)
                        ?.Map(index => index.Substitute(loop.Counter, loop.Low).Simplify()),
                    _ => statement.Blocks.Select(Starter).FirstOrDefault(),
                }
            )
            .FirstOrDefault();

    private Block Write(Draft[] drafts, DraftContext context)
    {
        var statements = new List<Statement>();
        ImmutableArray<string> before = context.Phase;
        foreach (Draft draft in drafts)
        {
            ImmutableArray<string> phase = PhaseOf(draft) ?? before;
            Statement statement = Write(draft, context with { Phase = phase });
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

    private Statement Write(Draft draft, DraftContext context)
    {
        switch (draft.Kind)
        {
            case DraftMessage message:
                return Write(message, [.. draft.Numbers.Select(number => ProtocolNames.Rank(Value(number, context)))]);
            case FixedLoop loop:
                return Write(loop, draft, context);
            case ConstantLoop loop:
                string counter = naming.Counter(loop.Counter, context.Names);
                return new ForeachStatement(
                    counter,
                    loop.First,
                    loop.Last,
                    Write(draft.Blocks[0], context with { Names = context.Names.Add(counter) })
                );
            case PartnerLoop served:
                string partner = naming.Counter("w", context.Names);
                Block talk = Write(
                    draft.Blocks[0],
                    context with
                    {
                        Names = context.Names.Add(partner),
                        Partner = new Arith.Name(partner),
                    }
                );
                string order = Array.TrueForAll(draft.Blocks[0], each => each.Kind is DraftMessage)
                    ? "in any order"
                    : "in any order, and interleaved";
                talk = talk with { Remark = served.IsFree ? order : null };
                return new ForeachStatement(
                    partner,
                    Value(draft.Numbers[0], context),
                    Value(draft.Numbers[1], context),
                    talk
                );
            case DraftChoice choice:
                Block[] branches =
                [
                    .. draft.Blocks.Zip(choice.Conditions, (block, condition) =>
                        Write(block, context) with
                        {
                            Remark = condition,
                        }
                    ),
                ];
                return new ChoiceStatement(
                    branches.Select(Starter).FirstOrDefault(each => each is not null) ?? ProtocolNames.Rank(0),
                    [.. branches]
                );
            case DraftRec recursion:
                string label = naming.Fresh("Loop");
                return new RecStatement(
                    label,
                    Write(draft.Blocks[0], context with { Label = label }) with
                    {
                        Remark = recursion.Remark,
                    }
                );
            default:
                return new ContinueStatement(context.Label!);
        }
    }

    private MessageStatement Write(DraftMessage message, RoleReference[] ranks)
    {
        RoleReference? team =
            message.Team is null ? null
            : message.Team.Length == size ? RoleReference.All
            : naming.Group(message.Team);
        (RoleReference from, RoleReference to) =
            team is null ? (ranks[0], ranks[1])
            : ranks is not [var root] ? (team, team)
            : message.Spreads ? (root, team)
            : (team, root);
        return message.Statement with { From = from, To = to, Comments = [.. message.Holes.Where(_holes.Add)] };
    }

    private Statement Write(FixedLoop loop, Draft draft, DraftContext context)
    {
        Arith last = Value(draft.Numbers[0], context, isRank: false) - 1;
        Draft[] body = draft.Blocks[0];
        Arith Start(SteppedNumber number) => Value(number with { Steps = number.Steps[1..] }, context, isRank: false);
        if (draft.IsShift && body is [{ Kind: DraftMessage message, Numbers: [var sender, var receiver] }])
        {
            string binder = naming.Counter("i", context.Names);
            Arith low = sender.Steps[0] == 1 ? Start(sender) : Start(sender) - last;
            var senders = new RoleReference(ProtocolNames.Role, [new Subscript(low, Named(low + last), binder)]);
            return Write(
                message,
                [senders, ProtocolNames.Rank(new Arith.Name(binder) + (receiver.Start - sender.Start))]
            );
        }

        // A counter that is itself a rank needs no arithmetic in the body.
        SteppedNumber? rank = body.Where(each => each.Kind is DraftMessage or DraftChoice)
            .SelectMany(each => each.Kind is DraftChoice ? each.Blocks[0] : [each])
            .Where(each => each.Kind is DraftMessage)
            .SelectMany(each => each.Numbers)
            .Where(number => number.Steps[0] == 1)
            .Cast<SteppedNumber?>()
            .FirstOrDefault();
        Arith first = rank is { } moving ? Start(moving) : loop.First;
        bool keepsName = loop.Counter is not null && first == (Arith)loop.First;
        string wanted =
            keepsName ? loop.Counter!
            : rank is null ? Array.Find(s_counters, each => !context.Names.Contains(each)) ?? "k"
            : "w";
        string counter = naming.Counter(wanted, context.Names);
        DraftContext inside = context with
        {
            Counters = context.Counters.Insert(0, new Arith.Name(counter) - first),
            Names = context.Names.Add(counter),
        };
        bool moves = draft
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

    private Arith Value(SteppedNumber number, DraftContext context, bool isRank = true)
    {
        if (number.Start == PartnerLoop.Current)
        {
            return context.Partner!;
        }

        Arith value = number
            .Steps.Zip(context.Counters)
            .Aggregate((Arith)number.Start, (sum, each) => each.First == 0 ? sum : sum + (each.First * each.Second));
        value = WrittenSum.Of(value).ToArith(additive: false);
        return isRank ? Named(value) : value;
    }

    // Counts the last ranks from N.
    private Arith Named(Arith rank)
    {
        var sum = WrittenSum.Of(rank);
        int sign = Math.Sign(sum.Constant);
        bool isNear =
            size >= ProtocolLimits.LeastNamedSize
            && Math.Abs(sum.Constant) - size is >= -2 and <= 0
            && (sum.Terms.IsEmpty ? sign > 0 && sum.Constant < size : sum.Terms.All(term => term.Factor == -sign));
        return isNear
            ? new WrittenSum(
                sum.Terms.Insert(0, (new Arith.Name(ProtocolNames.Size), sign)),
                sum.Constant - (sign * size)
            ).ToArith(additive: false)
            : rank;
    }

    /// <param name="Counters">The passes made of each <see cref="FixedLoop"/>, innermost first.</param>
    /// <param name="Names">The counters in scope.</param>
    /// <param name="Phase">The calls that lead to all of this block.</param>
    private sealed record DraftContext(
        ImmutableArray<Arith> Counters,
        ImmutableArray<string> Names,
        ImmutableArray<string> Phase
    )
    {
        public Arith? Partner { get; init; }

        public string? Label { get; init; }
    }
}

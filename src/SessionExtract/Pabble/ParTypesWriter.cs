using SessionExtract.Findings;

namespace SessionExtract.Pabble;

/// <summary>
/// Translates a protocol to ParTypes, whose types carry the lengths of messages and the values that they depend on.
/// </summary>
internal sealed class ParTypesWriter
{
    private const string Size = "p";

    private static readonly string[] s_reserved =
    [
        Size,
        "x",
        "protocol",
        "val",
        "message",
        "broadcast",
        "scatter",
        "gather",
        "reduce",
        "allreduce",
        "allgather",
        "loop",
        "skip",
        "integer",
        "natural",
        "positive",
        "float",
        "length",
        "size",
        "sum",
        "prod",
        "min",
        "not",
        "true",
        "false",
    ];

    private static readonly string[] s_operators =
    [
        "max",
        "min",
        "sum",
        "prod",
        "land",
        "lor",
        "lxor",
        "band",
        "bor",
        "bxor",
        "minloc",
        "maxloc",
    ];

    private readonly Protocol _protocol;
    private readonly CodeWriter _out = new("  ");
    private readonly Renaming _names = new(s_reserved.Contains);
    private readonly Dictionary<string, Arith> _fromSize = [];

    private ParTypesWriter(Protocol protocol) => _protocol = protocol;

    /// <exception cref="InputException">
    /// ParTypes cannot express the protocol; the message names the statement.
    /// </exception>
    public static string Write(Protocol protocol)
    {
        WellFormedness.Require(protocol);
        return new ParTypesWriter(protocol).Protocol();
    }

    /// <summary>The names that a statement uses and does not bind itself.</summary>
    private static IEnumerable<string> Uses(Statement statement) =>
        statement switch
        {
            MessageStatement message => message
                .From.Names()
                .Concat(message.To.Names())
                .Concat(message.Length?.Names() ?? [])
                .Except(message.From.Subscripts.Select(subscript => subscript.Binder ?? "")),
            ForeachStatement loop => loop
                .Low.Names()
                .Concat(loop.High.Names())
                .Concat(Uses(loop.Body).Except([loop.Counter])),
            _ => statement.Blocks.SelectMany(Uses),
        };

    private static IEnumerable<string> Uses(Block block) => block.Statements.SelectMany(Uses);

    private static string Refined(long low, long? high, params IEnumerable<string> more)
    {
        bool endless = high is null or >= int.MaxValue;
        string[] conditions =
        [
            .. low == high ? [$"x = {low}"]
            : endless ? [$"x >= {low}"]
            : new[] { $"x >= {low}", $"x <= {high}" },
            .. more,
        ];
        return conditions switch
        {
            ["x >= 0"] => "natural",
            ["x >= 1"] => "positive",
            _ => $"{{x: integer | {string.Join(" and ", conditions)}}}",
        };
    }

    // protocol name p: D { val… T }
    private string Protocol()
    {
        ImmutableArray<Constant> sizing = _protocol.SizingConstants();
        _out.Comments(_protocol.Preamble.Concat(_protocol.Comments));
        _out.Line($"protocol {_names.Fresh(_protocol.Name)} {Size}: {SizeType(sizing)} {{");
        _out.Depth++;
        Constant[] unsolved = [.. sizing.Where(constant => !_fromSize.ContainsKey(constant.Name))];
        for (int i = 0; i < unsolved.Length; i++)
        {
            (string name, long low, long? high) = unsolved[i];
            string product =
                i + 1 < unsolved.Length ? "" : $"{Expression(_protocol.SizeFormula, null, self: name)} = {Size}";
            _out.Line($"val {_names[name]}: {Refined(low, high, product.Length == 0 ? [] : [product])}");
        }

        Block(_protocol.Body, IndexScope.Of(_protocol), [.. sizing.Select(constant => constant.Name)]);
        _out.Depth--;
        _out.Line("}");
        return _out.ToString();
    }

    private string SizeType(ImmutableArray<Constant> sizing)
    {
        long least = _protocol.SizeFormula.Evaluate(
            sizing.ToDictionary(constant => constant.Name, constant => constant.Low)
        ) ?? 1;
        Arith size = new Arith.Name(Size);
        foreach (Constant only in sizing.Where(constant => constant.Low == constant.High))
        {
            _fromSize[only.Name] = only.Low == least ? size : only.Low;
        }

        if (_protocol.LinearSize() is not var (constant, factor, rest))
        {
            return Refined(least, _fromSize.Count == sizing.Length ? least : null);
        }

        foreach (Constant only in sizing.Remove(constant))
        {
            _fromSize[only.Name] = only.Low;
        }

        _fromSize[constant.Name] = (size - rest) / factor;
        return Refined(
            least,
            (Math.Min(constant.Highest, int.MaxValue) * factor) + rest,
            factor == 1 ? [] : [$"x % {factor} = {least % factor}"]
        );
    }

    /// <summary>
    /// A name outside <paramref name="declared"/> is bound by the collective that sets it, or else by <c>val</c>.
    /// </summary>
    private void Block(Block block, IndexScope scope, ImmutableHashSet<string> declared)
    {
        bool IsSetInTime(string name) =>
            block.Statements.Where(statement => Mentions(statement, name)).ToList() switch
            {
                [MessageStatement first, ..] => Binds(first) == name,
                [{ Blocks: [var inner] }] and [var only] => !Uses(only.MapBlocks(_ => new Block([]))).Contains(name)
                    && Mentions(inner, name),
                _ => false,
            };

        foreach (
            string name in Uses(block).Distinct().Where(name => !declared.Contains(name) && !IsSetInTime(name)).ToList()
        )
        {
            _out.Line($"val {_names[name]}: {TypeOf(name)}");
            declared = declared.Add(name);
        }

        if (block.Statements.IsEmpty)
        {
            _out.Line("skip");
        }

        foreach (Statement statement in block.Statements)
        {
            _out.Comments(statement.Comments);
            string? bound =
                statement is MessageStatement message && Binds(message) is { } name && !declared.Contains(name)
                    ? name
                    : null;
            Statement(statement, scope, declared, bound);
            if (bound is not null)
            {
                declared = declared.Add(bound);
            }
        }

        _out.Comments(block.ClosingComments);
    }

    private bool Mentions(Statement statement, string name) =>
        Uses(statement).Contains(name) || (statement is MessageStatement message && Binds(message) == name);

    private bool Mentions(Block block, string name) =>
        block.Descendants().OfType<MessageStatement>().Any(message => Binds(message) == name);

    private string? Binds(MessageStatement message) =>
        message.Length is null or Arith.Number { Value: 1 }
        && StatedCollective.Of(_protocol, message)?.Function is "Bcast" or "Allreduce"
            ? message.Sets
            : null;

    private string TypeOf(string name) =>
        _protocol.Constants.FirstOrDefault(constant => constant.Name == name) is { } known
            ? Refined(known.Low, known.High)
            : "natural";

    private void Statement(Statement statement, IndexScope scope, ImmutableHashSet<string> declared, string? bound)
    {
        switch (statement)
        {
            case MessageStatement message when StatedCollective.Of(_protocol, message) is { } collective:
                _out.Line(CollectiveText(message, collective, bound), message.Remark);
                break;
            case MessageStatement { From.IsSingle: true, To.IsSingle: true } message:
                _out.Line(
                    $"message {Rank(message.From, message)}, {Rank(message.To, message)} "
                        + $"{Data(message, message.Length)}",
                    message.Remark
                );
                break;
            case MessageStatement message:
                Statement(Ranges.AsLoops(message, scope), scope, declared, null);
                break;
            case ForeachStatement loop:
                string head =
                    $"foreach {_names[loop.Counter]}: {Expression(loop.Low, loop)} .. {Expression(loop.High, loop)}";
                Braces(head, loop.Body, scope.Inside(loop), declared.Add(loop.Counter));
                _out.Line("}");
                break;
            case ChoiceStatement choice:
                Choice(choice, scope, declared);
                break;
            case RecStatement rec:
                Rec(rec, scope, declared);
                break;
            default:
                throw Cannot(
                    statement,
                    statement is ParStatement
                        ? "it has no parallel composition"
                        : "its loops repeat only from their end"
                );
        }
    }

    private void Braces(string head, Block body, IndexScope scope, ImmutableHashSet<string> declared)
    {
        _out.Line(head + " {", body.Remark, aligned: false);
        _out.Depth++;
        Block(body, scope, declared);
        _out.Depth--;
    }

    // val branch: D  branch = 0 ? T : T
    private void Choice(ChoiceStatement choice, IndexScope scope, ImmutableHashSet<string> declared)
    {
        RequireAgreed(choice);
        string name = _names.Fresh("branch");
        _out.Line($"val {name}: {Refined(0, choice.Branches.Length - 1)}");
        for (int i = 0; i < choice.Branches.Length; i++)
        {
            string test = i + 1 < choice.Branches.Length || i == 0 ? $"{name} = {i} ?" : "";
            Braces($"{(i == 0 ? "" : "} : ")}{test}".TrimEnd(), choice.Branches[i], scope, declared);
        }

        _out.Line(choice.Branches.Length == 1 ? "} : skip" : "}");
    }

    // rec L { A choice { B continue L; } or { C } } is A loop { B A } C.
    private void Rec(RecStatement rec, IndexScope scope, ImmutableHashSet<string> declared)
    {
        bool Repeats(Block block) => block.Statements is [.., ContinueStatement jump] && jump.Label == rec.Label;
        (ImmutableArray<Statement> Before, Block? Again, ImmutableArray<Statement> After) parts =
            rec.Body.Statements switch
            {
                [.. var before, ChoiceStatement { Branches: [var first, var second] } choice]
                    when Repeats(first) != Repeats(second) && RequireAgreed(choice) => (
                    before,
                    (Block?)(Repeats(first) ? first : second),
                    (Repeats(first) ? second : first).Statements
                ),
                _ when Repeats(rec.Body) => ([], rec.Body, []),
                var all => (all, (Block?)null, []),
            };

        if (!parts.Before.IsEmpty)
        {
            Block(new Block(parts.Before), scope, declared);
        }

        if (parts.Again is { } again)
        {
            Braces("loop", again with { Statements = [.. again.Statements[..^1], .. parts.Before] }, scope, declared);
            _out.Line("}");
        }

        if (!parts.After.IsEmpty)
        {
            Block(new Block(parts.After), scope, declared);
        }
    }

    private bool RequireAgreed(ChoiceStatement choice)
    {
        MessageStatement[] starts =
        [
            .. choice.Branches.Select(branch => branch.Statements.FirstOrDefault()).OfType<MessageStatement>(),
        ];
        bool toldByLabel =
            starts.Length > 1
            && starts.DistinctBy(start => start.Label).Count() > 1
            && starts.All(start =>
                $"{start.From}" == $"{choice.Chooser}"
                && $"{start.To}" == $"{starts[0].To}"
                && !_protocol.IsTeam(start.To)
            );
        return toldByLabel
            ? throw Cannot(choice, "the receiver learns the branch from a message's tag, and it has no tags")
            : true;
    }

    private string CollectiveText(MessageStatement message, StatedCollective collective, string? bound)
    {
        if (!collective.Team.IsAll)
        {
            throw Cannot(message, "its collectives involve every process");
        }

        string Operator() =>
            s_operators.FirstOrDefault(name => collective.Operator == "MPI_" + name.ToUpperInvariant())
            ?? throw Cannot(message, "it has only MPI's own reduction operators");
        string Value() =>
            bound is not null ? $"{_names[bound]}: {TypeOf(bound)}"
            : message.Length is Arith.Number { Value: 1 } ? Element(message)
            : Data(message, message.Length);

        // These name the whole array, of which each process has a share.
        string Whole() => Data(message, message.Length, isShare: true);
        string root = collective.Root is null ? "" : Rank(collective.Root, message);
        return collective.Function switch
        {
            "Bcast" => $"broadcast {root} {Value()}",
            "Scatter" => $"scatter {root} {Whole()}",
            "Gather" => $"gather {root} {Whole()}",
            "Allgather" => $"allgather {Whole()}",
            "Reduce" => $"reduce {root} {Operator()} {Value()}",
            "Allreduce" => $"allreduce {Operator()} {Value()}",
            _ => throw Cannot(message, $"it has no MPI_{collective.Function}"),
        };
    }

    private string Element(MessageStatement message) =>
        PayloadType.Find(message.Payload) switch
        {
            { IsReal: true } => "float",
            { IsPair: false, IsComplex: false } => "integer",
            null when message.Payload.Length == 0 => "integer",
            _ => throw Cannot(message, "its messages hold only integers and floats"),
        };

    private string Data(MessageStatement message, Arith? length, bool isShare = false)
    {
        Arith? count =
            message.Payload.Length == 0 ? 0
            : length is null ? null
            : Translate(length, message, null);
        return $"{Element(message)}[{(isShare && count is not null ? new Arith.Name(Size) * count : count)}]";
    }

    private string Rank(RoleReference participant, Statement statement) =>
        Expression(_protocol.RankOf(participant), statement);

    private string Expression(Arith expression, Statement? statement, string? self = null) =>
        Translate(expression, statement, self).ToString();

    private Arith Translate(Arith expression, Statement? statement, string? self)
    {
        Arith Convert(Arith part) =>
            part switch
            {
                Arith.Name name => name.Text == self
                    ? new Arith.Name("x")
                    : _fromSize.GetValueOrDefault(name.Text) ?? new Arith.Name(_names[name.Text]),
                Arith.Infix { Operator: ArithOperator.ShiftLeft or ArithOperator.ShiftRight } shift => shift.Right
                    is Arith.Number { Value: < 62 } bits
                    ? shift.Operator == ArithOperator.ShiftLeft
                        ? Convert(shift.Left) * (1L << (int)bits.Value)
                        : Convert(shift.Left) / (1L << (int)bits.Value)
                    : throw Cannot(statement, $"it has no powers of two such as '{shift}'"),
                Arith.Infix binary => binary with { Left = Convert(binary.Left), Right = Convert(binary.Right) },
                _ => part,
            };

        return WrittenSum.Of(Convert(expression)).ToArith(additive: false);
    }

    private Exception Cannot(Statement? statement, string reason)
    {
        string what = statement is null ? "the number of processes" : $"'{ProtocolPrinter.Head(statement)}'";
        string where = statement?.Remark is { } remark ? $" ({remark})" : "";
        return _protocol.Error(
            statement?.Position ?? _protocol.Position,
            $"ParTypes cannot express {what}{where}: {reason}"
        );
    }
}

using SessionExtract.Pabble;

namespace SessionExtract.Conformance;

/// <summary>
/// A protocol's text without its names and comments. Protocols with equal canonical texts mean the same for equal
/// constants.
/// </summary>
internal sealed class CanonicalText(Protocol protocol, bool keepsOrder)
{
    /// <summary>Without <paramref name="keepsOrder"/>, neighbouring statements without choices are sorted.</summary>
    public static string Of(Protocol protocol, bool keepsOrder) => new CanonicalText(protocol, keepsOrder).Module();

    // Names are numbered, and counters start from 0.
    private static ImmutableDictionary<string, Arith> Bind(
        ImmutableDictionary<string, Arith> names,
        string? name,
        Arith? first = null
    ) =>
        name is null
            ? names
            : names
                .SetItem(name, new Arith.Name($"#{names.Count}") + (first ?? 0).Substitute(names.GetValueOrDefault))
                .Add($"#{names.Count}", 0);

    private static string Index(Arith index, ImmutableDictionary<string, Arith> names) =>
        Canonical(index.Substitute(names.GetValueOrDefault));

    private static string Canonical(Arith index)
    {
        static string Term(Arith term) =>
            term is Arith.Infix binary
                ? $"({Canonical(binary.Left)}){binary.Symbol}({Canonical(binary.Right)})"
                : $"{term}";
        var sum = WrittenSum.Of(index);
        return string.Join(
            '+',
            sum.Terms.Select(each => $"{each.Factor}*{Term(each.Term)}")
                .Order(StringComparer.Ordinal)
                .Append($"{sum.Constant}")
        );
    }

    private string Module()
    {
        ImmutableArray<Constant> sizing = protocol.SizingConstants();
        HashSet<string> used =
        [
            .. protocol
                .Body.Descendants()
                .SelectMany(statement =>
                    statement switch
                    {
                        ForeachStatement loop => loop.Low.Names().Concat(loop.High.Names()),
                        MessageStatement message => message.From.Names().Concat(message.To.Names()),
                        _ => [],
                    }
                ),
            .. protocol.Groups.SelectMany(group => group.Members).SelectMany(member => member.Names()),
        ];
        Constant[] others = [.. protocol.Constants.Except(sizing).Where(constant => used.Contains(constant.Name))];
        ImmutableDictionary<string, Arith> names = sizing
            .Concat(others)
            .Aggregate(ImmutableDictionary<string, Arith>.Empty, (known, constant) => Bind(known, constant.Name));
        return string.Concat(others.Select(constant => $"{constant.Low}..{constant.Highest};"))
            + string.Concat(protocol.Roles.Select(role => Participant(role, ref names)))
            + Block(protocol.Body, names);
    }

    private string Block(Block block, ImmutableDictionary<string, Arith> names)
    {
        List<string> parts = [];
        int first = 0;
        foreach (Statement statement in block.Statements)
        {
            parts.Add(Statement(statement, names));
            if (
                keepsOrder
                || new Block([statement]).Descendants().Any(each => each is ChoiceStatement or ContinueStatement)
            )
            {
                first = parts.Count;
            }

            parts.Sort(first, parts.Count - first, StringComparer.Ordinal);
        }

        return $"{{{string.Join(';', parts)}}}";
    }

    private string Statement(Statement statement, ImmutableDictionary<string, Arith> names) =>
        statement switch
        {
            MessageStatement message =>
                $"{(protocol.IsTeam(message.From) || protocol.IsTeam(message.To) ? message.Label : "")}"
                    + $"({message.Payload})"
                    + $"{Participant(message.From, ref names)}>{Participant(message.To, ref names)}",
            ForeachStatement loop =>
                $"foreach {Index(loop.High - loop.Low, names)}{Block(loop.Body, Bind(names, loop.Counter, loop.Low))}",
            RecStatement rec => $"rec{Block(rec.Body, Bind(names, "rec " + rec.Label))}",
            ContinueStatement jump => $"continue {names.GetValueOrDefault("rec " + jump.Label)}",
            _ => (statement is ChoiceStatement ? "choice" : "par")
                + string.Concat(statement.Blocks.Select(block => Block(block, names)).Order(StringComparer.Ordinal)),
        };

    private string Participant(RoleReference participant, ref ImmutableDictionary<string, Arith> names)
    {
        string text = participant.IsAll
            ? "all"
            : $"{protocol.Roles.Select(role => role.Name).ToList().IndexOf(participant.Name)}";
        foreach (RoleReference member in protocol.FindGroup(participant.Name)?.Members ?? [])
        {
            text += Participant(member, ref names);
        }

        foreach (Subscript subscript in participant.Subscripts)
        {
            text += $"[{Index(subscript.Low, names)}..{Index(subscript.Last, names)}]";
            names = Bind(names, subscript.Binder);
        }

        return text;
    }
}

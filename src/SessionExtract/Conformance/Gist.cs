using SessionExtract.Pabble;

namespace SessionExtract.Conformance;

/// <summary>A protocol's text without its names and comments. Protocols with equal gists mean the same for equal constants.</summary>
internal sealed class Gist(Protocol protocol, bool keepsOrder)
{
    /// <summary>Without <paramref name="keepsOrder"/>, neighbouring statements without choices are sorted.</summary>
    public static string Of(Protocol protocol, bool keepsOrder) => new Gist(protocol, keepsOrder).Module();

    private static ImmutableDictionary<string, string> Bind(ImmutableDictionary<string, string> names, string? name) =>
        name is null ? names : names.SetItem(name, $"#{names.Count}").Add($"#{names.Count}", "");

    private static string Index(Arith index, ImmutableDictionary<string, string> names)
    {
        Sum sum = Sum.Of(index);
        string Term(Arith term) => term is Arith.Binary binary ? $"({Index(binary.Left, names)}){binary.Symbol}({Index(binary.Right, names)})" : names.GetValueOrDefault($"{term}", $"{term}");
        return string.Join('+', sum.Terms.Select(each => $"{each.Factor}*{Term(each.Term)}").Order(StringComparer.Ordinal).Append($"{sum.Constant}"));
    }

    private string Module()
    {
        ImmutableDictionary<string, string> names = protocol.Constants.Aggregate(ImmutableDictionary<string, string>.Empty, (known, constant) => Bind(known, constant.Name));
        ImmutableArray<Constant> sizing = protocol.SizingConstants();
        return string.Concat(protocol.Constants.Except(sizing).Select(constant => $"{constant.Low}..{constant.Highest};"))
            + string.Concat(protocol.Roles.Select(role => Participant(role, ref names))) + Block(protocol.Body, names);
    }

    private string Block(Block block, ImmutableDictionary<string, string> names)
    {
        List<string> parts = [];
        int first = 0;
        foreach (Statement statement in block.Statements)
        {
            parts.Add(Statement(statement, names));
            first = keepsOrder || new Block([statement]).Descendants().Any(each => each is ChoiceStatement or ContinueStatement) ? parts.Count : first;
            parts.Sort(first, parts.Count - first, StringComparer.Ordinal);
        }

        return $"{{{string.Join(';', parts)}}}";
    }

    private string Statement(Statement statement, ImmutableDictionary<string, string> names) => statement switch
    {
        MessageStatement message =>
            $"{(protocol.IsTeam(message.From) || protocol.IsTeam(message.To) ? message.Label : "")}({message.Payload}){Participant(message.From, ref names)}>{Participant(message.To, ref names)}",
        ForeachStatement loop => $"foreach {Index(loop.Low, names)}..{Index(loop.High, names)}{Block(loop.Body, Bind(names, loop.Counter))}",
        RecStatement rec => $"rec{Block(rec.Body, Bind(names, "rec " + rec.Label))}",
        ContinueStatement jump => $"continue {names.GetValueOrDefault("rec " + jump.Label)}",
        _ => (statement is ChoiceStatement ? "choice" : "par") + string.Concat(statement.Blocks.Select(block => Block(block, names)).Order(StringComparer.Ordinal)),
    };

    private string Participant(Participant participant, ref ImmutableDictionary<string, string> names)
    {
        string text = participant.IsAll ? "all" : $"{protocol.Roles.Select(role => role.Name).ToList().IndexOf(participant.Name)}";
        foreach (Participant member in protocol.FindGroup(participant.Name)?.Members ?? [])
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

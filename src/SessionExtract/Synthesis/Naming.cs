using SessionExtract.Conformance;
using SessionExtract.Findings;
using SessionExtract.Pabble;
using SessionExtract.Terms;
using SessionExtract.Trees;
using Collective = SessionExtract.Trees.Collective;

namespace SessionExtract.Synthesis;

/// <summary>The names in one protocol: labels, payloads, constants, counters and groups, taken from the source where it has them.</summary>
internal sealed class Naming(CommTree tree)
{
    public const string Role = "Rank";
    public const string Size = "N";

    private readonly HashSet<string> _taken = [Role, Size];
    private readonly Dictionary<Term, string> _constants = [];
    private readonly List<Group> _groups = [];

    /// <summary>The groups that <see cref="Group"/> has declared.</summary>
    public ImmutableArray<Group> Groups => [.. _groups];

    public static Participant Rank(Arith index) => Participant.At(Role, index);

    /// <summary>The comment that points at a call: <c>heat.c:41</c>.</summary>
    public static string Source(CallSite site) => $"{Path.GetFileName(site.Span.File)}:{site.Span.Line}";

    /// <summary>A message, named after its send.</summary>
    public static MessageStatement Message(Occurrence send, Participant from, Participant to) =>
        Message((Post)send.Node, send.Sent, from, to);

    /// <summary>The same from the tree alone. <paramref name="data"/> must have a datatype that is the same on all ranks.</summary>
    public static MessageStatement Message(Post send, Message? data, Participant from, Participant to) =>
        new(Spelling.Identifier(send.TagName ?? "Data"), Contents.PayloadOf(data), from, to) { Remark = Source(send.Site) };

    /// <summary>A collective, named after the part of its root or its first member. <paramref name="root"/> is null if it has none.</summary>
    public static MessageStatement Collective(Occurrence lead, Participant team, Participant? root) =>
        Collective((Collective)lead.Node, lead.Operator, Contents.DataOf(lead.Sent, lead.Received), team, root);

    /// <summary>The same from the tree alone.</summary>
    public static MessageStatement Collective(Collective node, Participant team, Participant? root) =>
        Collective(node, node.Operator, Contents.DataOf(node.Sent, node.Received), team, root);

    /// <summary>A name close to <paramref name="text"/> that nothing else in the protocol has.</summary>
    public string Fresh(string text)
    {
        string name = Spelling.Fresh(text, _taken.Contains);
        _taken.Add(name);
        return name;
    }

    /// <summary>The constant that stands for an unknown value: the C variable that held it, or else <paramref name="fallback"/>.</summary>
    public string Constant(Term value, string fallback = "count") => _constants.TryGetValue(value, out string? known) ? known
        : _constants[value] = Fresh(tree.Names.GetValueOrDefault(value) ?? (value.Op is Op.Apply or Op.Variable ? value.Symbol.Alias : null) ?? fallback);

    /// <summary>A name for a counter, unlike those of the constants and of the counters in scope.</summary>
    public string Counter(string wanted, IEnumerable<string> inScope) => Spelling.Fresh(wanted, name => _taken.Contains(name) || inScope.Contains(name));

    /// <summary>Declares a group, unless one has these members already.</summary>
    public Participant Group(string wanted, ImmutableArray<Participant> members)
    {
        string text = string.Join(", ", members);
        if (_groups.Find(group => string.Join(", ", group.Members) == text) is not { } found)
        {
            _groups.Add(found = new Group(Fresh(wanted), members));
        }

        return new Participant(found.Name, []);
    }

    private static MessageStatement Collective(Collective node, Term? operation, Message? data, Participant team, Participant? root)
    {
        (Participant from, Participant to) = root is null ? (team, team) : node.Flow == Flow.FromRoot ? (root, team) : (team, root);
        return new MessageStatement(Contents.LabelOf(node.Name, Contents.OperatorOf(operation)), Contents.PayloadOf(data), from, to) { Remark = Source(node.Site) };
    }
}

using SessionExtract.Conformance;
using SessionExtract.Findings;
using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Limits;
using SessionExtract.Pabble;
using SessionExtract.Terms;
using SessionExtract.Trees;
using Collective = SessionExtract.Trees.Collective;

namespace SessionExtract.Synthesis;

/// <summary>
/// The names in one protocol: labels, payloads, constants, counters and groups, taken from the source where it has
/// them.
/// </summary>
internal sealed class ProtocolNames(CommTree tree)
{
    public const string Role = "Rank";
    public const string Size = "N";

    private readonly HashSet<string> _taken = [Role, Size];
    private readonly Dictionary<Term, string> _constants = [];
    private readonly Dictionary<string, Term> _meanings = [];
    private readonly List<Group> _groups = [];

    /// <summary>The groups that <see cref="Group"/> has declared.</summary>
    public ImmutableArray<Group> Groups => [.. _groups];

    /// <summary>Those of the constants given by <see cref="Constant"/> that are used.</summary>
    public IEnumerable<Constant> Declarations(HashSet<string> used) =>
        _constants
            .Where(each => used.Contains(each.Value))
            .Select(each => new Constant(
                each.Value,
                0,
                each.Key.Max is > 0 and <= ProtocolLimits.LargestTellingBound ? each.Key.Max : int.MaxValue
            ));

    public static RoleReference Rank(Arith index) => RoleReference.At(Role, index);

    /// <summary>The comment that points at a call: <c>heat.c:41</c>.</summary>
    public static string Source(CallSite site) => $"{Path.GetFileName(site.Span.File)}:{site.Span.Line}";

    /// <summary>The comment that marks a hole.</summary>
    public static string Hole(CallSite site, string reason) => $"HOLE at {Source(site)}: {reason}";

    /// <summary>
    /// Where a loop's counter starts in a protocol: where it does in C, if it counts up by one from a number.
    /// </summary>
    public static long FirstOf(Iteration loop) =>
        loop.Index is { First: { IsInt: true, Value: >= 0 } first } index && index.Step == Term.One ? first.Value : 0;

    /// <summary>A message, named after its send.</summary>
    public static MessageStatement Message(Occurrence send, RoleReference from, RoleReference to) =>
        Message((Post)send.Node, send.Sent, from, to);

    /// <summary>
    /// The same from the tree alone. <paramref name="data"/> must have a datatype that is the same on all ranks.
    /// </summary>
    public static MessageStatement Message(Post send, Message? data, RoleReference from, RoleReference to) =>
        new(Spelling.Identifier(send.TagName ?? "Data"), MessageContents.PayloadOf(data), from, to)
        {
            Remark = Source(send.Site),
        };

    /// <summary>
    /// A collective, named after the part of its root or its first member. <paramref name="root"/> is null if it has
    /// none.
    /// </summary>
    public static MessageStatement Collective(Occurrence lead, RoleReference team, RoleReference? root) =>
        Collective((Collective)lead.Node, lead.Operator, MessageContents.DataOf(lead.Sent, lead.Received), team, root);

    /// <summary>The same from the tree alone.</summary>
    public static MessageStatement Collective(
        Collective node,
        Term? operation,
        Message? data,
        RoleReference team,
        RoleReference? root
    )
    {
        (RoleReference from, RoleReference to) =
            root is null ? (team, team)
            : node.Flow == Flow.FromRoot ? (root, team)
            : (team, root);
        string label = MessageContents.LabelOf(node.Kind.Name, MessageContents.OperatorOf(operation));
        return new MessageStatement(label, MessageContents.PayloadOf(data), from, to) { Remark = Source(node.Site) };
    }

    /// <summary>A name close to <paramref name="text"/> that nothing else in the protocol has.</summary>
    public string Fresh(string text)
    {
        string name = Spelling.Fresh(text, _taken.Contains);
        _taken.Add(name);
        return name;
    }

    /// <summary>
    /// The constant that stands for an unknown value: the C variable that held it, or else <paramref name="fallback"/>.
    /// </summary>
    public string Constant(Term value, string fallback = "count")
    {
        if (!_constants.TryGetValue(value, out string? name))
        {
            string wanted = tree.Names.GetValueOrDefault(value)
                ?? (value.Op is Op.Apply or Op.Variable ? value.Symbol.Alias : null)
                ?? fallback;
            name = Spelling.Fresh(wanted, each =>
                _taken.Contains(each) || _meanings.GetValueOrDefault(each, value) != value
            );
            (_constants[value], _meanings[name]) = (name, value);
            _taken.Add(name);
        }

        return name;
    }

    /// <summary>An unknown number of passes, in terms of a constant that is not negative.</summary>
    public Arith Count(Foreach loop, bool mayBeZero)
    {
        long offset = mayBeZero && loop.Trips.Constant > 0 ? 0 : loop.Trips.Constant;
        Term value = loop.Trips - offset;

        // The first variable to hold the count may be the loop's own counter, at its end.
        string fallback = loop.Index is { } index ? $"{index.Name}_count" : "count";
        if (
            loop.Index is not null
            && tree.Names.GetValueOrDefault(value) == loop.Index.Name
            && !_constants.ContainsKey(value)
        )
        {
            _constants[value] = Fresh(fallback);
        }

        return new Arith.Name(Constant(value, fallback)) + offset;
    }

    /// <summary>
    /// The C variable that held a value, unless its name already stands for another value that it held.
    /// </summary>
    public Arith.Name? Variable(Term value)
    {
        if (
            (tree.Names.GetValueOrDefault(value) ?? (value.Op == Op.Apply ? value.Symbol.Alias : null))
            is not { } spelled
        )
        {
            return null;
        }

        string name = Spelling.Identifier(spelled);
        _meanings.TryAdd(name, value);
        return _meanings[name] == value ? new Arith.Name(name) : null;
    }

    /// <summary>
    /// How many elements a posting carries, if that is the same on all ranks and can be written in the program's names.
    /// </summary>
    public Arith? Length(Posting node, Arith size)
    {
        if (
            MessageContents.DataOf(node.Sent, node.Received) is not { } data
            || MessageContents.ElementOf(data) is not { } element
        )
        {
            return null;
        }

        Arith? Write(Term term) =>
            term switch
            {
                { IsInt: true } => term.Value,
                { IsRanked: true } => null,
                _ when Variable(term) is { } name => name,
                { Op: Op.Size } => size,
                { Op: Op.Sum } => term
                    .Args.Zip(term.Coefficients)
                    .Aggregate((Arith?)term.Value, (sum, each) =>
                        sum is not null && Write(each.First) is { } part ? sum + (each.Second * part) : null
                    ),
                { Op: Op.Product or Op.Quotient }
                    when Write(term.Args[0]) is { } left && Write(term.Args[1]) is { } right => term.Op == Op.Product
                    ? left * right
                    : left / right,
                _ => null,
            };
        return Write(
            data.Datatype.IsInt ? data.Count : data.Count * (Layouts.Size(data.Datatype) / Math.Max(element.Size, 1))
        );
    }

    /// <summary>
    /// The comment on a branch: its conditions, in the program's names. If they are too long to help, what they depend
    /// on.
    /// </summary>
    public string? Condition(IEnumerable<Term> guards)
    {
        var speller = new Speller(tree);
        string[] parts =
        [
            .. guards
                .Where(guard => !guard.IsGround && guard.Weight < ProtocolLimits.HeaviestCondition)
                .Select(guard => $"{speller.Apply(guard)}")
                .Where(text => text.Length <= ProtocolLimits.LongestCondition)
                .Distinct(),
        ];
        string all = string.Join(
            " && ",
            parts.Select(part => parts.Length > 1 && part.Contains("||", StringComparison.Ordinal) ? $"({part})" : part)
        );
        string[] causes =
            parts.Length > 0
                ? []
                :
                [
                    .. guards
                        .Select(speller.Apply)
                        .SelectMany(guard => guard.Variables().Concat(guard.Unknowns()))
                        .Select(each => $"{each}")
                        .Distinct(),
                ];
        return parts.Length > 0 ? "if " + (all.Length <= ProtocolLimits.LongestCondition ? all : parts[^1])
            : causes.Length > 0
                ? "depending on "
                    + $"{string.Join(", ", causes.Take(ProtocolLimits.MostCausesNamed))}"
                    + $"{(causes.Length > ProtocolLimits.MostCausesNamed ? " and more" : "")}"
            : null;
    }

    /// <summary>Declares a group of these ranks, which are in order, unless one has them already.</summary>
    public RoleReference Group(int[] ranks)
    {
        ImmutableArray<RoleReference> members =
        [
            .. ranks
                .Index()
                .GroupBy(each => each.Item - each.Index, each => each.Item)
                .Select(range => new RoleReference(
                    Role,
                    [new Subscript(range.First(), range.Count() == 1 ? null : (Arith)range.Last())]
                )),
        ];
        string text = string.Join(", ", members);
        if (_groups.Find(group => string.Join(", ", group.Members) == text) is not { } found)
        {
            _groups.Add(found = new Group(Fresh("Group"), members));
        }

        return new RoleReference(found.Name, []);
    }

    /// <summary>
    /// A name for a counter, unlike those of the constants and of the counters in scope. A description in words makes
    /// no name.
    /// </summary>
    public string Counter(string wanted, IEnumerable<string> inScope) =>
        Spelling.Fresh(wanted.Contains(' ', StringComparison.Ordinal) ? "k" : wanted, name =>
            _taken.Contains(name) || inScope.Contains(name)
        );

    /// <summary>
    /// Puts the C variable that held a value in place of its formula, and C's counters in place of counts of passes.
    /// </summary>
    private sealed class Speller(CommTree tree) : Substitution
    {
        private readonly Dictionary<Term, Term> _spelled = [];

        protected override Term? Rewrite(Term term)
        {
            Term Named(string name, long shift = 0) =>
                _spelled.TryGetValue(term, out Term? known)
                    ? known
                    : _spelled[term] =
                        Term.Variable(new Symbol(SymbolKind.Variable, name) { IsReal = term.IsReal }) - shift;
            if (
                term is { Op: Op.Variable, Symbol.Kind: SymbolKind.Counter }
                && tree.Nodes.OfType<Iteration>().FirstOrDefault(loop => loop.Counter == term)
                    is { Index: { } index } loop
            )
            {
                return Named(index.Name, FirstOf(loop));
            }

            return
                term.Op is not (Op.Variable or Op.Decision or Op.Sum) && tree.Names.TryGetValue(term, out string? name)
                ? Named(name)
                : null;
        }
    }
}

using System.Runtime.CompilerServices;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Engine.Scripts;

/// <summary>A tree laid out as numbered lines, so that a rank's place in it is one integer.</summary>
internal sealed class Script
{
    private static readonly ConditionalWeakTable<CommTree, Script> s_made = [];

    private readonly List<Line> _lines = [];
    private readonly List<Loop> _loops = [];
    private readonly HashSet<Term> _steering = [];
    private readonly HashSet<Term> _inspected = [];
    private readonly HashSet<long> _cancelled = [];

    private Script(CommTree tree)
    {
        Tree = tree;
        Add(tree.Root, null, null);
        Lines = [.. _lines];
        Sends = [.. _lines.Where(line => line.Node is Post { IsSend: true })];
        TracksOrder = _lines.Exists(line =>
            line.Node is Epoch or Post { Kind: PostKind.ReadySend } or Post { Staging: not null }
        );
        EmptiesBuffer = _lines.Exists(line => line.Node is Wait { EmptiesBuffer: true });
        Lifetimes = new Lifetimes(Lines);
        Thresholds = new Thresholds(Lines);
        FindSteering();
        _loops.ForEach(Classify);
    }

    public CommTree Tree { get; }

    public Line[] Lines { get; }

    public Line[] Sends { get; }

    /// <summary>
    /// Whether some check asks what has happened before what, as those of windows and ready sends do.
    /// </summary>
    public bool TracksOrder { get; }

    /// <summary>Whether a rank may wait for its buffered messages to leave.</summary>
    public bool EmptiesBuffer { get; }

    public Lifetimes Lifetimes { get; }

    public Thresholds Thresholds { get; }

    public static Script Of(CommTree tree) => s_made.GetValue(tree, each => new Script(each));

    /// <summary>The forms that a condition tests.</summary>
    public static IEnumerable<Term> FormsOf(Term condition) =>
        condition.Subterms(each => each.Op == Op.Decision).Select(each => each.Args[0]).Distinct();

    /// <summary>
    /// Whether a variable can reach a guard, a peer, a message's data or the address of a shared buffer.
    /// </summary>
    public bool Steers(Term variable) => _steering.Contains(variable);

    /// <summary>Whether a variable is used other than as a whole peer or in a check of one.</summary>
    public bool IsInspected(Term variable) => _inspected.Contains(variable);

    public bool MayBeCancelled(Post post) =>
        !post.IsBlocking
        && _cancelled.Count > 0
        && (post.Request.Op != Op.Handle || _cancelled.Contains(post.Request.Value) || _cancelled.Contains(-1));

    private static bool IsKnown(Term term) => term is not { Op: Op.Apply, Symbol.Kind: not SymbolKind.Function };

    private static Term? AbortCondition(Node node) =>
        node switch
        {
            When guard => AbortCondition(guard.Body) is { } inner ? Term.And(guard.Condition, inner) : null,
            Sequence sequence => sequence.Items.Aggregate<Node, Term?>(Term.False, (any, item) =>
                any is not null && AbortCondition(item) is { } own ? Term.Or(any, own) : null
            ),
            Exit { Kind: ExitKind.Abort } => Term.True,
            Touch or Check { OnlyIfKnown: true } => Term.False,
            _ => null,
        };

    private Line Add(LineKind kind, Node node, Loop? loop, Line? guard, Term? condition = null)
    {
        _lines.Add(new Line(_lines.Count, kind, node, loop, guard) { Condition = condition ?? Term.True });
        return _lines[^1];
    }

    private void Add(Node node, Loop? loop, Line? guard)
    {
        switch (node)
        {
            case Sequence sequence:
                foreach (Node item in sequence.Items)
                {
                    Add(item, loop, guard);
                }

                break;
            case When block:
                Line line = Add(LineKind.Guard, node, loop, guard, block.Condition);
                Add(block.Body, loop, line);
                (line.Target, line.Aborts) = (_lines.Count, AbortCondition(block));
                break;
            case Iteration iteration:
                AddLoop(new Loop(iteration, loop, _lines.Count), guard);
                break;
            default:
                Add(LineKind.Leaf, node, loop, guard);
                List<Term> handles = node is Cancel cancel
                    ? cancel.Request.Subterms(_ => true).FindAll(each => each.Op is Op.Handle or Op.Variable)
                    : [];
                _cancelled.UnionWith(
                    handles
                        .Where(each => each.Op == Op.Handle || each.Symbol.Kind == SymbolKind.Variable)
                        .Select(each => each.Op == Op.Handle ? each.Value : -1)
                );
                break;
        }
    }

    private void AddLoop(Loop loop, Line? guard)
    {
        _loops.Add(loop);
        Add(LineKind.Enter, loop.Node, loop, guard);
        Add(LineKind.Head, loop.Node, loop, guard);
        Line? test = loop.Node is Foreach ? Add(LineKind.Test, loop.Node, loop, guard, loop.Test) : null;
        Add(loop.Node.Body, loop, guard);
        test ??= Add(LineKind.Test, loop.Node, loop, guard, loop.Test);
        loop.End = Add(LineKind.Next, loop.Node, loop, guard).Index;
        (test.Target, test.EndsLoop) = (loop.End + 1, true);
    }

    private void FindSteering()
    {
        var carried = _loops.SelectMany(loop => loop.Node.Carried).ToDictionary(each => each.Variable);
        void Mark(IEnumerable<Term> roots, HashSet<Term> marked)
        {
            var work = new Stack<Term>(roots);
            while (work.TryPop(out Term? term))
            {
                foreach (Term part in term.Subterms(each => each.Has(Traits.Variable), marked))
                {
                    if (carried.TryGetValue(part, out Carried? each))
                    {
                        work.Push(each.Initial);
                        work.Push(each.Next);
                    }
                }
            }
        }

        IEnumerable<Term> payloads = _lines.SelectMany(line =>
            (line.Node as Posting)?.Payload.Values ?? Enumerable.Empty<Term>()
        );

        // Whether two accesses race hangs on their addresses.
        payloads = payloads.Concat(
            _lines.SelectMany(line =>
                line.Node is Touch or RemoteAccess ? line.Node.Details
                : line.Node is Posting { IsBlocking: false } node
                    ? [node.Sent?.Address ?? Term.Zero, node.Received?.Address ?? Term.Zero]
                : []
            )
        );
        Mark(_lines.SelectMany(line => line.Node.Steering).Concat(payloads), _steering);
        IEnumerable<Term> steering = _lines
            .Where(line => line.Node is not Check)
            .SelectMany(line =>
                line.Node.Steering.Where(term => term.Op != Op.Variable || term != (line.Node as Post)?.Peer)
            );
        Mark(steering.Concat(payloads), _inspected);
    }

    private void Classify(Loop loop)
    {
        HashSet<Term> tests = [.. FormsOf(loop.Test)];
        HashSet<Term> own = [loop.Counter, .. loop.Node.Carried.Select(each => each.Variable)];
        var seen = new HashSet<Term>();
        bool Varies(Term term) =>
            term.Subterms(each => each.Id >= loop.Counter.Id && each.Has(Traits.Variable) && IsKnown(each), seen)
                .Exists(own.Contains);
        foreach (Line line in _lines.Take((loop.Start + 1)..loop.End))
        {
            loop.Polls |= line.Node is Wait { IsPoll: true } or Probe { IsPoll: true };
            line.EndsLoop |=
                line.Kind == LineKind.Guard
                && line.Loop == loop
                && loop.Node is Repeat
                && FormsOf(line.Condition).Any(tests.Contains);
            if (
                line.Node is Post { Peer: var peer }
                    ? Varies(peer)
                    : line.Node is Collective { Root: { } root } && Varies(root)
            )
            {
                loop.Variation = Variation.Peers;
            }
        }

        bool guards = _lines
            .Take((loop.Start + 1)..loop.End)
            .Where(line => line.Aborts is null)
            .SelectMany(line => FormsOf(line.Condition))
            .Any(form => !tests.Contains(form) && Varies(form));
        if (guards && loop.Variation == Variation.None)
        {
            loop.Variation = Variation.Guards;
        }
    }
}

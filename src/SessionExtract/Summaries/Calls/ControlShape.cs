namespace SessionExtract.Summaries.Calls;

/// <summary>
/// Which branches decide whether a block runs. Paths that can only abort do not count: they end the job, and keep
/// nobody waiting.
/// </summary>
internal sealed class ControlShape
{
    private const int Unseen = -1;

    private readonly int _exit;
    private readonly int[][] _live;
    private readonly int[] _join;

    /// <param name="successors">By block, where control can really go.</param>
    /// <param name="matters">Whether a path that gets to a block counts, wherever it goes from there.</param>
    public ControlShape(int[][] successors, Func<int, bool> matters)
    {
        _exit = successors.Length;
        Successors = successors;
        Order = [.. PostOrder(successors, [0]).AsEnumerable().Reverse()];
        Predecessors = Reversed(successors, Order);
        HashSet<int> live = [.. PostOrder(Predecessors, Order.Where(matters))];
        _live = [.. successors.Select(next => next.Where(live.Contains).Distinct().ToArray()), []];
        _join = PostDominators([.. Order.Where(live.Contains)]);
        Deciders = [.. successors.Select(_ => new List<int>())];
        Decided = [.. successors.Select(_ => new List<int>())];
        foreach (int branch in Order.Where(block => _live[block].Length > 1))
        {
            foreach (int block in _live[branch].SelectMany(arm => Chain(arm, _join[branch])))
            {
                Deciders[block].Add(branch);
                Decided[branch].Add(block);
            }
        }
    }

    public int[][] Successors { get; }

    public int[][] Predecessors { get; }

    /// <summary>The reachable blocks, in reverse postorder.</summary>
    public int[] Order { get; }

    /// <summary>By block, the branches that decide directly whether it runs.</summary>
    public List<int>[] Deciders { get; }

    /// <summary>The inverse of <see cref="Deciders"/>.</summary>
    public List<int>[] Decided { get; }

    /// <summary>The blocks that every path from the entry goes through.</summary>
    public IEnumerable<int> Spine => Chain(0, _exit);

    /// <summary>Whether every path goes through a block, and no loop leads back to it.</summary>
    public bool IsPassedOnce(int block) =>
        Spine.Contains(block) && !PostOrder(Successors, Successors[block]).Contains(block);

    /// <summary>The blocks that every path goes through from one arm of a branch to where the arms meet.</summary>
    public IEnumerable<int> SpineOf(int branch, int arm) => Chain(Successors[branch][arm], _join[branch]);

    /// <summary>All blocks that one arm of a branch can get to before the arms meet.</summary>
    public List<int> Arm(int branch, int arm)
    {
        List<int> blocks = [];
        HashSet<int> seen = [_join[branch], _exit];
        Stack<int> open = new([Successors[branch][arm]]);
        while (open.TryPop(out int block))
        {
            if (seen.Add(block))
            {
                blocks.Add(block);
                Array.ForEach(block == branch ? [] : _live[block], open.Push);
            }
        }

        blocks.Sort();
        return blocks;
    }

    /// <summary>The branches that decide, directly or not, whether one of these blocks runs.</summary>
    public HashSet<int> DecidersOf(IEnumerable<int> blocks)
    {
        HashSet<int> found = [];
        Stack<int> open = new(blocks);
        while (open.TryPop(out int block))
        {
            foreach (int branch in Deciders[block].Where(found.Add))
            {
                open.Push(branch);
            }
        }

        return found;
    }

    private static List<int> PostOrder(int[][] edges, IEnumerable<int> starts, bool[]? seen = null)
    {
        List<int> order = [];
        seen ??= new bool[edges.Length];
        Stack<(int Node, int Next)> path = [];
        foreach (int start in starts.Where(start => !seen[start]))
        {
            seen[start] = true;
            path.Push((start, edges[start].Length - 1));
            while (path.TryPop(out (int Node, int Next) top))
            {
                if (top.Next < 0)
                {
                    order.Add(top.Node);
                    continue;
                }

                // The last successor goes first, which puts the body of a loop before what follows it.
                path.Push((top.Node, top.Next - 1));
                int next = edges[top.Node][top.Next];
                if (!seen[next])
                {
                    seen[next] = true;
                    path.Push((next, edges[next].Length - 1));
                }
            }
        }

        return order;
    }

    private static int[][] Reversed(int[][] edges, IEnumerable<int> nodes)
    {
        List<int>[] sources = [.. edges.Select(_ => new List<int>())];
        foreach (int node in nodes)
        {
            Array.ForEach(edges[node], next => sources[next].Add(node));
        }

        return [.. sources.Select(list => list.ToArray())];
    }

    private IEnumerable<int> Chain(int from, int until)
    {
        for (int block = from; block != until && block != _exit && block != Unseen; block = _join[block])
        {
            yield return block;
        }
    }

    /// <summary>Cooper, Harvey and Kennedy's algorithm, on the reversed graph.</summary>
    private int[] PostDominators(int[] blocks)
    {
        int[][] before = Reversed(_live, blocks);
        bool[] seen = new bool[_exit + 1];
        List<int> order = [];
        HashSet<int> last = [];

        // A loop without an end is taken to end at its last block.
        foreach (int block in blocks.Where(block => _live[block].Length == 0).Concat(blocks.Reverse()))
        {
            if (!seen[block])
            {
                last.Add(block);
                order.AddRange(PostOrder(before, [block], seen));
            }
        }

        order.Add(_exit);
        int[] place = new int[_exit + 1];
        int[] join = [.. Enumerable.Repeat(Unseen, _exit), _exit];
        foreach ((int index, int block) in order.Index())
        {
            place[block] = index;
        }

        int Meet(int a, int b)
        {
            while (a != b)
            {
                (a, b) = place[a] < place[b] ? (join[a], b) : (a, join[b]);
            }

            return a;
        }

        for (bool changed = true; changed; )
        {
            changed = false;
            for (int i = order.Count - 2; i >= 0; i--)
            {
                int block = order[i];
                int meet = last.Contains(block)
                    ? _exit
                    : _live[block].Where(next => join[next] != Unseen).Aggregate(Meet);
                changed |= meet != join[block];
                join[block] = meet;
            }
        }

        return join;
    }
}

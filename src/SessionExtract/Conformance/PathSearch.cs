using SessionExtract.Limits;
using SessionExtract.Pabble;
using SessionExtract.Terms;

namespace SessionExtract.Conformance;

/// <summary>
/// Searches for a path through a protocol whose interactions are those of one run. It backtracks over the branches
/// of choices and over the values of constants, which stay intervals until a statement needs more.
/// </summary>
internal sealed class PathSearch(Instance instance, History history, EarlyExits earlyExits)
{
    private readonly InteractionMatcher _matcher = new(instance.Protocol, history);
    private readonly Stack<(PathState State, int Mark)> _untried = new();
    private readonly HashSet<ulong> _seen = [];
    private readonly Dictionary<Statement, string[]> _names = new(ReferenceEqualityComparer.Instance);
    private readonly int _mostValues = Math.Max(2 * history.Size, ProtocolLimits.LeastValuesTried);
    private long _steps = ProtocolLimits.ReplaySteps(history.Size, history.EndCount);
    private Statement? _last;

    /// <summary>Where the path that got furthest left the run.</summary>
    public Departure? Furthest { get; private set; }

    /// <summary>Whether there is such a path; null if the search ran out of steps.</summary>
    public bool? Run()
    {
        ImmutableDictionary<string, ConstantRange> open = instance
            .Protocol.Constants.Where(constant => !instance.Values.ContainsKey(constant.Name))
            .ToImmutableDictionary(
                constant => constant.Name,
                constant => new ConstantRange(constant.Low, constant.Highest)
            );
        _untried.Push((new PathState(new BlockCursor(null, null, instance.Protocol.Body, instance, 0), open), 0));
        while (_untried.TryPop(out (PathState State, int Mark) next))
        {
            _matcher.Rewind(next.Mark);
            for (PathState? state = next.State; state is not null; state = Step(state))
            {
                if (--_steps < 0)
                {
                    return null;
                }

                // A run that got stuck behind a hole need only be the start of a path.
                if (
                    (state.Frame is null || history.Run.IsPartial)
                    && _matcher.Progress.IsFinished
                    && HasAllEarlyExits(state)
                )
                {
                    return true;
                }
            }

            TermStore.Current.Spend(1);
        }

        return false;
    }

    private bool HasAllEarlyExits(PathState state) =>
        earlyExits.IsLenient
        || (
            state.EarlyExits.Union(earlyExits.Optional).Count == earlyExits.OfLiteralCounts.Count
            && state.Matched == earlyExits.Series.Length
        );

    private PathState? Step(PathState state)
    {
        if (state.Frame is not { } frame)
        {
            return Fail(_last, () => (null, Array.Find(history.Interactions, each => !_matcher.Progress.IsDone(each))));
        }

        if (frame.Index == frame.Block.Statements.Length)
        {
            return frame.Owner is ForeachStatement loop
                ? Pass(
                    state with
                    {
                        Frame = frame.Parent,
                    },
                    loop,
                    frame.Counter + 1,
                    frame.Mark < _matcher.Progress.Count ? 0 : frame.Idle + 1
                )
                : state with
                {
                    Frame = frame.Parent,
                };
        }

        Statement statement = frame.Block.Statements[frame.Index];
        if (Unsettled(statement, state) is { } name)
        {
            ConstantRange values = state.Open[name];
            int tried = values.Tried + 1;
            PathState? higher =
                tried < _mostValues ? state.Narrow(name, new(values.Low + 1, values.High, tried)) : null;
            return Fork(state.Narrow(name, new(values.Low, values.Low)), higher);
        }

        BlockCursor after = frame with { Index = frame.Index + 1 };
        PathState Enter(Block block, int branch) =>
            state with
            {
                Frame = new BlockCursor(after, statement, block, frame.Scope, Hashing.Mix(after.Hash, branch)),
            };
        switch (statement)
        {
            case MessageStatement or ParStatement when IsPlain(statement, state):
                _last = statement;
                return Interleave(statement, ScopeOf(statement, state)) is { } unmet
                    ? Fail(unmet.Statement, () => (unmet, _matcher.Instead(unmet)))
                    : state with
                    {
                        Frame = after,
                    };
            case ForeachStatement loop:
                return Pass(
                    state with
                    {
                        Frame = after,
                    },
                    loop,
                    ScopeOf(loop, state).Evaluate(loop.Low, loop.Position),
                    0
                );
            case ChoiceStatement choice:
                // Branches that do something come first: they fail at once if they are wrong.
                return !IsNew(state)
                    ? null
                    : Fork([
                        .. choice
                            .Branches.Index()
                            .OrderBy(each => each.Item.Statements.IsEmpty)
                            .Select(each => Enter(each.Item, each.Index)),
                    ]);
            case ParStatement par:
                // Branches with choices in them are not interleaved.
                return Fork(Enter(Join(par.Branches), 0), Enter(Join(par.Branches.Reverse()), 1));
            case RecStatement rec:
                return Enter(rec.Body, 0);
            case ContinueStatement jump:
                BlockCursor? target = frame;
                while (target is not null && (target.Owner as RecStatement)?.Label != jump.Label)
                {
                    target = target.Parent;
                }

                return target is null
                        ? throw instance.Protocol.Error(
                            jump.Position,
                            $"there is no 'rec {jump.Label}' round this 'continue'"
                        )
                    : IsNew(state) ? state with { Frame = target with { Index = 0 } }
                    : null;
            default:
                throw instance.Protocol.Error(
                    statement.Position,
                    "expected a global protocol, found a statement of a local one"
                );
        }
    }

    private static Block Join(IEnumerable<Block> blocks) => new([.. blocks.SelectMany(block => block.Statements)]);

    // Starts the pass with this counter, or leaves the loop. The state stands after the loop.
    private PathState? Pass(PathState state, ForeachStatement loop, long counter, int idle)
    {
        BlockCursor after = state.Frame!;
        Instance scope = ScopeOf(loop, state);
        PathState Inside(PathState outside) =>
            outside with
            {
                Frame = new BlockCursor(
                    after,
                    loop,
                    loop.Body,
                    after.Scope.With(loop.Counter, counter),
                    Hashing.Mix(after.Hash, counter)
                )
                {
                    Counter = counter,
                    Idle = idle,
                    Mark = _matcher.Progress.Count,
                },
            };

        _last = loop;
        if (Array.Find(NamesOf(loop), name => state.IsOpen(name)) is not { } bound)
        {
            long high = scope.Evaluate(loop.High, loop.Position);
            long start = scope.Evaluate(loop.Low, loop.Position);
            var cut = new EarlyExit(high - start + 1, counter - start);
            return counter > high ? state
                : earlyExits.IsLenient && counter > start ? Fork(idle > _mostValues ? null : Inside(state), state)
                : Fork(
                    state.Matched < earlyExits.Series.Length && earlyExits.Series[state.Matched] == cut
                        ? state with
                        {
                            Matched = state.Matched + 1,
                        }
                        : null,
                    earlyExits.OfLiteralCounts.Contains(cut)
                        ? state with
                        {
                            EarlyExits = state.EarlyExits.Add(cut),
                        }
                        : null,
                    Inside(state)
                );
        }

        // The values of the constant that allow this pass lie on one side of a point, found by bisection.
        bool Allows(long value) =>
            loop.High.Evaluate(scope.With(bound, value).Values) is not { } high || counter <= high;
        (long low, long top, _) = state.Open[bound];
        bool atLow = Allows(low);
        (long same, long other) = (low, top + 1);
        while (other - same > 1)
        {
            long middle = same + ((other - same) / 2);
            (same, other) = Allows(middle) == atLow ? (middle, other) : (same, middle);
        }

        PathState? below = state.Narrow(bound, new(low, same));
        PathState? above = other > top ? null : state.Narrow(bound, new(other, top));
        (PathState? going, PathState? leaving) = atLow ? (below, above) : (above, below);
        going = going is null || idle > _mostValues ? null : Inside(going);
        return idle == 0 ? Fork(going, leaving) : Fork(leaving, going);
    }

    // Takes the interactions of a statement, with the branches of a 'par' interleaved. Returns an expectation that is
    // not met.
    private Expectation? Interleave(Statement statement, Instance scope)
    {
        if (statement is MessageStatement message)
        {
            List<Expectation> expectations = _matcher.Expectations(message, scope);
            _matcher.Drain(expectations);
            return expectations.Count == 0 ? null : expectations.MinBy(expectation => expectation.Sender);
        }

        List<Queue<List<Expectation>>> threads =
        [
            .. statement.Blocks.Select(block => new Queue<List<Expectation>>(Expand(block, scope))),
        ];
        for (int before = -1; before < _matcher.Progress.Count; )
        {
            before = _matcher.Progress.Count;
            foreach (Queue<List<Expectation>> thread in threads)
            {
                for (; thread.TryPeek(out List<Expectation>? expectations); thread.Dequeue())
                {
                    _matcher.Drain(expectations);
                    if (expectations.Count > 0)
                    {
                        break;
                    }
                }
            }
        }

        return threads.Find(thread => thread.Count > 0)?.Peek()[0];
    }

    private IEnumerable<List<Expectation>> Expand(Block block, Instance scope)
    {
        foreach (Statement statement in block.Statements)
        {
            if (statement is not ForeachStatement loop)
            {
                yield return _matcher.Expectations((MessageStatement)statement, scope);
                continue;
            }

            for (
                long i = scope.Evaluate(loop.Low, loop.Position), high = scope.Evaluate(loop.High, loop.Position);
                i <= high && --_steps >= 0;
                i++
            )
            {
                foreach (List<Expectation> expectations in Expand(loop.Body, scope.With(loop.Counter, i)))
                {
                    yield return expectations;
                }
            }
        }
    }

    private bool IsPlain(Statement statement, PathState state) =>
        statement
            .Blocks.SelectMany(block => block.Descendants())
            .All(inner => inner is MessageStatement or ForeachStatement && !NamesOf(inner).Any(state.Open.ContainsKey));

    // A constant that must have one value before the statement can run. The upper bound of a loop may keep one open.
    private string? Unsettled(Statement statement, PathState state)
    {
        string[] open = state.Open.IsEmpty ? [] : Array.FindAll(NamesOf(statement), state.IsOpen);
        return
            open is [var only]
            && statement is ForeachStatement loop
            && !loop.Low.Names().Contains(only)
            && !loop.High.Parts().Any(part => part is Arith.Infix { Operator: ArithOperator.Remainder })
            ? null
            : open.FirstOrDefault();
    }

    private Instance ScopeOf(Statement statement, PathState state) =>
        state.Open.IsEmpty
            ? state.Frame!.Scope
            : NamesOf(statement)
                .Where(state.Open.ContainsKey)
                .Aggregate(state.Frame!.Scope, (scope, name) => scope.With(name, state.Open[name].Low));

    private string[] NamesOf(Statement statement)
    {
        IEnumerable<string> Of(RoleReference participant) =>
            (instance.Protocol.FindGroup(participant.Name)?.Members ?? [participant]).SelectMany(member =>
                member.Names()
            );
        return _names.TryGetValue(statement, out string[]? known)
            ? known
            : _names[statement] = statement switch
            {
                MessageStatement message => [.. Of(message.From).Union(Of(message.To))],
                ForeachStatement loop => [.. loop.Low.Names().Union(loop.High.Names())],
                _ => [],
            };
    }

    private bool IsNew(PathState state)
    {
        ulong hash = Hashing.Mix(
            Hashing.Mix(state.Frame!.Hash, _matcher.Progress.Hash),
            ((long)state.Matched << 32) + state.EarlyExits.Count
        );
        foreach (Constant constant in instance.Protocol.Constants)
        {
            if (state.Open.TryGetValue(constant.Name, out ConstantRange values))
            {
                hash = Hashing.Mix(Hashing.Mix(hash, values.Low), values.High);
            }
        }

        return _seen.Add(hash);
    }

    // Goes on with the first way, and keeps the others for later.
    private PathState? Fork(params PathState?[] ways)
    {
        PathState? first = null;
        for (int i = ways.Length - 1; i >= 0; i--)
        {
            if (ways[i] is not null && first is not null)
            {
                _untried.Push((first, _matcher.Progress.Count));
            }

            first = ways[i] ?? first;
        }

        return first;
    }

    private PathState? Fail(Statement? statement, Func<(Expectation? Expected, Interaction? Found)> describe)
    {
        int reached = _matcher.Progress.Count;
        if (Furthest is null || reached > Furthest.Reached || (reached == Furthest.Reached && !Furthest.IsNear))
        {
            (Expectation? expected, Interaction? found) = describe();
            var departure = new Departure(history, statement, expected, found, reached);
            if (reached != Furthest?.Reached || departure.IsNear)
            {
                Furthest = departure;
            }
        }

        return null;
    }

    /// <summary>
    /// The values that a constant can still have, after <paramref name="Tried"/> lower ones were tried singly.
    /// </summary>
    private readonly record struct ConstantRange(long Low, long High, int Tried = 0);

    /// <summary>A place in a block, which is part of <paramref name="Owner"/>, and where to go on after it.</summary>
    private sealed record BlockCursor(BlockCursor? Parent, Statement? Owner, Block Block, Instance Scope, ulong Path)
    {
        public int Index { get; init; }

        public long Counter { get; init; }

        /// <summary>How many passes before this one did nothing.</summary>
        public int Idle { get; init; }

        public int Mark { get; init; }

        public ulong Hash => Hashing.Mix(Path, Index);
    }

    private sealed record PathState(BlockCursor? Frame, ImmutableDictionary<string, ConstantRange> Open)
    {
        /// <summary>Those of the earlyExits that the path has used.</summary>
        public ImmutableHashSet<EarlyExit> EarlyExits { get; init; } = [];

        /// <summary>How many of the earlyExits's series it has used.</summary>
        public int Matched { get; init; }

        public bool IsOpen(string name) => Open.TryGetValue(name, out ConstantRange values) && values.Low < values.High;

        public PathState Narrow(string name, ConstantRange values) => this with { Open = Open.SetItem(name, values) };
    }
}

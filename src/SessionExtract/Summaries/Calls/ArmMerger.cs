using SessionExtract.Ir;

namespace SessionExtract.Summaries.Calls;

/// <summary>
/// Rewrites <c>if (c) { A; f(); B } else { C; f(); D }</c>, where <c>f</c> shares data between ranks, as
/// <c>t = c; if (t) A else C; f(); if (t) B else D</c>. Each rank does what it did before, but now all of them are seen
/// to get the data from one call.
/// </summary>
internal sealed class ArmMerger
{
    private readonly ICallTable _table;
    private readonly FunctionBody _body;
    private readonly ControlShape _shape;
    private readonly HashSet<int> _deciders;
    private readonly List<BasicBlock> _blocks;
    private readonly List<Register> _registers;
    private readonly Dictionary<SourceSpan, SourceSpan> _twins;

    /// <summary>By original block, the copy that ends as it did.</summary>
    private readonly BasicBlock[] _ends;

    private ArmMerger(FunctionBody body, ICallTable table, Dictionary<SourceSpan, SourceSpan> twins)
    {
        (_body, _table, _twins, _registers) = (body, table, twins, [.. body.Registers]);
        int[][] successors =
        [
            .. body.Blocks.Select(block =>
                Stops(block) ? [] : Operands.Successors(block).Select(next => next.Index).ToArray()
            ),
        ];
        _shape = new ControlShape(successors, block =>
            Collectives(block).Any() || (body.Blocks[block].Terminator is Return && !Stops(body.Blocks[block]))
        );
        _deciders = _shape.DecidersOf(_shape.Order.Where(block => Collectives(block).Any()));
        _ends = [.. body.Blocks.Select(block => new BasicBlock { Index = block.Index })];
        _blocks = [.. _ends];
        foreach (BasicBlock block in body.Blocks)
        {
            _ends[block.Index].Instructions.AddRange(block.Instructions);
            _ends[block.Index].Terminator = block.Terminator switch
            {
                Jump jump => jump with { Target = _ends[jump.Target.Index] },
                Branch branch => branch with { Then = _ends[branch.Then.Index], Else = _ends[branch.Else.Index] },
                var other => other,
            };
        }
    }

    /// <summary>The body itself, if there is nothing to merge.</summary>
    /// <param name="twins">Takes, for the place of each call that is dropped, that of the call which is kept.</param>
    public static FunctionBody Merge(FunctionBody body, ICallTable table, Dictionary<SourceSpan, SourceSpan> twins) =>
        Operands.CallsIn(body).Count(call => Shares(EffectOf(call, table))) < 2
            ? body
            : new ArmMerger(body, table, twins).Merge();

    private static CallEffect? EffectOf(Call call, ICallTable table) =>
        call.Callee is FunctionAddress { Function: { Body: null } callee } ? table.EffectOf(callee) : null;

    private static bool Shares(CallEffect? effect) => effect?.Roles.Contains(ArgumentRole.Shared) == true;

    private bool Stops(BasicBlock block) =>
        block
            .Instructions.OfType<Call>()
            .Any(call =>
                call.Callee is FunctionAddress { Function.IsNoReturn: true }
                || EffectOf(call, _table)?.Result == ResultRole.Never
            );

    private IEnumerable<Call> Collectives(int block) =>
        _body.Blocks[block].Instructions.OfType<Call>().Where(call => EffectOf(call, _table)?.Collective is not null);

    private FunctionBody Merge()
    {
        HashSet<int> changed = [];
        foreach (int branch in _shape.Order.Where(block => _deciders.Contains(block) && !changed.Contains(block)))
        {
            if (
                HasClosedArms(branch)
                && Pairs(Stations(branch, 0), Stations(branch, 1)) is { } pairs
                && pairs.Exists(pair => pair.Then.Call is { } call && Shares(EffectOf(call, _table)))
            )
            {
                changed.UnionWith(_shape.Arm(branch, 0).Concat(_shape.Arm(branch, 1)));
                Merge(branch, pairs);
            }
        }

        return changed.Count == 0 ? _body : new FunctionBody(_body.Parameters, [.. _registers], [.. _blocks]);
    }

    /// <summary>Whether only its own side of the branch leads into each arm.</summary>
    private bool HasClosedArms(int branch) =>
        Enumerable
            .Range(0, 2)
            .All(arm =>
            {
                HashSet<int> blocks = [.. _shape.Arm(branch, arm)];
                return !blocks.Contains(branch)
                    && !blocks.Contains(_shape.Successors[branch][1 - arm])
                    && blocks.All(block =>
                        _shape.Predecessors[block].All(from => from == branch || blocks.Contains(from))
                    );
            });

    private List<Station> Stations(int branch, int arm) =>
        [
            .. _shape
                .SpineOf(branch, arm)
                .SelectMany(block =>
                    Collectives(block)
                        .Select(call => new Station(block, call))
                        .Concat(_deciders.Contains(block) ? [new Station(block, null)] : [])
                ),
        ];

    /// <summary>The stations that are written alike; null if the two rows are not of the same operations.</summary>
    private List<(Station Then, Station Else)>? Pairs(List<Station> then, List<Station> otherwise)
    {
        string? Operation(Station station) => station.Call is { } call ? EffectOf(call, _table)!.Collective : null;

        if (!then.Select(Operation).SequenceEqual(otherwise.Select(Operation)))
        {
            return null;
        }

        List<(Station, Station)> pairs = [];
        foreach ((Station first, Station second) in then.Zip(otherwise))
        {
            if (first.Call is { } call)
            {
                pairs.AddRange(AreAlike(call, second.Call!) ? [(first, second)] : []);
            }
            else if (
                Operands.AreAlike(ConditionOf(first), ConditionOf(second))
                && HasClosedArms(first.Block)
                && HasClosedArms(second.Block)
                && Pairs(Stations(first.Block, 0), Stations(second.Block, 0)) is { } ifTrue
                && Pairs(Stations(first.Block, 1), Stations(second.Block, 1)) is { } ifFalse
            )
            {
                pairs.AddRange([(first, second), .. ifTrue, .. ifFalse]);
            }
        }

        return pairs;
    }

    private Expr ConditionOf(Station station) => ((Branch)_body.Blocks[station.Block].Terminator).Condition;

    private static bool AreAlike(Call a, Call b) =>
        a.Callee == b.Callee
        && a.Span != b.Span
        && a.Arguments.Length == b.Arguments.Length
        && a.Arguments.Zip(b.Arguments)
            .All(pair =>
                pair.First.Target?.Name == pair.Second.Target?.Name
                && Operands.AreAlike(pair.First.Value, pair.Second.Value)
            );

    private void Merge(int block, List<(Station Then, Station Else)> pairs)
    {
        var branch = (Branch)_ends[block].Terminator;
        Register side = NewRegister(branch.Condition.Type);
        _ends[block].Instructions.Add(new Assign(side, branch.Condition, branch.Span));
        _ends[block].Terminator = branch = branch with { Condition = new Read(side) };
        BasicBlock Parting(BasicBlock then, BasicBlock otherwise) =>
            NewBlock(branch with { Then = then, Else = otherwise });

        foreach ((Station first, Station second) in pairs)
        {
            (BasicBlock one, BasicBlock other) = (_ends[first.Block], _ends[second.Block]);
            BasicBlock merged;
            if (first.Call is { } call)
            {
                Register? result = (call.Result ?? second.Call!.Result) is { } any ? NewRegister(any.Type) : null;
                merged = Parting(CutAt(first, result), CutAt(second, result));
                merged.Instructions.Add(call with { Result = result });
                _twins[second.Call!.Span] = call.Span;
            }
            else
            {
                (var test, var twin) = ((Branch)one.Terminator, (Branch)other.Terminator);
                merged = NewBlock(
                    test with
                    {
                        Then = Parting(test.Then, twin.Then),
                        Else = Parting(test.Else, twin.Else),
                    }
                );
            }

            one.Terminator = other.Terminator = new Jump(merged, SourceSpan.None);
        }
    }

    /// <summary>Takes a call out of its block, and moves what follows it to a new one.</summary>
    private BasicBlock CutAt(Station station, Register? result)
    {
        (BasicBlock head, Call call) = (_ends[station.Block], station.Call!);
        int index = head.Instructions.FindIndex(each => ReferenceEquals(each, call));
        BasicBlock tail = _ends[station.Block] = NewBlock(head.Terminator);
        tail.Instructions.AddRange(call.Result is { } own ? [new Assign(own, new Read(result!), call.Span)] : []);
        tail.Instructions.AddRange(head.Instructions.Skip(index + 1));
        head.Instructions.RemoveRange(index, head.Instructions.Count - index);
        return tail;
    }

    private BasicBlock NewBlock(Terminator terminator)
    {
        _blocks.Add(new BasicBlock { Index = _blocks.Count, Terminator = terminator });
        return _blocks[^1];
    }

    private Register NewRegister(Scalar type)
    {
        _registers.Add(new Register(_registers.Count, "", type));
        return _registers[^1];
    }

    /// <summary>
    /// A collective call that every path through an arm makes, or else a branch that decides on some.
    /// </summary>
    private sealed record Station(int Block, Call? Call);
}

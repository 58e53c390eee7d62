using SessionExtract.Ir;
using SessionExtract.Summaries.Calls;

namespace SessionExtract.Summaries.Pointers;

/// <summary>
/// What each pointer may point at, anywhere in a run: Andersen's analysis, with fields told apart. It finds the targets
/// of calls on the way.
/// </summary>
internal sealed class PointsTo
{
    private static readonly object s_loaded = new();

    private readonly ICallTable _table;
    private readonly CallGraph _graph;
    private readonly InclusionSolver _solver;
    private readonly LibraryPointers _library;
    private readonly Dictionary<MemoryCell, PointerSet> _addresses = [];
    private readonly Dictionary<(PointerSet, object), PointerSet> _derived = [];
    private readonly Dictionary<Field, TypeLeaf> _firstLeaves = new(ReferenceEqualityComparer.Instance);
    private readonly HashSet<(PointerSet, long)> _subscripted = [];
    private readonly HashSet<MemoryObject> _mixed = [];

    /// <summary>The addresses that are kept in memory as integers.</summary>
    private readonly PointerSet _numbered = new();

    public PointsTo(CallGraph graph, ICallTable table, StepCounter steps)
    {
        (_graph, _table) = (graph, table);
        _solver = new InclusionSolver(steps);
        Memory = new MemoryMap(table);
        _library = new LibraryPointers(this, _solver);
    }

    public MemoryMap Memory { get; }

    /// <summary>Lets a parameter of an entry point refer to a cell.</summary>
    public void Pass(Routine entry, Register parameter, MemoryCell target) => _solver.Add(Of(entry, parameter), target);

    public void Solve()
    {
        for (int next = 0; next < _graph.Routines.Count; )
        {
            for (; next < _graph.Routines.Count; next++)
            {
                Constrain(_graph.Routines[next]);
            }

            _solver.Solve();
        }
    }

    /// <summary>The cells that an expression may point at.</summary>
    public List<MemoryCell> Targets(Routine routine, Expr pointer)
    {
        PointerSet? set = Of(routine, pointer);
        _solver.Solve();
        return set?.Cells ?? [];
    }

    /// <summary>Null for a value that cannot be a pointer. Asking again gives the same set.</summary>
    public PointerSet? Of(Routine routine, Expr expr)
    {
        switch (expr)
        {
            case Read read:
                return CanPoint(read.Type) ? Of(routine, read.Register) : null;
            case AddressOf address:
                return Only(Memory.Of(address.Variable, routine));
            case FunctionAddress address:
                return Only(Memory.Of(address.Function));
            case Load load:
                PointerSet? from = Of(routine, load.Address);
                return load.Type == Scalar.Pointer ? Loaded(from) : null;
            case Member member:
                return Within(Of(routine, member.Base), FirstLeaf(member.Field));
            case Element element:
                return Subscripted(routine, element);
            case Cast cast:
                PointerSet? operand = Of(routine, cast.Operand);
                return cast is { Type: Scalar.Pointer, Operand: { Type: not Scalar.Pointer } and not IntLiteral }
                        ? Union(operand, _numbered)
                    : CanPoint(cast.Type) ? operand
                    : null;
            case Unary unary:
                Of(routine, unary.Operand);
                return null;
            case Binary binary:
                (PointerSet? left, PointerSet? right) = (Of(routine, binary.Left), Of(routine, binary.Right));
                return binary.Left.Type == Scalar.Pointer ? null
                    : binary.Op is BinaryOp.Add or BinaryOp.And or BinaryOp.Or ? Union(left, right)
                    : binary.Op is BinaryOp.Subtract or BinaryOp.ShiftLeft or BinaryOp.ShiftRight ? left
                    : null;
            case Conditional choice:
                Of(routine, choice.Condition);
                return Union(Of(routine, choice.Then), Of(routine, choice.Else));
            case Unmodelled other:
                return other.Operands.Aggregate((PointerSet?)null, (all, each) => Union(all, Of(routine, each)));
            default:
                return null;
        }
    }

    public static PointerSet Of(Routine routine, Register register) =>
        routine.Pointers[register.Index] ??= new PointerSet();

    public PointerSet? Loaded(PointerSet? address) => Derived(address, s_loaded, (cell, loaded) =>
        {
            _solver.Include(cell.Content, loaded);
            if (Memory.Behind(cell) is { } behind)
            {
                _solver.Add(cell.Content, behind);
            }
        });

    public void Store(PointerSet? address, PointerSet? value)
    {
        if (value is not null)
        {
            _solver.Watch(address, cell => _solver.Include(value, cell.Content));
        }
    }

    public PointerSet Only(MemoryCell cell)
    {
        if (!_addresses.TryGetValue(cell, out PointerSet? set))
        {
            _addresses[cell] = set = new PointerSet();
            _solver.Add(set, cell);
        }

        return set;
    }

    public MemoryCell VariadicsOf(Routine routine) =>
        (
            routine.Variadics ??= Memory.Add(
                new MemoryObject(MemoryKind.Local, "...", routine.Function.Span)
                {
                    Type = MemoryMap.Bytes,
                    Owner = routine,
                }
            )
        ).First;

    /// <summary>
    /// Lets a library call a function of the program, with any of <paramref name="arguments"/> for each parameter.
    /// </summary>
    public void CallBack(Routine routine, Call call, Function function, PointerSet arguments)
    {
        List<Callee> callees = routine.Targets[call];
        if (function.Body is not null && !callees.Exists(known => known.Function == function))
        {
            Routine callee = _graph.For(function, routine, call);
            callees.Add(new Callee(function, callee, null) { IsCallback = true });
            foreach (Register parameter in callee.Body.Parameters.Where(each => each.Type == Scalar.Pointer))
            {
                _solver.Include(arguments, Of(callee, parameter));
            }
        }
    }

    // An address may pass through integers to be aligned. In memory those are not told apart.
    private static bool CanPoint(Scalar type) => type is Scalar.Pointer or Scalar.I64 or Scalar.U64;

    private void Constrain(Routine routine)
    {
        routine.Parameters =
        [
            .. routine.Body.Parameters.Select(parameter =>
                Memory
                    .Add(
                        new MemoryObject(MemoryKind.Parameter, parameter.Name, routine.Function.Span)
                        {
                            Owner = routine,
                            Type = new ScalarType("", parameter.Type),
                        }
                    )
                    .First
            ),
        ];
        foreach (BasicBlock block in routine.Body.Blocks)
        {
            foreach (Instruction instruction in block.Instructions)
            {
                Constrain(routine, instruction);
            }

            if (block.Terminator is Branch branch)
            {
                Of(routine, branch.Condition);
            }
            else if (block.Terminator is Return { Value: { } value })
            {
                _solver.Include(Of(routine, value), routine.Returned);
            }
        }
    }

    private void Constrain(Routine routine, Instruction instruction)
    {
        switch (instruction)
        {
            case Assign assign when Of(routine, assign.Value) is { } value:
                _solver.Include(value, Of(routine, assign.Target));
                break;
            case Store store:
                (PointerSet? address, PointerSet? stored) = (Of(routine, store.Address), Of(routine, store.Value));
                Store(address, store.Value.Type == Scalar.Pointer ? stored : null);
                _solver.Include(store.Value.Type == Scalar.Pointer ? null : stored, _numbered);
                break;
            case Copy copy:
                (PointerSet? target, PointerSet? source) = (Of(routine, copy.Target), Of(routine, copy.Source));
                foreach (TypeLeaf leaf in Operands.Leaves(copy.Type))
                {
                    (PointerSet? to, PointerSet? from) = (Within(target, leaf), Within(source, leaf));
                    if (leaf.Type is not ScalarType { Scalar: not Scalar.Pointer })
                    {
                        Store(to, Loaded(from));
                    }
                }

                break;
            case Clear clear:
                PointerSet? cleared = Of(routine, clear.Target);
                Operands.Leaves(clear.Type).ToList().ForEach(leaf => Within(cleared, leaf));
                break;
            case Declare declare:
                Memory.Of(declare.Variable, routine);
                break;
            case Call call:
                routine.Targets[call] = [];
                PointerSet?[] arguments = [.. call.Arguments.Select(argument => Of(routine, argument.Value))];
                if (call.Callee is FunctionAddress direct)
                {
                    Connect(routine, call, direct.Function, arguments);
                    break;
                }

                _solver.Watch(Of(routine, call.Callee), cell =>
                {
                    if (cell.Object.Function is { } function && !(function.Body?.Parameters.Length > arguments.Length))
                    {
                        Connect(routine, call, function, arguments);
                    }
                    else if (cell.Object.Kind is MemoryKind.Outside or MemoryKind.Foreign)
                    {
                        ConnectUnknown(routine, call, arguments);
                    }
                });
                break;
        }
    }

    private void ConnectUnknown(Routine routine, Call call, PointerSet?[] arguments)
    {
        string name = Operands.PlaceName(call.Callee);
        if (!routine.Targets[call].Exists(known => known.Function.Name == name))
        {
            Connect(routine, call, new Function(name, call.Span), arguments);
        }
    }

    private void Connect(Routine routine, Call call, Function function, PointerSet?[] arguments)
    {
        if (function.Body is null)
        {
            CallEffect effect = _table.EffectOf(function) ?? LibraryPointers.Unknown;
            routine.Targets[call].Add(new Callee(function, null, effect));
            _library.Constrain(routine, call, function, effect, arguments);
            return;
        }

        Routine callee = _graph.For(function, routine, call);
        routine.Targets[call].Add(new Callee(function, callee, null));
        for (int i = 0; i < arguments.Length; i++)
        {
            if (arguments[i] is not null)
            {
                bool isDeclared = i < callee.Body.Parameters.Length;
                _solver.Include(
                    arguments[i],
                    isDeclared ? Of(callee, callee.Body.Parameters[i]) : VariadicsOf(callee).Content
                );
            }
        }

        if (call.Result is { } result && CanPoint(result.Type))
        {
            _solver.Include(callee.Returned, Of(routine, result));
        }
    }

    private PointerSet? Subscripted(Routine routine, Element element)
    {
        Of(routine, element.Index);
        PointerSet? array = Of(routine, element.Base);
        long scale = element.Scale is IntLiteral literal ? Math.Abs(literal.Value) : int.MaxValue;
        if (
            array is not null
            && scale > 0
            && element.Index is not IntLiteral { Value: 0 }
            && _subscripted.Add((array, scale))
        )
        {
            _solver.Watch(array, cell => MemoryMap.Subscript(cell, scale));
        }

        if (
            element
            is { Scale: IntLiteral { Value: -1 } }
                or { Scale: IntLiteral { Value: 1 }, Index: IntLiteral { Value: < 0 } }
        )
        {
            _solver.Watch(array, MixFields);
        }

        return array;
    }

    // A step back from a field to what contains it, as in 'container_of', may lead to the pointers of any field.
    private void MixFields(MemoryCell cell)
    {
        if (!cell.IsInArray && _mixed.Add(cell.Object))
        {
            var all = new PointerSet();
            MemoryMap.Watch(cell.Object, each =>
            {
                _solver.Include(each.Content, all);
                _solver.Include(all, each.Content);
            });
        }
    }

    private TypeLeaf FirstLeaf(Field field)
    {
        if (!_firstLeaves.TryGetValue(field, out TypeLeaf? leaf))
        {
            _firstLeaves[field] = leaf = Operands.Leaves(new RecordType("", 0, IsUnion: false, [field])).First();
        }

        return leaf;
    }

    private PointerSet? Within(PointerSet? start, TypeLeaf leaf) =>
        Derived(start, (leaf.Offset, leaf.Strides.Sum()), (cell, within) =>
        {
            if (Memory.At(cell, leaf) is { } found)
            {
                _solver.Add(within, found);
            }
        });

    private PointerSet? Derived(PointerSet? source, object how, Action<MemoryCell, PointerSet> extend)
    {
        if (source is null)
        {
            return null;
        }

        if (_derived.TryGetValue((source, how), out PointerSet? known))
        {
            return known;
        }

        PointerSet derived = _derived[(source, how)] = new PointerSet();
        _solver.Watch(source, cell => extend(cell, derived));
        return derived;
    }

    private PointerSet? Union(PointerSet? left, PointerSet? right)
    {
        if (left is null || right is null || left == right)
        {
            return left ?? right;
        }

        if (!_derived.TryGetValue((left, right), out PointerSet? both))
        {
            _derived[(left, right)] = both = new PointerSet();
            _solver.Include(left, both);
            _solver.Include(right, both);
        }

        return both;
    }
}

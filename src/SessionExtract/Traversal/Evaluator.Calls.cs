using SessionExtract.Ir;
using SessionExtract.Terms;
using SessionExtract.Traversal.Control;
using SessionExtract.Traversal.Library;
using SessionExtract.Traversal.Memory;
using SessionExtract.Traversal.MpiCalls;
using SessionExtract.Trees;

namespace SessionExtract.Traversal;

// Calls: a function with a body is evaluated in place, one with a model by that, and any other is approximated.
internal sealed partial class Evaluator
{
    private const int MostCallDepth = 2000;
    private const int MostUndecidedRecursions = 2;
    private const int MostUndecidedCommunicatingRecursions = 34;
    private const int MostFrames = 200_000;

    private readonly Dictionary<Function, FlowGraph> _graphs = [];
    private readonly HashSet<Function> _bottomless = [];
    private readonly Dictionary<Type, object> _modelStates = [];
    private int _frameCount;

    /// <summary>The variable arguments of the function that is running.</summary>
    public Term[] ExtraArguments => _frame.Extra;

    /// <summary>What a family of models keeps for the whole traversal. What depends on the path belongs in <see cref="Hidden"/> memory.</summary>
    public T StateOf<T>()
        where T : new() => (T)(_modelStates.GetValueOrDefault(typeof(T)) ?? (_modelStates[typeof(T)] = new T()));

    public Sequence RunProgram()
    {
        Function main = Program.Main;
        var start = new Call(null, new FunctionAddress(main), [], null, main.Span);
        Enter(new Frame(Program.Initializer, GraphOf(Program.Initializer), null, null), []);
        _frame = new Frame(main, GraphOf(main), null, null);
        var startUp = new Invocation(this, start, "main", []);
        Term[] arguments = LibraryModels.Start(startUp);
        Term status = Enter(_frame, arguments) ?? Term.Zero;
        if (IsAlive)
        {
            SourceSpan end = main.Body!.Blocks.Select(block => block.Terminator).OfType<Return>().LastOrDefault()?.Span
                ?? main.Span;
            LibraryModels.Finish(new Invocation(this, start with { Span = end }, "main", []), status);
        }

        return Walk.Gather(_walk.Output);
    }

    /// <summary>Calls through a pointer, on behalf of <paramref name="call"/>.</summary>
    public Term? Call(Call call, Term callee, Term[] arguments)
    {
        Term? result = null;
        void Dispatch(Place[] places, int at)
        {
            void One()
            {
                Term? value = places[at].Region?.Function is { } function
                    ? Invoke(call, function, arguments)
                    : CallUnknown(call, places[at].Offset, arguments);
                result =
                    result is null || value is null || result.IsReal != value.IsReal
                        ? result ?? value
                        : Term.Ite(places[at].Guard, value, result);
            }

            If(at == places.Length - 1 ? Term.True : places[at].Guard, One, () => Dispatch(places, at + 1));
        }

        // The program is assumed not to call a null pointer.
        Place[] all = Place.Of(callee);
        Dispatch(
            Array.FindAll(all, place => place.Region is not null || !place.Offset.IsInt) is { Length: > 0 } valid
                ? valid
                : all,
            0
        );
        return result;
    }

    /// <summary>Makes unknown whatever a function that is not followed may write through its arguments.</summary>
    public void SpoilArguments(Call call, string name, Term[] arguments)
    {
        var unknowns = new Unknowns(Scope, SymbolKind.Approximation, $"what '{name}' writes", ranked: true, call.Span);
        foreach (
            (Argument argument, Term value) in call
                .Arguments.Zip(arguments)
                .Where(each => !each.First.IsReadOnly && each.Second.Has(Traits.Address))
        )
        {
            long? bytes =
                argument.Target is RecordType || argument.Value is Member { Field.Type: ScalarType }
                    ? argument.Target?.Size
                    : null;
            Scalar? type = (argument.Target as ScalarType)?.Scalar;
            foreach (
                Place place in Place
                    .Of(value)
                    .Where(place => place.Region is { Kind: not RegionKind.Function } region && !region.IsLiteral)
            )
            {
                long high = Limit(place.Offset, bytes ?? long.MaxValue);
                Spoil(
                    new Write(place.Region!, Math.Max(place.Offset.Min, 0), high, type, Path, IsRanked: true)
                    {
                        IsText = type?.Size == 1,
                    },
                    unknowns
                );
            }
        }
    }

    /// <summary>Gives up on all that functions may write which run beside the program from now on.</summary>
    public void Share(Function[] functions, Term[] arguments)
    {
        Variable?[] assigned = [.. functions.SelectMany(Effects.Assigned)];
        foreach (
            Region region in assigned.Contains(null)
                ? Reachable(functions, arguments).Writable
                : assigned.Select(each => RegionOf(each!))
        )
        {
            region.IsShared = true;
        }
    }

    private FlowGraph GraphOf(Function function) =>
        _graphs.GetValueOrDefault(function) ?? (_graphs[function] = new FlowGraph(function.Body!, Effects));

    private void Call(Call call)
    {
        var arguments = new Term[call.Arguments.Length];
        for (int i = 0; i < arguments.Length; i++)
        {
            arguments[i] = Evaluate(call.Arguments[i].Value);
        }

        Term? result = call.Callee is FunctionAddress direct
            ? Invoke(call, direct.Function, arguments)
            : Call(call, Evaluate(call.Callee), arguments);
        if (call.Result is { } target && IsAlive)
        {
            string name = (call.Callee as FunctionAddress)?.Function.Name ?? "a function";
            if (result is null || result.IsReal != target.Type.IsFloat)
            {
                result = new Unknowns(
                    Scope,
                    SymbolKind.Approximation,
                    $"the result of '{name}'",
                    ranked: true,
                    call.Span
                ).Value(target.Type);
            }

            _registers = _registers.With(
                target.Index,
                Named(Options.UniformNames.Contains(name) ? Named(result, name) : result, target.Name)
            );
        }
    }

    private Term? Invoke(Call call, Function function, Term[] arguments)
    {
        if (Options.SilentFunctions.Contains(function.Name))
        {
            Assumptions.Add($"'{function.Name}' does not communicate (a hint)");
            return Skip(call, function, arguments);
        }

        if (function.Body is null)
        {
            return CallExternal(call, function, arguments);
        }

        bool communicates = Effects.MayCommunicate(function);
        if (IsTooDeep(function, communicates) && communicates)
        {
            return Decline(
                call,
                function.Name,
                $"'{function.Name}' calls itself to a depth that is not known, and communicates",
                arguments
            );
        }

        if (!communicates && (IsCostly(function, arguments) || IsTooDeep(function, communicates)))
        {
            return Skip(call, function, arguments);
        }

        if (!_frame.Callees.TryGetValue(call, out List<Frame>? frames))
        {
            _frame.Callees[call] = frames = [];
        }

        if (frames.Find(each => each.Function == function) is not { } frame)
        {
            frames.Add(frame = new Frame(function, GraphOf(function), _frame, At(call.Span)));
            if (++_frameCount > MostFrames)
            {
                throw new BudgetException($"the program has more than {MostFrames} different chains of calls");
            }
        }

        (long start, int framesBefore, int computed) = (_store.Work, _frameCount, _computed);
        Term? result = Enter(frame, arguments, call);
        if (!communicates)
        {
            Account(function, result, _store.Work - start, _frameCount - framesBefore, _computed > computed);
        }

        return result;
    }

    // Recursion goes on while known values steer it, and only a little further when they do not.
    private bool IsTooDeep(Function function, bool communicates)
    {
        // Once a function has reached the limit, its other calls are not followed there again: there may be two at each level.
        if (_frame.Depth > MostCallDepth || _bottomless.Contains(function))
        {
            _bottomless.Add(function);
            return true;
        }

        int undecided = 0;
        Term path = Path;
        for (Frame? frame = _frame; frame is not null; frame = frame.Caller)
        {
            if (frame.Function == function)
            {
                undecided += Term.Restrict(path, frame.EntryPath).Op == Op.Decision ? 1 : 0;
                path = frame.EntryPath;
            }
        }

        bool onRankAlone = communicates && !Path.Has(Traits.Unknown | Traits.Variable);
        return undecided
            > (
                onRankAlone && Options.Size is not null ? MostUndecidedCommunicatingRecursions : MostUndecidedRecursions
            );
    }

    private Term? Enter(Frame frame, Term[] arguments, Call? call = null)
    {
        (Frame caller, Walk outer, State before) = (_frame, _walk, Current);
        (_frame, _walk) = (frame, new Walk(Context) { EntryPath = Path });
        ImmutableArray<Register> parameters = frame.Function.Body!.Parameters;
        IntMap<Term> registers = IntMap<Term>.Empty;
        for (int i = 0; i < Math.Min(parameters.Length, arguments.Length); i++)
        {
            Scalar passed =
                call?.Arguments.Length == arguments.Length ? call.Arguments[i].Value.Type : parameters[i].Type;
            Term? value =
                passed.IsFloat == arguments[i].IsReal ? Values.Convert(arguments[i], passed, parameters[i].Type) : null;
            registers = registers.With(parameters[i].Index, value);
        }

        (frame.Extra, frame.EntryPath) = (arguments[Math.Min(parameters.Length, arguments.Length)..], Path);
        _walk.Pending[0] = new State(registers, _memory, Term.True, Path);
        Run(frame.Graph.Steps);
        State? end = _walk.Pending.GetValueOrDefault(frame.End);
        if (end is not null)
        {
            Current = end with { Guard = Term.True };
            foreach (Region local in frame.Locals.Values)
            {
                End(local, frame.Function.Body.Blocks[^1].Terminator.Span);
            }
        }

        Splice(_walk.Output, before.Guard, outer);
        (_frame, _walk) = (caller, outer);
        (_registers, _guard) = (before.Registers, end is null ? Term.False : before.Guard);
        return end?.Registers[frame.ResultRegister]?.Given(Path);
    }

    private static void Splice(List<Guarded> output, Term guard, Walk into)
    {
        if (guard == Term.True)
        {
            into.Output.AddRange(output);
        }
        else if (output.TrueForAll(each => each.Node is Touch or Check or Exit))
        {
            into.Output.AddRange(
                output
                    .Select(each => each with { Guard = Term.And(guard, each.Guard) })
                    .Where(each => each.Guard != Term.False)
            );
        }
        else
        {
            into.Output.AddRange(Walk.Gather(output).Items.Select(node => new Guarded(guard, node)));
        }
    }

    private Term? CallExternal(Call call, Function function, Term[] arguments)
    {
        var invocation = new Invocation(this, call, function.Name, arguments);
        if ((MpiModels.Find(function.Name) ?? LibraryModels.Find(function.Name)) is { } model)
        {
            Reached.Add(call.Span);
            return model(invocation);
        }

        if (
            arguments
                .SelectMany(Region.In)
                .Select(region => region.Function)
                .FirstOrDefault(each => each is not null && Effects.MayCommunicate(each)) is
            { } callback
        )
        {
            return Decline(
                call,
                function.Name,
                $"'{function.Name}' is given '{callback.Name}', which communicates, and it is not known when that runs",
                []
            );
        }

        if (!function.IsSystem)
        {
            if (MpiModels.ReceivesHandle(invocation))
            {
                string help = $"add the file that defines it, or list it under 'silent' in session-extract.toml";
                return Decline(
                    call,
                    function.Name,
                    $"'{function.Name}' has no body, and is given an MPI handle",
                    [],
                    help
                );
            }

            Assumptions.Add(
                $"'{function.Name}' has no body; it does not communicate, and writes only through its arguments"
            );
        }

        SpoilCallbacks(call, arguments);
        SpoilExternally(call, function, arguments);
        Host.SpoilErrno(invocation, ranked: true);
        if (function.IsNoReturn)
        {
            invocation.Abort(1);
        }

        return null;
    }

    private Term? CallUnknown(Call call, Term pointer, Term[] arguments)
    {
        Function[] targets = [.. Effects.Targets(call)];
        if (targets.FirstOrDefault(Effects.MayCommunicate) is { } target)
        {
            return Decline(
                call,
                "",
                $"this calls through a pointer that is not known, and may reach '{target.Name}', which communicates",
                [pointer]
            );
        }

        SpoilReachable(call, "a function", arguments, targets);
        return null;
    }

    private Term? Decline(Call call, string name, string reason, Term[] causes, string? help = null)
    {
        Emit(
            new Unsupported
            {
                Site = At(call.Span),
                Function = name,
                Reason = reason,
                Help = help,
                Causes = [.. causes],
            }
        );
        SpoilArguments(call, name, [.. call.Arguments.Select(argument => Evaluate(argument.Value))]);
        return null;
    }
}

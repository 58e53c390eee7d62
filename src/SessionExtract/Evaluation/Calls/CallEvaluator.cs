using SessionExtract.Evaluation.Control;
using SessionExtract.Evaluation.Memory;
using SessionExtract.Evaluation.Models;
using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Evaluation.Calls;

/// <summary>
/// Calls: a function with a body is evaluated in place, one with a model by that, and any other is approximated.
/// </summary>
internal sealed class CallEvaluator(
    TreeNotes notes,
    CurrentPaths paths,
    ProgramMemory memory,
    ExpressionEvaluator expressions,
    SkippedCalls skipped,
    CallCosts costs,
    Setting setting,
    Evaluator evaluator
)
{
    private readonly Dictionary<Function, FlowGraph> _graphs = [];
    private readonly HashSet<Function> _bottomless = [];

    // The work that had been done when each function was last entered from outside itself.
    private readonly Dictionary<Function, long> _entered = [];
    private int _frameCount;

    public Sequence RunProgram()
    {
        Function main = setting.Program.Main;
        var start = new Call(null, new FunctionAddress(main), [], null, main.Span);
        Enter(new Frame(setting.Program.Initializer, GraphOf(setting.Program.Initializer), null, null), []);
        paths.Frame = new Frame(main, GraphOf(main), null, null);
        var startUp = new Invocation(evaluator.ModelContext, start, "main", []);
        Term[] arguments = setting.Libraries.Start(startUp);
        Term status = Enter(paths.Frame, arguments) ?? Term.Zero;
        if (paths.IsAlive)
        {
            SourceSpan end = main.Body!.Blocks.Select(block => block.Terminator).OfType<Return>().LastOrDefault()?.Span
                ?? main.Span;
            setting.Libraries.Finish(
                new Invocation(evaluator.ModelContext, start with { Span = end }, "main", []),
                status
            );
        }

        return Walk.Gather(paths.Walk.Output);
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

            paths.If(at == places.Length - 1 ? Term.True : places[at].Guard, One, () => Dispatch(places, at + 1));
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

    public void Call(Call call)
    {
        var arguments = new Term[call.Arguments.Length];
        for (int i = 0; i < arguments.Length; i++)
        {
            arguments[i] = expressions.Evaluate(call.Arguments[i].Value);
        }

        Term? result = call.Callee is FunctionAddress direct
            ? Invoke(call, direct.Function, arguments)
            : Call(call, expressions.Evaluate(call.Callee), arguments);
        if (call.Result is { } target && paths.IsAlive)
        {
            string name = (call.Callee as FunctionAddress)?.Function.Name ?? "a function";
            if (result is null || result.IsReal != target.Type.IsFloat)
            {
                result = new Unknowns(
                    paths.Scope,
                    SymbolKind.Approximation,
                    $"the result of '{name}'",
                    ranked: true,
                    call.Span
                ).Value(target.Type);
            }

            paths.Registers = paths.Registers.With(
                target.Index,
                expressions.Named(
                    setting.Options.UniformNames.Contains(name) ? expressions.Named(result, name) : result,
                    target.Name
                )
            );
        }
    }

    private FlowGraph GraphOf(Function function) =>
        _graphs.GetValueOrDefault(function) ?? (_graphs[function] = new FlowGraph(function.Body!, setting.Effects));

    private Term? Invoke(Call call, Function function, Term[] arguments)
    {
        if (setting.Options.SilentFunctions.Contains(function.Name))
        {
            notes.Assumptions.Add($"'{function.Name}' does not communicate (a hint)");
            return skipped.Skip(call, function, arguments);
        }

        if (function.Body is null)
        {
            return CallExternal(call, function, arguments);
        }

        bool communicates = setting.Effects.MayCommunicate(function);
        if (IsTooDeep(function, communicates) && communicates)
        {
            string reason = IsRunning(function)
                ? $"'{function.Name}' calls itself to a depth that is not known, and communicates"
                : $"'{function.Name}' communicates, but lies more than {EvaluationLimits.MostCallDepth} calls deep";
            return LeaveHole(call, function.Name, reason, arguments);
        }

        if (
            !communicates
            && (costs.IsCostly(function, arguments) || IsTooDeep(function, communicates) || RecursesTooLong(function))
        )
        {
            return skipped.Skip(call, function, arguments);
        }

        if (!paths.Frame.Callees.TryGetValue(call, out List<Frame>? frames))
        {
            paths.Frame.Callees[call] = frames = [];
        }

        if (frames.Find(each => each.Function == function) is not { } frame)
        {
            // The code that starts the programs of a job has no source, and is no part of any chain of calls.
            CallSite? site = call.Span == SourceSpan.None ? null : paths.At(call.Span);
            frames.Add(frame = new Frame(function, GraphOf(function), paths.Frame, site));
            if (++_frameCount > EvaluationLimits.MostCallChains)
            {
                throw new BeyondReachException(
                    $"the program has more than {EvaluationLimits.MostCallChains} different chains of calls"
                );
            }
        }

        (long start, int framesBefore, int computed) = (TermStore.Current.Work, _frameCount, expressions.Computed);
        Term? result = Enter(frame, arguments, call);
        if (!communicates)
        {
            costs.Account(
                function,
                result,
                TermStore.Current.Work - start,
                _frameCount - framesBefore,
                expressions.Computed > computed
            );
        }

        return result;
    }

    // Local recursion can branch without end, and must leave the steps of the tree for every N to the rest.
    private bool RecursesTooLong(Function function)
    {
        if (setting.Options.Size is not null)
        {
            return false;
        }

        if (!IsRunning(function))
        {
            _entered[function] = TermStore.Current.Work;
        }

        return TermStore.Current.Work - _entered.GetValueOrDefault(function) > EvaluationLimits.MostWorkOfRecursion;
    }

    // Recursion goes on while known values steer it, and only a little further when they do not.
    private bool IsRunning(Function function)
    {
        Frame? frame = paths.Frame;
        while (frame is not null && frame.Function != function)
        {
            frame = frame.Caller;
        }

        return frame is not null;
    }

    private bool IsTooDeep(Function function, bool communicates)
    {
        // Once a function has reached the limit, its other calls are not followed there again: there may be two at each
        // level.
        if (paths.Frame.Depth > EvaluationLimits.MostCallDepth || _bottomless.Contains(function))
        {
            _bottomless.Add(function);
            return true;
        }

        int undecided = 0;
        Term path = paths.Path;
        for (Frame? frame = paths.Frame; frame is not null; frame = frame.Caller)
        {
            if (frame.Function == function)
            {
                if (Term.Restrict(path, frame.EntryPath).Op == Op.Decision)
                {
                    undecided++;
                }

                path = frame.EntryPath;
            }
        }

        bool onRankAlone = communicates && !paths.Path.Has(Traits.Unknown | Traits.Variable);
        return undecided
            > (
                onRankAlone && setting.Options.Size is not null
                    ? EvaluationLimits.MostRecursionsOnRank
                    : EvaluationLimits.MostUndecidedRecursions
            );
    }

    private Term? Enter(Frame frame, Term[] arguments, Call? call = null)
    {
        (Frame caller, Walk outer, State before) = (paths.Frame, paths.Walk, paths.Current);
        (paths.Frame, paths.Walk) = (frame, new Walk(paths.Context) { EntryPath = paths.Path });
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

        (frame.Extra, frame.EntryPath) = (arguments[Math.Min(parameters.Length, arguments.Length)..], paths.Path);
        paths.Walk.Pending[0] = new State(registers, paths.Memory, Term.True, paths.Path);
        evaluator.Blocks.Run(frame.Graph.Steps);
        State? end = paths.Walk.Pending.GetValueOrDefault(frame.End);
        if (end is not null)
        {
            paths.Current = end with { Guard = Term.True };
            SourceSpan last = frame.Function.Body.Blocks[^1].Terminator.Span;
            frame.StackBlocks.ForEach(block => memory.Free(block, last));
            foreach (Region local in frame.Locals.Values)
            {
                memory.End(local, last);
            }
        }

        frame.StackBlocks.Clear();
        Splice(paths.Walk.Output, before.Guard, outer);
        (paths.Frame, paths.Walk) = (caller, outer);
        (paths.Registers, paths.Guard) = (before.Registers, end is null ? Term.False : before.Guard);
        return end?.Registers[frame.ResultRegister]?.Given(paths.Path);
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
        var invocation = new Invocation(evaluator.ModelContext, call, function.Name, arguments);
        if (setting.Libraries.Find(function.Name) is { } model)
        {
            notes.Reached.Add(call.Span);
            return model(invocation);
        }

        if (
            arguments
                .SelectMany(Region.In)
                .Select(region => region.Function)
                .FirstOrDefault(each => each is not null && setting.Effects.MayCommunicate(each)) is
            { } callback
        )
        {
            return LeaveHole(
                call,
                function.Name,
                $"'{function.Name}' is given '{callback.Name}', which communicates, and it is not known when that runs",
                []
            );
        }

        if (!function.IsSystem)
        {
            if (setting.Libraries.HandleAmong(invocation) is { } handle)
            {
                string help = $"add the file that defines it, or list it under 'silent' in session-extract.toml";
                return LeaveHole(
                    call,
                    function.Name,
                    $"'{function.Name}' has no body, and is given {handle}",
                    [],
                    help
                );
            }

            notes.Assumptions.Add(
                $"'{function.Name}' has no body; it does not communicate, and writes only through its arguments"
            );
        }

        skipped.SkipCallbacks(call, arguments);
        skipped.SkipExternal(call, function, arguments);
        setting.Libraries.AfterUnknownCall(invocation);
        if (function.IsNoReturn)
        {
            invocation.Abort(1);
        }

        return function.IsAllocator ? Allocate(invocation) : null;
    }

    private static Term Allocate(Invocation call)
    {
        call.Assume($"'{call.Name}' returns fresh memory");
        string name = $"the memory from '{call.Name}'";
        Layer content = Layer.Of(call.Approximations(name, ranked: true));
        return call.Regions.NewRegion(RegionKind.Heap, name, null, content, call.Source.ResultTarget).Address;
    }

    private Term? CallUnknown(Call call, Term pointer, Term[] arguments)
    {
        Function[] targets = [.. setting.Effects.Targets(call)];
        if (targets.FirstOrDefault(setting.Effects.MayCommunicate) is { } target)
        {
            return LeaveHole(
                call,
                "",
                $"this calls through a pointer that is not known, and may reach '{target.Name}', which communicates",
                [pointer]
            );
        }

        skipped.MakeReachableUnknown(call, "a function", arguments, targets);
        return null;
    }

    private Term? LeaveHole(Call call, string name, string reason, Term[] causes, string? help = null)
    {
        paths.Emit(
            new Unsupported
            {
                Site = paths.At(call.Span),
                Function = name,
                Reason = reason,
                Help = help,
                Causes = [.. causes],
            }
        );
        skipped.MakeArgumentsUnknown(
            call,
            name,
            [.. call.Arguments.Select(argument => expressions.Evaluate(argument.Value))]
        );
        return null;
    }
}

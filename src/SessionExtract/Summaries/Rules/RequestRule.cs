using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Summaries.Calls;
using SessionExtract.Summaries.Flow;
using SessionExtract.Summaries.Pointers;

namespace SessionExtract.Summaries.Rules;

/// <summary>
/// Follows each request from its start, into the callers if need be, and reports it if no path at all can complete it.
/// Starts and waits often stand under separate but related conditions, so one path without a wait proves nothing.
/// </summary>
internal sealed class RequestRule(ProgramFlow flow, AnswerSheet sheet)
{
    private readonly Dictionary<Routine, HashSet<RequestRange>> _completed = [];
    private readonly Dictionary<Routine, HashSet<MemoryCell>> _pending = [];
    private readonly HashSet<(CallFact Start, CallFact Call)> _seen = [];

    public IEnumerable<MemoryCell> LeftPendingBy(Routine routine) => _pending.GetValueOrDefault(routine) ?? [];

    public IEnumerable<MemoryCell> CompletedBy(Routine routine) =>
        (_completed.GetValueOrDefault(routine) ?? [])
            .Where(range => !range.IsGuess)
            .Select(range => range.Cell)
            .Distinct();

    public void Check()
    {
        Queue<(Routine Routine, RequestRange Range)> open = new(
            flow.LibraryCalls.SelectMany(each =>
                Completed(each.Call, each.Effect).Select(range => (each.Call.Caller, range))
            )
        );
        while (open.TryDequeue(out (Routine Routine, RequestRange Range) next))
        {
            flow.Steps.Take();
            _completed.TryAdd(next.Routine, []);
            if (!Ends(next.Range.Cell, next.Routine) && _completed[next.Routine].Add(next.Range))
            {
                flow.CallersOf(next.Routine).ForEach(caller => open.Enqueue((caller.Call.Caller, next.Range)));
            }
        }

        foreach ((CallFact call, CallEffect effect) in flow.LibraryCalls)
        {
            int request = effect.Roles.IndexOf(ArgumentRole.Starts);
            if (request < 0 || request >= call.Arguments.Length)
            {
                continue;
            }

            if (effect.Communicates && CompletionProof.Holds(flow, call, request))
            {
                sheet.Answer(call, SiteQuestion.Completion, SiteState.Proved);
                continue;
            }

            sheet.Answer(
                call,
                SiteQuestion.Completion,
                SiteState.Open,
                $"not every path from '{call.Name}' is known to complete it"
            );
            List<MemoryCell> cells = call.Pointees(request);
            if (
                cells.Count > 0
                && !cells.Exists(cell =>
                    cell.IsCopied || cell.Object.IsScrambled || cell.Object.Kind == MemoryKind.Foreign
                )
            )
            {
                Follow(
                    new CallPath(call),
                    new Pending(cells, IndexIn(call.Call.Arguments[request].Value), FixedPlace(call, request))
                );
            }
        }
    }

    private static bool Ends(MemoryCell cell, Routine routine) =>
        cell.Object is { Kind: MemoryKind.Local, IsUnique: true } && cell.Object.Owner == routine;

    /// <summary>Which element of a declared array an address names, if that is a constant.</summary>
    private static long? IndexIn(Expr address) =>
        address switch
        {
            AddressOf { Variable.Type: ArrayType { Element: ScalarType } }
            or Member { Field.Type: ArrayType { Element: ScalarType } } => 0,
            Element { Index: IntLiteral index, Scale: IntLiteral { Value: > 0 } } element => IndexIn(element.Base)
                + index.Value,
            _ => null,
        };

    /// <summary>The text of an address that names the same request whenever the routine evaluates it.</summary>
    private static string? FixedPlace(CallFact call, int argument)
    {
        static bool IsFixed(Expr expr) =>
            expr switch
            {
                AddressOf or IntLiteral or Load { Address: AddressOf { Variable.Storage: Storage.Static } } => true,
                Member member => IsFixed(member.Base),
                Element element => IsFixed(element.Base) && element.Index is IntLiteral,
                _ => false,
            };

        Expr? address = call.Call.Arguments.ElementAtOrDefault(argument)?.Value;
        return address is not null && IsFixed(address) ? IrPrinter.Print(address) : null;
    }

    private static IEnumerable<RequestRange> Completed(CallFact call, CallEffect effect)
    {
        foreach (int i in Enumerable.Range(0, call.Arguments.Length))
        {
            if (effect.RoleOf(i) == ArgumentRole.Completes)
            {
                long? first = IndexIn(call.Call.Arguments[i].Value);
                long? count = effect.Roles.Contains(ArgumentRole.Count)
                    ? call.ArgumentFor(effect, ArgumentRole.Count)?.Constant
                    : 1;
                foreach (MemoryCell cell in call.Pointees(i))
                {
                    yield return new RequestRange(cell, first ?? 0, first + count ?? long.MaxValue);
                }
            }
            else if (effect.RoleOf(i) == ArgumentRole.Escapes)
            {
                foreach (MemoryCell cell in call.Pointees(i).SelectMany(start => start.Object.Cells))
                {
                    yield return new RequestRange(cell, 0, long.MaxValue) { IsGuess = true };
                }
            }
        }
    }

    private bool MayComplete(CallFact call, Pending request) =>
        call
            .Targets.SelectMany(callee =>
                callee.Effect is { } effect
                    ? Completed(call, effect)
                    : _completed.GetValueOrDefault(callee.Routine!) ?? []
            )
            .Any(range =>
                request.Cells.Contains(range.Cell) && !(request.Index < range.From || request.Index >= range.To)
            );

    private static bool Overwrites(CallFact call, Pending request) =>
        request.Place is not null
        && call.Targets is [{ Effect: { } effect }]
        && FixedPlace(call, effect.Roles.IndexOf(ArgumentRole.Starts)) == request.Place;

    private void Follow(CallPath path, Pending request)
    {
        Routine routine = path.Outer.Caller;
        FlowFacts facts = flow.FactsOf(routine);
        (bool returns, CallFact? overwriter) = (false, null);
        HashSet<int> entered = [];
        Stack<(int Block, int From)> open = new([
            (path.Outer.Block, facts.Calls[path.Outer.Block]!.IndexOf(path.Outer) + 1),
        ]);
        while (open.TryPop(out (int Block, int From) at))
        {
            flow.Steps.Take();
            CallFact? next = facts
                .Calls[at.Block]
                ?.Skip(at.From)
                .FirstOrDefault(call => MayComplete(call, request) || Overwrites(call, request));
            if (next is not null && MayComplete(next, request))
            {
                return;
            }

            overwriter ??= next;
            BasicBlock block = routine.Body.Blocks[at.Block];
            returns |= next is null && block.Terminator is Return && !flow.Stops(routine, block);
            foreach (int successor in next is null ? facts.Shape.Successors[at.Block].Where(entered.Add) : [])
            {
                open.Push((successor, 0));
            }
        }

        if (overwriter is not null)
        {
            Report(
                path,
                "is started again before it is completed",
                [.. new CallPath(overwriter).Described("it is overwritten here")]
            );
        }
        else if (
            returns && (request.Cells.TrueForAll(cell => Ends(cell, routine)) || (routine.IsEntry && !flow.IsLibrary))
        )
        {
            Report(path, "is never completed", []);
        }
        else if (returns)
        {
            _pending.TryAdd(routine, []);
            _pending[routine].UnionWith(request.Cells);
            foreach ((CallFact call, _) in flow.CallersOf(routine).Where(caller => _seen.Add((path.Last, caller.Call))))
            {
                Follow(new CallPath(call, path), request with { Place = null });
            }
        }
    }

    private void Report(CallPath path, string fault, ImmutableArray<Involved> others)
    {
        var start = new Involved(path.Site(), "the request is started here");
        var finding = new Finding(
            FindingCode.RequestLeak,
            0,
            $"the request of '{path.Last.Name}' {fault}",
            [start, .. others]
        );
        CallPath blamed = path;
        while (blamed.Inner is { } inner && inner.Outer.Caller.CopiedFor is null)
        {
            blamed = inner;
        }

        sheet.Suspect(path.Last, SiteQuestion.Completion, blamed.Outer.Call.Span, finding);
    }

    /// <summary>
    /// Requests in a cell, by their places in its array: from <paramref name="From"/> up to <paramref name="To"/>.
    /// </summary>
    private sealed record RequestRange(MemoryCell Cell, long From, long To)
    {
        /// <summary>Whether the cell is only handed to unknown code, and need hold no request at all.</summary>
        public bool IsGuess { get; init; }
    }

    private sealed record Pending(List<MemoryCell> Cells, long? Index, string? Place);
}

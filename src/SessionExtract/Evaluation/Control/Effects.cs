using SessionExtract.Evaluation.Models;
using SessionExtract.Ir;

namespace SessionExtract.Evaluation.Control;

/// <summary>What functions may do, judged from their text and that of all they may call.</summary>
internal sealed class Effects
{
    private readonly Dictionary<Function, Summary> _summaries = [];
    private readonly LibrarySet _libraries;
    private readonly HashSet<Function> _pointedAt = [];
    private readonly HashSet<Function> _communicating = [];

    public Effects(CProgram program, LibrarySet libraries)
    {
        _libraries = libraries;
        foreach (Function function in program.Functions.Append(program.Initializer).Distinct())
        {
            _summaries[function] = Summarise(function);
        }

        var callers = new Dictionary<Function, List<Function>>();
        foreach (Function caller in _summaries.Keys)
        {
            foreach (Function callee in Callees(caller))
            {
                callers.TryAdd(callee, []);
                callers[callee].Add(caller);
            }
        }

        // Code that was not translated may do anything, so its callers are never skipped.
        var work = new Stack<Function>(
            _summaries.Keys.Where(each =>
                each.Body?.Blocks.Any(block => block.Instructions.Exists(instruction => instruction is Untranslated))
                ?? _libraries.Communicates(each.Name)
            )
        );
        while (work.TryPop(out Function? function))
        {
            if (_communicating.Add(function))
            {
                callers.GetValueOrDefault(function)?.ForEach(work.Push);
            }
        }
    }

    /// <summary>The calls of library functions that communicate, in the program's text.</summary>
    public HashSet<SourceSpan> CommunicatingCalls { get; } = [];

    /// <summary>The functions whose address is taken.</summary>
    public IReadOnlySet<Function> PointedAt => _pointedAt;

    public bool MayCommunicate(Function function) => _communicating.Contains(function);

    public bool MayCommunicate(BasicBlock block) =>
        block.Instructions.Exists(each => each is Call call && Targets(call).Any(MayCommunicate));

    /// <summary>Whether the program names a function anywhere.</summary>
    public bool Uses(Func<string, bool> name) => _summaries.Keys.Any(function => name(function.Name));

    /// <summary>The functions that a call may reach, if nothing is known of its pointer.</summary>
    public IEnumerable<Function> Targets(Call call) =>
        call.Callee is FunctionAddress direct
            ? [direct.Function]
            : _pointedAt.Where(each => each.Body is null || each.Body.Parameters.Length <= call.Arguments.Length);

    /// <summary>
    /// The globals that a function or its callees name, and the functions without a body among those callees.
    /// </summary>
    public (IEnumerable<Variable> Globals, IEnumerable<Function> Externals) Reach(Function function)
    {
        List<Function> reached = Reachable(function);
        return (
            reached
                .SelectMany(each => _summaries.GetValueOrDefault(each)?.Globals.Keys.AsEnumerable() ?? [])
                .Distinct(),
            reached.Where(each => each.Body is null)
        );
    }

    /// <summary>
    /// The types that a function or its callees may write to memory other than their own locals; null stands for any.
    /// </summary>
    public IEnumerable<Scalar?> Written(Function function) =>
        Reachable(function)
            .SelectMany(each =>
                each.Body is not null ? _summaries[each].Written
                : _libraries.PurityOf(each.Name) == Purity.Pure ? []
                : [null]
            )
            .Distinct();

    /// <summary>
    /// The globals that a function or its callees assign by name; null among them if they also write through pointers.
    /// </summary>
    public IEnumerable<Variable?> Assigned(Function function) =>
        Reachable(function)
            .SelectMany(each =>
                each.Body is not null ? _summaries[each].Assigned
                : _libraries.PurityOf(each.Name) == Purity.Pure ? []
                : [null]
            )
            .Distinct();

    /// <summary>
    /// The globals whose address a function or its callees use for more than reading them on the spot.
    /// </summary>
    public IEnumerable<Variable> Changeable(Function function) =>
        Reachable(function)
            .SelectMany(each => _summaries.GetValueOrDefault(each)?.Globals.Where(global => global.Value > 0) ?? [])
            .Select(global => global.Key)
            .Distinct();

    private List<Function> Reachable(Function function)
    {
        var reached = new List<Function> { function };
        var seen = new HashSet<Function> { function };
        for (int i = 0; i < reached.Count; i++)
        {
            reached.AddRange(Callees(reached[i]).Where(seen.Add));
        }

        return reached;
    }

    private static Variable? VariableAt(Expr address) =>
        address switch
        {
            AddressOf variable => variable.Variable,
            Member member => VariableAt(member.Base),
            Element element => VariableAt(element.Base),
            _ => null,
        };

    private IEnumerable<Function> Callees(Function function) =>
        (_summaries.GetValueOrDefault(function)?.Calls ?? []).SelectMany(Targets).Distinct();

    private Summary Summarise(Function function)
    {
        var summary = new Summary([], [], [], []);
        void Note(Expr expr)
        {
            if (expr is FunctionAddress taken)
            {
                _pointedAt.Add(taken.Function);
            }
            else if (
                (expr is Load load ? VariableAt(load.Address) : (expr as AddressOf)?.Variable) is
                { Storage: not Storage.Local, Text: null } global
            )
            {
                summary.Globals[global] = summary.Globals.GetValueOrDefault(global) + (expr is Load ? -1 : 1);
            }
        }

        foreach (BasicBlock block in function.Body?.Blocks ?? [])
        {
            foreach (Instruction instruction in block.Instructions)
            {
                Syntax.Walk(instruction, Note);
                Expr? target = instruction switch
                {
                    Store store => store.Address,
                    Copy copy => copy.Target,
                    Clear clear => clear.Target,
                    _ => null,
                };
                if (target is not null && VariableAt(target)?.Storage != Storage.Local)
                {
                    summary.Assigned.Add(VariableAt(target));
                    summary.Written.Add((instruction as Store)?.Value.Type);
                }
                else if (instruction is Call call)
                {
                    summary.Calls.Add(call);
                    if (
                        call.Callee is FunctionAddress { Function: { Body: null } callee }
                        && _libraries.Communicates(callee.Name)
                    )
                    {
                        CommunicatingCalls.Add(call.Span);
                    }
                }
            }

            Syntax.Walk(block.Terminator, Note);
        }

        return summary;
    }

    // With each global goes the number of times that it is named other than to be read.
    private sealed record Summary(
        List<Call> Calls,
        Dictionary<Variable, int> Globals,
        HashSet<Scalar?> Written,
        HashSet<Variable?> Assigned
    );
}

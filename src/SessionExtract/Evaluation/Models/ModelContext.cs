using SessionExtract.Evaluation.Calls;
using SessionExtract.Evaluation.Memory;
using SessionExtract.Ir;
using SessionExtract.Terms;

namespace SessionExtract.Evaluation.Models;

/// <summary>Calls through a pointer, on behalf of <paramref name="call"/>.</summary>
internal delegate Term? Caller(Call call, Term callee, Term[] arguments);

/// <summary>Gives a value that is not followed: some function of <paramref name="operands"/>.</summary>
internal delegate Term Approximator(string what, Scalar type, SourceSpan origin, params Term[] operands);

/// <summary>All that a model sees of the evaluation. Registers, frames, blocks and loops are not among it.</summary>
internal sealed record ModelContext(
    Setting Setting,
    IPaths Paths,
    RegionTable Regions,
    ProgramMemory Memory,
    TouchRecorder Touches,
    SkippedCalls Skipped,
    TreeNotes Notes,
    OperationDrafts Drafts,
    Caller Call,
    Approximator Approximate
)
{
    private readonly Dictionary<Type, object> _states = [];

    /// <summary>
    /// What a family of models keeps for the whole evaluation. What depends on the path belongs in hidden memory.
    /// </summary>
    public T StateOf<T>()
        where T : new() => (T)(_states.GetValueOrDefault(typeof(T)) ?? (_states[typeof(T)] = new T()));
}

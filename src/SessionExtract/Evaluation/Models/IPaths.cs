using SessionExtract.Evaluation.Memory;
using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Evaluation.Models;

/// <summary>
/// The paths that have reached a call, as its model sees them. <see cref="Control.CurrentPaths"/> describes each
/// member.
/// </summary>
internal interface IPaths
{
    Scope Scope { get; }

    Term Path { get; }

    bool IsAlive { get; }

    Term? Context { get; }

    Term[] ExtraArguments { get; }

    List<Term> StackBlocks { get; }

    CallSite At(SourceSpan span);

    void Emit(Node node);

    void Stop();

    void If(Term condition, Action then, Action? otherwise = null);

    void Rehearse(Action action);

    void ForEach(Term trips, SourceSpan span, Action<Term> body);
}

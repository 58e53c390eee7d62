using SessionExtract.Ir;
using SessionExtract.Libraries.C;
using SessionExtract.Libraries.Cxx;
using SessionExtract.Libraries.Mpi;
using SessionExtract.Summaries.Calls;

namespace SessionExtract.Libraries;

/// <summary>The libraries, as the function layer sees them.</summary>
/// <param name="silent">Functions that the user declares not to communicate.</param>
internal sealed class KnownEffects(ImmutableArray<string> silent) : ICallTable
{
    private static readonly CallEffect s_silent = new(ResultRole.Unknown, []) { Rest = ArgumentRole.Escapes };

    private readonly Dictionary<Function, CallEffect?> _known = [];

    public LibraryConstants Constants => MpiEffects.Constants;

    public CallEffect? EffectOf(Function function) =>
        _known.TryGetValue(function, out CallEffect? known)
            ? known
            : _known[function] = function.StandIn is { } contract
                ? ContractCalls.Effect(function.Name, contract)
                : MpiEffects.Of(function.Name)
                    ?? (ForeignCalls.Communicates(function.Name) ? s_silent with { IsOpaque = true } : null)
                    ?? CxxEffects.Of(function.Name)
                    ?? CEffects.Of(function)
                    ?? (silent.Contains(function.Name) ? s_silent : null);

    public ElementType? Datatype(long handle) => MpiEffects.Datatype(handle);

    public bool Agrees(Variable external) => CEffects.Agrees(external);

    public string? StateOf(Variable external) => CEffects.StateOf(external);

    public bool IsCommonFile(string? path, string? mode) => CEffects.IsCommonFile(path, mode);
}

using SessionExtract.Findings;
using SessionExtract.Terms;

namespace SessionExtract.Evaluation.Models;

/// <summary>What is known of a library function where the code that calls it is skipped.</summary>
internal enum Purity
{
    /// <summary>It may give each rank something else.</summary>
    None,

    /// <summary>It may write through its arguments, and does the same on all ranks that give it the same.</summary>
    Uniform,

    /// <summary>As <see cref="Uniform"/>, and it writes nothing that the program can read.</summary>
    Pure,
}

/// <summary>
/// What a library function does to the program's state. It returns its result, or null if that is not followed.
/// </summary>
internal delegate Term? Model(Invocation call);

/// <summary>A function that a library knows.</summary>
internal sealed record KnownFunction(Model Model, Purity Purity = Purity.None)
{
    /// <summary>Whether it may involve another rank, or change a state that matters to one.</summary>
    public bool Communicates { get; init; }

    /// <summary>The key of the hidden object that it changes, if it has one.</summary>
    public string? State { get; init; }

    /// <summary>The rules that apply wherever it is called.</summary>
    public ImmutableArray<FindingCode> Rules { get; init; } = [];
}

/// <summary>
/// A table of functions without a body, such as the C library. All but <see cref="Find"/> is optional.
/// </summary>
internal interface ILibrary
{
    KnownFunction? Find(string name);

    /// <summary>
    /// Sets the library's state up. The library that starts the process gives the arguments of <c>main</c>.
    /// </summary>
    Term[]? Start(Invocation call) => null;

    /// <summary>Does what returning from <c>main</c> does, if this library starts the process.</summary>
    void Finish(Invocation call, Term status) { }

    /// <summary>Ends the process, if this library has rules about that.</summary>
    void EndProcess(Invocation call, Term status) { }

    /// <summary>
    /// What to call a handle of this library that is among the arguments of an unknown function; null if none is.
    /// </summary>
    string? HandleAmong(Invocation call) => null;

    /// <summary>Forgets what an unknown function may have changed in the library's state.</summary>
    void AfterUnknownCall(Invocation call) { }
}

using SessionExtract.Findings;
using SessionExtract.Terms;

namespace SessionExtract.Evaluation.Models;

/// <summary>The libraries that a program is evaluated with. The first that knows a name has it.</summary>
internal sealed class LibrarySet(params ILibrary[] libraries)
{
    private readonly Dictionary<string, KnownFunction?> _known = [];

    public Model? Find(string name) => Known(name)?.Model;

    public bool Communicates(string name) => Known(name)?.Communicates == true;

    public Purity PurityOf(string name) => Known(name)?.Purity ?? Purity.None;

    public ImmutableArray<FindingCode> RulesOf(string name) =>
        Known(name) is { Communicates: true, Rules.IsEmpty: true }
            ? [FindingCode.Deadlock, FindingCode.InvalidArgument]
            : Known(name)?.Rules ?? [];

    public string? StateOf(string name) => Known(name)?.State;

    public Term[] Start(Invocation call) => [.. libraries.SelectMany(library => library.Start(call) ?? [])];

    public void Finish(Invocation call, Term status) =>
        Array.ForEach(libraries, library => library.Finish(call, status));

    public void EndProcess(Invocation call, Term status)
    {
        Array.ForEach(libraries, library => library.EndProcess(call, status));
        call.Leave(status);
    }

    public string? HandleAmong(Invocation call) =>
        libraries.Select(library => library.HandleAmong(call)).FirstOrDefault(handle => handle is not null);

    public void AfterUnknownCall(Invocation call) =>
        Array.ForEach(libraries, library => library.AfterUnknownCall(call));

    private KnownFunction? Known(string name) =>
        _known.TryGetValue(name, out KnownFunction? known)
            ? known
            : _known[name] = libraries.Select(library => library.Find(name)).FirstOrDefault(found => found is not null);
}

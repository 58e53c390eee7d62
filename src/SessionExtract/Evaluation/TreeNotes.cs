using SessionExtract.Ir;
using SessionExtract.Terms;

namespace SessionExtract.Evaluation;

/// <summary>What an evaluation notes beside the tree, for reports.</summary>
internal sealed class TreeNotes
{
    public SortedSet<string> Assumptions { get; } = new(StringComparer.Ordinal);

    /// <summary>
    /// Command lines that the program understands, gathered where it parses arguments that are not fixed.
    /// </summary>
    public List<string> ExampleArguments { get; } = [];

    public bool HasFileRace { get; set; }

    public ArgumentUse? ArgumentUse { get; set; }

    /// <summary>
    /// What a model learnt too late, such as that a file which it has read is changed further on. The program is then
    /// evaluated again, with this in <see cref="EvaluationOptions.Hindsight"/>.
    /// </summary>
    public HashSet<object> Hindsight { get; } = [];

    public HashSet<SourceSpan> Reached { get; } = [];

    /// <summary>The C variable that first held each value that is open.</summary>
    public Dictionary<Term, string> Names { get; } = [];
}

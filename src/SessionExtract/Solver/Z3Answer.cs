namespace SessionExtract.Solver;

internal enum Satisfiable
{
    Yes,
    No,
    Unknown,
}

/// <summary>
/// The outcome of a query. If it is satisfiable, the wanted terms have values such as "-3", "1/2" or "true".
/// </summary>
internal sealed record Z3Answer(Satisfiable Result, ImmutableDictionary<string, string> Values);

using SessionExtract.Findings;

namespace SessionExtract.Pabble;

/// <summary>
/// Something wrong with a protocol. It is not <paramref name="Certain"/> if the solver could not decide.
/// </summary>
internal sealed record Problem(TextPosition Position, string Message, bool Certain = true)
{
    public string Describe(string file) =>
        (Position.Line > 0 && file.Length > 0 ? $"{file}:{Position}: {Level}: " : "") + Message;

    public InputException ToException(string file) => new(Describe(file));

    private string Level => Certain ? "error" : "warning";
}

using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace SessionExtract.Cli.Lsp;

/// <summary>What the server asks of the checking process: to check the program that a file belongs to.</summary>
/// <param name="File">The file, by its identity.</param>
/// <param name="Workspace">The editor's directory, from which the paths in the options start.</param>
/// <param name="Unsaved">The text of every open file, by its identity.</param>
internal sealed record CheckOrder(string File, string Workspace, Dictionary<string, string> Unsaved);

/// <summary>The answer to a <see cref="CheckOrder"/>. Files are named by their identities.</summary>
/// <param name="Program">Names the program, so that a later answer about it replaces this one.</param>
internal sealed record CheckAnswer(string Program)
{
    /// <summary>False for an early answer, which another follows.</summary>
    public bool IsFinal { get; init; } = true;

    /// <summary>Whether the checking process ends after it, having had to give up a thread.</summary>
    public bool IsLast { get; init; }

    /// <summary>Whether the program could not be read, so that <see cref="Files"/> is not complete.</summary>
    public bool IsRefusal { get; init; }

    /// <summary>A line for the editor's log.</summary>
    public string Summary { get; init; } = "";

    /// <summary>Every file that the answer depends on.</summary>
    public HashSet<string> Files { get; init; } = [];

    public List<EditorDiagnostic> Diagnostics { get; init; } = [];

    /// <summary>What to show over each MPI call.</summary>
    public List<EditorNote> Calls { get; init; } = [];

    /// <summary>The contract of each function that communicates.</summary>
    public List<EditorContract> Contracts { get; init; } = [];
}

/// <summary>Some text about a stretch of a line, counted from 0 and in UTF-16 units.</summary>
internal sealed record EditorNote(string File, int Line, int Start, int End, string Text)
{
    public JsonObject Range() => Range(Line, Start, End);

    public static JsonObject Range(int line, int start, int end) =>
        new()
        {
            ["start"] = new JsonObject { ["line"] = line, ["character"] = start },
            ["end"] = new JsonObject { ["line"] = line, ["character"] = end },
        };
}

/// <summary>A function's contract, in Markdown.</summary>
internal sealed record EditorContract(string Function, string File, string Text);

/// <summary>With the numbers of the protocol.</summary>
internal enum EditorSeverity
{
    Error = 1,
    Warning = 2,
    Information = 3,
}

/// <param name="Code">The finding's code; null if it is no finding, and so cannot be suppressed.</param>
internal sealed record EditorDiagnostic(EditorNote At, EditorSeverity Severity, string? Code, List<EditorNote> Related);

[JsonSerializable(typeof(CheckOrder))]
[JsonSerializable(typeof(CheckAnswer))]
internal sealed partial class CheckMessages : JsonSerializerContext;

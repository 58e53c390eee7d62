using System.Collections.Concurrent;
using System.Text.Json;
using System.Text.Json.Nodes;
using SessionExtract.Reports;

namespace SessionExtract.Cli.Lsp;

/// <summary>
/// Speaks the Language Server Protocol. Messages and answers of checks are handled in turn, on one thread.
/// </summary>
internal sealed class LanguageServer : IDisposable
{
    private const int ParseError = -32700;
    private const int InvalidRequest = -32600;
    private const int MethodNotFound = -32601;
    private const int InvalidParams = -32602;
    private const int ServerNotInitialized = -32002;

    private readonly MessageChannel _editor;
    private readonly BlockingCollection<Action> _events = [];
    private readonly CheckQueue _checks;
    private readonly Dictionary<string, OpenDocument> _open = [];

    /// <summary>The diagnostics that the editor has for each address, as JSON.</summary>
    private readonly Dictionary<string, string> _published = [];
    private string _workspace;
    private bool _isInitialized;
    private bool _isShutDown;
    private bool _ends;

    public LanguageServer(MessageChannel editor, string[] options, string directory)
    {
        _editor = editor;
        _workspace = directory;
        _checks = new CheckQueue(options, _events.Add, Show);
    }

    /// <summary>Serves until the editor ends the session, and gives the exit code that the protocol asks for.</summary>
    public int Run()
    {
        new Thread(Listen) { IsBackground = true }.Start();
        while (!_ends)
        {
            if (_events.TryTake(out Action? next, _checks.Idle))
            {
                next();
            }
            else
            {
                _checks.StartIfDue(file => new CheckOrder(
                    file,
                    _workspace,
                    _open.ToDictionary(each => each.Key, each => each.Value.Text)
                ));
            }
        }

        return _isShutDown ? ExitCode.Success : ExitCode.Fault;
    }

    public void Dispose() => _checks.Dispose();

    private static JsonObject Capabilities() =>
        new()
        {
            ["capabilities"] = new JsonObject
            {
                // A change brings the whole text.
                ["textDocumentSync"] = new JsonObject
                {
                    ["openClose"] = true,
                    ["change"] = 1,
                    ["save"] = true,
                },
                ["hoverProvider"] = true,
                ["codeActionProvider"] = true,
            },
            ["serverInfo"] = new JsonObject { ["name"] = CommandLine.Name, ["version"] = Presentation.Version },
        };

    private static JsonNode Member(JsonNode? node, params string[] path) =>
        path.Aggregate(node, (parent, name) => parent?[name])
        ?? throw new FormatException($"'{string.Join('.', path)}' is missing");

    private static string? FileOf(JsonNode? parameters) =>
        OpenDocument.FileAt((string?)Member(parameters, "textDocument", "uri"));

    private void Listen()
    {
        while (true)
        {
            try
            {
                if (_editor.Read() is not { } message)
                {
                    _events.Add(() => _ends = true);
                    return;
                }

                _events.Add(() => Handle(message));
            }
            catch (JsonException problem)
            {
                _events.Add(() => Fail(null, ParseError, problem.Message));
            }
        }
    }

    private void Handle(JsonObject message)
    {
        JsonNode? id = null;
        try
        {
            id = message["id"];
            string? method = (string?)message["method"];
            if (method is not null && id is not null)
            {
                Answer(id, method, message["params"]);
            }
            else if (method == "exit")
            {
                _ends = true;
            }
            else if (
                _isInitialized
                && !_isShutDown
                && method?.StartsWith("textDocument/did", StringComparison.Ordinal) == true
            )
            {
                Follow(method, message["params"]);
            }
        }
        catch (Exception problem) when (problem is FormatException or InvalidOperationException or ArgumentException)
        {
            // A notification has nobody waiting for an answer.
            if (id is not null)
            {
                Fail(id, InvalidParams, problem.Message);
            }
        }
    }

    private void Answer(JsonNode id, string method, JsonNode? parameters)
    {
        switch (method)
        {
            case "initialize" when !_isInitialized:
                _workspace = OpenDocument.FileAt((string?)parameters?["rootUri"]) ?? _workspace;
                _isInitialized = true;
                Reply(id, Capabilities());
                break;
            case var _ when !_isInitialized:
                Fail(id, ServerNotInitialized, "'initialize' must come first");
                break;
            case var _ when _isShutDown || method == "initialize":
                Fail(id, InvalidRequest, $"it is too late for '{method}'");
                break;
            case "shutdown":
                _isShutDown = true;
                Reply(id, null);
                break;
            case "textDocument/hover":
                Reply(id, Hover(parameters));
                break;
            case "textDocument/codeAction":
                Reply(id, new JsonArray([.. QuickFixes(parameters)]));
                break;
            default:
                Fail(id, MethodNotFound, $"'{method}' is not supported");
                break;
        }
    }

    private void Follow(string method, JsonNode? parameters)
    {
        if (FileOf(parameters) is not { } file)
        {
            return;
        }

        string uri = (string)Member(parameters, "textDocument", "uri")!;
        switch (method)
        {
            case "textDocument/didOpen":
                _open[file] = new OpenDocument(uri, (string)Member(parameters, "textDocument", "text")!);
                _checks.Request(file);
                _published.Remove(uri);
                Publish();
                break;
            case "textDocument/didChange":
                _open[file] = new OpenDocument(
                    uri,
                    (string)Member(Member(parameters, "contentChanges").AsArray().LastOrDefault(), "text")!
                );
                _checks.Change(file);
                break;
            case "textDocument/didSave":
                _checks.Request(file);
                break;
            case "textDocument/didClose":
                // What was not saved no longer counts for the files that stay open.
                _open.Remove(file);
                _checks.Change(file);
                _checks.KeepOnly(_open.Keys);
                Publish();
                break;
        }
    }

    private JsonObject? Hover(JsonNode? parameters)
    {
        if (FileOf(parameters) is not { } file || !_open.TryGetValue(file, out OpenDocument? document))
        {
            return null;
        }

        int line = (int)Member(parameters, "position", "line");
        (string word, int start) = document.WordAt(line, (int)Member(parameters, "position", "character"));
        string? text = _checks
            .Answers.Where(answer => answer.Files.Contains(file))
            .Select(answer =>
                answer
                    .Calls.Find(call =>
                        (call.File, call.Line, call.Start, call.End) == (file, line, start, start + word.Length)
                    )
                    ?.Text
                ?? answer
                    .Contracts.Where(contract => contract.Function == word)
                    .MinBy(contract => contract.File != file)
                    ?.Text
            )
            .FirstOrDefault(found => found is not null);
        return text is null
            ? null
            : new JsonObject
            {
                ["contents"] = new JsonObject { ["kind"] = "markdown", ["value"] = text },
                ["range"] = EditorNote.Range(line, start, start + word.Length),
            };
    }

    /// <summary>The editor's own diagnostics are used, since it has moved them along with what was typed.</summary>
    private IEnumerable<JsonNode> QuickFixes(JsonNode? parameters)
    {
        if (FileOf(parameters) is not { } file || !_open.TryGetValue(file, out OpenDocument? document))
        {
            yield break;
        }

        foreach (JsonNode? diagnostic in Member(parameters, "context", "diagnostics").AsArray())
        {
            if ((string?)diagnostic?["source"] == CommandLine.Name && (string?)diagnostic!["code"] is { } code)
            {
                JsonObject edit = document.SuppressionAt((int)Member(diagnostic, "range", "start", "line"), code);
                yield return new JsonObject
                {
                    ["title"] = $"Suppress '{code}' here",
                    ["kind"] = "quickfix",
                    ["diagnostics"] = new JsonArray(diagnostic.DeepClone()),
                    ["edit"] = new JsonObject { ["changes"] = new JsonObject { [document.Uri] = new JsonArray(edit) } },
                };
            }
        }
    }

    private void Show(CheckAnswer? answer)
    {
        const int error = 1,
            log = 4;
        if (answer is null)
        {
            string message = $"{CommandLine.Name}: the check crashed; it is tried again after the next change";
            Notify("window/showMessage", new JsonObject { ["type"] = error, ["message"] = message });
            return;
        }

        _checks.KeepOnly(_open.Keys);
        Publish();
        if (answer.IsFinal)
        {
            Notify("window/logMessage", new JsonObject { ["type"] = log, ["message"] = answer.Summary });
        }
    }

    /// <summary>Sends the diagnostics of each file for which they have changed.</summary>
    private void Publish()
    {
        ILookup<string, EditorDiagnostic> wanted = _checks
            .Answers.SelectMany(answer => answer.Diagnostics)
            .DistinctBy(diagnostic => diagnostic.At)
            .ToLookup(diagnostic => Address(diagnostic.At.File));
        IEnumerable<string> checkedFiles = _open.Keys.Where(file =>
            _checks.Answers.Any(answer => answer.Files.Contains(file))
        );
        string[] addresses =
        [
            .. _published.Keys.Union(wanted.Select(file => file.Key)).Union(checkedFiles.Select(Address)),
        ];
        foreach (string uri in addresses)
        {
            var diagnostics = new JsonArray([.. wanted[uri].Select(ToJson)]);
            if (diagnostics.ToJsonString() is var text && _published.GetValueOrDefault(uri) != text)
            {
                _published[uri] = text;
                Notify(
                    "textDocument/publishDiagnostics",
                    new JsonObject { ["uri"] = uri, ["diagnostics"] = diagnostics }
                );
            }
        }
    }

    private JsonObject ToJson(EditorDiagnostic diagnostic)
    {
        IEnumerable<JsonNode> related = diagnostic.Related.Select(note => new JsonObject
        {
            ["location"] = new JsonObject { ["uri"] = Address(note.File), ["range"] = note.Range() },
            ["message"] = note.Text,
        });
        var json = new JsonObject
        {
            ["range"] = diagnostic.At.Range(),
            ["severity"] = (int)diagnostic.Severity,
            ["source"] = CommandLine.Name,
            ["message"] = diagnostic.At.Text,
            ["relatedInformation"] = new JsonArray([.. related]),
        };
        if (diagnostic.Code is { } code)
        {
            json["code"] = code;
        }

        return json;
    }

    private string Address(string file) => _open.GetValueOrDefault(file)?.Uri ?? OpenDocument.AddressOf(file);

    private void Notify(string method, JsonObject parameters) =>
        _editor.Write(
            new JsonObject
            {
                ["jsonrpc"] = "2.0",
                ["method"] = method,
                ["params"] = parameters,
            }
        );

    private void Reply(JsonNode id, JsonNode? result) =>
        _editor.Write(
            new JsonObject
            {
                ["jsonrpc"] = "2.0",
                ["id"] = id.DeepClone(),
                ["result"] = result,
            }
        );

    private void Fail(JsonNode? id, int code, string message) =>
        _editor.Write(
            new JsonObject
            {
                ["jsonrpc"] = "2.0",
                ["id"] = id?.DeepClone(),
                ["error"] = new JsonObject { ["code"] = code, ["message"] = message },
            }
        );
}

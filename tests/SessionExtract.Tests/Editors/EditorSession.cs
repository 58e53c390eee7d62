using System.Diagnostics;
using System.Text.Json;
using System.Text.Json.Nodes;
using SessionExtract.Cli.Lsp;

namespace SessionExtract.Tests.Editors;

/// <summary>A language server, as an editor sees it.</summary>
internal sealed class EditorSession : IDisposable
{
    private readonly Scratch _scratch;
    private readonly Process _server;
    private readonly MessageChannel _channel;
    private readonly Dictionary<string, JsonArray> _diagnostics = [];

    /// <summary>Only ends a wait that would never end.</summary>
    private readonly CancellationTokenSource _limit = new(TimeSpan.FromMinutes(5));

    public EditorSession(Scratch scratch, params string[] options)
    {
        _scratch = scratch;
        _server = Process.Start(
            new ProcessStartInfo(Tool.SessionExtract, ["lsp", "-n", "2", .. options])
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
            }
        )!;
        _limit.Token.Register(_server.Kill);
        _channel = new MessageChannel(_server.StandardOutput.BaseStream, _server.StandardInput.BaseStream);
        Ask("initialize", new { rootUri = Address("") });
    }

    /// <summary>The process that checks for the server, once it has one.</summary>
    public Process Checker()
    {
        string children = "";
        SpinWait.SpinUntil(() => (children = File.ReadAllText($"/proc/{_server.Id}/task/{_server.Id}/children")) != "");
        return Process.GetProcessById(int.Parse(children, System.Globalization.CultureInfo.InvariantCulture));
    }

    public string Address(string name) => new Uri(_scratch.PathOf(name)).AbsoluteUri;

    public void Open(string name) =>
        Tell("textDocument/didOpen", new { textDocument = new { uri = Address(name), text = _scratch.Read(name) } });

    public void Change(string name, string text) =>
        Tell(
            "textDocument/didChange",
            new { textDocument = new { uri = Address(name) }, contentChanges = new[] { new { text } } }
        );

    public string? Hover(string name, int line, int character) =>
        (string?)
            Ask(
                "textDocument/hover",
                new { textDocument = new { uri = Address(name) }, position = new { line, character } }
            )["result"]
                ?["contents"]!["value"];

    public void Tell(string method, object parameters) =>
        _channel.Write(JsonSerializer.SerializeToNode(new { method, @params = parameters })!.AsObject());

    public JsonObject Ask(string method, object parameters)
    {
        _channel.Write(
            JsonSerializer
                .SerializeToNode(
                    new
                    {
                        id = 1,
                        method,
                        @params = parameters,
                    }
                )!
                .AsObject()
        );
        return Await(message => message["id"] is not null);
    }

    /// <summary>Waits for the end of a check, and gives the file's diagnostics.</summary>
    public JsonArray Checked(string name)
    {
        Await(message => (string?)message["method"] == "window/logMessage");
        return Diagnostics(name);
    }

    public JsonArray Diagnostics(string name) => _diagnostics.GetValueOrDefault(Address(name), []);

    public JsonObject Await(Func<JsonObject, bool> isWanted)
    {
        while (true)
        {
            JsonObject message = _channel.Read() ?? throw new InvalidOperationException("the server has ended");
            if ((string?)message["method"] == "textDocument/publishDiagnostics")
            {
                _diagnostics[(string)message["params"]!["uri"]!] = message["params"]!["diagnostics"]!.AsArray();
            }

            if (isWanted(message))
            {
                return message;
            }
        }
    }

    public int Exit()
    {
        Tell("exit", new { });
        _server.WaitForExit();
        return _server.ExitCode;
    }

    public void Dispose()
    {
        _server.StandardInput.Close();
        _server.WaitForExit();
        _limit.Dispose();
        _server.Dispose();
    }
}

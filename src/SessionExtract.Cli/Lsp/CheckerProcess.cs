using System.Diagnostics;
using System.Text.Json;

namespace SessionExtract.Cli.Lsp;

/// <summary>
/// The server's handle on a <see cref="Checker"/>, whose crash in native code must not end the server.
/// </summary>
internal sealed class CheckerProcess : IDisposable
{
    private readonly Process _process;
    private readonly MessageChannel _channel;

    /// <param name="options">The options of each check.</param>
    /// <param name="answered">
    /// Called on another thread with each answer, and with null when the process has ended.
    /// </param>
    public CheckerProcess(string[] options, Action<CheckerProcess, CheckAnswer?> answered)
    {
        string program = Environment.ProcessPath!;
        string[] words = ["lsp", LspCommand.CheckerSwitch, .. options];
        if (Path.GetFileName(program) == "dotnet")
        {
            words = [Path.Combine(AppContext.BaseDirectory, CommandLine.Name + ".dll"), .. words];
        }

        _process = Process.Start(
            new ProcessStartInfo(program, words) { RedirectStandardInput = true, RedirectStandardOutput = true }
        )!;
        _channel = new MessageChannel(_process.StandardOutput.BaseStream, _process.StandardInput.BaseStream);
        new Thread(() => Listen(answered)) { IsBackground = true }.Start();
    }

    public void Start(CheckOrder order) =>
        _channel.Write(JsonSerializer.SerializeToNode(order, CheckMessages.Default.CheckOrder)!.AsObject());

    /// <summary>The check still gives a final answer.</summary>
    public void Cancel() => _channel.Write([]);

    public void Dispose()
    {
        _process.Kill();
        _process.Dispose();
    }

    private void Listen(Action<CheckerProcess, CheckAnswer?> answered)
    {
        while (_channel.Read() is { } message)
        {
            answered(this, message.Deserialize(CheckMessages.Default.CheckAnswer));
        }

        answered(this, null);
    }
}

using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using SessionExtract.Limits;

namespace SessionExtract.Cli.Lsp;

/// <summary>
/// JSON objects over a pair of streams, each after a <c>Content-Length</c> header. The JSON-RPC libraries for .NET mark
/// their JSON formatters as unfit for native code.
/// </summary>
internal sealed class MessageChannel(Stream input, Stream output)
{
    private const string LengthHeader = "Content-Length:";

    /// <summary>The next message; null once the other side has gone, or no message can be told from the next.</summary>
    /// <exception cref="JsonException">This message is no JSON object, but later ones can be read.</exception>
    public JsonObject? Read()
    {
        try
        {
            if (ReadLength() is not { } length)
            {
                return null;
            }

            byte[] body = new byte[length];
            input.ReadExactly(body);
            return JsonNode.Parse(body) as JsonObject ?? throw new JsonException("not an object");
        }
        catch (Exception problem) when (problem is IOException or ObjectDisposedException)
        {
            return null;
        }
    }

    /// <summary>Sends a message. If the other side has gone, the next <see cref="Read"/> shows it.</summary>
    public void Write(JsonObject message)
    {
        byte[] body = Encoding.UTF8.GetBytes(message.ToJsonString());
        try
        {
            output.Write([.. Encoding.ASCII.GetBytes($"{LengthHeader} {body.Length}\r\n\r\n"), .. body]);
            output.Flush();
        }
        catch (IOException)
        {
            return;
        }
    }

    private int? ReadLength()
    {
        int? length = null;
        while (ReadLine() is [_, ..] line)
        {
            if (
                line.StartsWith(LengthHeader, StringComparison.OrdinalIgnoreCase)
                && int.TryParse(line[LengthHeader.Length..], CultureInfo.InvariantCulture, out int bytes)
                && bytes is >= 0 and <= EditorLimits.MessageBytes
            )
            {
                length = bytes;
            }
        }

        return length;
    }

    private string ReadLine()
    {
        var line = new StringBuilder();
        while (input.ReadByte() is not (-1 or '\n') and var next)
        {
            line.Append((char)next);
        }

        return line.ToString().Trim();
    }
}

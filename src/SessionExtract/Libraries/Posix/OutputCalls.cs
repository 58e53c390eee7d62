using System.Globalization;
using System.Text.RegularExpressions;
using SessionExtract.Interleaving.States;
using SessionExtract.Interleaving.Stepping;
using SessionExtract.Ir;
using SessionExtract.Limits;

namespace SessionExtract.Libraries.Posix;

/// <summary>
/// Printing. What goes to a stream is only read; what goes to a string is worked out where that is simple.
/// </summary>
internal static partial class OutputCalls
{
    public static void AddTo(PosixTable table)
    {
        table.AddComputing("printf", call => Print(call, () => Format(call, 0)));
        table.AddComputing("fprintf dprintf syslog", call => Print(call, () => Format(call, 1)));
        table.AddComputing("puts fputs perror", call => Print(call, () => TextAt(call, call.Arguments[0])));
        table.Add("fwrite", call => Print(call, () => call.Memory.Read(call[0], call[1] * call[2])));
        table.AddComputing("putchar putc fputc vprintf vfprintf", call => Print(call, () => null));
        table.AddComputing("fflush fclose setbuf setvbuf", _ => { });
        table.Add("sprintf", call => ToText(call, Format(call, 1), long.MaxValue));
        table.Add("snprintf", call => ToText(call, Format(call, 2), call[1]));
        table.Add("asprintf", call =>
        {
            string? text = Format(call, 1);
            long address = call.Memory.Allocate(
                "a formatted string",
                text?.Length + 1 ?? InterleavingLimits.LongestRun,
                isZero: false
            );
            call.Memory.Store(call[0], Scalar.Pointer, address);
            ByteCalls.WriteText(call, address, text);
            call.Result = call.Source.Result is null ? 0 : ByteCalls.LengthOf(call, text);
        });
        table.Add("vsprintf", call => ToText(call, null, long.MaxValue));
        table.Add("vsnprintf", call => ToText(call, null, call[1]));
    }

    private static void Print(AgentCall call, Func<object?> read)
    {
        call.Failures.Print();
        read();
        call.Result = Word.Unknown;
    }

    private static void ToText(AgentCall call, string? text, long most)
    {
        ByteCalls.WriteText(call, call[0], text, most);
        call.Result = call.Source.Result is null ? 0 : ByteCalls.LengthOf(call, text);
    }

    private static string? TextAt(AgentCall call, Word address, long most = long.MaxValue) =>
        address is { IsKnown: true, Bits: not 0 } ? call.Memory.BlottedText(address, most) : null;

    private static string? Format(AgentCall call, int at)
    {
        string? format = TextAt(call, call.Arguments[at]);
        Word Next() => ++at < call.Arguments.Length ? call.Arguments[at] : Word.Unknown;
        long? Number(Group digits) =>
            digits.Value == "*" ? Next().Bits
            : digits.Success ? long.Parse("0" + digits.Value, CultureInfo.InvariantCulture)
            : null;
        string text = Conversion()
            .Replace(format ?? "", match =>
            {
                (string flags, char kind) = (match.Groups["flags"].Value, match.Value[^1]);
                (long? width, long? precision) = (Number(match.Groups["width"]), Number(match.Groups["precision"]));
                string? piece = kind == '%' ? "%" : Spell(call, kind, match.Groups["size"].Value, precision, Next());
                bool isPlain = flags is "" or "-" or "0" && !match.Value.Contains('*', StringComparison.Ordinal);
                return isPlain && piece is not null ? Pad(piece, flags, (int)(width ?? 0)) : $"{ByteRun.Blot}";
            });
        return format is null ? null : text;
    }

    private static string Pad(string piece, string flags, int width) =>
        flags switch
        {
            "-" => piece.PadRight(width),
            "0" when piece.StartsWith('-') => "-" + piece[1..].PadLeft(Math.Max(0, width - 1), '0'),
            _ => piece.PadLeft(width, flags == "0" ? '0' : ' '),
        };

    private static string? Spell(AgentCall call, char kind, string size, long? precision, Word value)
    {
        long signed = size == "" ? (int)value.Bits : value.Bits;
        ulong unsigned = size == "" ? (uint)value.Bits : (ulong)value.Bits;
        return kind switch
        {
            'n' => throw call.Turn.Hole("'%n' is not supported"),
            's' => TextAt(call, value, precision ?? long.MaxValue),
            _ when !value.IsKnown || size.StartsWith('h') => null,
            'f' when double.IsFinite(value.Real) => value.Real.ToString(
                $"F{precision ?? 6}",
                CultureInfo.InvariantCulture
            ),
            _ when precision is not null => null,
            'c' => $"{(char)(byte)value.Bits}",
            'd' or 'i' => $"{signed}",
            'u' => $"{unsigned}",
            'x' => $"{unsigned:x}",
            'X' => $"{unsigned:X}",
            _ => null,
        };
    }

    [GeneratedRegex(@"%(?<flags>[-+ #0']*)(?<width>\d{1,4}|\*)?(\.(?<precision>\*|\d{0,4}))?(?<size>[hlLqjzt]*).")]
    private static partial Regex Conversion();
}

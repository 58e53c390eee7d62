using System.Globalization;
using System.Text.RegularExpressions;
using SessionExtract.Interleaving.States;
using SessionExtract.Interleaving.Stepping;
using SessionExtract.Ir;

namespace SessionExtract.Libraries.Posix;

/// <summary>Taking known text apart: options, tokens and fields.</summary>
internal static partial class ParsingCalls
{
    public static void AddTo(PosixTable table)
    {
        table.Add("getopt getopt_long", NextOption);
        table.Add("strtok", call =>
        {
            long key = AgentCall.Key("strtok", call.Agent.Process);
            call.Touch(key, AccessMode.Write);
            call.Keep(key, new NumberRecord(NextToken(call, call.Find<NumberRecord>(key)?.Value ?? 0)));
        });
        table.Add("strtok_r", call =>
            call.Memory.Store(
                call[2],
                Scalar.Pointer,
                NextToken(
                    call,
                    call[0] != 0 ? 0 : call.Known(call.Memory.Load(call[2], Scalar.Pointer), "the position")
                )
            )
        );
        table.Add("atof", call => call.Result = Real(call.Memory.Text(call[0])));
        table.Add("strtod strtof", call =>
        {
            string? text = call.Memory.Text(call[0]);
            call.Result = Real(text);
            if (call[1] != 0)
            {
                call.Memory.Store(
                    call[1],
                    Scalar.Pointer,
                    call.Result.IsKnown ? call[0] + Numeral().Match(text!).Length : Word.Unknown
                );
            }
        });
        table.Add("sscanf", Scan);
    }

    [GeneratedRegex(@"\G\s*[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")]
    private static partial Regex Numeral();

    [GeneratedRegex(@"%(?<width>\d{0,4})(?<kind>l?[duf]|s)|%|\s+|.")]
    private static partial Regex Directive();

    private static Word Real(string? text) =>
        text is not null && Numeral().Match(text) is { Success: true } match
            ? Word.OfReal(double.Parse(match.Value, CultureInfo.InvariantCulture))
            : Word.Unknown;

    private static string Required(AgentCall call, Word address) =>
        call.Memory.Text(address) ?? throw call.Turn.Hole($"the text that '{call.Name}' is given is not known");

    // Gives where the search for the next token starts.
    private static long NextToken(AgentCall call, long saved)
    {
        long from = call[0] != 0 ? call[0] : saved;
        (string text, string separators) = (Required(call, from), Required(call, call[1]));
        int start = text.AsSpan().IndexOfAnyExcept(separators);
        int length = start < 0 ? -1 : text.AsSpan(start).IndexOfAny(separators);
        call.Result = start < 0 ? 0 : from + start;
        if (length < 0)
        {
            return from + text.Length;
        }

        call.Memory.Store(from + start + length, Scalar.I8, 0);
        return from + start + length + 1;
    }

    private static void Scan(AgentCall call)
    {
        (string? text, string? format) = (call.Memory.Text(call[0]), call.Memory.Text(call[1]));
        if (
            string.IsNullOrWhiteSpace(text)
            || format is null
            || Directive().Matches(format).Any(each => each.Value == "%")
        )
        {
            OutsideCalls.Approximate(call, isBuffer: true);
            return;
        }

        (int at, int done) = (0, 0);
        foreach (Match directive in Directive().Matches(format))
        {
            string kind = directive.Groups["kind"].Value;
            string pattern = kind switch
            {
                "" => char.IsWhiteSpace(directive.Value[0]) ? @"\s*" : Regex.Escape(directive.Value),
                "s" => @"\S+",
                "f" or "lf" => Numeral().ToString(),
                _ => @"[-+]?\d+",
            };
            at = kind == "" ? at : text.Length - text[at..].TrimStart().Length;
            int width = int.Parse("0" + directive.Groups["width"].Value, CultureInfo.InvariantCulture);
            string rest = width > 0 && at + width < text.Length ? text.Substring(at, width) : text[at..];
            if (Regex.Match(rest, $"^{pattern}") is not { Success: true, Value: var field })
            {
                break;
            }

            at += field.Length;
            if (kind != "")
            {
                Assign(call, call[2 + done++], kind, field);
            }
        }

        call.Result = done;
    }

    private static void Assign(AgentCall call, long address, string kind, string field)
    {
        switch (kind)
        {
            case "s":
                ByteCalls.WriteText(call, address, field);
                break;
            case "f" or "lf":
                call.Memory.Store(address, kind == "f" ? Scalar.F32 : Scalar.F64, Real(field));
                break;
            default:
                call.Memory.Store(
                    address,
                    kind.Length == 1 ? Scalar.I32 : Scalar.I64,
                    long.TryParse(field, CultureInfo.InvariantCulture, out long value) ? value : Word.Unknown
                );
                break;
        }
    }

    private static long Global(AgentCall call, string name, Scalar type) =>
        Addresses.Of(call.Context.Image.NumberOfExternal(name, type.Size));

    // Options must come before the other arguments, so that nothing has to be moved.
    private static void NextOption(AgentCall call)
    {
        long Argument(long index) =>
            index < call[0]
                ? call.Known(call.Memory.Load(call[1] + (index * sizeof(long)), Scalar.Pointer), "an argument")
                : 0;
        long counter = Global(call, "optind", Scalar.I32);
        long key = AgentCall.Key("option letter", call.Agent.Process);
        long index = call.Memory.Load(counter, Scalar.I32) is { IsKnown: true, Bits: > 0 and var kept } ? kept : 1;
        string word = index < call[0] ? Required(call, Argument(index)) : "";
        if (word is not ['-', _, ..] or "--")
        {
            for (long later = index + 1; word != "--" && later < call[0]; later++)
            {
                if (Required(call, Argument(later)) is ['-', _, ..])
                {
                    throw call.Turn.Hole($"'{call.Name}' is followed here only if the options come first");
                }
            }

            call.Memory.Store(counter, Scalar.I32, word == "--" ? index + 1 : index);
            call.Result = -1;
            return;
        }

        int at = (int)(call.Find<NumberRecord>(key)?.Value ?? 1);
        (long result, bool takesValue, int end) =
            word[1] == '-' && call.Arguments.Length > 3 ? LongOption(call, word) : ShortOption(call, word, at);
        bool isAttached = end < word.Length;
        long value =
            !takesValue ? 0
            : isAttached ? Argument(index) + end
            : Argument(++index);
        bool hasMore = isAttached && !takesValue;
        call.Keep(key, hasMore ? new NumberRecord(end) : null);
        call.Memory.Store(counter, Scalar.I32, hasMore ? index : Math.Min(index + 1, call[0]));
        call.Memory.Store(Global(call, "optarg", Scalar.Pointer), Scalar.Pointer, value);
        call.Result = takesValue && value == 0 ? throw call.Turn.Hole($"the option '{word}' lacks its value") : result;
    }

    private static (long Result, bool TakesValue, int End) ShortOption(AgentCall call, string word, int at)
    {
        string letters = Required(call, call[2]);
        int found = word[at] == ':' ? -1 : letters.IndexOf(word[at], StringComparison.Ordinal);
        return found < 0
            ? ('?', false, at + 1)
            : (
                word[at],
                letters[found..] is [_, ':', .. var rest] && (rest is not [':', ..] || at + 1 < word.Length),
                at + 1
            );
    }

    // The table's rows have a name, whether a value follows, a flag to set, and a result.
    private static (long Result, bool TakesValue, int End) LongOption(AgentCall call, string word)
    {
        string name = word[2..].Split('=')[0];
        bool hasValue = name.Length + 2 < word.Length;
        long Field(long row, int column, Scalar type) =>
            call.Known(call.Memory.Load(call[3] + (((4 * row) + column) * sizeof(long)), type), "an option");
        for (long row = 0; Field(row, 0, Scalar.Pointer) != 0; row++)
        {
            if (Required(call, Field(row, 0, Scalar.Pointer)) != name)
            {
                continue;
            }

            (long flag, long result) = (Field(row, 2, Scalar.Pointer), Field(row, 3, Scalar.I32));
            foreach ((long address, long value) in (ReadOnlySpan<(long, long)>)[(call[4], row), (flag, result)])
            {
                if (address != 0)
                {
                    call.Memory.Store(address, Scalar.I32, value);
                }
            }

            return (flag == 0 ? result : 0, hasValue || Field(row, 1, Scalar.I32) == 1, name.Length + 3);
        }

        throw call.Turn.Hole($"the option '{word}' is not in the program's table under that name");
    }
}

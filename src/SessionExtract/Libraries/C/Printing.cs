using System.Globalization;
using System.Text;
using SessionExtract.Evaluation;
using SessionExtract.Evaluation.Memory;
using SessionExtract.Evaluation.Models;
using SessionExtract.Ir;
using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Libraries.C;

/// <summary>Output, and formatting into strings.</summary>
internal static class Printing
{
    public static void AddTo(CLibrary table)
    {
        table.Add(
            Purity.Pure,
            "printf fprintf dprintf vprintf vfprintf vdprintf puts fputs perror warn warnx syslog",
            Print
        );
        table.Add(Purity.Pure, "putchar putc fputc putchar_unlocked putc_unlocked", (call, character) => character);
        table.Add(Purity.Pure, "fflush setbuf setvbuf setlinebuf flockfile funlockfile", _ => Term.Zero);
        table.Add(Purity.Pure, "fwrite", (call, data, size, count) =>
        {
            call.Touches.Record(TouchKind.Read, data, size * count, call.Source.Span);
            call.Assume(Streams.WritingSucceeds);
            return count;
        });
        table.Add(Purity.Uniform, "sprintf vsprintf", (call, target) => Format(call, target, null, 1));
        table.Add(Purity.Uniform, "snprintf vsnprintf", (call, target, room) => Format(call, target, room, 2));
        table.Add(Purity.Uniform, "asprintf vasprintf", (call, result) =>
        {
            Term target = Allocation.Allocate(call, null);
            call.Store(result, Scalar.Pointer, target);
            return Format(call, target, ProgramArguments.Spacing, 1);
        });
    }

    private static Term Print(Invocation call)
    {
        foreach ((Argument argument, Term value) in call.Source.Arguments.Zip(call.Arguments))
        {
            if (
                argument.Value is AddressOf { Variable.Text: { } format }
                && format.Contains("%n", StringComparison.Ordinal)
            )
            {
                call.MakeArgumentsUnknown();
            }
            else if (argument.Target?.Size == 1)
            {
                call.Touches.Record(TouchKind.Read, value, 1, call.Source.Span);
            }
        }

        return call.Source.Result is null
            ? Term.Zero
            : call.Approximations($"the result of '{call.Name}'", ranked: true).Value(Scalar.U16);
    }

    private static Term Format(Invocation call, Term target, Term? room, int formatAt)
    {
        var format = new CString(call, call[formatAt]);
        Func<Scalar, Term> next = Variadics.Reader(call, formatAt + 1);
        var text = new StringBuilder();
        (bool known, bool ranked) = (format.Known is not null, format.Known is null);
        foreach (Directive directive in Directive.Parse(format.Known ?? ""))
        {
            (string? piece, bool differs) = Spell(call, directive, next);
            (known, ranked) = (known && piece is not null, ranked || differs);
            text.Append(known ? piece : "");
        }

        string start = text.ToString();
        if (known && room is null or { IsInt: true })
        {
            if (room != Term.Zero)
            {
                Strings.Write(
                    call,
                    target,
                    room is { Value: > 0 } && room.Value <= start.Length ? start[..(int)(room.Value - 1)] : start
                );
            }

            return start.Length;
        }

        ranked |= room?.IsRanked == true;
        if (room is not null && room.Min <= start.Length)
        {
            start = "";
        }

        (Layer head, Layer tail) = (
            Text.Layer(start),
            OpenText.Layer(call, $"what '{call.Name}' writes", SymbolKind.Approximation, ranked)
        );
        Layer whole = Text.Layer(at =>
            Content.Choose(Term.Less(at, start.Length), () => head.Read(at, Scalar.I8), () => tail.Read(at, Scalar.I8))
        );
        Strings.Write(call, target, new Filling(whole.Read, ranked), room);
        return known ? text.Length : call.Approximations($"the result of '{call.Name}'", ranked).Value(Scalar.U16);
    }

    // What one directive prints, if that is known, and whether it may differ between ranks.
    private static (string? Text, bool IsRanked) Spell(Invocation call, Directive directive, Func<Scalar, Term> next)
    {
        if (directive.Letter == '\0')
        {
            return (directive.Text, false);
        }

        Term Amount(string? digits) =>
            digits == "*" ? next(Scalar.I32)
            : digits is null ? -1
            : Numerals.Parse(digits, Scalar.I32, 10).Value;
        (Term width, Term precision) = (Amount(directive.Width), Amount(directive.Precision));
        Term value = next(directive.IsReal ? Scalar.F64 : Scalar.I64);
        CString? source = directive.Letter == 's' ? new CString(call, value) : null;
        bool ranked =
            width.IsRanked
            || precision.IsRanked
            || (
                source?.IsRanked
                ?? (value.IsRanked || !(directive.IsInteger || directive.IsReal || directive.Letter == 'c'))
            );
        if (directive.Letter == 'n')
        {
            call.Store(
                value,
                directive.Type,
                call.Approximations("a count of characters", ranked: true).Value(directive.Type)
            );
            return ("", false);
        }

        if (
            width is not { IsInt: true, Value: > -LibraryLimits.MostFieldWidth and < LibraryLimits.MostFieldWidth }
            || precision is not { IsInt: true, Value: < LibraryLimits.MostFieldWidth }
        )
        {
            return (null, ranked);
        }

        int digits = (int)precision.Value;
        string? text = directive.Letter switch
        {
            's' => source!.Known is { } all && digits >= 0 && digits < all.Length ? all[..digits] : source!.Known,
            'c' when value is { IsInt: true, Value: not 0 } => $"{(char)(byte)value.Value}",
            'f' when value.Op == Op.Real && double.IsFinite(value.RealValue) => value.RealValue.ToString(
                $"F{(digits < 0 ? 6 : digits)}",
                CultureInfo.InvariantCulture
            ),
            _ when directive.IsInteger && value.IsInt && digits != 0 => Integer(
                Values.Convert(value, Scalar.I64, directive.Type).Value,
                directive,
                digits
            ),
            _ => null,
        };
        bool takesZeroes = directive.IsReal || (directive.IsInteger && digits < 0);
        return (
            text is null || directive.Flags.Contains('#') ? null : Pad(text, directive, (int)width.Value, takesZeroes),
            ranked
        );
    }

    private static string Integer(long value, Directive directive, int digits)
    {
        bool negative = directive.Type.IsSigned && value < 0;
        string magnitude =
            directive.Radix == 10
                ? $"{unchecked((ulong)(negative ? -value : value))}"
                : Convert.ToString(value, directive.Radix);
        return (negative ? "-" : "")
            + (directive.Letter == 'X' ? magnitude.ToUpperInvariant() : magnitude).PadLeft(Math.Max(digits, 0), '0');
    }

    private static string Pad(string text, Directive directive, int width, bool takesZeroes)
    {
        bool signed = directive.Letter is 'd' or 'i' or 'f';
        string sign =
            !signed ? ""
            : text[0] == '-' ? "-"
            : directive.Flags.Contains('+') ? "+"
            : directive.Flags.Contains(' ') ? " "
            : "";
        if (signed)
        {
            text = text.TrimStart('-');
        }

        return width < 0 || directive.Flags.Contains('-') ? (sign + text).PadRight(Math.Abs(width))
            : takesZeroes && directive.Flags.Contains('0') ? sign + text.PadLeft(Math.Max(width - sign.Length, 0), '0')
            : (sign + text).PadLeft(width);
    }
}

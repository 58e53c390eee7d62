using System.Globalization;
using SessionExtract.Evaluation.Memory;
using SessionExtract.Evaluation.Models;
using SessionExtract.Ir;
using SessionExtract.Terms;

namespace SessionExtract.Libraries.C;

/// <summary>Reading numbers from text.</summary>
internal static class Numerals
{
    private static readonly Reading s_int = new("atoi({0})", Scalar.I32) { Aspect = ArgumentAspect.Number };
    private static readonly Reading s_long = new("atol({0})", Scalar.I64) { Aspect = ArgumentAspect.Number };
    private static readonly Reading s_real = new("atof({0})", Scalar.F64) { Aspect = ArgumentAspect.Number };
    private static readonly Reading s_overflows = new("{0} is out of range", Scalar.Bool) { IsDependent = true };

    public static void AddTo(CLibrary table)
    {
        table.Add(Purity.Pure, "atoi", (call, text) => Convert(call, text, Scalar.I32, 0, 10));
        table.Add(Purity.Pure, "atol atoll", (call, text) => Convert(call, text, Scalar.I64, 0, 10));
        table.Add(Purity.Pure, "atof", (call, text) => Convert(call, text, Scalar.F64, 0, 10));
        table.Add(Purity.Uniform, "strtol strtoll strtoimax", (call, text, end, radix) =>
            Convert(call, text, Scalar.I64, end, radix)
        );
        table.Add(Purity.Uniform, "strtoul strtoull strtoumax", (call, text, end, radix) =>
            Convert(call, text, Scalar.U64, end, radix)
        );
        table.Add(Purity.Uniform, "strtod strtold", (call, text, end) => Convert(call, text, Scalar.F64, end, 10));
        table.Add(Purity.Uniform, "strtof", (call, text, end) =>
            Term.ToSingle(Convert(call, text, Scalar.F64, end, 10))
        );
    }

    /// <summary>The number at the start of an open text. A radix of 0 takes decimal numbers too.</summary>
    public static Reading ReadingOf(Scalar type, long radix) =>
        type.IsFloat ? s_real
        : radix is not (0 or 10) ? new Reading($"strtol({{0}}, 0, {radix})", Scalar.I64)
        : type.Size <= sizeof(int) ? s_int
        : s_long;

    /// <summary>
    /// The number at the start of a text, as <c>strtol</c> or <c>strtod</c> reads it, and how many characters it takes:
    /// 0 if there is none.
    /// </summary>
    public static (Term Value, int Length) Parse(string text, Scalar type, int radix)
    {
        int at = text.TakeWhile(Characters.IsSpace).Count();
        bool negative = text.ElementAtOrDefault(at) == '-';
        if (text.ElementAtOrDefault(at) is '-' or '+')
        {
            at++;
        }

        bool hexadecimal =
            text.AsSpan(at).StartsWith("0x", StringComparison.OrdinalIgnoreCase)
            && char.IsAsciiHexDigit(text.ElementAtOrDefault(at + 2));
        if (type.IsFloat && !hexadecimal)
        {
            (double real, int length) = ParseReal(text[at..]);
            return (Term.Real(negative && length > 0 ? -real : real), length == 0 ? 0 : at + length);
        }

        radix =
            hexadecimal && (radix == 0 || type.IsFloat) ? 16
            : radix != 0 ? radix
            : text.ElementAtOrDefault(at) == '0' ? 8
            : 10;
        if (hexadecimal && radix == 16)
        {
            at += 2;
        }

        (int first, Int128 value) = (at, 0);
        for (; at < text.Length && Digit(text[at]) < radix; at++)
        {
            value = Int128.Min((value * radix) + Digit(text[at]), Int128.One << 65);
        }

        Int128 signed = negative ? -value : value;
        long result =
            type != Scalar.U64 ? (long)Int128.Clamp(signed, long.MinValue, long.MaxValue)
            : value > ulong.MaxValue ? -1
            : unchecked((long)signed);
        return (Values.Convert(result, Scalar.I64, type), at == first ? 0 : at);
    }

    private static int Digit(char character) =>
        char.IsAsciiDigit(character) ? character - '0'
        : char.IsAsciiLetter(character) ? char.ToLowerInvariant(character) - 'a' + 10
        : int.MaxValue;

    private static (double Value, int Length) ParseReal(string text)
    {
        if (
            Array.Find(["infinity", "inf", "nan"], word => text.StartsWith(word, StringComparison.OrdinalIgnoreCase)) is
            { } name
        )
        {
            return (name == "nan" ? double.NaN : double.PositiveInfinity, name.Length);
        }

        // The longest prefix that is a number.
        for (
            int length = text.TakeWhile(each => char.IsAsciiDigit(each) || ".eE+-".Contains(each)).Count();
            length > 0;
            length--
        )
        {
            const NumberStyles Styles = NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;
            if (double.TryParse(text.AsSpan(0, length), Styles, CultureInfo.InvariantCulture, out double value))
            {
                return (value, length);
            }
        }

        return (0, 0);
    }

    private static Term Convert(Invocation call, Term pointer, Scalar type, Term end, Term radix)
    {
        var text = new CString(call, pointer);
        if (radix is not { IsInt: true, Value: >= 0 and <= 36 })
        {
            Unknowns unknowns = call.Approximations(
                $"the result of '{call.Name}'",
                text.IsRanked || radix.IsRanked,
                radix
            );
            call.Store(end, Scalar.Pointer, text.Address + unknowns.Value(Scalar.U8));
            return unknowns.Value(type);
        }

        if (end != Term.Zero)
        {
            var digits = new Reading($"the end of the number that '{call.Name}' reads from {{0}}", Scalar.I32)
            {
                Min = 0,
                Max = ProgramArguments.Spacing,
                IsDependent = true,
            };
            Term length = text.Read(digits, known => Parse(known, type, (int)radix.Value).Length);
            call.Store(end, Scalar.Pointer, text.Address + length);
        }

        Term value = text.Read(ReadingOf(type, radix.Value), known => Parse(known, type, (int)radix.Value).Value);
        if (call.Name.StartsWith("strto", StringComparison.Ordinal) && Errno.IsRead(call))
        {
            Term overflows = text.Read(s_overflows, known => Term.Bool(Overflows(known, type, (int)radix.Value)));
            call.Paths.If(Term.Truth(overflows), () => Errno.Set(call, Errno.OutOfRange));
        }

        return value;
    }

    // The extreme value comes only from a number that is out of range, or from that value itself.
    private static bool Overflows(string text, Scalar type, int radix)
    {
        Term value = Parse(text, type, radix).Value;
        return type.IsFloat
            ? double.IsInfinity(value.RealValue) && !text.Contains("inf", StringComparison.OrdinalIgnoreCase)
            : (type.IsSigned ? value.Value is long.MaxValue or long.MinValue : value.Value == -1)
                && !text.Contains(type.IsSigned ? $"{value.Value}" : $"{ulong.MaxValue}", StringComparison.Ordinal)
                && text.Trim() != "-1";
    }
}

using System.Globalization;
using SessionExtract.Evaluation.Memory;
using SessionExtract.Ir;
using SessionExtract.Terms;

namespace SessionExtract.Libraries.C;

/// <summary>A directive of <c>printf</c> whose width and precision are known.</summary>
/// <param name="Directive">The directive.</param>
/// <param name="Width">Negative to pad on the right.</param>
/// <param name="Precision">Negative for none.</param>
internal sealed record FormatPiece(Directive Directive, int Width = 0, int Precision = -1)
{
    public bool IsText => Directive.Letter == '\0';

    /// <summary>Whether it can be spelt for every known value.</summary>
    public bool AlwaysSpells => Directive.Letter is '\0' or 'c' or 's' || (Directive.IsInteger && IsPlain);

    private bool IsPlain => !Directive.Flags.Contains('#') && !(Directive.IsInteger && Precision == 0);

    public static FormatPiece Of(string text) => new(new Directive('\0', text));

    /// <summary>What it prints for a number, if that is known.</summary>
    public string? Spell(Term value) =>
        Directive.Letter switch
        {
            _ when !IsPlain => null,
            'c' when value.IsInt => Pad($"{(char)unchecked((byte)value.Value)}"),
            'f' when value.Op == Op.Real && double.IsFinite(value.RealValue) => Pad(
                value.RealValue.ToString($"F{(Precision < 0 ? 6 : Precision)}", CultureInfo.InvariantCulture)
            ),
            _ when Directive.IsInteger && value.IsInt => Pad(Integer(Narrow(value).Value)),
            _ => null,
        };

    /// <summary>What <c>%s</c> prints.</summary>
    public string Spell(string text) => Pad(Precision >= 0 && Precision < text.Length ? text[..Precision] : text);

    /// <summary>How much <c>%s</c> prints of a string of this length.</summary>
    public Term LengthOfString(Term length) =>
        Term.Greatest(Precision < 0 ? length : Term.Least(length, Precision), Math.Abs(Width));

    /// <summary>How much it prints for a number, as a formula; null if there is none.</summary>
    public Term? LengthOfNumber(Term value)
    {
        if (Directive.Letter == 'c')
        {
            return Math.Max(Math.Abs(Width), 1);
        }

        value = Directive.IsInteger ? Narrow(value) : value;
        if (
            !Directive.IsInteger
            || !IsPlain
            || value.Has(Traits.Address)
            || (!Directive.Type.IsSigned && value.Min < 0)
        )
        {
            return null;
        }

        // From the largest numbers inwards, one test for each count of digits.
        (long least, long most) = Bounds.Of(Directive.Type);
        Term Digits(int sign, long extreme)
        {
            Term length = Pad(Integer(extreme)).Length;
            foreach (long power in Powers().TakeWhile(power => power <= Int128.Abs(extreme)).Reverse())
            {
                Term isShorter = sign > 0 ? Term.Less(value, power) : Term.Less(-power, value);
                length = Term.Ite(isShorter, Pad(Integer(sign * (power - 1))).Length, length);
            }

            return length;
        }

        return Content.Choose(
            Term.Less(value, 0),
            () => Digits(-1, Math.Max(value.Min, least)),
            () => Digits(1, Math.Min(value.Max, most))
        );
    }

    private IEnumerable<long> Powers()
    {
        for (long power = Directive.Radix; ; power *= Directive.Radix)
        {
            yield return power;
            if (power > long.MaxValue / Directive.Radix)
            {
                yield break;
            }
        }
    }

    private Term Narrow(Term value) => Values.Convert(value, Scalar.I64, Directive.Type);

    private string Integer(long value)
    {
        bool negative = Directive.Type.IsSigned && value < 0;
        string magnitude =
            Directive.Radix == 10
                ? $"{unchecked((ulong)(negative ? -value : value))}"
                : Convert.ToString(value, Directive.Radix);
        string digits = Directive.Letter == 'X' ? magnitude.ToUpperInvariant() : magnitude;
        return (negative ? "-" : "") + digits.PadLeft(Math.Max(Precision, 0), '0');
    }

    private string Pad(string text)
    {
        bool signed = Directive.Letter is 'd' or 'i' or 'f';
        string sign =
            !signed ? ""
            : text[0] == '-' ? "-"
            : Directive.Flags.Contains('+') ? "+"
            : Directive.Flags.Contains(' ') ? " "
            : "";
        if (signed)
        {
            text = text.TrimStart('-');
        }

        bool takesZeroes = Directive.IsReal || (Directive.IsInteger && Precision < 0);
        return Width < 0 || Directive.Flags.Contains('-') ? (sign + text).PadRight(Math.Abs(Width))
            : takesZeroes && Directive.Flags.Contains('0') ? sign + text.PadLeft(Math.Max(Width - sign.Length, 0), '0')
            : (sign + text).PadLeft(Width);
    }
}

using SessionExtract.Ir;

namespace SessionExtract.Libraries.C;

/// <summary>
/// A part of a format of <c>printf</c> or <c>scanf</c>: <c>%</c>, flags, width, precision, length and letter; or plain
/// text.
/// </summary>
/// <param name="Letter">The conversion; zero for plain text.</param>
/// <param name="Text">The plain text, or what stands between the brackets of <c>%[…]</c>.</param>
internal sealed record Directive(char Letter, string Text = "")
{
    public string Flags { get; init; } = "";

    /// <summary>Digits, <c>*</c> or nothing.</summary>
    public string Width { get; init; } = "";

    public string? Precision { get; init; }

    public string Length { get; init; } = "";

    /// <summary>Whether it is <c>%%</c>, before which <c>scanf</c> skips white space.</summary>
    public bool IsEscape { get; init; }

    public bool IsInteger => "diuoxXn".Contains(Letter);

    public bool IsReal => "aAeEfFgG".Contains(Letter);

    public int Radix =>
        Letter switch
        {
            'o' => 8,
            'x' or 'X' or 'p' => 16,
            _ => 10,
        };

    /// <summary>What <c>scanf</c> stores for a number.</summary>
    public Scalar Type =>
        (Length, Letter is 'd' or 'i' or 'n') switch
        {
            _ when IsReal => Length switch
            {
                "" => Scalar.F32,
                "L" => Scalar.F80,
                _ => Scalar.F64,
            },
            ("hh", var signed) => signed ? Scalar.I8 : Scalar.U8,
            ("h", var signed) => signed ? Scalar.I16 : Scalar.U16,
            ("", var signed) when Letter != 'p' => signed ? Scalar.I32 : Scalar.U32,
            (_, var signed) => signed ? Scalar.I64 : Scalar.U64,
        };

    public static List<Directive> Parse(string format)
    {
        var directives = new List<Directive>();
        int at = 0;
        string Take(Func<char, bool> belongs)
        {
            int first = at;
            while (at < format.Length && belongs(format[at]))
            {
                at++;
            }

            return format[first..at];
        }

        while (at < format.Length)
        {
            if (format[at] != '%')
            {
                directives.Add(new Directive('\0', Take(each => each != '%')));
                continue;
            }

            at++;
            (string flags, string width) = (Take("-+ #0'".Contains), Take("*0123456789".Contains));
            string? precision = Take(each => each == '.').Length > 0 ? Take("*0123456789".Contains) : null;
            string length = Take("hlLqjzt".Contains);
            char letter = at < format.Length ? format[at++] : '?';
            int opening = at;
            string set = letter == '[' ? Take(each => each != ']' || format[opening..at] is "" or "^") : "";
            if (letter == '[')
            {
                at++;
            }

            directives.Add(
                letter == '%'
                    ? new Directive('\0', "%") { IsEscape = true }
                    : new Directive(letter, set)
                    {
                        Flags = flags,
                        Width = width,
                        Precision = precision,
                        Length = length,
                    }
            );
        }

        return directives;
    }
}

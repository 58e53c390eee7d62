using System.Globalization;
using System.Text;
using SessionExtract.Ir;
using SessionExtract.Limits;

namespace SessionExtract.Reports;

/// <summary>A source line as a terminal shows it, and the cells to underline.</summary>
internal sealed record Excerpt(string Text, int Start, int Width)
{
    private const int TabStop = 8;

    public static Excerpt? Of(SourceSpan span, Sources sources)
    {
        if (sources.Line(span.File, span.Line) is not { } line)
        {
            return null;
        }

        int skipped =
            line.Length > ReportLimits.ExcerptLetters
                ? Math.Max(0, span.Column - 1 - ReportLimits.ExcerptLettersBefore)
                : 0;
        var text = new StringBuilder(skipped > 0 ? "..." : "");
        int cell = text.Length,
            start = cell,
            end = cell,
            column = 0;
        foreach (Rune rune in Printable(line.TrimEnd()).EnumerateRunes())
        {
            if (++column <= skipped)
            {
                continue;
            }

            if (column - skipped > ReportLimits.ExcerptLetters)
            {
                text.Append("...");
                break;
            }

            int cells = rune.Value == '\t' ? TabStop - (cell % TabStop) : Cells(rune);
            text.Append(rune.Value == '\t' ? new string(' ', cells) : rune.ToString());
            cell += cells;
            start = column < span.Column ? cell : start;
            end = column < span.Column + span.Length ? cell : end;
        }

        return new Excerpt(text.ToString(), start, Math.Max(1, end - start));
    }

    /// <summary>The line and its underline, without colour; empty if the file cannot be read.</summary>
    public static string Plain(SourceSpan span, Sources sources) =>
        Of(span, sources) is { } excerpt
            ? $"{span.Line, 5} | {excerpt.Text}\n"
                + $"      | {new string(' ', excerpt.Start)}{"^".PadRight(excerpt.Width, '~')}\n"
            : "";

    /// <summary>Replaces the characters by which source text or a file name could steer a terminal.</summary>
    public static string Printable(string text)
    {
        char[] letters = text.ToCharArray();
        for (int i = 0; i < letters.Length; i++)
        {
            if (
                (char.IsControl(letters[i]) && letters[i] != '\t')
                || letters[i] is (>= '\u202A' and <= '\u202E') or (>= '\u2066' and <= '\u2069')
            )
            {
                letters[i] = '\uFFFD';
            }
        }

        return new string(letters);
    }

    private static int Cells(Rune rune) =>
        rune.Value switch
        {
            < 0x300 => 1,
            _ when Rune.GetUnicodeCategory(rune) is UnicodeCategory.NonSpacingMark or UnicodeCategory.Format => 0,

            // Hangul, the CJK blocks, full-width forms and emoji.
            (>= 0x1100 and <= 0x115F)
            or (>= 0x2E80 and <= 0xA4CF)
            or (>= 0xAC00 and <= 0xD7A3)
            or (>= 0xF900 and <= 0xFAFF) => 2,
            (>= 0xFF00 and <= 0xFF60) or (>= 0x1F300 and <= 0x1FAFF) or (>= 0x20000 and <= 0x3FFFD) => 2,
            _ => 1,
        };
}

using System.Globalization;
using System.Net;
using System.Runtime.CompilerServices;
using System.Text;

namespace SessionExtract.Reports.Html;

/// <summary>
/// HTML under construction. Every hole of an interpolated string is escaped, so text cannot turn into markup.
/// </summary>
internal sealed class Markup
{
    private readonly StringBuilder _html = new();

    public void Write([InterpolatedStringHandlerArgument("")] Handler markup) => _ = (this, markup);

    /// <summary>Adds text that is already HTML or CSS, and that no user wrote.</summary>
    public void WriteTrusted(string html) => _html.Append(html);

    public override string ToString() => _html.ToString();

    [InterpolatedStringHandler]
    internal readonly struct Handler
    {
        private readonly StringBuilder _html;

        public Handler(int literalLength, int formattedCount, Markup target)
        {
            _html = target._html;
            _ = (literalLength, formattedCount);
        }

        public void AppendLiteral(string html) => _html.Append(html);

        public void AppendFormatted(string? text) => _html.Append(WebUtility.HtmlEncode(Excerpt.Printable(text ?? "")));

        public void AppendFormatted(double number) =>
            _html.Append(number.ToString("0.##", CultureInfo.InvariantCulture));

        public void AppendFormatted(Markup inner) => _html.Append(inner._html);
    }
}

using System.Text;
using SessionExtract.Findings;

namespace SessionExtract.FrontEnd;

/// <summary>Splits text into words by the quoting rules of a POSIX shell, without any expansion.</summary>
internal static class ShellWords
{
    /// <param name="text">The text.</param>
    /// <param name="origin">Where it came from, for an error.</param>
    /// <param name="comments">Whether a word that starts with '#' ends its line.</param>
    public static List<string> Split(string text, string origin, bool comments = false)
    {
        List<string> words = [];
        StringBuilder? word = null;
        char? quote = null;
        text = text.Replace("\r\n", "\n", StringComparison.Ordinal);
        for (int i = 0; i < text.Length; i++)
        {
            char c = text[i];
            if (
                c == '\\'
                && i + 1 < text.Length
                && (quote is null || (quote == '"' && "\"\\$`\n".Contains(text[i + 1])))
            )
            {
                word = text[++i] == '\n' ? word : (word ?? new()).Append(text[i]);
            }
            else if (c == quote || (quote is null && c is '"' or '\''))
            {
                quote = quote is null ? c : null;
                word ??= new();
            }
            else if (quote is null && char.IsWhiteSpace(c))
            {
                EndWord();
            }
            else if (comments && c == '#' && word is null)
            {
                i = text.IndexOf('\n', i) is >= 0 and var end ? end : text.Length;
            }
            else
            {
                (word ??= new()).Append(c);
            }
        }

        EndWord();
        return quote is null ? words : throw new InputException($"{origin} lacks a closing {quote}");

        void EndWord()
        {
            if (word is not null)
            {
                words.Add(word.ToString());
                word = null;
            }
        }
    }
}

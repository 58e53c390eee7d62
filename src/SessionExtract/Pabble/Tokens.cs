namespace SessionExtract.Pabble;

internal enum TokenKind
{
    Word,
    Number,
    Symbol,
    Comment,
    End,
}

internal readonly record struct Token(TokenKind Kind, string Text, TextPosition Position);

/// <summary>A protocol's text as a stream of tokens. Comments wait aside until the reader claims them.</summary>
internal sealed class Tokens
{
    private const string Symbols = "()[]{}:;,.=+-*/%<>";

    private readonly string _file;
    private readonly List<Token> _tokens = [];
    private readonly List<Token> _comments = [];
    private int _next;
    private int _nextComment;

    public Tokens(string file, string text)
    {
        _file = file;
        int line = 1;
        int lineStart = text.StartsWith('\uFEFF') ? 1 : 0;
        for (int at = lineStart; at < text.Length; )
        {
            for (int end = at + Scan(text.AsSpan(at), new TextPosition(line, at - lineStart + 1)); at < end; at++)
            {
                if (text[at] == '\n' || (text[at] == '\r' && !text.AsSpan(at).StartsWith("\r\n")))
                {
                    (line, lineStart) = (line + 1, at + 1);
                }
            }
        }

        _tokens.Add(new Token(TokenKind.End, "", new TextPosition(line, text.Length - lineStart + 1)));
    }

    public Token Next => Peek(0);

    public Token Peek(int ahead) => _tokens[Math.Min(_next + ahead, _tokens.Count - 1)];

    public Token Take() => Next.Kind == TokenKind.End ? Next : _tokens[_next++];

    public bool Accept(string text)
    {
        bool found = Next.Text == text;
        _next += found ? 1 : 0;
        return found;
    }

    public void Expect(string text)
    {
        if (Accept(text))
        {
            return;
        }

        // A semicolon is missed where it belongs, not on the next line.
        Token last = _tokens[Math.Max(_next - 1, 0)];
        throw text == ";" && last.Position.Line < Next.Position.Line
            ? Error(
                last.Position with
                {
                    Column = last.Position.Column + last.Text.Length,
                },
                $"expected ';' after '{last.Text}'"
            )
            : Expected($"'{text}'");
    }

    public string Identifier(string what) =>
        Next.Kind == TokenKind.Word && !Spelling.IsKeyword(Next.Text) ? Take().Text : throw Expected(what);

    /// <summary>The comments before the next token that nothing has claimed.</summary>
    public ImmutableArray<string> Comments() => Claim(_ => true);

    /// <summary>The comments before the last token that nothing has claimed.</summary>
    public ImmutableArray<string> CommentsWithin() => Claim(comment => IsBefore(comment, _tokens[_next - 1]));

    /// <summary>The comment that follows the last token on its line.</summary>
    public string? Remark()
    {
        string remark = string.Join(' ', Claim(comment => comment.Position.Line == _tokens[_next - 1].Position.Line))
            .Trim();
        return remark.Length == 0 ? null : remark;
    }

    public Exception Expected(string what) =>
        Error(
            Next.Position,
            $"expected {what}, found "
                + Next switch
                {
                    { Kind: TokenKind.End } => "the end of the file",
                    _ when Spelling.IsKeyword(Next.Text) => $"the keyword '{Next.Text}'",
                    _ => $"'{Next.Text}'",
                }
        );

    public Exception Error(TextPosition position, string message) => new Problem(position, message).ToException(_file);

    private static bool IsBefore(Token first, Token second) =>
        (first.Position.Line, first.Position.Column).CompareTo((second.Position.Line, second.Position.Column)) < 0;

    private static int Count(ReadOnlySpan<char> text, Func<char, bool> belongs)
    {
        int length = 0;
        while (length < text.Length && belongs(text[length]))
        {
            length++;
        }

        return length;
    }

    private ImmutableArray<string> Claim(Func<Token, bool> wanted)
    {
        List<string> lines = [];
        while (
            _nextComment < _comments.Count && IsBefore(_comments[_nextComment], Next) && wanted(_comments[_nextComment])
        )
        {
            lines.Add(_comments[_nextComment++].Text);
        }

        return [.. lines];
    }

    /// <summary>Records what starts <paramref name="text"/>, and returns its length.</summary>
    private int Scan(ReadOnlySpan<char> text, TextPosition position)
    {
        if (char.IsWhiteSpace(text[0]))
        {
            return 1;
        }

        if (text.StartsWith("//"))
        {
            int end = Count(text, c => c is not ('\n' or '\r'));
            _comments.Add(new Token(TokenKind.Comment, Spelling.Comment(text[2..end].ToString()), position));
            return end;
        }

        if (text.StartsWith("/*"))
        {
            int inside = text[2..].IndexOf("*/");
            string body =
                inside >= 0 ? text.Slice(2, inside).ToString() : throw Error(position, "this comment is never closed");
            IEnumerable<string> lines = body.Split('\n', '\r')
                .Select(line => Spelling.Comment(line.Trim().Trim('*')))
                .Where(line => line.Length > 0);
            _comments.AddRange(lines.Select(line => new Token(TokenKind.Comment, line, position)));
            return inside + 4;
        }

        (TokenKind kind, int length) = text switch
        {
            [>= '0' and <= '9', ..] => (TokenKind.Number, Count(text, char.IsAsciiDigit)),
            _ when char.IsAsciiLetter(text[0]) || text[0] == '_' => (
                TokenKind.Word,
                Count(text, c => char.IsAsciiLetterOrDigit(c) || c == '_')
            ),
            ['.', '.', ..] or ['<', '<', ..] or ['>', '>', ..] => (TokenKind.Symbol, 2),
            _ when Symbols.Contains(text[0]) => (TokenKind.Symbol, 1),
            [> ' ' and <= '~', ..] => throw Error(position, $"'{text[0]}' has no meaning in Pabble"),
            _ => throw Error(position, $"the character U+{(int)text[0]:X4} has no meaning in Pabble"),
        };
        _tokens.Add(new Token(kind, text[..length].ToString(), position));
        return length;
    }
}

using System.Collections.Immutable;
using SessionExtract.Findings;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace SessionExtract.Cli;

/// <summary>
/// Reads session-extract.toml. Anything unknown is an error, since a hint that is dropped in silence misleads.
/// </summary>
internal sealed class HintsReader(string path)
{
    private const int Version = 1;

    private static readonly string[] s_keys = ["version", "files", "flags", "arguments", "assume", "uniform", "silent"];

    public static Hints Read(string path, string text) => new HintsReader(path).Read(text);

    private Hints Read(string text)
    {
        DocumentSyntax document;
        try
        {
            document = SyntaxParser.Parse(text, path, true);
        }
        catch (Tomlyn.TomlException problem)
        {
            throw new InputException($"{path}: error: not valid TOML: {problem.Message}");
        }
        catch (ArgumentException)
        {
            // The parser fails so on some broken escapes.
            throw new InputException($"{path}: error: not valid TOML; look at its backslashes");
        }

        if (document.Diagnostics.FirstOrDefault(message => message.Kind == DiagnosticMessageKind.Error) is { } first)
        {
            throw Error(
                first.Span,
                $"not valid TOML: {char.ToLowerInvariant(first.Message[0])}{first.Message[1..].TrimEnd('.')}"
            );
        }

        KeyValueSyntax version = document.KeyValues.FirstOrDefault(pair => KeyOf(pair) == "version")
            ?? throw new InputException($"{path}:1:1: error: the file must start with 'version = {Version}'");
        if (version.Value is not IntegerValueSyntax { Value: Version })
        {
            throw Error(version.Value!.Span, $"this release reads only 'version = {Version}'");
        }

        if (document.Tables.FirstOrDefault() is { } table)
        {
            throw Error(table.Span, "hints have no tables; write every key at the top level");
        }

        return document.KeyValues.Aggregate(new Hints(path), With);
    }

    private Hints With(Hints hints, KeyValueSyntax pair) =>
        KeyOf(pair) switch
        {
            "version" => hints,
            "files" => hints with { Files = Strings(pair) },
            "flags" => hints with { Flags = Strings(pair) },
            "arguments" => hints with { Arguments = Strings(pair) },
            "assume" => hints with { Assume = Strings(pair) },
            "uniform" => hints with { Uniform = Strings(pair) },
            "silent" => hints with { Silent = Strings(pair) },
            var key => throw Error(
                pair.Span,
                $"unknown key '{key}'; {Typos.Suggest(key, s_keys) ?? $"the keys are {string.Join(", ", s_keys)}"}"
            ),
        };

    private static string KeyOf(KeyValueSyntax pair) =>
        pair.Key switch
        {
            { DotKeys.ChildrenCount: 0, Key: BareKeySyntax { Key.Text: { } bare } } => bare,
            { DotKeys.ChildrenCount: 0, Key: StringValueSyntax { Value: { } quoted } } => quoted,
            var other => $"{other}".Trim(),
        };

    private ImmutableArray<string> Strings(KeyValueSyntax pair)
    {
        return pair.Value is ArraySyntax array
            ?
            [
                .. array.Items.Select(item =>
                    item.Value is StringValueSyntax { Value: { } text } && !text.Contains('\0')
                        ? text
                        : throw Wrong(item)
                ),
            ]
            : throw Wrong(pair.Value!);

        InputException Wrong(SyntaxNode node) =>
            Error(node.Span, $"'{KeyOf(pair)}' must be a list of strings, such as [\"a\", \"b\"]");
    }

    private InputException Error(SourceSpan span, string message) =>
        new($"{path}:{span.Start.Line + 1}:{span.Start.Column + 1}: error: {message}");
}

using System.Text.RegularExpressions;
using ClangSharp.Interop;
using SessionExtract.Ir;

namespace SessionExtract.FrontEnd;

/// <summary>Finds what cannot be known about a file because headers of it are missing.</summary>
internal static partial class HeaderGaps
{
    public const string Help = "name the header's directory with -I";

    public static string Names(TranslationUnit unit) =>
        "the missing header "
        + string.Join(" or ", unit.MissingHeaders.Select(header => $"'{header.Subject}'").Distinct());

    public static Untranslated Unreadable(TranslationUnit unit, SourceSpan span) =>
        new($"this cannot be read without {Names(unit)}", span) { Help = Help };

    /// <summary>Why a definition cannot be lowered, if it cannot.</summary>
    public static Untranslated? In(Definition definition) =>
        definition.Unit.Errors.Count == 0
            ? null
            : Describe(
                definition.Unit,
                definition.Unit.Errors.Find(error => IsWithin(error, definition)) ?? WideError(definition.Unit)
            );

    /// <summary>Why nothing can be said of a program that has this file, if that is so.</summary>
    /// <param name="mentionsMpi">Whether a name is that of a function whose text mentions MPI.</param>
    public static Untranslated? In(TranslationUnit unit, Func<string, bool> mentionsMpi) =>
        unit.MissingHeaders.Count == 0 ? null : Describe(unit, WideError(unit)) ?? OpenCondition(unit, mentionsMpi);

    private static ClangError? WideError(TranslationUnit unit) =>
        unit.Errors.Find(error => !unit.Definitions.Exists(definition => IsWithin(error, definition)));

    private static bool IsWithin(ClangError error, Definition definition) =>
        error.IsLocal && definition.IsFunction && SpanMap.Covers(definition.Cursor.Body, error.Location);

    private static Untranslated? Describe(TranslationUnit unit, ClangError? error) =>
        error is null ? null : Unreadable(unit, unit.Spans.At(error.Location));

    /// <summary>
    /// A header such as config.h may define a macro that decides whether some communication is compiled.
    /// </summary>
    private static Untranslated? OpenCondition(TranslationUnit unit, Func<string, bool> mentionsMpi)
    {
        List<CXCursor> cursors = unit.Root.Children();
        HashSet<string> settled =
        [
            "defined",
            .. cursors
                .Where(cursor => cursor.kind == CXCursorKind.CXCursor_MacroDefinition)
                .Select(cursor => cursor.Text()),
            .. unit
                .Source.Flags.Where(flag => flag.StartsWith("-U", StringComparison.Ordinal))
                .Select(flag => flag[2..]),
        ];
        bool IsOpen(string macro) =>
            !settled.Contains(macro) && unit.MissingHeaders.Exists(header => MayDefine(unit, header, macro));
        IEnumerable<CXSourceLocation> files = cursors
            .Where(cursor => cursor.kind == CXCursorKind.CXCursor_InclusionDirective && cursor.IncludedFile.Handle != 0)
            .Select(cursor => cursor.TranslationUnit.GetLocationForOffset(cursor.IncludedFile, 0))
            .Where(start => !start.IsInSystemHeader)
            .Prepend(unit.Root.Extent.Start);
        foreach (CXSourceLocation start in files)
        {
            string path = unit.Spans.At(start).File;
            if (
                !BuiltinHeaders.Contains(path)
                && OpenCondition(unit.Spans.TextAt(start), IsOpen, mentionsMpi) is { } test
            )
            {
                var span = new SourceSpan(path, test.Line, test.Column, test.Macro.Length);
                return new Untranslated(
                    $"{Names(unit)} may define '{test.Macro}', which decides what is communicated",
                    span
                )
                {
                    Help = $"{Help}, or settle the macro with -D{test.Macro} or -U{test.Macro}",
                };
            }
        }

        return null;
    }

    /// <summary>The header of another package, in angle brackets, defines only that package's macros.</summary>
    private static bool MayDefine(TranslationUnit unit, ClangError header, string macro) =>
        !unit.Spans.LineAt(header.Location).Contains($"<{header.Subject}>", StringComparison.Ordinal)
        || header.Subject.Contains("conf", StringComparison.OrdinalIgnoreCase)
        || macro.Contains("_HAVE_", StringComparison.Ordinal)
        || macro.Contains(header.Subject.Split('/', '_', '.')[0], StringComparison.OrdinalIgnoreCase);

    private static MacroTest? OpenCondition(string text, Predicate<string> isOpen, Func<string, bool> mentionsMpi)
    {
        Stack<MacroTest?> groups = new([null]);
        foreach (
            (int index, string line) in Comment()
                .Replace(text, comment => Visible().Replace(comment.Value, " "))
                .Split('\n')
                .Index()
        )
        {
            Match directive = Conditional().Match(line);
            if (!directive.Success)
            {
                if (
                    groups.Peek() is { } test
                    && Word()
                        .Matches(line)
                        .Any(word => word.Value.StartsWith("MPI_", StringComparison.Ordinal) || mentionsMpi(word.Value))
                )
                {
                    return test;
                }

                continue;
            }

            string kind = directive.Groups[1].Value;
            MacroTest? around =
                kind.StartsWith("if", StringComparison.Ordinal) || groups.Count == 1 ? groups.Peek() : groups.Pop();
            if (kind != "endif")
            {
                // Names that start with an underscore belong to the compiler.
                Match? open = Word()
                    .Matches(line, directive.Length)
                    .FirstOrDefault(word => word.Value[0] != '_' && isOpen(word.Value));
                groups.Push(around ?? (open is null ? null : new MacroTest(open.Value, index + 1, open.Index + 1)));
            }
        }

        return null;
    }

    [GeneratedRegex(@"^\s*#\s*(if|ifdef|ifndef|elif|endif)\b")]
    private static partial Regex Conditional();

    [GeneratedRegex(@"\b[A-Za-z_]\w*")]
    private static partial Regex Word();

    /// <summary>Strings count too, since they may hold what looks like a comment.</summary>
    [GeneratedRegex(@"/\*[\s\S]*?(\*/|\z)|//.*|""(\\.|[^\\""\n])*""?")]
    private static partial Regex Comment();

    [GeneratedRegex(@"\S")]
    private static partial Regex Visible();

    private sealed record MacroTest(string Macro, int Line, int Column);
}

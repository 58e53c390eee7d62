using System.Text.RegularExpressions;
using SessionExtract.Ir;
using SessionExtract.Limits;

namespace SessionExtract.FrontEnd.Contracts;

/// <summary>
/// Finds the collective contracts in a file, in the dialect of the paper or in the older one of CIVL.
/// </summary>
internal sealed partial class ContractReader(string path, string text)
{
    private readonly Dictionary<string, (string[]? Parameters, string Body)> _macros = Define()
        .Matches(text.Replace("\\\n", " ", StringComparison.Ordinal))
        .DistinctBy(match => match.Groups["name"].Value)
        .ToDictionary(
            match => match.Groups["name"].Value,
            match =>
                (
                    match.Groups["parameters"] is { Success: true } list ? Split(list.Value, ",").ToArray() : null,
                    match.Groups["body"].Value.Trim()
                )
        );

    /// <summary>Each contract with the name of its function. Contracts that say nothing of MPI are left out.</summary>
    public IEnumerable<(string Function, WrittenContract Contract)> Read()
    {
        foreach (Match comment in Annotation().Matches(text))
        {
            string clauses = Expand(Noise().Replace(comment.Groups["clauses"].Value, " "), ContractLimits.MacroDepth);
            if (
                MpiClause().IsMatch(clauses)
                && Declarator().Match(text, comment.Index + comment.Length) is { Success: true } function
            )
            {
                int line = text.AsSpan(0, comment.Index).Count('\n') + 1;
                int column = comment.Index - text.LastIndexOf('\n', comment.Index);
                string parameters = Enclosed(text, function.Index + function.Length);
                yield return (
                    function.Groups["name"].Value,
                    Parse(new SourceSpan(path, line, column, "/*@".Length), parameters, clauses)
                );
            }
        }
    }

    /// <summary>The parts of a text between separators that no bracket encloses.</summary>
    public static List<string> Split(string text, string separator)
    {
        List<string> parts = [];
        (int depth, int start) = (0, 0);
        for (int i = 0; i < text.Length; i++)
        {
            depth += text[i] switch
            {
                '(' or '{' or '[' => 1,
                ')' or '}' or ']' => -1,
                _ => 0,
            };
            if (depth == 0 && i >= start && text.AsSpan(i).StartsWith(separator, StringComparison.Ordinal))
            {
                parts.Add(text[start..i].Trim());
                start = i + separator.Length;
            }
        }

        return [.. parts, text[start..].Trim()];
    }

    /// <summary>The text from just after an opening parenthesis to its closing one.</summary>
    private static string Enclosed(string text, int start)
    {
        int end = start;
        for (
            int depth = 1;
            end < text.Length
                && (
                    depth +=
                        text[end] == '(' ? 1
                        : text[end] == ')' ? -1
                        : 0
                ) > 0;

        )
        {
            end++;
        }

        return text[start..end];
    }

    private static WrittenContract Parse(SourceSpan span, string parameters, string clauses)
    {
        string[] collective =
        [
            .. CollectiveHead()
                .Matches(clauses)
                .Select(head => Plain(Split(Enclosed(clauses, head.Index + head.Length), ",")[0]))
                .Distinct(),
        ];
        List<string> uses = [];
        (List<string> requires, List<string> sometimes, List<string> ensures) = ([], [], []);
        (bool isInBehaviour, bool saysMore) = (false, false);
        foreach (string clause in Split(Quantifier().Replace(clauses, @"\true ==>"), ";"))
        {
            isInBehaviour = Behaviour().IsMatch(clause) || (isInBehaviour && !CollectiveHead().IsMatch(clause));
            if (Keyword().Match(clause) is not { Success: true } keyword)
            {
                continue;
            }

            string rest = clause[(keyword.Index + keyword.Length)..];
            if (keyword.Value == "uses")
            {
                uses.AddRange(Split(rest, ",").Select(Plain));
                continue;
            }

            // Below a disjunction or an implication, agreement is not demanded outright.
            bool isConjunction = Split(rest, "||").Count == 1 && Split(rest, "==>").Count == 1;
            foreach (string condition in Split(rest, "&&"))
            {
                string[] agreed = Agreed(Plain(condition));
                saysMore |= agreed.Length == 0 || isInBehaviour || !isConjunction;
                sometimes.AddRange(
                    keyword.Value == "requires" && condition.Contains("==", StringComparison.Ordinal)
                        ? [Plain(condition)]
                        : []
                );
                bool isOutright = isConjunction && !isInBehaviour;
                (
                    keyword.Value == "requires"
                        ? isOutright
                            ? requires
                            : sometimes
                        : isOutright
                            ? ensures
                            : []
                ).AddRange(agreed);
            }
        }

        IEnumerable<string> names = Split(parameters, ",")
            .Where(each => each is not ("" or "void"))
            .Select(each => ParameterName().Match(each).Groups["name"].Value);
        return new WrittenContract(span, [.. names], [.. uses], collective is [var only] ? only : null)
        {
            Requires = [.. requires.Distinct()],
            SometimesRequires = [.. sometimes],
            Ensures = [.. ensures.Distinct()],
            SaysMore = saysMore,
        };
    }

    /// <summary>What a condition says to be the same on all ranks.</summary>
    private static string[] Agreed(string condition)
    {
        const string Agree = @"\mpi_agree(";
        if (
            condition.StartsWith(Agree, StringComparison.Ordinal)
            && Enclosed(condition, Agree.Length) is var list
            && Agree.Length + list.Length + 1 == condition.Length
        )
        {
            return [.. Split(list, ",").Select(Plain)];
        }

        return
            Split(condition, "==") is [var value, var other]
            && (other == $@"\mpi_on({value},0)" || other == $@"\on(0,{value})")
            ? [value]
            : [];
    }

    /// <summary>An expression without spaces, and without parentheses round it or round a name.</summary>
    private static string Plain(string expression)
    {
        string plain = BracketedName().Replace(string.Concat(expression.Where(c => !char.IsWhiteSpace(c))), "$1");
        while (plain.StartsWith('(') && Enclosed(plain, 1).Length == plain.Length - 2)
        {
            plain = plain[1..^1];
        }

        return plain;
    }

    private string Expand(string clauses, int depth)
    {
        int done = 0;
        List<string> parts = [];
        foreach (Match word in Word().Matches(clauses).Where(word => depth > 0 && word.Index >= done))
        {
            int end = word.Index + word.Length;
            if (
                !_macros.TryGetValue(word.Value, out (string[]? Parameters, string Body) macro)
                || clauses.Length > ContractLimits.Characters
            )
            {
                continue;
            }

            if (macro.Parameters is { } parameters && clauses.AsSpan(end).StartsWith("("))
            {
                string list = Enclosed(clauses, end + 1);
                List<string> arguments = Split(list, ",");
                macro.Body = Word()
                    .Replace(macro.Body, inner =>
                        arguments.ElementAtOrDefault(Array.IndexOf(parameters, inner.Value)) ?? inner.Value
                    );
                end = Math.Min(end + list.Length + 2, clauses.Length);
            }

            parts.AddRange(clauses[done..word.Index], macro.Body);
            done = end;
        }

        return done == 0 ? clauses : Expand(string.Concat(parts) + clauses[done..], depth - 1);
    }

    [GeneratedRegex(
        @"^[ \t]*#[ \t]*define[ \t]+(?<name>\w+)(\((?<parameters>[^)\n]*)\))?(?<body>(?:(?!//|/\*).)*)",
        RegexOptions.Multiline
    )]
    private static partial Regex Define();

    [GeneratedRegex(@"/\*@(?<clauses>.*?)\*/", RegexOptions.Singleline)]
    private static partial Regex Annotation();

    /// <summary>Comments within a contract, and the signs that may start its lines.</summary>
    [GeneratedRegex(@"//.*|@")]
    private static partial Regex Noise();

    [GeneratedRegex(@"\bmpi\s+(uses|collective)\b|\\mpi_collective\b")]
    private static partial Regex MpiClause();

    [GeneratedRegex(@"(\bmpi\s+collective|\\mpi_collective)\s*\(")]
    private static partial Regex CollectiveHead();

    /// <summary>Its semicolon does not end the clause.</summary>
    [GeneratedRegex(@"\\(forall|exists|let)\b[^;]*;")]
    private static partial Regex Quantifier();

    [GeneratedRegex(@"\bbehaviou?r\s+\w+\s*:")]
    private static partial Regex Behaviour();

    [GeneratedRegex(@"\b(uses|requires|ensures)\b")]
    private static partial Regex Keyword();

    [GeneratedRegex(@"\G[\w\s*]*?\b(?<name>\w+)\s*\(")]
    private static partial Regex Declarator();

    [GeneratedRegex(@"\(\s*\*\s*(?<name>\w+)|(?<name>\w+)\s*(\[.*)?$", RegexOptions.Singleline)]
    private static partial Regex ParameterName();

    [GeneratedRegex(@"(?<!\w)\((\w+)\)")]
    private static partial Regex BracketedName();

    [GeneratedRegex(@"(?<![\\\w])[A-Za-z_]\w*")]
    private static partial Regex Word();
}

using System.Text.RegularExpressions;
using SessionExtract.Findings;

namespace SessionExtract.Reports;

/// <summary>The inferred contracts, as a header that can stand in for the source of their functions.</summary>
internal static partial class ContractsReport
{
    public static string Render(Presentation presentation)
    {
        InferredContract[] contracts =
        [
            .. presentation.Report.Contracts.Where(each => each.Function.Declaration is not null),
        ];

        // The declarations need the types that their files see.
        IEnumerable<string> includes = contracts
            .Select(each => each.Function.Span.File)
            .Distinct()
            .SelectMany(presentation.Sources.Lines)
            .Select(line => Include().Match(line))
            .Where(match => match.Success)
            .Select(match => $"#include {match.Groups[1].Value}\n")
            .Prepend("#include <mpi.h>\n")
            .Distinct();
        return string.Concat(
            includes.Concat(contracts.Select(each => $"\n{each.Text}\n{each.Function.Declaration};\n"))
        );
    }

    [GeneratedRegex("""^\s*#\s*include\s*([<"][^>"]+\.h\w*[>"])""")]
    private static partial Regex Include();
}

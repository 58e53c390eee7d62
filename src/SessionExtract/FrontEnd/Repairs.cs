using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using SessionExtract.Limits;

namespace SessionExtract.FrontEnd;

/// <summary>
/// Parses a file again, with changed settings, where gcc would have accepted it or where a header is missing.
/// </summary>
internal static partial class Repairs
{
    public const string OpenMp = "-fopenmp";

    /// <summary>Types that are keywords in gcc, and that Clang leaves to the C library's headers.</summary>
    private static readonly Dictionary<string, string> s_gccFloats = new()
    {
        ["_Float32"] = "float",
        ["_Float64"] = "double",
        ["_Float32x"] = "double",
        ["_Float64x"] = "long double",
        ["_Float128"] = RuntimeInformation.ProcessArchitecture == Architecture.X64 ? "__float128" : "long double",
    };

    public static TranslationUnit Apply(TranslationUnit unit)
    {
        for (int round = 0; round < FrontEndLimits.RepairRounds; round++)
        {
            ParseSettings settings = Amend(unit);
            if (settings == unit.Settings)
            {
                break;
            }

            unit.Dispose();
            unit = TranslationUnit.Of(unit.Source, settings);
        }

        return unit;
    }

    private static ParseSettings Amend(TranslationUnit unit)
    {
        ParseSettings settings = unit.Settings with { RecordsMacros = unit.MissingHeaders.Count > 0 };
        foreach (ClangError error in unit.Errors)
        {
            settings = AsGcc(settings, error, unit);
        }

        return unit.MissingHeaders.Count == 0 ? settings : GuessDeclarations(settings, unit);
    }

    private static ParseSettings AsGcc(ParseSettings settings, ClangError error, TranslationUnit unit)
    {
        string message = error.Message;
        if (
            message.StartsWith("conflicting types for", StringComparison.Ordinal)
            && unit.Undeclared.Contains(error.Subject)
        )
        {
            // Old C calls a function first, and later defines it as void.
            return Declare(settings, $"void {error.Subject}();");
        }

        if (
            message.Contains("'main'", StringComparison.Ordinal)
            && message.Contains("parameter", StringComparison.Ordinal)
        )
        {
            return Add(settings, "-ffreestanding");
        }

        if (
            !unit.IsCxx
            && error.Subject is "bool" or "true" or "false" or "nullptr"
            && !unit.Source.Flags.Any(flag => flag.StartsWith("-std=", StringComparison.Ordinal))
        )
        {
            // Since version 15, gcc reads C23 unless told otherwise.
            return Add(settings, "-std=gnu23");
        }

        if (s_gccFloats.TryGetValue(error.Subject, out string? type))
        {
            return Declare(settings, $"typedef {type} {error.Subject};");
        }

        // Unless the user asked for OpenMP, a faulty directive is no fault of the program.
        bool isDirective =
            unit.Spans.LineAt(error.Location).Contains("omp ", StringComparison.Ordinal)
            || message.Contains("omp ", StringComparison.Ordinal)
            || message.Contains("OpenMP", StringComparison.Ordinal);
        return isDirective && !unit.Source.Flags.Contains(CompilerFlags.OpenMpMacro) && unit.MissingHeaders.Count == 0
            ? settings with
            {
                Options = settings.Options.Remove(OpenMp),
            }
            : settings;
    }

    /// <summary>
    /// A type becomes one whose values are not followed. Any other name becomes a variable, of which the lowering knows
    /// nothing. Types go first, since a variable whose type is unknown is itself reported as undeclared.
    /// </summary>
    private static ParseSettings GuessDeclarations(ParseSettings settings, TranslationUnit unit)
    {
        List<ClangError> unknown = unit.Errors.FindAll(error =>
            error.Message.StartsWith("use of undeclared identifier", StringComparison.Ordinal)
            || error.Message.StartsWith("unknown type name", StringComparison.Ordinal)
        );
        List<ClangError> types = unknown.FindAll(error => IsType(error, unit));
        return types.Count > 0
            ? types.Aggregate(settings, (sofar, type) => Declare(sofar, $"typedef __int128 {type.Subject};"))
            : unknown.Aggregate(settings, (sofar, value) => Declare(sofar, GuessValue(value, unit)));
    }

    /// <summary>
    /// C calls a function without a declaration. In C++ it gets one, which takes everything by reference.
    /// </summary>
    private static string GuessValue(ClangError error, TranslationUnit unit) =>
        unit.IsCxx
        && unit.Spans.LineAt(error.Location)
            .Replace(" (", "(", StringComparison.Ordinal)
            .Contains($"{error.Subject}(", StringComparison.Ordinal)
            ? $"template <class... A> int {error.Subject}(A &&...);"
            : $"extern int {error.Subject};";

    private static bool IsType(ClangError error, TranslationUnit unit) =>
        error.Message.StartsWith("unknown type name", StringComparison.Ordinal)
        || TypeUse().Matches(unit.Spans.LineAt(error.Location)).Any(use => use.Groups["name"].Value == error.Subject);

    /// <summary>A name that starts a declaration, or is the type of a cast.</summary>
    [GeneratedRegex(
        @"(^|[;{}]|for\s*\()\s*(?<name>\w+)[\s*]+[A-Za-z_]"
            + @"|(?<!\b(if|while|switch)\s*)\(\s*(?<name>\w+)\s*(\*[\s*]*\)|\)\s*\w)"
    )]
    private static partial Regex TypeUse();

    private static ParseSettings Add(ParseSettings settings, string option) =>
        settings.Options.Contains(option) ? settings : settings with { Options = settings.Options.Add(option) };

    private static ParseSettings Declare(ParseSettings settings, string declaration) =>
        settings.Prelude.Contains(declaration, StringComparison.Ordinal)
            ? settings
            : settings with
            {
                Prelude = $"{settings.Prelude}{declaration}\n",
            };
}

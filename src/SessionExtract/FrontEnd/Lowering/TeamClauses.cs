using System.Text;
using System.Text.RegularExpressions;
using ClangSharp.Interop;
using SessionExtract.Ir;

namespace SessionExtract.FrontEnd.Lowering;

/// <summary>The clauses of an OpenMP directive. Clang does not show them, so they are read from its text.</summary>
internal sealed partial class TeamClauses(byte[] source)
{
    private static readonly string[] s_plain = (
        "parallel for simd sections section single master masked critical barrier task taskwait taskyield flush "
        + "num_threads shared private firstprivate nowait collapse proc_bind untied safelen simdlen aligned "
        + "priority hint order"
    ).Split(' ');

    private static readonly Dictionary<string, ReductionOp> s_reductions = new()
    {
        ["+"] = ReductionOp.Sum,
        ["-"] = ReductionOp.Sum,
        ["*"] = ReductionOp.Product,
        ["&"] = ReductionOp.And,
        ["|"] = ReductionOp.Or,
        ["^"] = ReductionOp.Xor,
        ["&&"] = ReductionOp.All,
        ["||"] = ReductionOp.Any,
        ["max"] = ReductionOp.Greatest,
        ["min"] = ReductionOp.Least,
    };

    private readonly string _text = Encoding.UTF8.GetString(source);

    private ILookup<string, string> All =>
        field ??= Clause()
            .Matches(Padding().Replace(_text, " "))
            .ToLookup(each => each.Groups["name"].Value, each => each.Groups["list"].Value.Trim());

    public bool AreSupported =>
        _text.Contains("omp", StringComparison.Ordinal)
        && All.All(clause => clause.All(list => IsSupported(clause.Key, list)));

    public IEnumerable<(ReductionOp Operator, string Names)> Reductions =>
        All["reduction"].Select(Halves).Select(halves => (s_reductions[halves[0]], halves[1]));

    /// <summary>What stands in parentheses after each use of a clause.</summary>
    public IEnumerable<string> this[string clause] => All[clause];

    public static string[] Names(string list) =>
        list.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    public static string[] Halves(string list) => list.Split(':', StringSplitOptions.TrimEntries);

    public bool Has(string clause) => All.Contains(clause);

    /// <summary>The expression of a directive that is spelled so. Clang may have moved it into a variable.</summary>
    public static CXCursor? ExpressionOf(CXCursor directive, string spelling, Func<CXCursor, byte[]> textOf) =>
        directive
            .Children()
            .Where(child => child.IsExpression)
            .Select(child =>
                child.WithoutCasts() is { StmtClass: CX_StmtClass.CX_StmtClass_DeclRefExpr } name
                && name.Text().StartsWith('.')
                    ? name.Referenced.InitExpr
                    : child
            )
            .Where(child => !child.IsNull && Encoding.UTF8.GetString(textOf(child)).Trim() == spelling)
            .Cast<CXCursor?>()
            .FirstOrDefault();

    [GeneratedRegex(@"(?<name>\w+)\s*(\((?<list>(?>[^()]|(?<open>\()|(?<-open>\)))*)\))?")]
    private static partial Regex Clause();

    [GeneratedRegex(@"^.*?\bomp\b|/\*.*?(\*/|$)|//.*|\\\r?\n", RegexOptions.Singleline)]
    private static partial Regex Padding();

    private bool IsSupported(string clause, string list) =>
        clause switch
        {
            "default" => list is "shared" or "none",
            "if" => Has("parallel"),
            "ordered" => list == "" && !Has("nowait") && !Has("collapse") && !Has("depend"),
            "lastprivate" => !Has("simd") && !Has("collapse") && !list.Contains(':', StringComparison.Ordinal),
            "schedule" => Names(list) is ["static" or "dynamic" or "guided" or "auto" or "runtime", ..],
            "reduction" => Halves(list) is [var operation, _] && s_reductions.ContainsKey(operation),
            "depend" => Halves(list) is ["in" or "out" or "inout", var names]
                && !names.Contains('[', StringComparison.Ordinal),
            _ => s_plain.Contains(clause),
        };
}

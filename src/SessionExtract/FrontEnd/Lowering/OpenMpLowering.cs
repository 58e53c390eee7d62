using ClangSharp.Interop;
using SessionExtract.Ir;
using static ClangSharp.Interop.CX_StmtClass;

namespace SessionExtract.FrontEnd.Lowering;

/// <summary>Lowers an OpenMP directive as if one thread ran it, on its own copies of the private variables.</summary>
internal sealed class OpenMpLowering(Lowerer lowerer) : LoweringPart(lowerer)
{
    // Clang names its helpers so for the clauses that give a value back to the original.
    private static readonly string[] s_givingBack = [".lastprivate", ".reduction", ".linear", ".copy"];

    /// <summary>Which threads run the statement that is being lowered.</summary>
    public ThreadCount Threads { get; private set; }

    public void Directive(CXCursor directive)
    {
        // There are some eighty directives, most of them combinations, and their names tell which.
        string name = directive.KindSpelling.Take();
        ThreadCount outer = Threads;
        Threads = name switch
        {
            "OMPMasterDirective" or "OMPMaskedDirective" => ThreadCount.One,
            "OMPParallelMasterDirective" or "OMPParallelMaskedDirective" => ThreadCount.One,
            "OMPSingleDirective" => outer == ThreadCount.Many ? ThreadCount.AnyOne : ThreadCount.AnyOfCallers,
            _ when Array.Exists(["Parallel", "Teams", "TaskDirective", "TaskLoop"], name.Contains) => ThreadCount.Many,
            _ => outer,
        };
        Linker.ThreadedCalls.HasRegions |= name.Contains("Parallel", StringComparison.Ordinal);
        if (directive.NumChildren > 0)
        {
            Lifetime? alive = Body.Alive;
            List<(CXCursor Name, bool IsCopied)> privates = Privates(directive, name);
            List<LValue?> originals = privates.ConvertAll(each => Privatise(each.Name, each.IsCopied));
            Statements.Statement(directive.GetChild(0));
            Statements.Leave(alive, directive.GetChild(0));
            foreach (((CXCursor variable, _), LValue? original) in privates.Zip(originals))
            {
                Locals.Rebind(variable.Referenced, original);
            }
        }

        Threads = outer;
    }

    // Clang shows no clauses, only the names in them, each followed by the variables that it has made at that place.
    private static List<(CXCursor Name, bool IsCopied)> Privates(CXCursor directive, string kind)
    {
        List<(CXCursor Name, bool IsCopied)> privates = [];
        HashSet<nint> shared = [];
        IEnumerable<CXCursor> names = directive
            .Children()
            .Where(each => each.StmtClass == CX_StmtClass_DeclRefExpr && PlaceLowering.IsPlace(each));
        foreach (CXCursor[] place in names.GroupBy(each => each.Location.int_data).Select(each => each.ToArray()))
        {
            CXCursor original = place[0].Referenced;
            CXCursor[] made =
            [
                .. place
                    .Select(each => each.Referenced)
                    .Where(each => each.DeclarationKey() != original.DeclarationKey()),
            ];
            if (
                Array.Exists(made, each =>
                    Array.Exists(s_givingBack, prefix => each.Text().StartsWith(prefix, StringComparison.Ordinal))
                )
            )
            {
                shared.Add(original.DeclarationKey());
            }
            else if (made is [var copy, ..] && copy.Text() == original.Text())
            {
                privates.Add((place[0], !copy.InitExpr.IsNull));
            }
        }

        // The counter of a shared-out loop is private without a clause. That of a 'simd' loop keeps its last value.
        if (
            !kind.Contains("Simd", StringComparison.Ordinal)
            && Array.Exists(["ForDirective", "TaskLoop", "Distribute"], kind.Contains)
            && CounterOf(directive.GetChild(0)) is { } counter
        )
        {
            privates.Add((counter, false));
        }

        return
        [
            .. privates
                .DistinctBy(each => each.Name.Referenced.DeclarationKey())
                .Where(each =>
                    !shared.Contains(each.Name.Referenced.DeclarationKey()) && IsPlain(each.Name.Referenced.Type)
                ),
        ];
    }

    private static CXCursor? CounterOf(CXCursor loop)
    {
        while (loop.StmtClass == CX_StmtClass_CapturedStmt)
        {
            loop = loop.CapturedStmt;
        }

        return
            loop.StmtClass == CX_StmtClass_ForStmt
            && loop.GetChild(0) is { StmtClass: CX_StmtClass_BinaryOperator } start
            && start.GetChild(0).Unwrap() is { StmtClass: CX_StmtClass_DeclRefExpr } counter
            ? counter
            : null;
    }

    // An object with a constructor, a reference and an array of variable length stay shared.
    private static bool IsPlain(CXType type) =>
        type.CanonicalType is { IsPODType: true, SizeOf: > 0 } && !TypeTable.IsReference(type);

    // Gives the place that the name had, if it was a local's.
    private LValue? Privatise(CXCursor name, bool isCopied)
    {
        LValue? original = Locals.Find(name.Referenced);
        Expr? value = isCopied ? Places.Fetch(Places.PlaceOf(name), name) : null;
        LValue copy = Locals.Allocate(name.Referenced);
        if (value is not null)
        {
            Places.Assign(copy, name.Type, value, Spans.Of(name));
        }

        return original;
    }
}

using System.Text;
using System.Text.RegularExpressions;
using ClangSharp.Interop;
using SessionExtract.Ir;
using static ClangSharp.Interop.CX_StmtClass;

namespace SessionExtract.FrontEnd.Lowering;

/// <summary>
/// Lowers OpenMP's directives to <see cref="TeamIntrinsics"/>, for the search over schedules. All locals are then in
/// memory: a thread shares those that exist when it starts, and has its own of those that it declares.
/// </summary>
internal sealed partial class TeamLowering(Lowerer lowerer) : LoweringPart(lowerer)
{
    private static readonly string[] s_clauses =
    [
        "num_threads",
        "default",
        "shared",
        "private",
        "firstprivate",
        "nowait",
        "schedule",
        "depend",
        "critical",
        "parallel",
        "for",
        "sections",
        "section",
        "single",
        "master",
        "barrier",
        "task",
        "taskwait",
        "flush",
    ];

    private CXCursor? _sharedOutBody;

    /// <summary>The innermost local that is older than the team.</summary>
    private Lifetime? _beforeTeam;

    /// <summary>Lowers the statement if it is a directive, or the body of a loop that a team shares out.</summary>
    public bool Lower(CXCursor statement)
    {
        if (_sharedOutBody?.ExpressionKey() == statement.ExpressionKey())
        {
            _sharedOutBody = null;
            When(TeamIntrinsics.NextPass, Spans.Of(statement), statement);
            return true;
        }

        if (
            statement.StmtClass
            is < CX_StmtClass_FirstOMPExecutableDirective
                or > CX_StmtClass_LastOMPExecutableDirective
        )
        {
            return false;
        }

        Directive(statement);
        return true;
    }

    private static CXCursor Inner(CXCursor directive)
    {
        CXCursor inner = directive.GetChild(0);
        while (inner.StmtClass == CX_StmtClass_CapturedStmt)
        {
            inner = inner.CapturedStmt;
        }

        return inner;
    }

    [GeneratedRegex(@"(?<name>\w+)\s*(\((?<list>[^()]*)\))?")]
    private static partial Regex Clause();

    [GeneratedRegex(@"^.*?\bomp\b|/\*.*?(\*/|$)|//.*|\\\r?\n", RegexOptions.Singleline)]
    private static partial Regex Padding();

    private static IEnumerable<string> Names(string list) =>
        list.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    private static bool IsSupported(string clause, string list) =>
        clause switch
        {
            "default" => list is "shared" or "none",
            "schedule" => list is "dynamic" or "guided" or "auto" or "runtime",
            "depend" => list.Split(':', StringSplitOptions.TrimEntries) is ["in" or "out" or "inout", var names]
                && !names.Contains('[', StringComparison.Ordinal),
            _ => s_clauses.Contains(clause),
        };

    private void Directive(CXCursor directive)
    {
        (string kind, SourceSpan span) = (
            directive.KindSpelling.Take()["OMP".Length..^"Directive".Length],
            Spans.Of(directive)
        );
        if (kind == "Atomic")
        {
            Critical(" atomic", directive, span);
            return;
        }

        string text = Encoding.UTF8.GetString(Spans.TextOf(directive));
        ILookup<string, string> clauses = Clause()
            .Matches(Padding().Replace(text, " "))
            .ToLookup(each => each.Groups["name"].Value, each => each.Groups["list"].Value.Trim());
        if (
            !text.Contains("omp", StringComparison.Ordinal)
            || !clauses.All(clause => clause.All(list => IsSupported(clause.Key, list)))
        )
        {
            Body.Emit(new Untranslated("this OpenMP directive, or one of its clauses, is not supported", span));
            return;
        }

        if (kind.StartsWith("Parallel", StringComparison.Ordinal))
        {
            Lifetime? outer = _beforeTeam;
            _beforeTeam = Body.Alive;
            Call(TeamIntrinsics.Start, span, clauses.Contains("num_threads") ? SizeOf(directive, span) : Build.Long(0));
            Privately(directive, clauses, () => Construct(kind["Parallel".Length..], directive, clauses, span));
            Call(TeamIntrinsics.End, span);
            _beforeTeam = outer;
        }
        else if (kind == "Task")
        {
            Task(directive, clauses, span);
        }
        else
        {
            Privately(directive, clauses, () => Construct(kind, directive, clauses, span));
            if (kind is "For" or "Sections" or "Single" && !clauses.Contains("nowait"))
            {
                Call(TeamIntrinsics.Barrier, span);
            }
        }
    }

    private IntLiteral SizeOf(CXCursor directive, SourceSpan span)
    {
        long? size = directive
            .Children()
            .Where(child => child.IsExpression && child.StmtClass != CX_StmtClass_CapturedStmt)
            .Select(child => child.Integer())
            .FirstOrDefault(value => value is not null);
        if (size is null)
        {
            Body.Emit(new Untranslated("'num_threads' is followed only if it is a constant", span));
        }

        return Build.Long(size ?? 0);
    }

    private void Construct(string kind, CXCursor directive, ILookup<string, string> clauses, SourceSpan span)
    {
        switch (kind)
        {
            case "" or "Section":
                Statements.Statement(Inner(directive));
                break;
            case "For":
                ShareOut(Inner(directive), span);
                break;
            case "Sections":
                Inner(directive).Children().ForEach(section => When(TeamIntrinsics.Claim, Spans.Of(section), section));
                break;
            case "Single" or "Master":
                When(kind == "Single" ? TeamIntrinsics.Claim : TeamIntrinsics.IsPrimary, span, Inner(directive));
                break;
            case "Critical":
                Critical(clauses["critical"].Single(), directive, span);
                break;
            case "Barrier" or "Taskwait":
                Call(kind == "Barrier" ? TeamIntrinsics.Barrier : TeamIntrinsics.AwaitTasks, span);
                break;
            case "Flush":
                break;
            default:
                Body.Emit(new Untranslated("this OpenMP directive is not supported", span));
                break;
        }
    }

    private void ShareOut(CXCursor loop, SourceSpan span)
    {
        if (loop.StmtClass != CX_StmtClass_ForStmt)
        {
            Body.Emit(new Untranslated("this kind of loop is not shared out", span));
            return;
        }

        // The counter is private without a clause.
        List<(CXCursor, bool)> counter = loop.GetChild(0) is { StmtClass: CX_StmtClass_BinaryOperator } start
            ? [(start.GetChild(0).Unwrap(), true)]
            : [];
        _sharedOutBody = loop.Children()[^1];
        WithCopies(counter, loop, () => Statements.Statement(loop));
    }

    private void Critical(string name, CXCursor directive, SourceSpan span)
    {
        IntLiteral number = Build.Long(name.Aggregate(0L, (hash, letter) => (hash * 131) + letter));
        Call(TeamIntrinsics.Enter, span, number);
        Statements.Statement(Inner(directive));
        Call(TeamIntrinsics.Leave, span, number);
    }

    private void Task(CXCursor directive, ILookup<string, string> clauses, SourceSpan span)
    {
        List<Expr> operands = [];
        void Add(Expr address, TaskOperand role) => operands.AddRange(address, Build.Long((long)role));
        string[] shared = [.. clauses["shared"].SelectMany(Names)];
        string[] copied = [.. clauses["firstprivate"].SelectMany(Names)];
        bool isYoung = !clauses["default"].Contains("shared");
        for (Lifetime? alive = Body.Alive; alive is not null; alive = alive.Outer)
        {
            isYoung &= alive != _beforeTeam;
            if (
                alive.Variable is { } local
                && (copied.Contains(local.Name) || (isYoung && !shared.Contains(local.Name)))
            )
            {
                Add(new AddressOf(local), TaskOperand.Copied);
            }
        }

        foreach (string[] parts in clauses["depend"].Select(list => list.Split(':', StringSplitOptions.TrimEntries)))
        {
            foreach (CXCursor name in Named(directive, [parts[1]], span))
            {
                Add(Places.PlaceOf(name).Address!, parts[0] == "in" ? TaskOperand.In : TaskOperand.Out);
            }
        }

        Body.If(Call(TeamIntrinsics.StartTask, span, [.. operands]), span, () =>
        {
            WithCopies([.. Named(directive, clauses["private"], span).Select(name => (name, false))], directive, () =>
                Statements.Statement(Inner(directive))
            );
            Call(TeamIntrinsics.EndTask, span);
        });
    }

    private List<CXCursor> Named(CXCursor directive, IEnumerable<string> lists, SourceSpan span)
    {
        string[] names = [.. lists.SelectMany(Names).Distinct()];
        List<CXCursor> found =
        [
            .. directive
                .Children()
                .Where(child => child.StmtClass == CX_StmtClass_DeclRefExpr && names.Contains(child.Text()))
                .DistinctBy(child => child.Text()),
        ];
        if (found.Count < names.Length)
        {
            Body.Emit(new Untranslated("only plain variables are supported in OpenMP's clauses", span));
        }

        return found;
    }

    private void Privately(CXCursor directive, ILookup<string, string> clauses, Action lower) =>
        WithCopies(
            [
                .. Named(directive, clauses["private"], Spans.Of(directive)).Select(name => (name, false)),
                .. Named(directive, clauses["firstprivate"], Spans.Of(directive)).Select(name => (name, true)),
            ],
            directive,
            lower
        );

    private void WithCopies(List<(CXCursor Name, bool KeepsValue)> copies, CXCursor statement, Action lower)
    {
        Lifetime? outer = Body.Alive;
        List<LValue?> originals = copies.ConvertAll(copy => Locals.Find(copy.Name.Referenced));
        foreach ((CXCursor name, bool keepsValue) in copies)
        {
            (Expr from, SourceSpan span) = (Places.PlaceOf(name).Address!, Spans.Of(name));
            if (
                Locals.Find(name.Referenced) is null
                || Unit.IsCxx && !name.Type.CanonicalType.IsPODType
                || name.Type.SizeOf <= 0
            )
            {
                Body.Emit(new Untranslated($"a private copy of '{name.Text()}' is not supported", span));
                continue;
            }

            Expr to = Locals.Allocate(name.Referenced).Address!;
            if (keepsValue)
            {
                Body.Emit(new Copy(to, from, Types.Of(name.Type), span));
            }
            else
            {
                Call(TeamIntrinsics.Unwritten, span, to, Build.Long(name.Type.SizeOf));
            }
        }

        lower();
        Statements.Leave(outer, statement);
        foreach (((CXCursor name, _), LValue? original) in copies.Zip(originals).Where(each => each.Second is not null))
        {
            Locals.Bind(name.Referenced, original!);
        }
    }

    private void When(string intrinsic, SourceSpan span, CXCursor statement) =>
        Body.If(Call(intrinsic, span), span, () => Statements.Statement(statement));

    private Read Call(string intrinsic, SourceSpan span, params Expr[] arguments)
    {
        Register result = Body.NewRegister(Scalar.I32);
        Body.Emit(
            new Call(
                result,
                new FunctionAddress(Linker.Intrinsic(intrinsic)),
                [.. arguments.Select(value => new Argument(value, null, IsReadOnly: false))],
                null,
                span
            )
        );
        return new(result);
    }
}

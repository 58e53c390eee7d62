using System.Globalization;
using ClangSharp.Interop;
using SessionExtract.Ir;
using static ClangSharp.Interop.CX_StmtClass;
using static ClangSharp.Interop.CXBinaryOperatorKind;

namespace SessionExtract.FrontEnd.Lowering;

/// <summary>
/// Lowers OpenMP's directives to <see cref="TeamIntrinsics"/>, for the search over schedules. All locals are then in
/// memory: a thread shares those that exist when it starts, and has its own of those that it declares.
/// </summary>
internal sealed class TeamLowering(Lowerer lowerer) : LoweringPart(lowerer)
{
    private (CXCursor Body, Func<Expr[]> Schedule, bool IsOrdered)? _sharedOut;

    /// <summary>The innermost local that is older than the team.</summary>
    private Lifetime? _beforeTeam;

    /// <summary>Lowers the statement if it is a directive, or the body of a loop that a team shares out.</summary>
    public bool Lower(CXCursor statement)
    {
        if (_sharedOut is var (body, schedule, isOrdered) && body.ExpressionKey() == statement.ExpressionKey())
        {
            _sharedOut = null;
            if (isOrdered)
            {
                Call(TeamIntrinsics.CountPass, Spans.Of(statement));
            }

            When(TeamIntrinsics.NextPass, Spans.Of(statement), statement, schedule());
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

    private static CXCursor? LoopWithin(CXCursor statement) =>
        statement.StmtClass switch
        {
            CX_StmtClass_ForStmt => statement,
            CX_StmtClass_CompoundStmt when statement.Children() is [var only] => LoopWithin(only),
            _ => null,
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

        var clauses = new TeamClauses([.. Spans.TextOf(directive)]);
        if (!clauses.AreSupported)
        {
            Body.Emit(new Untranslated("this OpenMP directive, or one of its clauses, is not supported", span));
            return;
        }

        if (kind.StartsWith("Parallel", StringComparison.Ordinal))
        {
            Lifetime? outer = _beforeTeam;
            _beforeTeam = Body.Alive;
            Call(TeamIntrinsics.Start, span, SizeOf(directive, clauses));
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
            if (kind is "For" or "ForSimd" or "Sections" or "Single" && !clauses.Has("nowait"))
            {
                Call(TeamIntrinsics.Barrier, span);
            }
        }
    }

    private Expr SizeOf(CXCursor directive, TeamClauses clauses)
    {
        Expr size = clauses["num_threads"].FirstOrDefault() is { } count ? ValueOf(directive, count) : Build.Long(0);
        return clauses["if"].FirstOrDefault() is { } condition
            ? new Conditional(ValueOf(directive, condition), size, Build.Long(1))
            : size;
    }

    private Expr ValueOf(CXCursor directive, string spelling)
    {
        if (long.TryParse(spelling, CultureInfo.InvariantCulture, out long number))
        {
            return Build.Long(number);
        }

        if (TeamClauses.ExpressionOf(directive, spelling, each => [.. Spans.TextOf(each)]) is { } expression)
        {
            return Fold.Convert(Expressions.Value(expression), Scalar.I64);
        }

        Body.Emit(new Untranslated($"'{spelling}' is not followed in an OpenMP clause", Spans.Of(directive)));
        return Build.Long(0);
    }

    private void Construct(string kind, CXCursor directive, TeamClauses clauses, SourceSpan span)
    {
        switch (kind)
        {
            case "Simd":
                Vectorise(directive, clauses, span);
                break;
            case "" or "Section":
                Statements.Statement(Inner(directive));
                break;
            case "For" or "ForSimd":
                ShareOut(directive, clauses, span);
                break;
            case "Sections":
                Inner(directive).Children().ForEach(section => When(TeamIntrinsics.Claim, Spans.Of(section), section));
                break;
            case "Single" or "Master" or "Masked":
                When(kind == "Single" ? TeamIntrinsics.Claim : TeamIntrinsics.IsPrimary, span, Inner(directive));
                break;
            case "Critical":
                Critical(clauses["critical"].Single(), directive, span);
                break;
            case "Ordered":
                Call(TeamIntrinsics.AwaitTurn, span);
                Critical(" ordered", directive, span);
                break;
            case "Barrier" or "Taskwait":
                Call(kind == "Barrier" ? TeamIntrinsics.Barrier : TeamIntrinsics.AwaitTasks, span);
                break;
            case "Flush" or "Taskyield":
                break;
            default:
                Body.Emit(new Untranslated("this OpenMP directive is not supported", span));
                break;
        }
    }

    private void ShareOut(CXCursor directive, TeamClauses clauses, SourceSpan span)
    {
        CXCursor loop = Inner(directive);
        if (loop.StmtClass != CX_StmtClass_ForStmt)
        {
            Body.Emit(new Untranslated("this kind of loop is not shared out", span));
            return;
        }

        // The counters are private without a clause. Of collapsed loops only the outermost is shared out.
        List<(CXCursor, bool)> counters = Counters(directive, clauses);
        string[] sharing = [.. TeamClauses.Names(clauses["schedule"].FirstOrDefault() ?? "")];
        Expr[] Schedule() =>
            (sharing, loop.Children()[^3].Unwrap()) switch
            {
                ([_, var chunk], _) => [ValueOf(directive, chunk)],
                (["static"], { StmtClass: CX_StmtClass_BinaryOperator } test) =>
                [
                    Build.Long(0),
                    Expressions.Value(test.GetChild(0)),
                    Expressions.Value(test.GetChild(1)),
                    Build.Long(test.BinaryOperatorKind is CXBinaryOperator_LE or CXBinaryOperator_GE ? 1 : 0),
                ],
                _ => [Build.Long(1)],
            };
        _sharedOut = (loop.Children()[^1], Schedule, clauses.Has("ordered"));
        Call(sharing is [] or ["static", ..] ? TeamIntrinsics.StartLoop : TeamIntrinsics.StartFreeLoop, span);
        WithCopies(counters, loop, () => Statements.Statement(loop));
    }

    private List<(CXCursor Name, bool KeepsValue)> Counters(CXCursor directive, TeamClauses clauses)
    {
        List<(CXCursor, bool)> counters = [];
        long depth =
            clauses["collapse"].FirstOrDefault() is { } count && ValueOf(directive, count) is IntLiteral given
                ? given.Value
                : 1;
        for (
            CXCursor? each = LoopWithin(Inner(directive));
            each is { } nested && depth-- > 0;
            each = LoopWithin(nested.Children()[^1])
        )
        {
            if (
                nested.GetChild(0) is { StmtClass: CX_StmtClass_BinaryOperator } start
                && !clauses["lastprivate"].SelectMany(TeamClauses.Names).Contains(start.GetChild(0).Unwrap().Text())
            )
            {
                counters.Add((start.GetChild(0).Unwrap(), true));
            }
        }

        return counters;
    }

    // Its counters are private too, and their last values go back.
    private void Vectorise(CXCursor directive, TeamClauses clauses, SourceSpan span)
    {
        List<(CXCursor Name, bool KeepsValue)> counters = Counters(directive, clauses);
        List<Expr> originals = counters.ConvertAll(each => Places.PlaceOf(each.Name).Address!);
        WithCopies(counters, Inner(directive), () =>
        {
            Statements.Statement(Inner(directive));
            foreach (((CXCursor name, _), Expr original) in counters.Zip(originals))
            {
                Body.Emit(new Copy(original, Places.PlaceOf(name).Address!, Types.Of(name.Type), span));
            }
        });
    }

    private void Critical(string name, CXCursor directive, SourceSpan span)
    {
        IntLiteral number = Build.Long(name.Aggregate(0L, (hash, letter) => (hash * 131) + letter));
        Call(TeamIntrinsics.Enter, span, number);
        Statements.Statement(Inner(directive));
        Call(TeamIntrinsics.Leave, span, number);
    }

    private void Task(CXCursor directive, TeamClauses clauses, SourceSpan span)
    {
        List<Expr> operands = [];
        void Add(Expr address, TaskOperand role) => operands.AddRange(address, Build.Long((long)role));
        string[] shared = [.. clauses["shared"].SelectMany(TeamClauses.Names)];
        string[] copied = [.. clauses["firstprivate"].SelectMany(TeamClauses.Names)];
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

        foreach (string[] parts in clauses["depend"].Select(TeamClauses.Halves))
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
        string[] names = [.. lists.SelectMany(TeamClauses.Names).Distinct()];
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

    private void Privately(CXCursor directive, TeamClauses clauses, Action lower)
    {
        SourceSpan span = Spans.Of(directive);
        List<(CXCursor Name, ReductionOp Operator, Expr Original)> reduced =
        [
            .. from reduction in clauses.Reductions
            from name in Named(directive, [reduction.Names], span)
            select (name, reduction.Operator, Places.PlaceOf(name).Address!),
        ];
        List<CXCursor> first = Named(directive, clauses["firstprivate"], span);
        List<(CXCursor Name, Expr Original)> last = Named(directive, clauses["lastprivate"], span)
            .ConvertAll(name => (name, Places.PlaceOf(name).Address!));
        void Reduce(string intrinsic)
        {
            foreach ((CXCursor name, ReductionOp operation, Expr original) in reduced)
            {
                if (TypeTable.ScalarOf(name.Type) is { } type)
                {
                    Call(
                        intrinsic,
                        span,
                        Places.PlaceOf(name).Address!,
                        Build.Long((long)type),
                        Build.Long((long)operation),
                        original
                    );
                }
                else
                {
                    Body.Emit(new Untranslated("only numbers are supported in OpenMP's reductions", span));
                }
            }
        }

        WithCopies(
            [
                .. Named(directive, clauses["private"], span).Select(name => (name, false)),
                .. first.Select(name => (name, true)),
                .. last.Where(each => !first.Exists(name => name.Text() == each.Name.Text()))
                    .Select(each => (each.Name, false)),
                .. reduced.Select(each => (each.Name, false)),
            ],
            directive,
            () =>
            {
                Reduce(TeamIntrinsics.StartReduction);
                lower();
                Reduce(TeamIntrinsics.EndReduction);
                foreach ((CXCursor name, Expr original) in last)
                {
                    Body.If(Call(TeamIntrinsics.RanLast, span), span, () =>
                        Body.Emit(new Copy(original, Places.PlaceOf(name).Address!, Types.Of(name.Type), span))
                    );
                }
            }
        );
    }

    private void WithCopies(List<(CXCursor Name, bool KeepsValue)> copies, CXCursor statement, Action lower)
    {
        Lifetime? outer = Body.Alive;
        List<LValue?> originals = copies.ConvertAll(copy => Locals.Find(copy.Name.Referenced));
        foreach ((CXCursor name, bool keepsValue) in copies)
        {
            (Expr from, SourceSpan span) = (Places.PlaceOf(name).Address!, Spans.Of(name));
            if (
                TypeTable.IsReference(name.Referenced.Type)
                || (Unit.IsCxx && !name.Type.CanonicalType.IsPODType)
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
        foreach (((CXCursor name, _), LValue? original) in copies.Zip(originals))
        {
            Locals.Rebind(name.Referenced, original);
        }
    }

    private void When(string intrinsic, SourceSpan span, CXCursor statement, params Expr[] arguments) =>
        Body.If(Call(intrinsic, span, arguments), span, () => Statements.Statement(statement));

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

using ClangSharp.Interop;
using SessionExtract.Findings;
using SessionExtract.FrontEnd.Lowering.Cxx;
using SessionExtract.Ir;
using SessionExtract.Limits;

namespace SessionExtract.FrontEnd.Lowering;

/// <summary>Lowers one function, or the initialiser of one static variable, and holds the parts that do so.</summary>
/// <param name="inMemory">
/// The locals that need an address, by their declarations. The lowering adds those it finds.
/// </param>
internal sealed class Lowerer(Linker linker, TranslationUnit unit, BodyBuilder body, HashSet<nint> inMemory)
{
    private int _depth;

    public Linker Linker => linker;

    public TranslationUnit Unit => unit;

    public BodyBuilder Body => body;

    public LocalLowering Locals => field ??= new(this, inMemory);

    public SizeLowering Sizes => field ??= new(this);

    public InitializerLowering Initializers => field ??= new(this);

    public StatementLowering Statements => field ??= new(this);

    public TeamLowering Teams => field ??= new(this);

    public OpenMpLowering OpenMp => field ??= new(this);

    public JumpLowering Jumps => field ??= new(this);

    public ExpressionLowering Expressions => field ??= new(this);

    public ChoiceLowering Choices => field ??= new(this);

    public OpaqueLowering Opaques => field ??= new(this);

    public OperatorLowering Operators => field ??= new(this);

    public PlaceLowering Places => field ??= new(this);

    public CallLowering Calls => field ??= new(this);

    public BuiltinLowering Builtins => field ??= new(this);

    public CxxExpressionLowering CxxExpressions => field ??= new(this);

    public CastLowering Casts => field ??= new(this);

    public MethodCallLowering MethodCalls => field ??= new(this);

    public ObjectLowering Objects => field ??= new(this);

    public TemporaryLowering Temporaries => field ??= new(this);

    public VariableLowering Variables => field ??= new(this);

    public MemberLowering Members => field ??= new(this);

    public LambdaLowering Lambdas => field ??= new(this);

    public HeapLowering Heap => field ??= new(this);

    public ExceptionLowering Exceptions => field ??= new(this);

    /// <summary>The function; null in the initialiser of a static variable.</summary>
    public Definition? Definition { get; private set; }

    /// <summary>Where a struct result is to be written.</summary>
    public Register? Result { get; private set; }

    /// <summary>What <c>this</c> stands for.</summary>
    public Expr? This { get; set; }

    /// <summary>What the function returns if it names no value.</summary>
    public IntLiteral? DefaultResult => Definition!.IsMain ? new IntLiteral(0, Scalar.I32) : null;

    public void LowerFunction(Definition definition)
    {
        Definition = definition;
        if (HeaderGaps.In(definition) is { } gap)
        {
            body.Emit(gap);
            return;
        }

        CXCursor function = definition.Cursor;
        if (!unit.IsCxx)
        {
            Locals.FindAddressesTaken(function);
        }

        if (TypeTable.IsInMemory(function.ResultType))
        {
            Result = body.NewParameter(Scalar.Pointer).Register;
        }

        if (function.TakesThis())
        {
            This = body.NewParameter(Scalar.Pointer);
        }

        for (uint i = 0; i < function.NumArguments; i++)
        {
            Locals.LowerParameter(function.GetArgument(i));
        }

        if (unit.IsCxx)
        {
            Members.Prologue(function);
        }

        if (function.Body.StmtClass == CX_StmtClass.CX_StmtClass_CompoundStmt)
        {
            function.Body.Children().ForEach(Statements.Statement);
        }
        else
        {
            Statements.Statement(function.Body);
        }

        body.Return(DefaultResult, Statements.EndOf(function.Body));
    }

    public void LowerStatic(Variable variable, CXCursor definition) =>
        Initializers.Initialize(
            new LValue(new AddressOf(variable)),
            definition.Type,
            definition.InitExpr,
            definition,
            variable.Span
        );

    /// <summary>Counts a level of nesting, until <see cref="Ascend"/>.</summary>
    public void Descend(CXCursor cursor)
    {
        if (++_depth > FrontEndLimits.NestingDepth)
        {
            throw new InputException(
                $"{unit.Spans.Of(cursor)}: error: code is nested too deeply "
                    + $"(the limit is {FrontEndLimits.NestingDepth} levels)"
            );
        }
    }

    public void Ascend() => _depth--;
}

using ClangSharp.Interop;
using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Limits;

namespace SessionExtract.FrontEnd.Lowering;

/// <summary>Lowers one function, or the initialiser of one static variable, and holds the parts that do so.</summary>
internal sealed class Lowerer(Linker linker, TranslationUnit unit, BodyBuilder body)
{
    private int _depth;

    public Linker Linker => linker;

    public TranslationUnit Unit => unit;

    public BodyBuilder Body => body;

    public LocalLowering Locals => field ??= new(this);

    public SizeLowering Sizes => field ??= new(this);

    public InitializerLowering Initializers => field ??= new(this);

    public StatementLowering Statements => field ??= new(this);

    public JumpLowering Jumps => field ??= new(this);

    public ExpressionLowering Expressions => field ??= new(this);

    public ChoiceLowering Choices => field ??= new(this);

    public OpaqueLowering Opaques => field ??= new(this);

    public OperatorLowering Operators => field ??= new(this);

    public PlaceLowering Places => field ??= new(this);

    public CallLowering Calls => field ??= new(this);

    public BuiltinLowering Builtins => field ??= new(this);

    /// <summary>The function; null in the initialiser of a static variable.</summary>
    public Definition? Definition { get; private set; }

    /// <summary>Where a struct result is to be written.</summary>
    public Register? Result { get; private set; }

    /// <summary>What the function returns if it names no value.</summary>
    public IntLiteral? DefaultResult => Definition!.IsMain ? new IntLiteral(0, Scalar.I32) : null;

    public FunctionBody LowerFunction(Definition definition)
    {
        Definition = definition;
        if (HeaderGaps.In(definition) is { } gap)
        {
            body.Emit(gap);
            return body.Finish([]);
        }

        CXCursor function = definition.Cursor;
        Locals.FindAddressesTaken(function);
        List<Register> parameters = [];
        if (TypeTable.IsInMemory(function.ResultType))
        {
            Result = body.NewRegister(Scalar.Pointer);
            parameters.Add(Result);
        }

        for (uint i = 0; i < function.NumArguments; i++)
        {
            parameters.Add(Locals.LowerParameter(function.GetArgument(i)));
        }

        function.Body.Children().ForEach(Statements.Statement);
        body.Exit(new Return(DefaultResult, Statements.EndOf(function.Body)));
        return body.Finish([.. parameters]);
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

using SessionExtract.FrontEnd.Lowering.Cxx;

namespace SessionExtract.FrontEnd.Lowering;

/// <summary>One job of a <see cref="Lowering.Lowerer"/>. The parts call each other as the grammar's rules do.</summary>
internal abstract class LoweringPart(Lowerer lowerer)
{
    protected Lowerer Lowerer => lowerer;

    protected Linker Linker => lowerer.Linker;

    protected TranslationUnit Unit => lowerer.Unit;

    protected BodyBuilder Body => lowerer.Body;

    protected TypeTable Types => lowerer.Linker.Types;

    protected SpanMap Spans => lowerer.Unit.Spans;

    protected LocalLowering Locals => lowerer.Locals;

    protected SizeLowering Sizes => lowerer.Sizes;

    protected InitializerLowering Initializers => lowerer.Initializers;

    protected StatementLowering Statements => lowerer.Statements;

    protected JumpLowering Jumps => lowerer.Jumps;

    protected ExpressionLowering Expressions => lowerer.Expressions;

    protected ChoiceLowering Choices => lowerer.Choices;

    protected OpaqueLowering Opaques => lowerer.Opaques;

    protected OperatorLowering Operators => lowerer.Operators;

    protected PlaceLowering Places => lowerer.Places;

    protected CallLowering Calls => lowerer.Calls;

    protected BuiltinLowering Builtins => lowerer.Builtins;

    protected ClassTable Classes => lowerer.Linker.Cxx.Classes;

    protected CxxExpressionLowering CxxExpressions => lowerer.CxxExpressions;

    protected CastLowering Casts => lowerer.Casts;

    protected MethodCallLowering MethodCalls => lowerer.MethodCalls;

    protected ObjectLowering Objects => lowerer.Objects;

    protected TemporaryLowering Temporaries => lowerer.Temporaries;

    protected VariableLowering Variables => lowerer.Variables;

    protected MemberLowering Members => lowerer.Members;

    protected LambdaLowering Lambdas => lowerer.Lambdas;

    protected HeapLowering Heap => lowerer.Heap;

    protected ExceptionLowering Exceptions => lowerer.Exceptions;
}

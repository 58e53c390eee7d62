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
}

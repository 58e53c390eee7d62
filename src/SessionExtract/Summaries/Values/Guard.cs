using SessionExtract.Ir;
using SessionExtract.Limits;

namespace SessionExtract.Summaries.Values;

/// <summary>
/// What must hold of a routine's inputs for it to get to some place. A caller that passes a constant may rule the place
/// out, as <c>log(text, 0)</c> does the barrier under <c>if (sync)</c>.
/// </summary>
internal sealed record Guard
{
    // Null if nothing is asked.
    private readonly Formula? _test;

    private Guard(Formula? test) => _test = test;

    public static Guard Always { get; } = new(test: null);

    public static Guard Never { get; } = new(new Formula.Literal(0));

    public IEnumerable<Formula.OnEntry> Inputs => InputsOf(_test);

    public static Guard Of(Formula? test) =>
        test is Formula.Literal { Value: 0 } ? Never
        : test is { HasInputs: true } ? new Guard(test)
        : Always;

    public Guard And(Guard other) =>
        this == Always || other == Never ? other
        : other == Always || this == Never || this == other ? this
        : Joined(BinaryOp.LogicalAnd, other) ?? this;

    public Guard Or(Guard other) =>
        this == Never || other == Always ? other
        : other == Never || this == Always || this == other ? this
        : Joined(BinaryOp.LogicalOr, other) ?? Always;

    /// <summary>The guard with each of its tests put in other terms.</summary>
    public Guard Mapped(Func<Formula?, Formula?> map) => _test is null ? this : Mapped(_test, map);

    private static Guard Mapped(Formula test, Func<Formula?, Formula?> map) =>
        test switch
        {
            Formula.Applied { Op: BinaryOp.LogicalAnd } both => Mapped(both.Left, map).And(Mapped(both.Right, map)),
            Formula.Applied { Op: BinaryOp.LogicalOr } any => Mapped(any.Left, map).Or(Mapped(any.Right, map)),
            _ => Of(map(test)),
        };

    private static IEnumerable<Formula.OnEntry> InputsOf(Formula? test) =>
        test switch
        {
            Formula.OnEntry input => [input],
            Formula.Natural natural => InputsOf(natural.Value),
            Formula.Applied applied => InputsOf(applied.Left).Concat(InputsOf(applied.Right)),
            _ => [],
        };

    private Guard? Joined(BinaryOp op, Guard other) =>
        _test!.Operators + other._test!.Operators < SummaryLimits.GuardOperators
            ? new Guard(new Formula.Applied(op, _test, other._test))
            : null;
}

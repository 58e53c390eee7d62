using SessionExtract.Limits;
using SessionExtract.Terms;

namespace SessionExtract.Evaluation.Loops;

/// <summary>
/// Loops that go through an input until they find its end. Two that make the same tests make equally many passes, as
/// when a program counts the numbers in a file, and then reads them again.
/// </summary>
internal sealed class Scans
{
    private readonly Dictionary<Term, Term> _passes = [];

    private Term Position =>
        field ??= Term.Variable(new Symbol(SymbolKind.Counter, "position") { Min = 0, Max = 1L << 44 });

    /// <summary>The number of complete passes, if an earlier loop or the length of a string gives it.</summary>
    public Term? PassesOf(LoopPass pass) =>
        TestOf(pass) is { } test ? _passes.GetValueOrDefault(test) ?? LengthOf(pass) : null;

    /// <summary>Notes the number of passes of a loop, and gives it back.</summary>
    public Term Remember(LoopPass pass, Term passes)
    {
        if (!passes.Has(Traits.Variable) && TestOf(pass) is { } test)
        {
            _passes.TryAdd(test, passes);
        }

        return passes;
    }

    private static Term? LengthOf(LoopPass pass) =>
        pass.Again is { Op: Op.Decision, Args: [{ Op: Op.Apply, Symbol.Meaning: IEndsAtZero text } character, ..] }
        && pass.Again == Term.Truth(character)
        && (character.Args[^1] - pass.Counter) is var start
        && character.Args[..^1].Append(start).All(pass.IsInvariant)
            ? text.LengthFrom([.. character.Args[..^1], start])
            : null;

    private Term? TestOf(LoopPass pass) =>
        pass.Again.Has(Traits.Input)
        && pass.Again.Weight < EvaluationLimits.MostApproximateWeight
        && pass.IsFormula(pass.Again)
            ? pass.Again.Replace(pass.Counter, Position)
            : null;
}

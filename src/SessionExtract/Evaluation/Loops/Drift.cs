using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Evaluation.Loops;

/// <summary>
/// How one pass may change a variable that has no formula: by a step, or to a value that does not depend on it.
/// </summary>
/// <param name="Steps">The least and the greatest step.</param>
/// <param name="Resets">The values that it may be set to.</param>
internal sealed record Drift((long Least, long Most) Steps, List<Term> Resets)
{
    /// <summary>Null if it changes in another way.</summary>
    public static Drift? Of(Carried carried)
    {
        if (carried.Variable.IsReal)
        {
            return null;
        }

        (long least, long most) = (0, 0);
        List<Term> resets = [];
        IEnumerable<Term> choices = carried
            .Next.Subterms(each => each.Op == Op.Ite)
            .SelectMany(choice => choice.Args.Skip(1))
            .Append(carried.Next);
        foreach (Term next in choices.Where(each => each.Op != Op.Ite))
        {
            if (!next.Mentions(carried.Variable))
            {
                resets.Add(next);
            }
            else if (next - carried.Variable is var step && (step.Min >= 0 || step.Max <= 0))
            {
                (least, most) = (Math.Min(least, step.Min), Math.Max(most, step.Max));
            }
            else
            {
                return null;
            }
        }

        return new Drift((least, most), resets);
    }

    public long Lowest(Term initial) => Steps.Least < 0 ? long.MinValue : Resets.Append(initial).Min(each => each.Min);

    /// <summary>An upper bound after so many passes, if there is one.</summary>
    public Term? Highest(Term initial, Term passes)
    {
        Term start = Resets.Count == 0 ? initial : Resets.Append(initial).Max(each => each.Max);
        return Steps.Most > int.MaxValue || start.Max == long.MaxValue ? null : start + (passes * Steps.Most);
    }
}

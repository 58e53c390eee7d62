namespace SessionExtract.Terms;

/// <summary>
/// The sum of <see cref="Step"/> over the positions below the symbol's last argument. Its other arguments stand for
/// the <see cref="Parameters"/>.
/// </summary>
internal sealed record RunningSum(Term Position, Term Step, Term[] Parameters) : ISymbolMeaning
{
    private readonly Symbol _negative = new(SymbolKind.Approximation, "a negative step");

    /// <summary>Where the loops end that add it up.</summary>
    public List<Term> Ends { get; } = [];

    /// <summary>
    /// What is true of one value: it is a step above the one before and, unless some step is negative, a step or more
    /// below each total.
    /// </summary>
    public IEnumerable<Term> FactsAbout(Term sum)
    {
        (Term[] arguments, Term at) = (sum.Args[..^1], sum.Args[^1]);
        Term Given(Term term, Term position) =>
            new Replacement(new(Parameters.Zip(arguments).ToDictionary()) { [Position] = position }).Apply(term);
        Term Below(Term position) => Term.Apply(sum.Symbol, [.. arguments, position]);

        yield return Term.Or(Term.Less(0, at), Term.Equal(sum, 0));
        if (at.IsInt ? at.Value == 1 : at.Constant >= 0)
        {
            yield return Term.Or(Term.AtMost(at, 0), Term.Equal(sum, Below(at - 1) + Given(Step, at - 1)));
        }

        if (Step.Max is >= 0 and < int.MaxValue)
        {
            yield return Term.Or(Term.AtMost(at, 0), Term.AtMost(sum, at * Step.Max));
        }

        foreach (Term end in Ends.Select(each => Given(each, at)))
        {
            Term place = Term.Apply(_negative, [.. arguments, end]);
            yield return Algebra.Any([
                Term.And(Term.Within(place, 0, end), Term.Less(Given(Step, place), 0)),
                Term.Not(Term.Within(at, 0, end + 1)),
                Term.And(
                    Term.AtMost(0, sum),
                    Term.Or(Term.Equal(at, end), Term.AtMost(sum + Given(Step, at), Below(end)))
                ),
            ]);
        }
    }
}

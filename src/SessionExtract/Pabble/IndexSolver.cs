using SessionExtract.Limits;
using SessionExtract.Solver;
using SessionExtract.Terms;

namespace SessionExtract.Pabble;

/// <summary>
/// Decides conditions on indices over all values of the names in scope. The conditions are terms of a store of its own,
/// which lasts until it is disposed.
/// </summary>
internal sealed class IndexSolver : IDisposable
{
    private readonly TermStore _store = TermStore.Open(TermStore.Current.Cancellation);
    private readonly TermSolver _solver = new();
    private readonly Dictionary<string, Term> _variables = [];

    public Term Equal(Arith left, Arith right) => Term.Equal(ToTerm(left), ToTerm(right));

    public Term Within(Arith value, Arith low, Arith high) =>
        Term.And(Term.AtMost(ToTerm(low), ToTerm(value)), Term.AtMost(ToTerm(value), ToTerm(high)));

    /// <summary>That one participant is among <paramref name="many"/>: a range, a group or everyone.</summary>
    public Term Among(Protocol protocol, RoleReference one, RoleReference many) =>
        many.IsAll ? Term.True
        : protocol.FindGroup(many.Name) is { } group
            ? Algebra.Any(group.Members.Select(member => Among(protocol, one, member)))
        : one.Name != many.Name ? Term.False
        : Algebra.All(one.Subscripts.Zip(many.Subscripts, (index, range) => Within(index.Low, range.Low, range.Last)));

    public Satisfiable Possible(IndexScope scope, Term condition) => Solve(scope, condition, out _);

    public bool Never(IndexScope scope, Term condition) => Possible(scope, condition) == Satisfiable.No;

    public bool Always(IndexScope scope, Term condition) => Never(scope, Term.Not(condition));

    /// <summary>Small values of <paramref name="names"/> for which a possible condition holds.</summary>
    public ImmutableDictionary<string, long> Example(IndexScope scope, Term condition, ImmutableArray<string> names)
    {
        ImmutableDictionary<string, long>? Values(Term wanted) =>
            Solve(scope, wanted, out Dictionary<Term, Term> model) == Satisfiable.Yes
                ? names.ToImmutableDictionary(
                    name => name,
                    name => model.GetValueOrDefault(Variable(name), Term.Zero).Value
                )
                : null;

        ImmutableDictionary<string, long> best = Values(condition) ?? [];
        foreach (string name in names.Where(best.ContainsKey))
        {
            for (long low = 0; low < best[name]; )
            {
                long middle = low + ((best[name] - low) / 2);
                if (Values(Term.And(condition, Term.AtMost(Variable(name), middle))) is { } smaller)
                {
                    best = smaller;
                }
                else
                {
                    low = middle + 1;
                }
            }

            condition = Term.And(condition, Term.Equal(Variable(name), best[name]));
        }

        return best;
    }

    public void Dispose()
    {
        _solver.Dispose();
        _store.Dispose();
    }

    private Term Variable(string name) =>
        _variables.TryGetValue(name, out Term? known)
            ? known
            : _variables[name] = Term.Variable(new Symbol(SymbolKind.Variable, name));

    private Term ToTerm(Arith expression) =>
        expression switch
        {
            Arith.Number number => number.Value,
            Arith.Name name => Variable(name.Text),
            Arith.Infix binary => binary.ToTerm(ToTerm(binary.Left), ToTerm(binary.Right)),
            _ => throw new UnreachableException(),
        };

    private Satisfiable Solve(IndexScope scope, Term condition, out Dictionary<Term, Term> model)
    {
        // Each is kept apart: a diagram of them all could be far larger.
        Term[] conditions =
        [
            .. scope.Ranges.Select(range => Within(new Arith.Name(range.Name), range.Low, range.High)),
            scope.Assumption,
            condition,
        ];
        int casesLeft = SolverLimits.MostIndexCases;
        return SolveByCases(scope, conditions, [], ref casesLeft, out model);
    }

    // A product with a power of two is linear once the exponent is known, so what is hard is split by a name that has
    // few values.
    private Satisfiable SolveByCases(
        IndexScope scope,
        Term[] conditions,
        ImmutableDictionary<string, long> known,
        ref int casesLeft,
        out Dictionary<Term, Term> model
    )
    {
        Dictionary<Term, Term> values = known.ToDictionary(each => Variable(each.Key), each => Term.Int(each.Value));
        Term[] here = Array.ConvertAll(conditions, new Replacement(values).Apply);
        Satisfiable result = _solver.Solve(here, out IReadOnlyDictionary<Term, Term> found);
        if (result == Satisfiable.Unknown || !_solver.WasExact)
        {
            if (
                NarrowRange(scope, here, known) is (var name, var low, var high)
                && (casesLeft -= (int)(high - low + 1)) >= 0
            )
            {
                (result, model) = (Satisfiable.No, []);
                for (long step = 0; step <= high - low && result == Satisfiable.No; step++)
                {
                    result = SolveByCases(scope, conditions, known.Add(name, low + step), ref casesLeft, out model);
                }

                return result;
            }

            result = _solver.SolveNonLinear(here, out found);
        }

        model = values.Concat(found).ToDictionary();
        return result;
    }

    // The outermost name with few values that is used besides in its own range.
    private (string Name, long Low, long High)? NarrowRange(
        IndexScope scope,
        Term[] conditions,
        ImmutableDictionary<string, long> known
    )
    {
        foreach ((string name, Arith first, Arith last) in scope.Ranges)
        {
            if (
                first.Evaluate(known) is { } low
                && last.Evaluate(known) is { } high
                && low <= high
                && (Int128)high - low <= SolverLimits.WidestShift
                && conditions.Count(each => each.Mentions(Variable(name))) > 1
            )
            {
                return (name, low, high);
            }
        }

        return null;
    }
}

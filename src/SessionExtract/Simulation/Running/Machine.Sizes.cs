using SessionExtract.Mpi;
using SessionExtract.Simulation.States;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Simulation.Running;

// Rules about counts and addresses fork no run: nearly every program fails for some absurd size, so an unknown one is taken to be valid.
// No such credit goes to the pass of a loop that is sure to make them all, to an input that chooses among known sizes, or to an ordinary value.
internal sealed partial class Machine
{
    private readonly Dictionary<(Term Input, Term Given), Example?> _examples = [];
    private Facts? _examplesFor;

    /// <summary>Whether facts leave room for a condition. Null where faults are not looked for.</summary>
    public Func<Facts, Term, bool>? Allows { get; init; }

    private bool Breaks(Breach breach)
    {
        Term broken = breach.Condition;
        if (broken.IsInt || IsLookingAhead || Allows is null)
        {
            return broken == Term.True;
        }

        return BreaksInSomePass(broken)
            || (
                breach.AmongKnown is { IsInt: false } chosen
                && !chosen.Unknowns().Any(Widening.Made)
                && Adopt(Sensible(chosen))
            )
            || (
                breach.Sizes is [var one, var other]
                && AreDrawnApart(one, other)
                && Adopt(Algebra.All([broken, Term.Less(0, one), Term.Less(0, other)]))
            )
            || (
                breach.Room is not { IsInt: true, Value: > 0 }
                && ExampleFor(breach.Sizes.Length > 0 ? breach.Sizes : [broken]) is { } example
                && example.Facts.Settle(broken) == Term.True
                && Adopt(example.Condition)
            );
    }

    // A negative number is no way to choose.
    private static Term Sensible(Term choice) =>
        Algebra.All(
            choice
                .Unknowns()
                .Where(atom => !atom.IsReal && atom.Min <= int.MinValue)
                .Select(atom => Term.AtMost(0, atom))
                .Append(choice)
        );

    // Two ranks that each read or draw a size for themselves have no reason to agree.
    private static bool AreDrawnApart(Term one, Term other) =>
        one.Unknowns().ToArray() is [{ Symbol.Kind: SymbolKind.Input } first]
        && other.Unknowns().ToArray() is [var second]
        && first != second
        && first.Symbol == second.Symbol;

    private bool BreaksInSomePass(Term broken)
    {
        bool may =
            _world.IsWidened
            && !IsLookingAhead
            && Allows is not null
            && broken.Has(Traits.Unknown)
            && broken.Unknowns().All(atom => Widening.Of(atom) is { IsDefinite: true })
            && Allows(_world.Facts, broken);

        // Only a run through every pass can confirm it.
        _world.IsBlurred |= may;
        return may;
    }

    private bool Overlaps(Message owned, Message other) =>
        Overlaps(
            owned,
            other.Terms,
            () => Footprints.Hull(other),
            map => Footprints.CertainlyOverlap(owned.Map(map), other.Map(map))
        );

    private bool Overlaps(Message owned, TouchKind kind, Term address, Term bytes, Repetition[] repetitions) =>
        Overlaps(
            owned,
            [address, bytes, .. repetitions.SelectMany(each => new[] { each.Stride, each.Count })],
            () => Footprints.Hull(address, bytes, repetitions),
            map =>
                Footprints.CertainlyOverlap(
                    owned.Map(map),
                    kind,
                    map(address),
                    map(bytes),
                    Array.ConvertAll(repetitions, each => new Repetition(map(each.Stride), map(each.Count)))
                )
        );

    private bool Overlaps(
        Message owned,
        IEnumerable<Term> other,
        Func<(Term Low, Term High)> hull,
        Func<Func<Term, Term>, bool> overlaps
    )
    {
        if (overlaps(term => term))
        {
            return true;
        }

        // What overlaps only for a large input has outgrown a row or a member of fixed size.
        bool AlsoWhenSmall(Example example) =>
            Examples(example.Input, example.Given, [7, 8, (3L * size) - 1, 4L * size, 8L * size])
                .FirstOrDefault(small =>
                    small.Facts.Settle(owned.Count).Min > 0 && other.All(term => small.Facts.Settle(term) != Term.Zero)
                )
                is not { } least
            || overlaps(least.Facts.Settle);
        Term[] open = [.. owned.Terms.Concat(other).Where(term => term.Has(Traits.Unknown))];
        return open.Length > 0
            && (
                (_world.IsWidened && BreaksInSomePass(Footprints.MayOverlap(Footprints.Hull(owned), hull())))
                || (
                    ExampleFor(open) is { } example
                    && overlaps(example.Facts.Settle)
                    && AlsoWhenSmall(example)
                    && Adopt(example.Condition)
                )
            );
    }

    // Only where one input decides: two may have to fit each other in a way that the program does not test.
    private Example? ExampleFor(Term[] terms)
    {
        if (IsLookingAhead || Allows is null || Array.Exists(terms, term => term.Has(Traits.Approximate)))
        {
            return null;
        }

        // A default value is of no interest, so take the arms that read the input.
        Term given = Algebra.All(
            terms
                .SelectMany(term =>
                    term.Subterms(each => each.Has(Traits.Input) && each.Has(Traits.Cases) && each.Op != Op.Decision)
                )
                .Where(each => each.Op == Op.Ite && each.Args[1].Has(Traits.Input) != each.Args[2].Has(Traits.Input))
                .Select(each => each.Args[1].Has(Traits.Input) ? each.Args[0] : Term.Not(each.Args[0]))
        );
        Facts reading = Facts.None.With(given);
        if (
            terms.SelectMany(term => reading.Settle(term).Unknowns()).Distinct().ToList()
                is not [{ IsReal: false } input]
            || Widening.Made(input)
        )
        {
            return null;
        }

        if (_examplesFor != _world.Facts)
        {
            _examples.Clear();
            _examplesFor = _world.Facts;
        }

        // Enough for each rank to have a share, and with a remainder unless the program refuses that.
        return _examples.TryGetValue((input, given), out Example? known)
            ? known
            : _examples[(input, given)] = Examples(input, given, [(17L * size) - 1, 16L * size, 97, 64])
                .FirstOrDefault();
    }

    private IEnumerable<Example> Examples(Term input, Term given, long[] values)
    {
        List<Fact> related = _world.Facts.Related([input]);
        bool IsAccepted(long value) =>
            Term.Equal(input, value) != Term.False
            && !related
                .Aggregate(Facts.None.With(given.Replace(input, value)), (facts, fact) =>
                    facts.With(fact.Condition.Replace(input, value))
                )
                .IsContradictory;
        return values
            .Where(IsAccepted)
            .Select(value => Term.And(given, Term.Equal(input, value)))
            .Select(condition => new Example(input, given, condition, _world.Facts.With(condition)));
    }

    private bool Adopt(Term condition)
    {
        if (condition.IsInt || !Allows!(_world.Facts, condition))
        {
            return false;
        }

        _world.Learn(condition, condition.Unknowns().MaxBy(atom => atom.Id)!.Symbol.Origin);
        _world.WakeAll(Stance.Undecided);
        return true;
    }

    private sealed record Example(Term Input, Term Given, Term Condition, Facts Facts);
}

using SessionExtract.Checks;
using SessionExtract.Engine.States;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Engine.Running;

/// <summary>
/// Decides when a rule about counts and addresses is broken. Such rules fork no run: nearly every program fails for
/// some absurd size. So it looks at the passes of a loop that is sure to make them all, at inputs that choose among
/// known sizes, and at ordinary values.
/// </summary>
internal sealed class SizeJudge(CurrentRun run)
{
    private readonly Dictionary<(Term Input, Term Given), Example?> _examples = [];
    private Facts? _examplesFor;

    public bool Breaks(Breach breach)
    {
        Term broken = breach.Condition;
        if (broken.IsInt || breach.IsOnlyUnproved || run.IsLookingAhead || run.Allows is null)
        {
            return Breach.IsCertain(breach);
        }

        return BreaksInSomePass(broken)
            || BreaksWhateverIsChosen(broken)
            || (
                breach.AmongKnown is { IsInt: false } chosen
                && !chosen.Unknowns().Any(Widening.Made)
                && Adopt(Sensible(chosen))
            )
            || (
                breach.Sizes is [var one, var other]
                && AreEachRanksOwn(one, other)
                && Adopt(Algebra.All([broken, Term.Less(0, one), Term.Less(0, other)]))
            )
            || (
                breach.Room is not { IsInt: true, Value: > 0 }
                && ExampleFor(breach.Sizes.Length > 0 ? breach.Sizes : [broken]) is { } example
                && Examples(example.Input, example.Given, [16L * run.Size, (16L * run.Size) + 1])
                    .Prepend(example)
                    .Any(each =>
                        each.Facts.Settle(broken) is var rest
                        && (rest == Term.True || BreaksWhateverIsChosen(rest))
                        && Adopt(each.Condition)
                    )
            );
    }

    public bool Overlaps(Message owned, Message other) => Overlaps(owned, new BufferAccess(other, null, []));

    public bool Overlaps(Message owned, TouchKind kind, Term address, Term bytes, Repetition[] repetitions) =>
        Overlaps(owned, new BufferAccess(new Message(address, bytes, Term.Zero), kind, repetitions));

    // All passes of a loop are made, and any number may be drawn.
    private bool BreaksWhateverIsChosen(Term broken)
    {
        List<Term> atoms = [.. InputBounds.Outermost(broken)];
        return atoms.Count > 0
            && atoms.TrueForAll(atom => atom.Symbol.IsChance || atom.Symbol.Meaning == SymbolMark.SomePass)
            && run.Judge!.IsSatisfied(run.World.Facts, broken)
            && (!atoms.Exists(atom => atom.Symbol.IsChance) || Adopt(broken));
    }

    /// <summary>
    /// Whether an overlap, as <see cref="Footprints.Overlap(Message, Message)"/> gives it, is certain to happen.
    /// </summary>
    public bool Happens(Term overlap)
    {
        if (overlap.IsInt || run.IsLookingAhead || run.Judge is null)
        {
            return overlap == Term.True;
        }

        // What overlaps only for a large input has outgrown a row or a member of fixed size.
        bool HappensIn(Example example) =>
            example.Facts.Settle(overlap) is var rest && (rest == Term.True || BreaksWhateverIsChosen(rest));
        return BreaksWhateverIsChosen(overlap)
            || (
                ExampleFor([overlap]) is { } ordinary
                && HappensIn(ordinary)
                && Examples(ordinary.Input, ordinary.Given, [(3L * run.Size) - 1, 4L * run.Size, 8L * run.Size])
                    .Take(1)
                    .All(HappensIn)
                && Adopt(ordinary.Condition)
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
    private static bool AreEachRanksOwn(Term one, Term other) =>
        one.Unknowns().ToArray() is [{ Symbol.Kind: SymbolKind.Input } first]
        && other.Unknowns().ToArray() is [var second]
        && first != second
        && first.Symbol == second.Symbol;

    private bool BreaksInSomePass(Term broken)
    {
        bool may =
            run.World.IsWidened
            && !run.IsLookingAhead
            && run.Allows is not null
            && broken.Has(Traits.Unknown)
            && broken.Unknowns().All(atom => Widening.Of(atom) is { IsDefinite: true })
            && run.Allows(run.World.Facts, broken);

        // Only a run through every pass can confirm it.
        run.World.IsBlurred |= may;
        return may;
    }

    // Nearly every access of a run comes here, and nearly all are known: those allocate nothing.
    private bool Overlaps(Message owned, BufferAccess use) =>
        CertainlyOverlap(owned, use) || ((owned.IsOpen || use.IsOpen) && OverlapsForSomeInput(owned, use));

    private bool CertainlyOverlap(Message owned, BufferAccess use) =>
        use.Kind is { } kind
            ? run.Footprints.CertainlyOverlap(owned, kind, use.Data.Address, use.Data.Count, use.Repetitions)
            : run.Footprints.CertainlyOverlap(owned, use.Data);

    private bool OverlapsForSomeInput(Message owned, BufferAccess use)
    {
        bool OverlapsIn(Example example) =>
            CertainlyOverlap(owned.Map(example.Facts.Settle), use.Map(example.Facts.Settle));

        // What overlaps only for a large input has outgrown a row or a member of fixed size.
        bool AlsoWhenSmall(Example example) =>
            Examples(example.Input, example.Given, [7, 8, (3L * run.Size) - 1, 4L * run.Size, 8L * run.Size])
                .FirstOrDefault(small =>
                    small.Facts.Settle(owned.Count).Min > 0
                    && use.Terms.All(term => small.Facts.Settle(term) != Term.Zero)
                )
                is not { } least
            || OverlapsIn(least);

        (Term, Term) Hull() =>
            use.Kind is null
                ? run.Footprints.Hull(use.Data)
                : Footprints.Hull(use.Data.Address, use.Data.Count, use.Repetitions);
        Term[] open = [.. owned.Terms.Concat(use.Terms).Where(term => term.Has(Traits.Unknown))];
        return (run.World.IsWidened && BreaksInSomePass(Footprints.MayOverlap(run.Footprints.Hull(owned), Hull())))
            || (
                ExampleFor(open) is { } example
                && OverlapsIn(example)
                && AlsoWhenSmall(example)
                && Adopt(example.Condition)
            );
    }

    // Only where one input decides: two may have to fit each other in a way that the program does not test.
    private Example? ExampleFor(Term[] terms)
    {
        if (run.IsLookingAhead || run.Allows is null || Array.Exists(terms, term => term.Has(Traits.Approximate)))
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
            terms
                .SelectMany(term => reading.Settle(term).Unknowns())
                .Where(atom => atom.Symbol.Meaning != SymbolMark.SomePass)
                .Distinct()
                .ToList()
                is not [{ IsReal: false } input]
            || Widening.Made(input)
        )
        {
            return null;
        }

        if (_examplesFor != run.World.Facts)
        {
            _examples.Clear();
            _examplesFor = run.World.Facts;
        }

        // Enough for each rank to have a share, and with a remainder unless the program refuses that.
        return _examples.TryGetValue((input, given), out Example? known)
            ? known
            : _examples[(input, given)] = Examples(input, given, [(17L * run.Size) - 1, 16L * run.Size, 97, 64])
                .FirstOrDefault();
    }

    private IEnumerable<Example> Examples(Term input, Term given, long[] values)
    {
        List<Fact> related = run.World.Facts.Related([input]);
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
            .Select(condition => new Example(input, given, condition, run.World.Facts.With(condition)));
    }

    private bool Adopt(Term condition)
    {
        if (condition.IsInt || !run.Allows!(run.World.Facts, condition))
        {
            return false;
        }

        run.World.Learn(condition, condition.Unknowns().MaxBy(atom => atom.Id)!.Symbol.Origin);
        run.World.WakeAll(RankStatus.Undecided);
        return true;
    }

    private sealed record Example(Term Input, Term Given, Term Condition, Facts Facts);

    /// <summary>A message or, with a kind, a plain access, whose count is in bytes.</summary>
    private readonly record struct BufferAccess(Message Data, TouchKind? Kind, Repetition[] Repetitions)
    {
        public IEnumerable<Term> Terms =>
            Kind is null
                ? Data.Terms
                : [Data.Address, Data.Count, .. Repetitions.SelectMany(each => new[] { each.Stride, each.Count })];

        public bool IsOpen =>
            Data.IsOpen
            || Array.Exists(Repetitions, each => each.Stride.Has(Traits.Unknown) || each.Count.Has(Traits.Unknown));

        public BufferAccess Map(Func<Term, Term> map) =>
            new(
                Data.Map(map),
                Kind,
                Array.ConvertAll(Repetitions, each => new Repetition(map(each.Stride), map(each.Count)))
            );
    }
}

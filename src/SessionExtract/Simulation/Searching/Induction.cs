using SessionExtract.Simulation.Running;
using SessionExtract.Simulation.Scripts;
using SessionExtract.Simulation.States;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Simulation.Searching;

/// <summary>A world at the heads of loops, which later ones of the same shape are compared with.</summary>
/// <param name="World">The world.</param>
/// <param name="Terms">Its live terms.</param>
/// <param name="Symbols">The symbols that make it stand for many worlds.</param>
/// <param name="Round">How often it has been widened.</param>
internal sealed record Milestone(World World, List<Term> Terms, ImmutableArray<Term> Symbols, int Round)
{
    public Vertex? Vertex { get; set; }

    public Loop? Loop { get; set; }
}

/// <summary>
/// Settles loops of unknown or huge length. Ranks are held at the head, a world that recurs is widened to stand for every
/// later pass, and the search closes when a pass ends in a world that the widened one stands for.
/// </summary>
internal sealed class Induction(Machine machine, Oracle oracle, HashSet<Loop> doubted, bool isEager)
{
    private const int MostRounds = 7;
    private const int AffineRounds = 3;
    private const int MostNewShapes = 8;
    private const int FewPasses = 3;
    private const int MostCompared = 6;

    private readonly Snapshots _snapshots = new(machine.Script);
    private readonly List<Term> _counts = [];
    private readonly List<Term> _blurs = [];
    private readonly Dictionary<Loop, int> _newShapes = [];
    private readonly Dictionary<Digest, List<Milestone>> _widened = [];

    public static bool IsOwn(Term atom) => Widening.Of(atom) is not null;

    public bool Parks(Loop loop, Participant process)
    {
        Term counter = process.Variables[loop.Counter.Id]!;
        Term? bound = loop.Bound is null ? null : machine.Evaluate(loop.Bound, process);
        long pass = (long)loop.Length * machine.Size;
        return !counter.IsInt || bound switch
        {
            null => doubted.Contains(loop) || loop.Test.Has(Traits.Unknown) || (loop.Polls && counter.Value > 1) || counter.Value * pass > 500_000,
            { Max: <= FewPasses } => false,
            { IsInt: false } => loop.Variation != Variation.Peers || bound.Max > 64,
            _ => _newShapes.GetValueOrDefault(loop) < MostNewShapes && (double)bound.Value * pass > loop.Variation switch
            {
                Variation.None => doubted.Contains(loop) ? 0 : 3000,
                Variation.Guards => 300_000,
                _ => machine.Options.Steps / 2,
            },
        };
    }

    /// <summary>Compares a world with the last one of its shape: it is covered, or else the result says which world to go on from.</summary>
    public (Milestone Milestone, bool IsCovered) Visit(World world, ref ImmutableDictionary<Digest, Milestone> milestones)
    {
        List<Term> terms = _snapshots.TermsOf(world);
        Digest shape = ShapeOf(world);
        Loop loop = machine.Script.Lines[world.Processes.First(process => process.Stance == Stance.Parked).Line].Loop!;
        Milestone next;

        // What another path has widened covers this world just as well.
        List<Milestone> others = _widened.GetValueOrDefault(shape) ?? [];
        if (others.TakeLast(MostCompared).FirstOrDefault(other => other.Terms.Count == terms.Count && Match(other, terms) is { } values
            && other.World.Facts.All.TrueForAll(fact => oracle.Implies(world.Facts, values.Apply(fact.Condition)))) is { } cover)
        {
            _newShapes[loop] = 0;
            return (cover, true);
        }

        if (milestones.GetValueOrDefault(shape) is not { } old || old.Terms.Count != terms.Count)
        {
            _newShapes[loop] = _newShapes.GetValueOrDefault(loop) + 1;
            next = (isEager ? Guess(world, loop, terms) : null) ?? new Milestone(world, terms, [], 0);
            shape = next.World == world ? shape : ShapeOf(next.World);
        }
        else if (Match(old, terms) is { } match)
        {
            _newShapes[loop] = 0;
            List<Fact> held = old.World.Facts.All.FindAll(fact => oracle.Implies(world.Facts, match.Apply(fact.Condition)));
            if (held.Count == old.World.Facts.All.Count)
            {
                return (old, true);
            }

            World weaker = old.World.Fork();
            (weaker.Facts, weaker.IsWidened, weaker.IsBlurred, weaker.Turns) = (Facts.Of(held), true, world.IsBlurred, world.Turns);
            next = new Milestone(weaker, old.Terms, old.Symbols, old.Round);
        }
        else if (old.Round == 0 && Used(terms, world).Except(Used(old.Terms, old.World)).Where(_counts.Contains).ToArray() is { Length: > 0 } counts)
        {
            // Where passes take turns between shapes, another of them has been widened since.
            next = new Milestone(world, terms, [.. counts], 1);
        }
        else
        {
            _newShapes[loop] = 0;
            next = Widen(old, world, terms);
            next.World.Cut = old.Round >= MostRounds ? $"the loop at {loop.Node.Site.Span} could not be settled by induction" : null;
        }

        // An inner loop starts afresh: to widen it across the passes of this one would lose what each of them has learnt.
        next.Loop = loop;
        milestones = milestones.RemoveRange(milestones.Where(each => each.Value.Loop != loop && loop.Contains(each.Value.Loop!.Start)).Select(each => each.Key))
            .SetItem(shape, next);
        if (next.World is { IsWidened: true, Cut: null })
        {
            _widened.TryAdd(shape, []);
            _widened[shape].Add(next);
        }

        return (next, false);
    }

    // What must be the same before two worlds are compared: a first pass, short loops and flags are often special.
    private Digest ShapeOf(World world)
    {
        Digest digest = _snapshots.ShapeOf(world);
        foreach (Participant process in world.Processes.Where(each => each.Stance != Stance.Ended))
        {
            Line line = machine.Script.Lines[process.Line];
            foreach (Loop loop in line.Loop?.Nest.Where(each => each.Contains(line.Index)) ?? [])
            {
                Term counter = machine.Script.Lifetimes.IsLive(loop.Counter.Id, line.Index) ? process.Variables[loop.Counter.Id]! : Term.One;
                bool parked = process.Stance == Stance.Parked;
                digest = (parked ? loop != line.Loop : loop.Bound is not null && !Parks(loop, process)) ? digest.Add(counter) : digest.Add(parked && counter == Term.Zero);
                foreach (Carried each in loop.Node.Carried)
                {
                    digest = digest.Add(process.Variables[each.Variable.Id] is { IsInt: true, Value: >= -1 and <= 1 } flag ? flag : null);
                }
            }
        }

        return digest;
    }

    // Where all ranks start one plain loop together, any pass is taken at once.
    private Milestone? Guess(World world, Loop loop, List<Term> terms)
    {
        if (loop.Node.Carried.Length > 0 || !machine.Script.Lifetimes.IsLive(loop.Counter.Id, loop.Start + 1)
            || !world.Processes.All(process => process.Line == loop.Start + 1 && process.Variables[loop.Counter.Id] == Term.Zero && process.Requests.IsEmpty))
        {
            return null;
        }

        Term count = Fresh(_counts, Used(terms, world), Count(WideningOf(world)));
        World wide = world.Fork();
        wide.IsWidened = true;
        for (int rank = 0; rank < wide.Size; rank++)
        {
            wide.Edit(rank).Variables = wide[rank].Variables.With(loop.Counter.Id, count);
        }

        Confine(wide);
        return new Milestone(wide, _snapshots.TermsOf(wide), [count], 1);
    }

    // No run gets past a counted loop's last pass.
    private void Confine(World wide)
    {
        foreach (Participant process in wide.Processes.Where(each => each.Stance != Stance.Ended))
        {
            Line line = machine.Script.Lines[process.Line];
            foreach (Loop loop in line.Loop?.Nest.Where(each => each.Node is Foreach && each.Contains(line.Index)) ?? [])
            {
                (Term counter, Term trips) = (process.Variables[loop.Counter.Id]!, wide.Facts.Settle(machine.Evaluate(loop.Bound!, process)));
                Term bound = line.Index > loop.Start + 2 ? Term.Less(counter, trips) : counter.Min > 0 || trips.Min >= 0 ? Term.AtMost(counter, trips) : Term.True;
                wide.Facts = counter.IsInt || wide.Facts.Settle(bound).IsInt ? wide.Facts : wide.Facts.With(bound);
            }
        }
    }

    private static HashSet<Term> Used(IEnumerable<Term> terms, World world)
    {
        HashSet<Term> seen = [];
        foreach (Term term in terms.Concat(world.Facts.All.Select(fact => fact.Condition)).Where(term => term.Has(Traits.Unknown)))
        {
            term.Subterms(each => each.Has(Traits.Unknown), seen);
        }

        return seen;
    }

    private Widening WideningOf(World world) => new(world.Processes.Where(process => process.Stance == Stance.Parked).All(process =>
        machine.Script.Lines[process.Line].Loop! is var loop && !doubted.Contains(loop) && !loop.Test.Has(Traits.Unknown) && !loop.Polls
        && (loop.Bound is null || machine.Evaluate(loop.Bound, process).Unknowns().All(atom => Widening.Of(atom) is { IsDefinite: true }))));

    // Names come from a pool, so that the same widening on another path gives the same world.
    private static Term Fresh(List<Term> pool, HashSet<Term> used, Symbol like)
    {
        if (pool.Find(each => !used.Contains(each) && Widening.Of(each) == (Widening?)like.Definition && each.IsReal == like.IsReal && each.Symbol.Min == like.Min)
            is not { } fresh)
        {
            pool.Add(fresh = Term.Apply(like));
        }

        used.Add(fresh);
        return fresh;
    }

    private static Symbol Count(Widening kind) => new(SymbolKind.Input, "pass") { Min = 0, Max = 1L << 44, Definition = kind };

    // Its sign is kept, since a job's number differs from the signal to stop by no more than that.
    private static Symbol Blurred(Widening kind, Term before, Term now) => new(SymbolKind.Approximation, "a value that changes in a loop")
    {
        IsReal = now.IsReal,
        Min = now.IsReal || Math.Min(before.Min, now.Min) < 0 ? long.MinValue : Math.Min(Math.Min(before.Min, now.Min), 1),
        Definition = kind,
    };

    // The values of a milestone's symbols that give these terms, if there are any.
    private Replacement? Match(Milestone old, List<Term> terms)
    {
        Term[] counts = [.. old.Symbols.Where(_counts.Contains)];
        var values = new Dictionary<Term, Term>();
        void Bind(Term pattern, Term term)
        {
            if (old.Symbols.Contains(pattern) && !counts.Contains(pattern))
            {
                values.TryAdd(pattern, term);
            }
            else if (pattern.Has(Traits.Approximate) && AreAlike(pattern, term) && pattern.Weight < 100)
            {
                Array.ForEach([.. pattern.Args.Zip(term.Args)], pair => Bind(pair.First, pair.Second));
            }
        }

        (Term Pattern, Term Term)[] pairs = [.. old.Terms.Zip(terms).Distinct()];
        Array.ForEach(pairs, pair => Bind(pair.Pattern, pair.Term));
        if (values.Any(each => !each.Key.IsReal && each.Value.Min < each.Key.Min))
        {
            return null;
        }

        for (int stepped = (1 << counts.Length) - 1; stepped >= -1; stepped--)
        {
            foreach ((int i, Term count) in counts.Index())
            {
                // The last try solves for the count instead.
                values[count] = stepped >= 0 ? count + (stepped >> i & 1)
                    : Array.Find(pairs, pair => (pair.Pattern - count).IsInt) is ({ } pattern, var term) && term - (pattern - count) is { Min: >= 0 } solved ? solved : count;
            }

            var match = new Replacement(values);
            if (Array.TrueForAll(pairs, pair => match.Apply(pair.Pattern) == pair.Term))
            {
                return match;
            }
        }

        return null;
    }

    private static bool AreAlike(Term a, Term b) =>
        a.Op == b.Op && a.Args.Length > 0 && a.Args.Length == b.Args.Length && Equals(a.Data, b.Data) && a.Value == b.Value && a.Coefficients.AsSpan().SequenceEqual(b.Coefficients);

    // Whatever differs by a constant goes on at that pace, as a multiple of one new count. The given world is the one for count 1.
    private Milestone Widen(Milestone old, World world, List<Term> terms)
    {
        HashSet<Term> used = Used(old.Terms.Concat(terms), world);
        used.UnionWith(Used([], old.World));
        Widening kind = WideningOf(world);
        Term count = Fresh(_counts, used, Count(kind));
        List<Term> symbols = [.. old.Symbols, count];
        var joined = new Dictionary<(Term, Term), Term?>();
        Term? Follow(Term before, Term now)
        {
            if (before == now || joined.TryGetValue((before, now), out _))
            {
                return before == now ? now : joined[(before, now)];
            }

            Term?[] args = AreAlike(before, now) && now.Weight < 100 ? [.. before.Args.Zip(now.Args, Follow)] : [null];
            return joined[(before, now)] = !now.IsReal && !before.IsReal && old.Round < AffineRounds && now - before is { IsInt: true, Value: > -(1 << 26) and < 1 << 26 } step ? before + (step * count)
                : args.Contains(null) ? null
                : now.With(args!);
        }

        var blurred = new Dictionary<(Term, Term), Term>();
        Term Blur(Term before, Term now)
        {
            if (!blurred.TryGetValue((before, now), out Term? blur))
            {
                symbols.Add(blurred[(before, now)] = blur = Fresh(_blurs, used, Blurred(kind, before, now)));
            }

            return blur;
        }

        int at = 0;
        World wide = _snapshots.Map(world, now => old.Terms[at++] is var before && Follow(before, now) is { } line ? line : Blur(before, now));
        Term Trend(Fact before, Fact now) =>
            before.Form is null || now.Form is null || Facts.Intervals(before.Condition) is not [var (low, high)] || Facts.Intervals(now.Condition) is not [var (newLow, newHigh)]
                || Follow(before.Form, now.Form) is not { } form ? Term.True
            : Term.And(
                low == before.Form.Min || newLow == now.Form.Min ? Term.True : Term.AtMost(low + ((newLow - low) * count), form),
                high == before.Form.Max || newHigh == now.Form.Max ? Term.True : Term.AtMost(form, high + ((newHigh - high) * count)));
        wide.Facts = Facts.Of(old.World.Facts.All.Where(fact => world.Facts.Settle(fact.Condition) == Term.True));
        foreach (Term trend in old.World.Facts.All.SelectMany(before => world.Facts.All.Where(now => now.Condition != before.Condition).Select(now => Trend(before, now))).Distinct())
        {
            wide.Facts = world.Facts.Settle(trend.Replace(count, 1)) == Term.True ? wide.Facts.With(trend) : wide.Facts;
        }

        Confine(wide);
        (wide.IsWidened, wide.IsBlurred) = (true, world.IsBlurred || blurred.Count > 0 || old.Round > 0);
        List<Term> widened = _snapshots.TermsOf(wide);
        return new Milestone(wide, widened, [.. symbols.Where(Used(widened, wide).Contains)], old.Round + 1);
    }
}

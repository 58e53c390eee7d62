using SessionExtract.Simulation.Scripts;
using SessionExtract.Simulation.States;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Simulation.Searching;

// Making a world that stands for every later pass.
internal sealed partial class Induction
{
    private const int AffineRounds = 3;
    private const int MostStep = 1 << 26;

    private readonly List<Term> _counts = [];
    private readonly List<Term> _blurs = [];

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
            return joined[(before, now)] =
                !now.IsReal
                && !before.IsReal
                && old.Round < AffineRounds
                && now - before is { IsInt: true, Value: > -MostStep and < MostStep } step
                    ? before + (step * count)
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
        World wide = _snapshots.Map(world, now =>
            old.Terms[at++] is var before && Follow(before, now) is { } line ? line : Blur(before, now)
        );
        Term Trend(Fact before, Fact now) =>
            before.Form is null
            || now.Form is null
            || Facts.Intervals(before.Condition) is not [var (low, high)]
            || Facts.Intervals(now.Condition) is not [var (newLow, newHigh)]
            || Follow(before.Form, now.Form) is not { } form
                ? Term.True
                : Term.And(
                    low == before.Form.Min || newLow == now.Form.Min
                        ? Term.True
                        : Term.AtMost(low + ((newLow - low) * count), form),
                    high == before.Form.Max || newHigh == now.Form.Max
                        ? Term.True
                        : Term.AtMost(form, high + ((newHigh - high) * count))
                );
        wide.Facts = Facts.Of(old.World.Facts.All.Where(fact => world.Facts.Settle(fact.Condition) == Term.True));
        IEnumerable<Term> trends = old.World.Facts.All.SelectMany(before =>
            world.Facts.All.Where(now => now.Condition != before.Condition).Select(now => Trend(before, now))
        );
        foreach (Term trend in trends.Distinct())
        {
            wide.Facts = world.Facts.Settle(trend.Replace(count, 1)) == Term.True ? wide.Facts.With(trend) : wide.Facts;
        }

        Confine(wide);
        (wide.IsWidened, wide.IsBlurred) = (true, world.IsBlurred || blurred.Count > 0 || old.Round > 0);
        List<Term> widened = _snapshots.TermsOf(wide);
        return new Milestone(wide, widened, [.. symbols.Where(Used(widened, wide).Contains)], old.Round + 1);
    }

    // Where all ranks start one plain loop together, any pass is taken at once.
    private Milestone? Guess(World world, Loop loop, List<Term> terms)
    {
        if (
            loop.Node.Carried.Length > 0
            || !machine.Script.Lifetimes.IsLive(loop.Counter.Id, loop.Start + 1)
            || !world.Processes.All(process =>
                process.Line == loop.Start + 1
                && process.Variables[loop.Counter.Id] == Term.Zero
                && process.Requests.IsEmpty
            )
        )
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
            foreach (
                Loop loop in line.Loop?.Nest.Where(each => each.Node is Foreach && each.Contains(line.Index)) ?? []
            )
            {
                (Term counter, Term trips) = (
                    process.Variables[loop.Counter.Id]!,
                    wide.Facts.Settle(machine.Evaluate(loop.Bound!, process))
                );
                Term bound =
                    line.Index > loop.Start + 2 ? Term.Less(counter, trips)
                    : counter.Min > 0 || trips.Min >= 0 ? Term.AtMost(counter, trips)
                    : Term.True;
                wide.Facts = counter.IsInt || wide.Facts.Settle(bound).IsInt ? wide.Facts : wide.Facts.With(bound);
            }
        }
    }

    private static HashSet<Term> Used(IEnumerable<Term> terms, World world)
    {
        HashSet<Term> seen = [];
        foreach (
            Term term in terms
                .Concat(world.Facts.All.Select(fact => fact.Condition))
                .Where(term => term.Has(Traits.Unknown))
        )
        {
            term.Subterms(each => each.Has(Traits.Unknown), seen);
        }

        return seen;
    }

    private Widening WideningOf(World world) =>
        new(
            world
                .Processes.Where(process => process.Stance == Stance.Parked)
                .All(process =>
                    machine.Script.Lines[process.Line].Loop! is var loop
                    && !doubted.Contains(loop)
                    && !loop.Test.Has(Traits.Unknown)
                    && !loop.Polls
                    && (
                        loop.Bound is null
                        || machine
                            .Evaluate(loop.Bound, process)
                            .Unknowns()
                            .All(atom => Widening.Of(atom) is { IsDefinite: true })
                    )
                )
        );

    // Names come from a pool, so that the same widening on another path gives the same world.
    private static Term Fresh(List<Term> pool, HashSet<Term> used, Symbol like)
    {
        bool Fits(Term each) =>
            Widening.Of(each) == (Widening?)like.Definition
            && each.IsReal == like.IsReal
            && each.Symbol.Min == like.Min;
        if (pool.Find(each => !used.Contains(each) && Fits(each)) is not { } fresh)
        {
            pool.Add(fresh = Term.Apply(like));
        }

        used.Add(fresh);
        return fresh;
    }

    private static Symbol Count(Widening kind) =>
        new(SymbolKind.Input, "pass")
        {
            Min = 0,
            Max = 1L << 44,
            Definition = kind,
        };

    // Its sign is kept, since a job's number differs from the signal to stop by no more than that.
    private static Symbol Blurred(Widening kind, Term before, Term now) =>
        new(SymbolKind.Approximation, "a value that changes in a loop")
        {
            IsReal = now.IsReal,
            Min =
                now.IsReal || Math.Min(before.Min, now.Min) < 0
                    ? long.MinValue
                    : Math.Min(Math.Min(before.Min, now.Min), 1),
            Definition = kind,
        };
}

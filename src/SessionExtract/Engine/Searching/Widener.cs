using SessionExtract.Engine.Running;
using SessionExtract.Engine.Scripts;
using SessionExtract.Engine.States;
using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Engine.Searching;

/// <summary>Makes a world that stands for every later pass of a loop.</summary>
internal sealed class Widener(Machine machine, HashSet<Loop> doubted)
{
    private const int MostStep = 1 << 26;
    private readonly List<Term> _blurs = [];
    private readonly Snapshots _snapshots = new(machine.Run.Script);

    public List<Term> Counts { get; } = [];

    public static bool AreAlike(Term a, Term b) =>
        a.Op == b.Op
        && a.Args.Length > 0
        && a.Args.Length == b.Args.Length
        && Equals(a.Data, b.Data)
        && a.Value == b.Value
        && a.Coefficients.AsSpan().SequenceEqual(b.Coefficients);

    // Whatever differs by a constant goes on at that pace, as a multiple of one new count. The given world is the one
    // for count 1.
    public Milestone Widen(Milestone old, World world, List<Term> terms)
    {
        HashSet<Term> used = Used(old.Terms.Concat(terms), world);
        used.UnionWith(Used([], old.World));
        Widening kind = WideningOf(world);
        Term count = Fresh(Counts, used, Count(kind));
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
                && old.Round < EngineLimits.AffineWidenings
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
            if (world.Facts.Settle(trend.Replace(count, 1)) == Term.True)
            {
                wide.Facts = wide.Facts.With(trend);
            }
        }

        Confine(wide);
        (wide.IsWidened, wide.IsBlurred) = (true, world.IsBlurred || blurred.Count > 0 || old.Round > 0);
        List<Term> widened = _snapshots.TermsOf(wide);
        return new Milestone(wide, widened, [.. symbols.Where(Used(widened, wide).Contains)], old.Round + 1);
    }

    // Where all ranks start one plain loop together, any pass is taken at once.
    public Milestone? Guess(World world, Loop loop, List<Term> terms)
    {
        if (
            loop.Node.Carried.Length > 0
            || !machine.Run.Script.Lifetimes.IsLive(loop.Counter.Id, loop.Start + 1)
            || !world.Processes.All(process =>
                process.Line == loop.Start + 1
                && process.Variables[loop.Counter.Id] == Term.Zero
                && process.Requests.IsEmpty
            )
        )
        {
            return null;
        }

        Term count = Fresh(Counts, Used(terms, world), Count(WideningOf(world)));
        World wide = world.Fork();
        wide.IsWidened = true;
        for (int rank = 0; rank < wide.Size; rank++)
        {
            wide.Edit(rank).Variables = wide[rank].Variables.With(loop.Counter.Id, count);
        }

        Confine(wide);
        return new Milestone(wide, _snapshots.TermsOf(wide), [count], 1);
    }

    public static HashSet<Term> Used(IEnumerable<Term> terms, World world)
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

    // No run gets past a counted loop's last pass.
    private void Confine(World wide)
    {
        foreach (RankState process in wide.Processes.Where(each => each.Status != RankStatus.Ended))
        {
            Line line = machine.Run.Script.Lines[process.Line];
            foreach (
                Loop loop in line.Loop?.Nest.Where(each => each.Node is Foreach && each.Contains(line.Index)) ?? []
            )
            {
                (Term counter, Term trips) = (
                    process.Variables[loop.Counter.Id]!,
                    wide.Facts.Settle(machine.Run.Evaluate(loop.Bound!, process))
                );
                Term bound =
                    line.Index > loop.Start + 2 ? Term.Less(counter, trips)
                    : counter.Min > 0 || trips.Min >= 0 ? Term.AtMost(counter, trips)
                    : Term.True;
                if (!counter.IsInt && !wide.Facts.Settle(bound).IsInt)
                {
                    wide.Facts = wide.Facts.With(bound);
                }
            }
        }
    }

    private Widening WideningOf(World world) =>
        new(
            world
                .Processes.Where(process => process.Status == RankStatus.Parked)
                .All(process =>
                    machine.Run.Script.Lines[process.Line].Loop! is var loop
                    && !doubted.Contains(loop)
                    && !loop.Test.Has(Traits.Unknown)
                    && !loop.Polls
                    && (
                        loop.Bound is null
                        || machine
                            .Run.Evaluate(loop.Bound, process)
                            .Unknowns()
                            .All(atom => Widening.Of(atom) is { IsDefinite: true })
                    )
                )
        );

    // Names come from a pool, so that the same widening on another path gives the same world.
    private static Term Fresh(List<Term> pool, HashSet<Term> used, Symbol like)
    {
        bool Fits(Term each) =>
            Widening.Of(each) == (Widening?)like.Meaning && each.IsReal == like.IsReal && each.Symbol.Min == like.Min;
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
            Meaning = kind,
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
            Meaning = kind,
        };
}

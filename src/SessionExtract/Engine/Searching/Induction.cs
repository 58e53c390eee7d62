using SessionExtract.Engine.Running;
using SessionExtract.Engine.Scripts;
using SessionExtract.Engine.States;
using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Engine.Searching;

/// <summary>
/// Settles loops of unknown or huge length. Ranks are held at the head, a world that recurs is widened to stand for
/// every later pass, and the search closes when a pass ends in a world that the widened one stands for.
/// </summary>
internal sealed class Induction(Machine machine, FactSolver oracle, HashSet<Loop> doubted, bool isEager)
{
    private readonly Dictionary<Loop, int> _newShapes = [];
    private readonly Dictionary<Digest, List<Milestone>> _widened = [];

    private readonly Widener _widener = new(machine, doubted);
    private readonly Snapshots _snapshots = new(machine.Run.Script);

    public bool Parks(Loop loop, RankState process)
    {
        Term counter = process.Variables[loop.Counter.Id]!;
        Term? bound = loop.Bound is null ? null : machine.Run.Evaluate(loop.Bound, process);
        long pass = (long)loop.Length * machine.Run.Size;
        return !counter.IsInt
            || bound switch
            {
                null => doubted.Contains(loop)
                    || loop.Test.Has(Traits.Unknown)
                    || (loop.Polls && counter.Value > 1)
                    || counter.Value * pass > 500_000,
                { Max: <= EngineLimits.FewPasses } => false,
                { IsInt: false } => loop.Variation != Variation.Peers || bound.Max > 64,
                _ => _newShapes.GetValueOrDefault(loop) < EngineLimits.MostNewShapes
                    && (double)bound.Value * pass
                        > loop.Variation switch
                        {
                            Variation.None => doubted.Contains(loop) ? 0 : 3000,
                            Variation.Guards => 300_000,
                            _ => machine.Run.Options.Steps / 2,
                        },
            };
    }

    /// <summary>
    /// Compares a world with the last one of its shape: it is covered, or else the result says which world to go on
    /// from.
    /// </summary>
    public (Milestone Milestone, bool IsCovered) Visit(
        World world,
        ref ImmutableDictionary<Digest, Milestone> milestones
    )
    {
        List<Term> terms = _snapshots.TermsOf(world);
        Digest shape = ShapeOf(world);
        Loop loop = machine
            .Run
            .Script
            .Lines[world.Processes.First(process => process.Status == RankStatus.Parked).Line]
            .Loop!;
        Milestone next;

        // What another path has widened covers this world just as well.
        List<Milestone> others = _widened.GetValueOrDefault(shape) ?? [];
        if (
            others
                .TakeLast(EngineLimits.MostCoversTried)
                .FirstOrDefault(other =>
                    other.Terms.Count == terms.Count
                    && Match(other, terms) is { } values
                    && other.World.Facts.All.TrueForAll(fact =>
                        oracle.Implies(world.Facts, values.Apply(fact.Condition))
                    )
                ) is
            { } cover
        )
        {
            _newShapes[loop] = 0;
            return (cover, true);
        }

        if (milestones.GetValueOrDefault(shape) is not { } old || old.Terms.Count != terms.Count)
        {
            _newShapes[loop] = _newShapes.GetValueOrDefault(loop) + 1;
            next = (isEager ? _widener.Guess(world, loop, terms) : null) ?? new Milestone(world, terms, [], 0);
            if (next.World != world)
            {
                shape = ShapeOf(next.World);
            }
        }
        else if (Match(old, terms) is { } match)
        {
            _newShapes[loop] = 0;
            List<Fact> held = old.World.Facts.All.FindAll(fact =>
                oracle.Implies(world.Facts, match.Apply(fact.Condition))
            );
            if (held.Count == old.World.Facts.All.Count)
            {
                return (old, true);
            }

            World weaker = old.World.Fork();
            (weaker.Facts, weaker.IsWidened, weaker.IsBlurred, weaker.Turns) = (
                Facts.Of(held),
                true,
                world.IsBlurred,
                world.Turns
            );
            next = new Milestone(weaker, old.Terms, old.Symbols, old.Round);
        }
        else if (
            old.Round == 0
            && Widener
                .Used(terms, world)
                .Except(Widener.Used(old.Terms, old.World))
                .Where(_widener.Counts.Contains)
                .ToArray()
                is { Length: > 0 } counts
        )
        {
            // Where passes take turns between shapes, another of them has been widened since.
            next = new Milestone(world, terms, [.. counts], 1);
        }
        else
        {
            _newShapes[loop] = 0;
            next = _widener.Widen(old, world, terms);
            next.World.Cut =
                old.Round >= EngineLimits.MostWidenings
                    ? $"the loop at {loop.Node.Site.Span} could not be settled by induction"
                    : null;
        }

        // An inner loop starts afresh: to widen it across the passes of this one would lose what each of them has
        // learnt.
        next.Loop = loop;
        if (loop.HasInnerLoops)
        {
            TermStore.Current.Spend(milestones.Count);
            milestones = milestones.RemoveRange(
                milestones
                    .Where(each => each.Value.Loop != loop && loop.Contains(each.Value.Loop!.Start))
                    .Select(each => each.Key)
            );
        }

        milestones = milestones.SetItem(shape, next);

        // A shape leaves out where one-sided accesses went, and other paths may differ in that.
        if (next.World is { IsWidened: true, Cut: null } && !machine.Run.Script.TracksOrder)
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
        foreach (RankState process in world.Processes.Where(each => each.Status != RankStatus.Ended))
        {
            Line line = machine.Run.Script.Lines[process.Line];
            foreach (Loop loop in line.Loop?.Nest.Where(each => each.Contains(line.Index)) ?? [])
            {
                Term counter = machine.Run.Script.Lifetimes.IsLive(loop.Counter.Id, line.Index)
                    ? process.Variables[loop.Counter.Id]!
                    : Term.One;
                bool parked = process.Status == RankStatus.Parked;
                bool isExact = parked ? loop != line.Loop : loop.Bound is not null && !Parks(loop, process);
                digest = isExact ? digest.Add(counter) : digest.Add(parked && counter == Term.Zero);
                foreach (Carried each in loop.Node.Carried)
                {
                    digest = digest.Add(
                        process.Variables[each.Variable.Id] is { IsInt: true, Value: >= -1 and <= 1 } flag ? flag : null
                    );
                }
            }
        }

        return digest;
    }

    // The values of a milestone's symbols that give these terms, if there are any.
    private Replacement? Match(Milestone old, List<Term> terms)
    {
        Term[] counts = [.. old.Symbols.Where(_widener.Counts.Contains)];
        var values = new Dictionary<Term, Term>();
        void Bind(Term pattern, Term term)
        {
            if (old.Symbols.Contains(pattern) && !counts.Contains(pattern))
            {
                values.TryAdd(pattern, term);
            }
            else if (pattern.Has(Traits.Approximate) && Widener.AreAlike(pattern, term) && pattern.Weight < 100)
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
                values[count] =
                    stepped >= 0 ? count + (stepped >> i & 1)
                    : Array.Find(pairs, pair => (pair.Pattern - count).IsInt) is ({ } pattern, var term)
                    && term - (pattern - count) is { Min: >= 0 } solved
                        ? solved
                    : count;
            }

            var match = new Replacement(values);
            if (Array.TrueForAll(pairs, pair => match.Apply(pair.Pattern) == pair.Term))
            {
                return match;
            }
        }

        return null;
    }
}

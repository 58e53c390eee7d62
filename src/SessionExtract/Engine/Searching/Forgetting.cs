using SessionExtract.Engine.Scripts;
using SessionExtract.Engine.States;
using SessionExtract.Terms;

namespace SessionExtract.Engine.Searching;

/// <summary>Drops facts, so that independent forks add up instead of multiplying.</summary>
internal sealed class Forgetting(Script script)
{
    private readonly Snapshots _snapshots = new(script);

    /// <summary>The unknowns whose facts have proved necessary.</summary>
    public HashSet<Symbol> Remembered { get; } = [];

    /// <summary>Drops the facts that nothing can ask about again, which loses nothing.</summary>
    /// <returns>How many terms that took a look at.</returns>
    public int DropDead(World world)
    {
        List<Fact> facts = world.Facts.All;
        if (facts.Count == 0)
        {
            return 0;
        }

        HashSet<Term>? held = null;
        bool IsAhead(Term atom, RankState process) =>
            process.Status != RankStatus.Ended && script.Lifetimes.IsAhead(atom, process.Line, process.Variables);
        bool IsAheadOfAny(Term atom) =>
            script.Lifetimes.OwnerOf(atom) is { } owner && owner < world.Size
                ? IsAhead(atom, world[owner])
                : world.Processes.Any(process => IsAhead(atom, process));
        bool IsLive(Term atom) => IsAheadOfAny(atom) || (held ??= Held(world)).Contains(atom);
        HashSet<Term> live = [.. facts.SelectMany(fact => fact.Atoms).Distinct().Where(IsLive)];

        // A fact that ties a live unknown to an earlier pass would keep every pass apart.
        List<Fact> kept = world.IsWidened
            ? facts.FindAll(fact => Array.TrueForAll(fact.Atoms, live.Contains))
            : world.Facts.Related(live);
        kept.AddRange(facts.Where(fact => fact.Atoms.Length == 0 && !kept.Contains(fact)));
        if (kept.Count != facts.Count)
        {
            world.Facts = Facts.Of(kept);
        }

        return held?.Count ?? 0;
    }

    /// <summary>
    /// Where all ranks stand together with nothing pending, drops live facts too. That only adds runs, and a fault
    /// in an added run is told by its history.
    /// </summary>
    public void DropLive(World world)
    {
        int line = world[0].Line;
        if (
            line == world.ForgotAt
            || world.Facts.All.Count == 0
            || world.Gatherings.Count > 0
            || !world.Processes.All(process =>
                process.Line == line && process.Requests.IsEmpty && process.Inbox.IsEmpty
            )
        )
        {
            return;
        }

        world.ForgotAt = line;
        world.Facts = Facts.Of(
            world.Facts.All.Where(fact =>
                Array.TrueForAll(fact.Atoms, atom => Remembered.Contains(atom.Symbol) || Widening.Made(atom))
            )
        );
    }

    private HashSet<Term> Held(World world)
    {
        HashSet<Term> seen = [];
        IEnumerable<Term> members = world
            .Gatherings.SelectMany(gathering => gathering.Members)
            .OfType<Operation>()
            .SelectMany(member => member.Payload.Concat(member.Arguments));
        foreach (
            Term term in world
                .Processes.SelectMany(_snapshots.TermsOf)
                .Concat(members)
                .Where(term => term.Has(Traits.Unknown))
        )
        {
            term.Subterms(each => each.Has(Traits.Unknown), seen);
        }

        return seen;
    }
}

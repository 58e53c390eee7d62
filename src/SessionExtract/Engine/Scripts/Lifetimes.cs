using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Engine.Scripts;

/// <summary>
/// How long variables and unknowns matter. What is dead is forgotten, so that runs which differ only in it meet again.
/// </summary>
internal sealed class Lifetimes
{
    private readonly Dictionary<long, (int First, int Last)> _variables = [];
    private readonly Dictionary<Term, Loop> _counters = [];
    private readonly Dictionary<Symbol, Use> _unknowns = [];

    public Lifetimes(Line[] lines)
    {
        foreach (Line line in lines)
        {
            IEnumerable<Term> bound =
                line.Kind == LineKind.Enter
                    ? [line.Loop!.Counter, .. line.Loop.Node.Carried.Select(each => each.Variable)]
                    : (line.Node as Communication)?.Outputs.Select(output => output.Variable) ?? [];
            foreach (Term variable in bound)
            {
                _variables[variable.Id] = (line.Index, -1);
            }

            if (line.Kind == LineKind.Enter)
            {
                _counters[line.Loop!.Counter] = line.Loop;
            }
        }

        // Within one loop the last mention decides, so each term is looked at once for each loop.
        var seen = new Dictionary<int, HashSet<Term>>();
        foreach (Line line in lines.Reverse())
        {
            Loop? loop = line.Kind == LineKind.Enter ? line.Loop!.Parent : line.Loop;
            HashSet<Term> known = seen.GetValueOrDefault(loop?.Start ?? -1) ?? (seen[loop?.Start ?? -1] = []);
            foreach (
                Term term in Mentions(line)
                    .SelectMany(root => root.Subterms(each => each.Has(Traits.Variable | Traits.Unknown), known))
            )
            {
                Note(term, line.Index, loop?.Nest ?? []);
            }
        }
    }

    public bool IsLive(long variable, int line) =>
        _variables.TryGetValue(variable, out (int First, int Last) span) && line > span.First && line <= span.Last;

    /// <summary>
    /// Keeps the counters of a loop and those round it alive from now on, as they have come to name an unknown.
    /// </summary>
    public void Keep(Loop? loop)
    {
        foreach (Loop each in loop?.Nest ?? [])
        {
            _variables[each.Counter.Id] = (each.Start, Math.Max(_variables[each.Counter.Id].Last, each.End));
        }
    }

    /// <summary>The line that binds a variable, or -1.</summary>
    public int BinderOf(Term variable) =>
        _variables.TryGetValue(variable.Id, out (int First, int Last) span) ? span.First : -1;

    public Loop? LoopOf(Term counter) => _counters.GetValueOrDefault(counter);

    /// <summary>The only rank whose script can name an unknown, if there is one such.</summary>
    public int? OwnerOf(Term unknown) =>
        unknown.Symbol.Place is { } place
            ? (_unknowns.ContainsKey(unknown.Symbol) ? null : OwnerOf(unknown.Symbol.Family, place))
            : OwnerOf(unknown.Symbol, unknown.Args);

    /// <summary>Whether the script may still name an unknown, for a rank at this line with these variables.</summary>
    public bool IsAhead(Term unknown, int line, IntMap<Term> variables) =>
        (_unknowns.TryGetValue(unknown.Symbol, out Use? own) && IsAhead(own, unknown.Args, line, variables))
        || (
            unknown.Symbol.Place is { } place
            && _unknowns.TryGetValue(unknown.Symbol.Family, out Use? family)
            && family.Forms.Exists(form => MayReach(form, place, line, variables))
            && IsAhead(family, place, line, variables)
        );

    private int? OwnerOf(Symbol symbol, Term[] args) =>
        _unknowns.GetValueOrDefault(symbol) is { IsRanked: true } && args[0].IsInt ? (int)args[0].Value : null;

    // A position that rises with the counter of an outermost loop does not come back to what it has passed.
    private bool MayReach(Term[] form, Term[] place, int line, IntMap<Term> variables) =>
        form.Length == place.Length
        && form.Zip(place)
            .All(pair =>
                pair.First.Min <= pair.Second.Value
                && pair.Second.Value <= pair.First.Max
                && !(
                    pair.First.Parts is [var counter]
                    && pair.First.CoefficientOf(counter) > 0
                    && LoopOf(counter) is { Parent: null } loop
                    && loop.Contains(line)
                    && IsLive(counter.Id, line)
                    && pair.First.Replace(counter, variables[counter.Id]!).Min > pair.Second.Value
                )
            );

    private bool IsAhead(Use use, Term[] args, int line, IntMap<Term> variables)
    {
        for (int i = 0; i < use.Loops.Length; i++)
        {
            Loop loop = use.Loops[i];
            if (!loop.Contains(line) || !IsLive(loop.Counter.Id, line))
            {
                return line <= Math.Max(use.Last, loop.Start);
            }

            Term lead = variables[loop.Counter.Id]! - args[i + (use.IsRanked ? 1 : 0)];
            if (lead != Term.Zero)
            {
                return lead.Min <= 0;
            }
        }

        return line <= use.Last;
    }

    private static IEnumerable<Term> Mentions(Line line) =>
        line.Kind switch
        {
            LineKind.Guard or LineKind.Test => [line.Condition],
            LineKind.Enter => line.Loop!.Node.Carried.Select(each => each.Initial),
            LineKind.Next => line.Loop!.Node.Carried.Select(each => each.Next),
            LineKind.Head => [],
            _ => line.Node.Steering.Concat(line.Node.Details),
        };

    private void Note(Term term, int line, ImmutableArray<Loop> nest)
    {
        if (term.Op == Op.Variable && _variables.TryGetValue(term.Id, out (int First, int Last) span))
        {
            _variables[term.Id] = (
                span.First,
                Math.Max(span.Last, nest.FirstOrDefault(loop => !loop.Contains(span.First))?.End ?? line)
            );
        }
        else if (term is { Op: Op.Apply, Symbol.Kind: not SymbolKind.Function })
        {
            bool ranked = term.Args is [{ Op: Op.Rank }, ..];
            Loop[] loops =
            [
                .. term
                    .Args.Skip(ranked ? 1 : 0)
                    .Select(LoopOf)
                    .TakeWhile((loop, depth) => loop?.Nest.Length == depth + 1)
                    .OfType<Loop>(),
            ];
            Use use = _unknowns.GetValueOrDefault(term.Symbol)
                ?? (_unknowns[term.Symbol] = new Use { IsRanked = ranked, Loops = loops });
            use.Loops =
                use.IsRanked == ranked
                    ? [.. use.Loops.TakeWhile((loop, depth) => depth < loops.Length && loops[depth] == loop)]
                    : [];
            use.IsRanked &= ranked;
            use.Places.Add((line, nest));
            use.Forms.Add(term.Args);
        }
    }

    // How the script names one kind of unknown: with which of the rank and the counters in front, and where.
    private sealed class Use
    {
        private int _last = -1;

        public bool IsRanked { get; set; }

        public Loop[] Loops { get; set; } = [];

        public List<(int Line, ImmutableArray<Loop> Nest)> Places { get; } = [];

        /// <summary>Its arguments at each of those places.</summary>
        public List<Term[]> Forms { get; } = [];

        public int Last =>
            _last >= 0
                ? _last
                : _last = Places.Max(place =>
                    place.Nest.FirstOrDefault(loop => !Loops.Contains(loop))?.End ?? place.Line
                );
    }
}

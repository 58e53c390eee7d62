using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Engine.Scripts;

/// <summary>
/// Of a loop's variable that is only ever compared with constants, such as a job number that is tested for its sign,
/// one value stands for all between two of them. Ranks that differ in nothing else are then alike.
/// </summary>
internal sealed class Thresholds
{
    private readonly Dictionary<Term, SortedSet<long>> _bounds = [];

    public Thresholds(Line[] lines)
    {
        Carried[] carried =
        [
            .. lines.Where(line => line.Kind == LineKind.Enter).SelectMany(line => line.Loop!.Node.Carried),
        ];
        foreach (Carried each in carried.Where(each => !each.Variable.IsReal))
        {
            _bounds[each.Variable] = [];
        }

        // Keeping its own value is no use of it.
        static IEnumerable<Term> Uses(Term next, Term own) =>
            next == own ? []
            : next is { Op: Op.Ite, Weight: < 200 }
                ? [next.Args[0], .. Uses(next.Args[1], own), .. Uses(next.Args[2], own)]
            : [next];
        IEnumerable<Term> roots = lines
            .SelectMany(line =>
                line.Kind == LineKind.Leaf ? line.Node.Steering.Concat(line.Node.Details) : [line.Condition]
            )
            .Concat(carried.SelectMany(each => Uses(each.Next, each.Variable).Append(each.Initial)));
        HashSet<Term> seen = [];
        foreach (Term root in roots.TakeWhile(_ => _bounds.Count > 0))
        {
            _bounds.Remove(root);
            foreach (Term term in root.Subterms(each => each.Has(Traits.Variable), seen))
            {
                if (term.Op == Op.Decision)
                {
                    _bounds.GetValueOrDefault(term.Args[0])?.Add(term.Value);
                }
                else
                {
                    Array.ForEach(term.Args, arg => _bounds.Remove(arg));
                }
            }
        }
    }

    public Term Standing(Term variable, Term value) =>
        !_bounds.TryGetValue(variable, out SortedSet<long>? bounds) || bounds.Count == 0 ? value
        : value.Min > bounds.Max ? bounds.Max + 1
        : !value.IsInt ? value
        : bounds.First(bound => bound >= value.Value);
}

using SessionExtract.Solver;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Proof;

/// <summary>
/// Gives the side of a hand-made grid a symbol of its own. The traversal knows it as, say, <c>sqrt(N) - passes</c>, and
/// the lemmas about products and divisions need one factor that they can recognise.
/// </summary>
internal static class GridSides
{
    /// <summary>
    /// A substitution that spells the tree's terms with those symbols. What was known of the old terms is passed to
    /// <paramref name="facts"/>.
    /// </summary>
    public static Replacement Name(CommTree tree, TreeFacts facts, Reasoner reasoner)
    {
        HashSet<Term> seen = [];
        Dictionary<Term, Term> renamed = [];
        IEnumerable<Term> divisors = tree
            .Nodes.SelectMany(node => node.Steering)
            .SelectMany(term => term.Subterms(each => each.IsRanked, seen))
            .Where(part => part.Op is Op.Quotient or Op.Remainder)
            .SelectMany(part => part.Args[1].Op == Op.Product ? part.Args[1].Args : [part.Args[1]])
            .Where(divisor => divisor.Has(Traits.Function) && Algebra.IsOfSize(divisor))
            .Distinct()
            .OrderBy(divisor => divisor.Id);
        foreach (Term divisor in divisors)
        {
            Divides(divisor, facts, reasoner);
            if (
                divisor.Min > 0
                || divisor.Parts.LastOrDefault(part =>
                    Math.Abs(divisor.CoefficientOf(part)) == 1 && !renamed.ContainsKey(part)
                )
                    is not { } part
                || !reasoner.Implies(Term.True, Term.Less(0, divisor))
            )
            {
                continue;
            }

            var symbol = new Symbol(SymbolKind.Function, tree.Names.GetValueOrDefault(divisor) ?? "side")
            {
                Min = 1,
                Fold = size =>
                    size[0].IsInt && divisor.Replace(Term.Size, size[0]) is { IsInt: true } value ? value : null,
            };
            Term side = Term.Apply(symbol, Term.Size);
            renamed[part] = part + ((side - divisor) * divisor.CoefficientOf(part));
            var renaming = new Replacement(new(renamed));
            facts.Add(
                side,
                part.Op == Op.Apply && part != divisor
                    ? [.. facts.About(part).Select(renaming.Apply), Term.AtMost(part.Min, renamed[part])]
                    : [Term.Equal(side, divisor), .. facts.About(part).Select(renaming.Apply)]
            );
        }

        return new Replacement(renamed);
    }

    // A loop that keeps the best factor so far: it divides N at the start, and still does after any pass.
    private static void Divides(Term result, TreeFacts facts, Reasoner reasoner)
    {
        static Term IsFactor(Term value) => Term.And(Term.Less(0, value), Term.Equal(Term.Size % value, 0));
        if (
            result is { Op: Op.Apply, Symbol.Meaning: LoopSummary loop }
            && new Replacement(loop.Parameters.Zip(result.Args).ToDictionary()) is var given
            && reasoner.Implies(Term.True, IsFactor(given.Apply(loop.Initial[0])))
            && (given.Apply(loop.Next[0]).Cases() ?? [new Case(Term.True, 0)]).All(next =>
                reasoner.Implies(
                    Algebra.All([IsFactor(loop.Variables[0]), given.Apply(loop.Again), next.Guard]),
                    IsFactor(next.Value)
                )
            )
        )
        {
            facts.Add(result, [.. facts.About(result), IsFactor(result)]);
        }
    }
}

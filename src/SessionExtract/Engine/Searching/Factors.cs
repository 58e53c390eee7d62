using SessionExtract.Engine.States;
using SessionExtract.Ir;
using SessionExtract.Limits;
using SessionExtract.Terms;

namespace SessionExtract.Engine.Searching;

/// <summary>
/// Forks on the factors of a product that a run knows, as of a grid of processes whose sides the user gives. Once they
/// are numbers, nothing that is worked out from them needs the solver.
/// </summary>
internal sealed class Factors(FactSolver oracle)
{
    /// <summary>Null if what the rank needs depends on no such factor.</summary>
    public Move? Next(World world, Term need, SourceSpan span)
    {
        foreach (Fact fact in world.Facts.All.Where(fact => fact.Form?.Op == Op.Product))
        {
            Term[] open = [.. Algebra.Factors(fact.Form!).Where(factor => !world.Facts.Settle(factor).IsInt)];
            if (
                fact.Value is { Value: > 0 and <= EngineLimits.MostRanks and var product }
                && Array.TrueForAll(open, factor => factor.Op == Op.Apply && factor.Has(Traits.Unknown))
                && Array.Find(open, need.Mentions) is { } factor
            )
            {
                return Fork(world, factor, (int)product, span) with { Keeps = fact.Atoms.Select(atom => atom.Symbol) };
            }
        }

        return null;
    }

    private Move Fork(World world, Term factor, int product, SourceSpan span)
    {
        List<Term> Allowed(int sign) =>
            [
                .. Enumerable
                    .Range(1, product)
                    .Where(divisor => product % divisor == 0)
                    .Select(divisor => Term.Equal(factor, sign * divisor))
                    .Where(side => oracle.Allows(world.Facts, side)),
            ];

        // No fault could be made certain for a setting, so a negative one would only draw a warning.
        bool isSetting = factor.Symbol.Meaning == SymbolMark.Setting;
        (List<Term> positive, List<Term> negative) = (Allowed(1), Allowed(-1));
        List<Func<World>> ways =
        [
            .. positive
                .Concat(isSetting ? [] : negative)
                .Select(side => Move.From(world, next =>
                    {
                        next.Learn(side, span);
                        next.WakeAll(RankStatus.Undecided);
                    })),
        ];
        return new Move(Forks.IsApproximate(factor) ? MoveKind.Approximation : MoveKind.Input, ways)
        {
            Bound = isSetting && negative.Count > 0 ? $"only positive values of {factor} were followed" : null,
        };
    }
}

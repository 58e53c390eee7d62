using SessionExtract.Findings;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Proof;

/// <summary>
/// A rule about sizes, as far as it hangs on unknowns. That part of a violation stands behind a flag with this meaning:
/// the argument goes on without it, and the <see cref="Audit"/> takes it up afterwards.
/// </summary>
internal sealed record Credit(FindingCode Code, Leaf Call) : ISymbolMeaning
{
    /// <summary>Puts a condition behind a new flag.</summary>
    public Term For(Term broken) =>
        broken == Term.False
            ? broken
            : Term.And(
                Term.Truth(
                    Term.Apply(
                        new Symbol(SymbolKind.Approximation, "audited")
                        {
                            Min = 0,
                            Max = 1,
                            Meaning = this,
                        }
                    )
                ),
                broken
            );

    /// <summary>A violation without the parts that are on credit.</summary>
    public static Term Granted(Term violation) =>
        FlagsIn(violation).Aggregate(violation, (rest, flag) => rest.Replace(flag, 0));

    /// <summary>Each credit in a violation, with the violation that it hides.</summary>
    public static IEnumerable<Debt> DebtsIn(Obligation obligation) =>
        FlagsIn(obligation.Violation)
            .Select(flag => new Debt(
                (Credit)flag.Symbol.Meaning!,
                obligation with
                {
                    Violation = Granted(obligation.Violation.Replace(flag, 1)),
                    IsAboutData = true,
                    IsFault = false,
                }
            ));

    private static IEnumerable<Term> FlagsIn(Term violation) =>
        violation.Unknowns().Where(atom => atom.Symbol.Meaning is Credit);
}

/// <summary>A claim that the argument has taken on credit.</summary>
internal sealed record Debt(Credit Credit, Obligation Obligation);

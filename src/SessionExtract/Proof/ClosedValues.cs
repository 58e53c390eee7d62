using SessionExtract.Proof.Sizes;
using SessionExtract.Terms;

namespace SessionExtract.Proof;

/// <summary>The tree's variables in closed form, at one place.</summary>
/// <param name="values">Those that are bound there.</param>
/// <param name="otherwise">What stands for any other.</param>
/// <param name="rotation">How the rank is counted, if not from 0.</param>
internal sealed class ClosedValues(
    ImmutableDictionary<Term, Term> values,
    Func<Term, Term> otherwise,
    Rotation? rotation
) : Substitution
{
    public bool Binds(Term variable) => variable == Term.Peer || values.ContainsKey(variable);

    public ClosedValues With(Term variable, Term value) => new(values.SetItem(variable, value), otherwise, rotation);

    public ClosedValues With(IEnumerable<KeyValuePair<Term, Term>> more) =>
        new(values.SetItems(more), otherwise, rotation);

    public ClosedValues Otherwise(Func<Term, Term> unbound) => new(values, unbound, rotation);

    /// <summary>Behind a loop, where what it has bound keeps the value of that pass.</summary>
    public ClosedValues After(Term counter, Term last) =>
        With(
            values
                .Where(each => each.Value.Mentions(counter))
                .OrderBy(each => each.Key.Id)
                .Select(each => KeyValuePair.Create(each.Key, each.Value.Replace(counter, last)))
        );

    protected override Term? Rewrite(Term term) =>
        rotation is not null && term.IsRanked && term.Op != Op.Variable ? rotation.Turn(term)
        : !term.Has(Traits.Variable) || term == Term.Peer ? term
        : term.Op != Op.Variable ? null
        : values.GetValueOrDefault(term) ?? otherwise(term);
}

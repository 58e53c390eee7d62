using SessionExtract.Summaries.Calls;
using SessionExtract.Summaries.Pointers;
using SessionExtract.Summaries.Values;

namespace SessionExtract.Summaries.Flow;

/// <summary>Restates what is known in terms of a callee's inputs in terms of its caller's.</summary>
internal sealed class CallBinding(CallFact call, Callee callee)
{
    private readonly Dictionary<RankVariation, RankVariation> _restated = new(ReferenceEqualityComparer.Instance);

    public RankValue Restate(RankValue value)
    {
        if (value.Formula is not { HasInputs: true } && !value.Variation.HasInputs)
        {
            return value;
        }

        bool isReplaced =
            value.MayBeReplaced || (value.Formula is Formula.OnEntry copy && Input(copy.Cell).MayBeReplaced);
        return new RankValue(Restate(value.Formula), Restate(value.Variation), isReplaced);
    }

    /// <summary>What it takes to get to the call, and from there to a place in the callee.</summary>
    public Guard Restate(Guard guard) => guard.Mapped(Restate).And(call.Before.Guard);

    public Formula? Restate(Formula? formula) =>
        formula switch
        {
            not { HasInputs: true } => formula,
            Formula.OnEntry input => Input(input.Cell).Formula is { } known and not Formula.Unset
                ? known
                : new Formula.Named(input.Cell.Name, call.Caller.Function),
            Formula.RankIn rank => new Formula.RankIn(Restate(rank.Communicator)?.Original ?? new Formula.Unnamed()),
            Formula.Duplicate copy => copy with { Parent = Restate(copy.Parent)?.Original ?? new Formula.Unnamed() },
            Formula.Made made => made with
            {
                Parent = Restate(made.Parent)?.Original is { IsExact: true } parent ? parent : null,
            },
            Formula.Natural natural => Formula.AsNatural(Restate(natural.Value)),
            Formula.Applied applied => Formula.Of(applied.Op, Restate(applied.Left), Restate(applied.Right)),
            _ => throw new UnreachableException($"no case for {formula}"),
        };

    private RankVariation Restate(RankVariation variation)
    {
        if (!variation.HasInputs)
        {
            return variation;
        }

        if (variation.Difference is { } source)
        {
            return RankVariation.Differing(
                source with
                {
                    Among = Restate(source.Among)?.Original ?? new Formula.Unnamed(),
                }
            );
        }

        if (_restated.TryGetValue(variation, out RankVariation? known))
        {
            return known;
        }

        call.Before.Steps.Take(variation.Count);
        return _restated[variation] = variation.Substituted(id => Input(call.Before.Memory.Cells[id]).Variation);
    }

    private RankValue Input(MemoryCell cell)
    {
        if (cell.Object.Kind != MemoryKind.Parameter)
        {
            return call.Before.Read(cell);
        }

        // What sorts or searches passes pointers into its own arguments.
        if (
            callee.IsCallback && call.Targets.Exists(each => each.Effect?.Roles.Contains(ArgumentRole.Callback) == true)
        )
        {
            return RankValue.Agreed;
        }

        RankValue? argument = callee.IsCallback ? null : call.ArgumentAt(callee.Routine!.Parameters.IndexOf(cell));
        return argument?.With(argument.Variation.AssignedTo(cell.Name, call.Call.Span))
            ?? new RankValue(null, RankVariation.Unknown(new Doubt($"what '{call.Name}' passes", call.Call.Span)));
    }
}

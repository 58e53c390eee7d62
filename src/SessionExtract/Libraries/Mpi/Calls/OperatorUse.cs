using SessionExtract.Evaluation;
using SessionExtract.Evaluation.Memory;
using SessionExtract.Ir;
using SessionExtract.Libraries.Mpi.Calls.Table;
using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Terms;

namespace SessionExtract.Libraries.Mpi.Calls;

/// <summary>What a reduction operator may be given, and what is known of a result that is not worked out.</summary>
internal static class OperatorUse
{
    public static void CheckReduction(MpiCall call, Term count)
    {
        (Term op, Term datatype) = (call.Here(call[Arg.Operator]), call.Here(call[Arg.Datatype]));
        Check(call, op, datatype);
        call.StateOf<UserOperators>().Check(call, op, count, datatype);
    }

    /// <summary>
    /// Checks that an operator applies to a datatype. Only one-sided calls may replace, or use a predefined operator on
    /// a derived datatype.
    /// </summary>
    public static void Check(MpiCall call, Term op, Term datatype, bool oneSided = false)
    {
        foreach ((Term guard, Term handle) in op.Alternatives() ?? [])
        {
            if (Operators.Predefined(handle) is not { } reduction)
            {
                call.Reject(
                    oneSided && handle.Op == Op.Handle ? guard : Term.False,
                    "an operator that is not predefined"
                );
                continue;
            }

            call.Reject(
                reduction >= Reduction.Replace && !oneSided ? guard : Term.False,
                $"{Operators.Name(handle)}, which is only for one-sided calls"
            );
            foreach ((Term when, Term type) in datatype.Alternatives() ?? [])
            {
                if (!Applies(reduction, type, oneSided))
                {
                    call.Reject(
                        Term.And(guard, when),
                        $"{Operators.Name(handle)}, which does not apply to {Layouts.Name(type)}"
                    );
                }
            }
        }
    }

    /// <summary>
    /// Checks the datatype of MPI_Fetch_and_op or, with <paramref name="swaps"/>, MPI_Compare_and_swap.
    /// </summary>
    public static void CheckSingle(MpiCall call, bool swaps)
    {
        const TypeGroup comparable =
            TypeGroup.Integer | TypeGroup.OtherInteger | TypeGroup.Character | TypeGroup.Logical | TypeGroup.Byte;
        foreach ((Term guard, Term type) in call[Arg.Datatype].Alternatives() ?? [])
        {
            if (IsDerived(type))
            {
                call.Reject(guard, $"{Layouts.Name(type)}, although it takes only predefined datatypes");
            }
            else if (swaps && type.IsInt && BasicType.Of(type.Value) is { } basic && (basic.Group & comparable) == 0)
            {
                call.Reject(guard, $"{basic}, although it takes only integers, truth values and bytes");
            }
        }
    }

    /// <summary>
    /// Lets a floating minimum or maximum that is not worked out be equal to some member's own value.
    /// </summary>
    public static Filling AsOneOfTheValues(Membership party, Filling source, Filling result)
    {
        MpiCall call = party.Call;
        if (Operators.Predefined(call[Arg.Operator]) is not (Reduction.Min or Reduction.Max))
        {
            return result;
        }

        var extremum = new Extremum();
        Unknowns Shared(string what, ISymbolMeaning? meaning) =>
            new(call.Paths.Scope, SymbolKind.Approximation, what, ranked: false, call.Site.Span)
            {
                Min = 0,
                Meaning = meaning,
            };
        (Unknowns values, Unknowns winners) = (
            Shared($"what {call.Name} receives", extremum),
            Shared($"the rank that wins '{call.Name}'", null)
        );
        Term? Value(Term at, Scalar type)
        {
            (Term own, Term? plain) = (source.Value(at, type)!, result.Value(at, type));
            if (
                plain
                    is not { Op: Op.Apply, Symbol.Kind: SymbolKind.Approximation, IsReal: true, Args: [.., var place] }
                || plain == own
                || !own.IsRanked
                || !at.IsInt
                || !Operators.WorksOn(call[Arg.Datatype], type)
            )
            {
                return plain;
            }

            Term value = values.Value(type, place);
            Term winner = winners.Value(Scalar.I32, place) % party.Size;
            extremum.Results[value] = (own, Term.Equal(party.Rank, winner));
            return value;
        }

        return result with
        {
            Value = Value,
        };
    }

    // A copy of a predefined datatype passes for the original.
    private static bool IsDerived(Term type) =>
        type.Op == Op.Handle && !BasicType.All.Any(basic => Layouts.Of(basic.Handle) == Layouts.Of(type));

    private static bool Applies(Reduction reduction, Term type, bool oneSided)
    {
        if (reduction >= Reduction.Replace)
        {
            return true;
        }

        if (!oneSided && IsDerived(type))
        {
            return false;
        }

        // The elements of a derived datatype do not show whether they come in pairs.
        Term element =
            type.IsInt ? type
            : reduction is Reduction.Minloc or Reduction.Maxloc ? Layouts.Nothing
            : Layouts.Element(type);
        return !element.IsInt
            || (
                BasicType.Of(element.Value) is { } basic
                    ? Operators.AppliesTo(reduction, basic)
                    : element.Value != Layouts.Mixed
            );
    }
}

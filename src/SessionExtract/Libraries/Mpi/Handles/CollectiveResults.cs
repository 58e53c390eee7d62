using System.Runtime.CompilerServices;
using SessionExtract.Checks;
using SessionExtract.Ir;
using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Libraries.Mpi.Handles;

/// <summary>What a collective delivers to its members.</summary>
internal static class CollectiveResults
{
    private static readonly ConditionalWeakTable<object, Dictionary<object, Term?[]>> s_shared = [];
    private static readonly Symbol[] s_reduced =
    [
        .. Enum.GetValues<Scalar>()
            .Select(type => new Symbol(SymbolKind.Approximation, "the result of a reduction")
            {
                Min = Bounds.Of(type).Min,
                Max = Bounds.Of(type).Max,
                IsReal = type.IsFloat,
            }),
    ];

    /// <summary>The value of an output; null if it is not known.</summary>
    /// <param name="parts">
    /// In the order of <see cref="Communicator.All"/>; null for a member that has not arrived. Results are remembered
    /// with this list.
    /// </param>
    /// <param name="comm">The communicator, as any member sees it.</param>
    /// <param name="member">The index of the member that asks.</param>
    /// <param name="output">One of that member's outputs.</param>
    public static Term? Value(IReadOnlyList<MemberCall?> parts, Communicator comm, int member, Output output)
    {
        MemberCall part = parts[member]!;
        if (output.Kind == OutputKind.Created)
        {
            return Shared(parts, OutputKind.Created, member, () => Creations.Channels(parts!, comm));
        }

        if ((output.From ?? output.Cell) is not { } cell || part.Received is not { } received)
        {
            return null;
        }

        Communicator side = comm.SeenBy(part.WorldRank);
        if (part.Operator is { } op)
        {
            return comm.IsInter
                ? null
                : Shared(parts, cell, member, () =>
                    Reduce(parts, op, received.Datatype, cell, MpiCollective.Of(part.Node))
                );
        }

        long? block = (received.Count * Layouts.Extent(received.Datatype)) is { IsInt: true, Value: > 0 } bytes
            ? output.Cell!.Offset / bytes.Value
            : null;
        int? from =
            part.Node.Flow == Flow.FromRoot ? CollectiveRules.RootOf(part, comm)
            : block < side.PeerCount ? side.PeerToWorld((int)block)
            : null;
        return
            from is not null
            && parts[comm.IndexOf(from.Value)] is { Sent: { } sent } sender
            && MpiDatatypes.Instance.KeepsOffsets(sent, received)
            ? sender.Payload(cell)
            : null;
    }

    /// <summary>
    /// Combines values in the order given. If they are too many to follow, it is one unknown of them all.
    /// </summary>
    public static Term Reduce(Term op, Term datatype, Term[] values, Scalar type)
    {
        Term? result = null;
        if (Operators.Predefined(op) is { } reduction && Operators.WorksOn(datatype, type))
        {
            result = Array.TrueForAll(values, value => value == values[0])
                ? Operators.OfEqual(reduction, values[0], values.Length, type)
                : null;
            if (
                result is null
                && values.Count(value => !value.IsGround) <= (type.IsFloat ? 0 : LibraryLimits.MostOpenOperands)
            )
            {
                result = values
                    .OrderBy(value => !value.IsGround)
                    .Aggregate<Term?>((a, b) => a is null ? null : Operators.Combine(reduction, a, b!, type));
            }
        }

        return result ?? Term.Apply(s_reduced[(int)type], [Operators.Predefined(op) is null ? 0 : op, .. values]);
    }

    private static Term? Shared(IReadOnlyList<MemberCall?> parts, object key, int member, Func<Term?[]> compute)
    {
        Dictionary<object, Term?[]> known = s_shared.GetOrCreateValue(parts);
        return (
            known.TryGetValue(key, out Term?[]? values) && values.Length > member ? values : known[key] = compute()
        ).ElementAtOrDefault(member);
    }

    // A scan's results end at the first member that has not arrived.
    private static Term?[] Reduce(
        IReadOnlyList<MemberCall?> parts,
        Term op,
        Term datatype,
        Cell cell,
        MpiCollective kind
    )
    {
        Term?[] values = [.. parts.TakeWhile(part => part is not null).Select(part => part!.Payload(cell))];
        if (kind.IsAnyOf(MpiCollective.Scan, MpiCollective.Exscan))
        {
            for (int i = 1; i < values.Length; i++)
            {
                values[i] =
                    values[i - 1] is { IsGround: true } before && values[i] is { } own
                        ? Reduce(op, datatype, [before, own], cell.Type)
                        : null;
            }

            return kind == MpiCollective.Scan ? values : [null, .. values];
        }

        Term? result =
            values.Length < parts.Count || values.Contains(null) ? null
            : Operators.Predefined(op) is Reduction.Minloc or Reduction.Maxloc ? null
            : Reduce(op, datatype, values!, cell.Type);
        return [.. Enumerable.Repeat(result, parts.Count)];
    }
}

using SessionExtract.Ir;
using SessionExtract.Limits;
using SessionExtract.Summaries.Calls;
using SessionExtract.Summaries.Pointers;
using SessionExtract.Summaries.Values;

namespace SessionExtract.Summaries.Flow;

/// <summary>
/// Keeps a state's <see cref="PackedValues"/> up with copies into and out of buffers, and draws on it.
/// </summary>
internal static class PackedCopies
{
    /// <summary>Takes in an assignment or a store, which <paramref name="state"/> has just been through.</summary>
    public static void Note(Instruction instruction, PackedValues before, RoutineState state)
    {
        if (instruction is Store store && SlotAt(store.Address, store.Value.Type, state) is var (buffer, offset))
        {
            state.Packing = before.Without(buffer, offset);
            Expr source =
                store.Value is Cast cast && IsLossless(cast.Operand.Type, cast.Type) ? cast.Operand : store.Value;
            if (VariableOf(source, state) is { } packed && packed != buffer)
            {
                Add(new Packed(buffer, offset, packed), state.Evaluate(source).Constant, state);
            }

            return;
        }

        (object? variable, Expr? value) = instruction switch
        {
            Assign assign => (assign.Target, assign.Value),
            Store other => ((object?)SingleAt(other.Address, other.Value.Type, state), other.Value),
            _ => (null, null),
        };
        if (
            variable is not null
            && (value is Cast conversion ? conversion.Operand : value) is Load load
            && SlotAt(load.Address, load.Type, state) is var (cell, place)
            && variable != cell
        )
        {
            Add(new Packed(cell, place, variable), constant: null, state);
        }
    }

    /// <summary>Takes in a call, if it is a broadcast.</summary>
    public static void Note(CallFact call, RoutineState state)
    {
        if (
            call.Targets is [{ Effect: { Awaits: Awaited.Root } effect }]
            && effect.Roles.Contains(ArgumentRole.Shared)
            && call.ArgumentFor(effect, ArgumentRole.Root)?.Constant is { } root
            && call.Communicator(effect).Formula?.Original is { IsExact: true } communicator
        )
        {
            state.Packing = state.Packing.AfterBroadcast(new RootRank(communicator, root), call.Before.Packing);
        }
    }

    /// <summary>
    /// Lets each variable that equals a place in a buffer on all ranks vary no more than that buffer.
    /// </summary>
    public static void Resolve(RoutineState state)
    {
        PackedValues packing = state.Packing;
        foreach ((Packed fact, long? constant) in packing.Everywhere)
        {
            RankVariation variation = state.Read(fact.Buffer).Variation.Join(state.Control);
            if (variation.IsSettled)
            {
                continue;
            }

            RankValue value =
                constant is { } known && variation.Agrees
                    ? RankValue.Of(known)
                    : new RankValue(null, variation, MayBeReplaced: true);
            if (fact.Variable is MemoryCell cell && state.Read(cell).Variation.IsSettled)
            {
                state.Replace(cell, value);
            }
            else if (
                fact.Variable is Register register
                && state.Registers[register.Index] is { Variation.IsSettled: true }
            )
            {
                state.Assign(register, value, SourceSpan.None);
            }
        }

        state.Packing = packing;
    }

    private static void Add(Packed fact, long? constant, RoutineState state)
    {
        if (fact.Variable is not Register { Name: "" } && state.Packing.Count < SummaryLimits.PackedVariables)
        {
            state.Packing = state.Packing.With(fact, constant);
        }
    }

    private static bool IsLossless(Scalar from, Scalar to) =>
        to != Scalar.Bool && (from.IsFloat == to.IsFloat ? to.Size >= from.Size : to.IsFloat && to.Size > from.Size);

    private static object? VariableOf(Expr value, RoutineState state) =>
        value switch
        {
            Read read => read.Register,
            Load load => SingleAt(load.Address, load.Type, state),
            _ => null,
        };

    private static MemoryCell? SingleAt(Expr address, Scalar type, RoutineState state) =>
        state.Targets(address) is [{ IsSingle: true } cell] && (cell.Leaf is null || Holds(cell, type)) ? cell : null;

    /// <summary>
    /// The place that an address names in a declared object which takes messages, if it is a fixed one.
    /// </summary>
    private static (MemoryCell Cell, long Offset)? SlotAt(Expr address, Scalar type, RoutineState state) =>
        address is not AddressOf
        && Operands.FixedOffset(address) is { } offset
        && state.Targets(address) is [{ Object: { IsUnique: true, IsScrambled: false } owner } cell]
        && owner.Cells.Exists(each => each.TakesMessages)
        && Holds(cell, type)
        && offset % type.Size == 0
            ? (cell, offset)
            : null;

    private static bool Holds(MemoryCell cell, Scalar type) =>
        cell.Leaf?.Type is ScalarType held && held.Scalar == type;
}

using SessionExtract.Interleaving.States;
using SessionExtract.Interleaving.Stepping;
using SessionExtract.Ir;

namespace SessionExtract.Interleaving.Skipping;

/// <summary>What is known of a value that may change: all of it, the bytes that it points into, or nothing.</summary>
internal readonly record struct RoughValue(Word Exact, long From = 0, long To = 0)
{
    /// <summary>An address of a local that lives only inside the code in question.</summary>
    public static RoughValue Private => new(Word.Unknown, -1, -1);

    /// <summary>Anywhere in the object that an address lies in.</summary>
    public static RoughValue Around(long address) =>
        Addresses.Of(Addresses.NumberOf(address)) is var start and > 0
            ? new(Word.Unknown, start, start + int.MaxValue)
            : default;
}

/// <summary>
/// Works out what code may change if it starts from the present state, without running it. Values only ever become
/// rougher, until another look at the code changes none.
/// </summary>
internal sealed class EffectEstimate(AgentInterpreter interpreter)
{
    private QuietStretch? _stretch;

    /// <summary>The registers that are assigned, with all that they may hold.</summary>
    public Dictionary<Register, RoughValue> Registers { get; } = [];

    public HashSet<(long From, long To)> Writes { get; } = [];

    public HashSet<(long From, long To)> Reads { get; } = [];

    /// <summary>Whether <see cref="Reads"/> lacks some.</summary>
    public bool ReadsElsewhere { get; private set; }

    /// <summary>Returns false if it is not known what the code may write.</summary>
    public bool Cover(QuietStretch stretch)
    {
        _stretch = stretch;
        for (bool hasChanged = true; hasChanged; )
        {
            interpreter.Turn.Context.Work += stretch.Instructions.Length;
            (int writes, hasChanged, ReadsElsewhere) = (Writes.Count, false, stretch.ReadsElsewhere);
            Reads.Clear();
            foreach (Instruction instruction in stretch.Instructions)
            {
                RoughValue[] operands = [.. IrParts.Of(instruction).Select(Value)];
                switch (instruction)
                {
                    case Assign assign:
                        hasChanged |= Widen(assign.Target, operands[0]);
                        break;
                    case Call { Result: { } result }:
                        hasChanged |= Widen(result, default);
                        break;
                    case Store store when !Note(Writes, operands[0], store.Value.Type.Size):
                    case Clear clear when !Note(Writes, operands[0], clear.Type.Size):
                    case Copy copy when !Note(Writes, operands[0], copy.Type.Size):
                        return false;
                    case Copy copy:
                        ReadsElsewhere |= !Note(Reads, operands[1], copy.Type.Size);
                        break;
                }
            }

            foreach (Expr condition in stretch.Conditions)
            {
                Value(condition);
            }

            hasChanged |= Writes.Count > writes;
        }

        return true;
    }

    public RoughValue Value(Expr expression)
    {
        switch (expression)
        {
            case Read { Register: var register }:
                return Registers.TryGetValue(register, out RoughValue held) ? held : Present(register);
            case AddressOf address when _stretch?.Locals.Contains(address.Variable) == true:
                return RoughValue.Private;
            case IntLiteral or AddressOf:
                return new(interpreter.Evaluate(expression));
            case Load load:
                return Load(Value(load.Address), load.Type);
            case Member member:
                return Moved(Value(member.Base), member.Field.Offset, 1, 0);
            case Element element:
                return Moved(
                    Value(element.Base),
                    Value(element.Index).Exact,
                    Value(element.Scale).Exact,
                    element.Length
                );
            case Cast cast:
                return new(WordArithmetic.Convert(Value(cast.Operand).Exact, cast.Operand.Type, cast.Type));
            case Binary { Op: < BinaryOp.Less } binary:
                return new(WordArithmetic.Apply(binary, Value(binary.Left).Exact, Value(binary.Right).Exact));
            default:
                foreach (Expr operand in IrParts.Of(expression))
                {
                    Value(operand);
                }

                return default;
        }
    }

    /// <summary>The bytes that an access may cover; null if the address is not known to lie in an object.</summary>
    public (long From, long To)? Covered(RoughValue address, long size)
    {
        (long from, long to) = address.Exact.IsKnown
            ? (address.Exact.Bits, address.Exact.Bits + size)
            : (address.From, address.To);
        return interpreter.Memory.IsObject(from) ? (from, to) : null;
    }

    // An array that is a field or a row is the most that an index into it can reach.
    private static RoughValue Moved(RoughValue start, Word index, Word scale, long length) =>
        !start.Exact.IsKnown ? start
        : index.IsKnown && scale.IsKnown ? new(start.Exact.Bits + (index.Bits * scale.Bits))
        : length > 1 && scale is { IsKnown: true, Bits: > 0 }
            ? new(Word.Unknown, start.Exact.Bits, start.Exact.Bits + (length * scale.Bits))
        : RoughValue.Around(start.Exact.Bits);

    private RoughValue Present(Register register) => new(interpreter.Turn.Agent.Frame.Registers[register.Index]);

    private RoughValue Load(RoughValue address, Scalar type)
    {
        ReadsElsewhere |= !Note(Reads, address, type.Size);
        long at = address.Exact.Bits;
        return Writes.Any(range => range.From < at + type.Size && at < range.To)
            ? default
            : new(interpreter.Memory.Glance(address.Exact, type));
    }

    private bool Note(HashSet<(long, long)> ranges, RoughValue address, long size)
    {
        if (Covered(address, size) is { } range)
        {
            ranges.Add(range);
            return true;
        }

        return address == RoughValue.Private;
    }

    private bool Widen(Register register, RoughValue value)
    {
        bool isNew = !Registers.TryGetValue(register, out RoughValue old);
        old =
            !isNew ? old
            : _stretch!.Temporaries.Contains(register) ? value
            : Present(register);
        RoughValue Whole(RoughValue each) => RoughValue.Around(each.Exact.IsKnown ? each.Exact.Bits : each.From);
        RoughValue joined =
            old == value ? old
            : register.Type == Scalar.Pointer && Whole(old) == Whole(value) ? Whole(old)
            : default;
        Registers[register] = joined;
        return isNew || joined != old;
    }
}

using SessionExtract.Evaluation.Memory;
using SessionExtract.Evaluation.Models;
using SessionExtract.Ir;
using SessionExtract.Terms;

namespace SessionExtract.Libraries.C;

/// <summary>Variable arguments. A <c>va_list</c> holds a pointer into a copy of them, with one slot for each.</summary>
internal static class Variadics
{
    private const int SlotSize = 8;

    public static void AddTo(CLibrary table)
    {
        table.AddProcedure(Purity.Pure, "va_start", Start);
        table.AddProcedure(Purity.Pure, "va_copy", (call, target, source) =>
            call.Memory.Store(target, Scalar.Pointer, call.Load(source, Scalar.Pointer))
        );
        table.Add(Purity.Pure, "va_arg", (call, list) => Next(call, list, call.Source.Result?.Type ?? Scalar.I64));
    }

    /// <summary>
    /// Takes the arguments of a function like <c>printf</c> in turn: from <paramref name="first"/> on or, for
    /// <c>vprintf</c>, from the list there.
    /// </summary>
    public static Func<Scalar, Term> Reader(Invocation call, int first)
    {
        int next = first;
        return call.Name[0] == 'v' ? type => Next(call, call[first], type) : _ => call[next++];
    }

    private static void Start(Invocation call)
    {
        Term list = call[0];
        Term slots = Allocation.Allocate(call, null);
        foreach ((int index, Term value) in call.Paths.ExtraArguments.Index())
        {
            call.Memory.Store(slots + (index * SlotSize), value.IsReal ? Scalar.F64 : Scalar.I64, value);
        }

        call.Memory.Store(list, Scalar.Pointer, slots);
    }

    private static Term Next(Invocation call, Term list, Scalar type)
    {
        Term slot = call.Load(list, Scalar.Pointer);
        call.Memory.Store(list, Scalar.Pointer, slot + SlotSize);
        Scalar stored = type.IsFloat ? Scalar.F64 : Scalar.I64;
        return Values.Convert(call.Load(slot, stored), stored, type);
    }
}

using SessionExtract.Ir;
using SessionExtract.Terms;
using SessionExtract.Traversal.Memory;

namespace SessionExtract.Traversal.Library;

/// <summary>Variable arguments. A <c>va_list</c> holds a pointer into a copy of them, with one slot for each.</summary>
internal static class Variadics
{
    private const int SlotSize = 8;

    public static void AddTo(LibraryModels table)
    {
        table.AddProcedure(Purity.Pure, "va_start", Start);
        table.AddProcedure(Purity.Pure, "va_copy", call =>
            call.Evaluator.Store(call[0], Scalar.Pointer, call.Load(call[1], Scalar.Pointer))
        );
        table.Add(Purity.Pure, "va_arg", call => Next(call, call[0], call.Source.Result?.Type ?? Scalar.I64));
    }

    /// <summary>
    /// Takes the arguments of a function like <c>printf</c> in turn: from <paramref name="first"/> on or, for <c>vprintf</c>, from the list there.
    /// </summary>
    public static Func<Scalar, Term> Reader(Invocation call, int first)
    {
        int next = first;
        return call.Name[0] == 'v' ? type => Next(call, call[first], type) : _ => call[next++];
    }

    private static void Start(Invocation call)
    {
        Term slots = Allocation.Allocate(call, null);
        foreach ((int index, Term value) in call.Evaluator.ExtraArguments.Index())
        {
            call.Evaluator.Store(slots + (index * SlotSize), value.IsReal ? Scalar.F64 : Scalar.I64, value);
        }

        call.Evaluator.Store(call[0], Scalar.Pointer, slots);
    }

    private static Term Next(Invocation call, Term list, Scalar type)
    {
        Term slot = call.Load(list, Scalar.Pointer);
        call.Evaluator.Store(list, Scalar.Pointer, slot + SlotSize);
        Scalar stored = type.IsFloat ? Scalar.F64 : Scalar.I64;
        return Values.Convert(call.Load(slot, stored), stored, type);
    }
}

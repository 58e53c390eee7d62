using SessionExtract.Evaluation;
using SessionExtract.Evaluation.Memory;
using SessionExtract.Evaluation.Models;
using SessionExtract.Ir;
using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Libraries.C;

/// <summary>The functions on plain memory.</summary>
internal static class Bytes
{
    public static void AddTo(CLibrary table)
    {
        table.Add(
            Purity.Uniform,
            "memcpy memmove __builtin___memcpy_chk __builtin___memmove_chk",
            (call, target, source, count) => Copy(call, target, source, count)
        );
        table.Add(Purity.Uniform, "mempcpy", (call, target, source, count) =>
            Copy(call, target, source, count) + count
        );
        table.Add(Purity.Uniform, "bcopy", (call, source, target, count) => Copy(call, target, source, count));
        table.Add(Purity.Uniform, "memset __builtin___memset_chk", (call, target, value, count) =>
            Set(call, target, value, count)
        );
        table.Add(Purity.Uniform, "bzero explicit_bzero", (call, target, count) => Set(call, target, 0, count));
        table.Add(Purity.Pure, "memcmp bcmp", Compare);
    }

    /// <summary>The order of two characters that are read as signed, as the library has it: unsigned.</summary>
    public static Term Precedes(Term a, Term b) =>
        Term.BitXor(Term.BitXor(Term.Less(a, 0), Term.Less(b, 0)), Term.Less(a, b));

    private static void Follow(Invocation call, Term count, params Term[] pointers)
    {
        foreach (Term pointer in pointers.Where(call.Memory.Rules.MayLeadNowhere))
        {
            call.Paths.If(Term.Less(0, count), () => call.Memory.Rules.Check(pointer, call.Source.Span));
        }
    }

    private static Term Copy(Invocation call, Term target, Term source, Term count)
    {
        Follow(call, count, target, source);
        call.Memory.Copy(target, source, count, call.Source.Span);
        return target;
    }

    private static Term Set(Invocation call, Term target, Term value, Term count)
    {
        Follow(call, count, target);
        Term each = Term.Wrap(value, Scalar.U8);
        Term Pattern(Term _, Scalar type) =>
            each == Term.Zero
                ? Values.Zero(type)
                : Values.FromBytes([.. Enumerable.Repeat(each, Math.Min(type.Size, sizeof(long)))], type);
        call.Memory.Fill(target, count, new Filling(Pattern, each.IsRanked), call.Source.Span);
        return target;
    }

    private static Term Compare(Invocation call, Term first, Term second, Term count)
    {
        call.Touches.Record(TouchKind.Read, first, count, call.Source.Span);
        call.Touches.Record(TouchKind.Read, second, count, call.Source.Span);
        (Filling left, Filling right) = (call.Memory.Snapshot(first), call.Memory.Snapshot(second));
        (Term same, Term less) = (Term.True, Term.False);
        for (
            int i = 0;
            count.IsInt && i <= LibraryLimits.MostBytesCompared && same.Weight < LibraryLimits.MostBytesCompared;
            i++
        )
        {
            if (i == count.Value || same == Term.False)
            {
                return Term.Ite(same, 0, Term.Ite(less, -1, 1));
            }

            (Term a, Term b) = (left.Value(i, Scalar.I8)!, right.Value(i, Scalar.I8)!);
            (same, less) = (Term.And(same, Term.Equal(a, b)), Term.Or(less, Term.And(same, Precedes(a, b))));
        }

        // Unset bytes and received data differ between ranks although nothing ranked was stored.
        bool ranked = left.IsRanked || right.IsRanked || count.IsRanked || same.IsRanked;
        return call.Approximations("the result of 'memcmp'", ranked, count).Value(Scalar.I32);
    }
}

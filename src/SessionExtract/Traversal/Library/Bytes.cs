using SessionExtract.Ir;
using SessionExtract.Terms;
using SessionExtract.Traversal.Memory;
using SessionExtract.Trees;

namespace SessionExtract.Traversal.Library;

/// <summary>The functions on plain memory.</summary>
internal static class Bytes
{
    private const int MostCompared = 256;

    public static void AddTo(LibraryModels table)
    {
        table.Add(Purity.Uniform, "memcpy memmove __builtin___memcpy_chk __builtin___memmove_chk", call =>
            Copy(call, call[0], call[1])
        );
        table.Add(Purity.Uniform, "mempcpy", call => Copy(call, call[0], call[1]) + call[2]);
        table.Add(Purity.Uniform, "bcopy", call => Copy(call, call[1], call[0]));
        table.Add(Purity.Uniform, "memset __builtin___memset_chk", call => Set(call, call[1], call[2]));
        table.Add(Purity.Uniform, "bzero explicit_bzero", call => Set(call, 0, call[1]));
        table.Add(Purity.Pure, "memcmp bcmp", Compare);
    }

    /// <summary>The order of two characters that are read as signed, as the library has it: unsigned.</summary>
    public static Term Precedes(Term a, Term b) =>
        Term.BitXor(Term.BitXor(Term.Less(a, 0), Term.Less(b, 0)), Term.Less(a, b));

    private static Term Copy(Invocation call, Term target, Term source)
    {
        call.Evaluator.Copy(target, source, call[2], call.Source.Span);
        return target;
    }

    private static Term Set(Invocation call, Term value, Term count)
    {
        Term each = Term.Wrap(value, Scalar.U8);
        Term Pattern(Term _, Scalar type) =>
            each == Term.Zero
                ? Values.Zero(type)
                : Values.FromBytes([.. Enumerable.Repeat(each, Math.Min(type.Size, sizeof(long)))], type);
        call.Evaluator.Fill(call[0], count, new Filling(Pattern, each.IsRanked), call.Source.Span);
        return call[0];
    }

    private static Term Compare(Invocation call)
    {
        call.Evaluator.Record(TouchKind.Read, call[0], call[2], call.Source.Span);
        call.Evaluator.Record(TouchKind.Read, call[1], call[2], call.Source.Span);
        (Filling left, Filling right) = (call.Evaluator.Snapshot(call[0]), call.Evaluator.Snapshot(call[1]));
        (Term same, Term less) = (Term.True, Term.False);
        for (int i = 0; call[2].IsInt && i <= MostCompared && same.Weight < MostCompared; i++)
        {
            if (i == call[2].Value || same == Term.False)
            {
                return Term.Ite(same, 0, Term.Ite(less, -1, 1));
            }

            (Term a, Term b) = (left.Value(i, Scalar.I8)!, right.Value(i, Scalar.I8)!);
            (same, less) = (Term.And(same, Term.Equal(a, b)), Term.Or(less, Term.And(same, Precedes(a, b))));
        }

        // Unset bytes and received data differ between ranks although nothing ranked was stored.
        bool ranked = left.IsRanked || right.IsRanked || call[2].IsRanked || same.IsRanked;
        return call.Approximations("the result of 'memcmp'", ranked, call[2]).Value(Scalar.I32);
    }
}

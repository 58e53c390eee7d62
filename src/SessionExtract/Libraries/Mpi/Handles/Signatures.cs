using SessionExtract.Limits;
using SessionExtract.Terms;

namespace SessionExtract.Libraries.Mpi.Handles;

/// <summary>Compares type signatures: the sequences of predefined datatypes that two messages consist of.</summary>
internal static class Signatures
{
    /// <summary>
    /// The first place where two messages certainly hold different types, within the length of the shorter.
    /// </summary>
    public static (BasicType First, BasicType Second)? Difference(Term countA, Term typeA, Term countB, Term typeB)
    {
        if (typeA == typeB || countA.Max <= 0 || countB.Max <= 0 || Layouts.Of(typeA) == Layouts.Of(typeB))
        {
            return null;
        }

        // Two periodic sequences that agree for the sum of their periods agree for ever.
        (Term periodA, Term periodB) = (
            Layouts.Size(Period(Layouts.Of(typeA))),
            Layouts.Size(Period(Layouts.Of(typeB)))
        );
        long enough = periodA.IsInt && periodB.IsInt ? periodA.Value + periodB.Value : long.MaxValue;
        using IEnumerator<TypeRun> a = Runs(countA, Layouts.Of(typeA)).GetEnumerator(),
            b = Runs(countB, Layouts.Of(typeB)).GetEnumerator();
        (long leftA, long leftB) = (0, 0);
        for (int steps = 0; steps < LibraryLimits.MostSignatureRuns && enough > 0; steps++)
        {
            if (!Refill(a, ref leftA) || !Refill(b, ref leftB))
            {
                break;
            }

            (BasicType first, BasicType second) = (a.Current.Type!, b.Current.Type!);
            if (first != second)
            {
                return first.Handle == MpiConstants.Packed || second.Handle == MpiConstants.Packed
                    ? null
                    : (first, second);
            }

            long common = Math.Min(leftA, leftB);
            (leftA, leftB, enough) = (leftA - common, leftB - common, enough - common);
        }

        return null;
    }

    /// <summary>
    /// How many predefined values lie in the first <paramref name="bytes"/> of a message; null if that is not known.
    /// </summary>
    public static long? Elements(Term type, long bytes)
    {
        if (Layouts.Size(type) is not { IsInt: true, Value: > 0 } size)
        {
            return bytes == 0 ? 0 : null;
        }

        long elements = 0;
        foreach (
            TypeRun run in Runs((bytes / size.Value) + 1, Layouts.Of(type))
                .Take(LibraryLimits.MostSignatureRuns)
                .TakeWhile(run => run.Type is not null && bytes > 0)
        )
        {
            elements += Math.Min(run.Bytes, bytes) / run.Type!.Size;
            bytes -= run.Bytes;
        }

        return bytes <= 0 ? elements : null;
    }

    private static bool Refill(IEnumerator<TypeRun> runs, ref long left)
    {
        while (left == 0 && runs.MoveNext() && runs.Current.Type is not null)
        {
            left = runs.Current.Bytes;
        }

        return left > 0;
    }

    private static Term Period(Term layout) =>
        Layouts.Parts(layout)?.Take(2).ToList() is [var only] ? Period(only.Layout) : layout;

    // A count that is not known is taken to be positive, and nothing is known after its first item.
    private static IEnumerable<TypeRun> Runs(Term count, Term layout)
    {
        Term element = Layouts.Element(layout);
        if (count.Max <= 0 || element == Term.Int(Layouts.Nothing))
        {
            yield break;
        }

        bool known = count.IsInt;
        if (element.IsInt && BasicType.Of(element.Value) is { } basic)
        {
            Term bytes = count * Layouts.Size(layout);
            known = bytes.IsInt;
            yield return new TypeRun(basic, known ? Math.Max(bytes.Value, 0) : basic.Size);
        }
        else if (Layouts.Parts(layout) is { } parts)
        {
            for (long i = 0; i < (count.IsInt ? count.Value : 1); i++)
            {
                foreach (TypeRun run in parts.SelectMany(part => Runs(part.Count, part.Layout)))
                {
                    yield return run;
                }
            }
        }
        else
        {
            known = false;
        }

        if (!known)
        {
            yield return default;
        }
    }

    // Without a type, it marks the end of what is known.
    private readonly record struct TypeRun(BasicType? Type, long Bytes);
}

using SessionExtract.Ir;
using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Libraries.Mpi.Handles;

/// <summary>
/// What has been packed into a buffer, as a term: the last run of one datatype, with its first byte, its end and the
/// runs before it. 0 says nothing.
/// </summary>
internal static class PackedRuns
{
    private const string Run = "packed";

    private static readonly Query s_differs = new(
        "packedOtherwise",
        each => Compare(each[0], each[1], each[2], each[3]),
        0,
        1
    );

    private static readonly Query s_areUnknown = new(
        "packedUnknown",
        each => each[0].Op is Op.Int or Op.Handle ? Term.Bool(each[0].IsInt) : null,
        0,
        1
    );

    /// <summary>Where a message carries them. No data lies there.</summary>
    public static Cell Cell { get; } = new(long.MinValue / 2, Scalar.I64);

    public static Term AreUnknown(Term runs) => Term.Truth(s_areUnknown[runs]);

    public static Term Append(Term runs, Term start, Term end, Term datatype)
    {
        Term element = Layouts.Element(datatype);
        Term type = element == Term.Int(Layouts.Mixed) ? Layouts.Of(datatype) : element;
        if (runs.Data is Run && runs.Args[3] == type && runs.Args[2] == start)
        {
            (runs, start) = (runs.Args[0], runs.Args[1]);
        }

        // A handle's number is the length of its chain.
        long length = runs.Data is Run ? runs.Value : 0;
        return length < LibraryLimits.MostPackedRuns
            ? Term.Handle(Run, length + 1, runs, start, end, type)
            : Term.Handle(Run, 1, 0, start, end, type);
    }

    /// <summary>The condition that some of the bytes from start to end were packed as another datatype.</summary>
    public static Term Differ(Term runs, Term start, Term end, Term datatype) =>
        Term.Truth(s_differs[runs, start, end, datatype]);

    private static Term? Compare(Term runs, Term start, Term end, Term datatype)
    {
        if (runs.Data is not Run)
        {
            return runs.IsInt ? Term.False : null;
        }

        (Term first, Term last, Term packed) = (runs.Args[1], runs.Args[2], runs.Args[3]);
        Term meets = Term.Less(Term.Greatest(start, first), Term.Least(end, last));
        Term earlier = Term.Less(start, first);

        // A later run has overwritten whatever earlier ones put behind its start.
        return Term.Or(
            meets == Term.False ? meets : Term.And(meets, TypesDiffer(packed, datatype, aligned: start == first)),
            earlier == Term.False
                ? earlier
                : Term.And(earlier, Differ(runs.Args[0], start, Term.Least(end, first), datatype))
        );
    }

    private static Term TypesDiffer(Term packed, Term wanted, bool aligned)
    {
        Term element = Layouts.Element(wanted);
        bool uniform = packed.IsInt && element.IsInt && element.Value != Layouts.Mixed;
        return Term.Bool(
            (uniform || aligned) && Signatures.Difference(1, packed, 1, uniform ? element : wanted) is not null
        );
    }
}

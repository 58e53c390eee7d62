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
    private const string Chain = "packed";

    private static readonly Query s_differs = new(
        "packedOtherwise",
        each => Compare(each[0], each[1], each[2], each[3]),
        0,
        1
    );

    private static readonly Query s_sent = new("packedUpTo", each => each[0].Data is Chain
            ? Term.Handle(
                Chain,
                each[0].Value,
                IsGap(each[0]) ? each[0].Args[0] : each[0],
                each[1],
                each[1],
                Layouts.Nothing
            )
        : each[0].IsInt ? 0
        : null);
    private static readonly Query s_received = new("packedInto", each => IsGap(each[0])
            ? each[0].With([each[0].Args[0], each[0].Args[1], each[1], Layouts.Nothing])
        : each[0].Op is Op.Int or Op.Handle ? each[0]
        : null);
    private static readonly Query s_lacks = new(
        "notReceived",
        each =>
            IsGap(each[0]) ? Meets(each[0], each[1], each[2])
            : each[0].Op is Op.Int or Op.Handle ? Term.False
            : null,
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

    /// <summary>The runs that a message of so many bytes carries. The last is a gap, which starts at its end.</summary>
    public static Term Sent(Term runs, Term bytes) => s_sent[runs, bytes];

    /// <summary>The same in a buffer with this much room, up to which the gap reaches.</summary>
    public static Term Received(Term runs, Term room) => s_received[runs, room];

    /// <summary>The condition that some of the bytes from start to end lie behind what was received.</summary>
    public static Term Lack(Term runs, Term start, Term end) => Term.Truth(s_lacks[runs, start, end]);

    public static Term Append(Term runs, Term start, Term end, Term datatype)
    {
        Term element = Layouts.Element(datatype);
        Term type = element == Term.Int(Layouts.Mixed) ? Layouts.Of(datatype) : element;
        if (runs.Data is Chain && runs.Args[3] == type && runs.Args[2] == start)
        {
            (runs, start) = (runs.Args[0], runs.Args[1]);
        }

        // A handle's number is the length of its chain.
        long length = runs.Data is Chain ? runs.Value : 0;
        return length < LibraryLimits.MostPackedRuns
            ? Term.Handle(Chain, length + 1, runs, start, end, type)
            : Term.Handle(Chain, 1, 0, start, end, type);
    }

    /// <summary>The condition that some of the bytes from start to end were packed as another datatype.</summary>
    public static Term Differ(Term runs, Term start, Term end, Term datatype) =>
        Term.Truth(s_differs[runs, start, end, datatype]);

    private static Term? Compare(Term runs, Term start, Term end, Term datatype)
    {
        if (runs.Data is not Chain)
        {
            return runs.IsInt ? Term.False : null;
        }

        (Term first, Term packed) = (runs.Args[1], runs.Args[3]);
        Term meets = IsGap(runs) ? Term.False : Meets(runs, start, end);
        Term earlier = Term.Less(start, first);

        // A later run has overwritten whatever earlier ones put behind its start.
        return Term.Or(
            meets == Term.False ? meets : Term.And(meets, TypesDiffer(packed, datatype, aligned: start == first)),
            earlier == Term.False
                ? earlier
                : Term.And(earlier, Differ(runs.Args[0], start, Term.Least(end, first), datatype))
        );
    }

    private static bool IsGap(Term runs) => runs.Data is Chain && runs.Args[3] == Term.Int(Layouts.Nothing);

    private static Term Meets(Term runs, Term start, Term end) =>
        Term.Less(Term.Greatest(start, runs.Args[1]), Term.Least(end, runs.Args[2]));

    private static Term TypesDiffer(Term packed, Term wanted, bool aligned)
    {
        Term element = Layouts.Element(wanted);
        bool uniform = packed.IsInt && element.IsInt && element.Value != Layouts.Mixed;
        return Term.Bool(
            (uniform || aligned) && Signatures.Difference(1, packed, 1, uniform ? element : wanted) is not null
        );
    }
}

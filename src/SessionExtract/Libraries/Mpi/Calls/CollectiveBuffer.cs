using SessionExtract.Ir;
using SessionExtract.Libraries.Mpi.Calls.Table;
using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Libraries.Mpi.Calls;

/// <summary>How a collective's arguments describe one of its buffers.</summary>
internal enum BufferShape
{
    /// <summary>A buffer, a count and a datatype, for one message.</summary>
    Single,

    /// <summary>The same, for one block to or from each member.</summary>
    Blocks,

    /// <summary>A buffer, an array of counts, an array of displacements and a datatype.</summary>
    Vector,

    /// <summary>As a vector, with displacements in bytes and an array of datatypes.</summary>
    General,
}

/// <summary>One buffer of a collective.</summary>
internal sealed record CollectiveBuffer(
    BufferParameters Names,
    BufferShape Shape,
    Term Base,
    Term Count,
    Term Datatype,
    Term Displacement
)
{
    public static CollectiveBuffer Read(
        MpiCall call,
        BufferParameters names,
        BufferShape shape,
        bool neighbours = false
    )
    {
        if (shape <= BufferShape.Blocks)
        {
            return new CollectiveBuffer(names, shape, call[names.Buffer], call[names.Count], call[names.Datatype], 0);
        }

        Term type = shape == BufferShape.General ? call.Element(call[names.Datatype], Term.Peer) : call[names.Datatype];
        Term step = call.Element(
            call[names.Places!],
            Term.Peer,
            neighbours && shape == BufferShape.General ? Scalar.I64 : call.CountType
        );
        Term count = call.Element(call[names.Count], Term.Peer, call.CountType);
        return new CollectiveBuffer(
            names,
            shape,
            call[names.Buffer],
            count,
            type,
            shape == BufferShape.General ? step : step * Layouts.Extent(type)
        );
    }

    public CollectiveBuffer Map(Func<Term, Term> map) =>
        this with
        {
            Base = map(Base),
            Count = map(Count),
            Datatype = map(Datatype),
            Displacement = map(Displacement),
        };

    public CollectiveBuffer For(Term peer) => Map(term => term.Replace(Term.Peer, peer));

    /// <summary>Where the block of a member starts.</summary>
    public Term Start(Term peer) =>
        Shape == BufferShape.Blocks ? peer * Count * Layouts.Extent(Datatype) : Displacement.Replace(Term.Peer, peer);

    public Message Message(Term owned) => new(Term.Ite(owned, Base + Displacement, 0), Count, Datatype);

    /// <summary>
    /// Its arrays of counts, displacements and datatypes, which MPI may read until the operation ends.
    /// </summary>
    public IEnumerable<Loan> Arrays(MpiCall call, Term used, Term blocks)
    {
        if (Shape <= BufferShape.Blocks)
        {
            return [];
        }

        blocks = Term.Ite(used, blocks, 0);
        return
        [
            .. Lend(call, Names.Count, blocks * call.CountType.Size),
            .. Lend(call, Names.Places!, blocks * call.CountType.Size),
            .. Shape == BufferShape.General ? Lend(call, Names.Datatype, blocks * sizeof(int)) : [],
        ];
    }

    /// <summary>An array that a call reads, if that may go on after it has returned.</summary>
    public static IEnumerable<Loan> Lend(MpiCall call, Parameter array, Term bytes) =>
        call.Function.Form == CallForm.Blocking || bytes == Term.Zero
            ? []
            :
            [
                new Loan(
                    new Message(Term.Ite(Term.Less(0, bytes), call[array], 0), bytes, MpiConstants.Byte),
                    Writes: false
                ),
            ];
}

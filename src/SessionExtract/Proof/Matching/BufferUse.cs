using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Proof.Matching;

/// <summary>
/// The bytes <c>Low..High-1</c> of an object that a step may use, where <paramref name="Guard"/> holds.
/// </summary>
internal sealed record BufferUse(Term Object, Term Guard, Term Low, Term High, bool Writes)
{
    public static IEnumerable<BufferUse> Of(ProofStep step) =>
        step.Node switch
        {
            Touch { Kind: TouchKind.End, Repetitions.IsEmpty: true } end => At(
                    step.Close(end.Address),
                    0,
                    [],
                    writes: true
                )
                .Select(each => each with { Guard = step.Close(end.Condition), Low = -1L << 50, High = 1L << 50 }),
            Touch touch => At(
                    step.Close(touch.Address),
                    step.Close(touch.Bytes),
                    touch.Repetitions.Select(each => new Repetition(step.Close(each.Stride), step.Close(each.Count))),
                    touch.Kind != TouchKind.Read
                )
                .Select(each => each with { Guard = Term.And(each.Guard, step.Close(touch.Condition)) }),
            Posting posting => Of(step, posting.Sent, writes: false)
                .Concat(Of(step, posting.Received, writes: true))
                .Concat(posting.Loans.SelectMany(loan => Of(step, loan.Memory, loan.Writes))),
            RemoteAccess access => Of(step, access.Sent, writes: false).Concat(Of(step, access.Received, writes: true)),
            _ => [],
        };

    public BufferUse Map(Func<Term, Term> map) => this with { Guard = map(Guard), Low = map(Low), High = map(High) };

    public Term Overlaps(BufferUse other) =>
        Algebra.All([Term.Less(Low, other.High), Term.Less(other.Low, High), Guard, other.Guard]);

    private static IEnumerable<BufferUse> Of(ProofStep step, Message? open, bool writes)
    {
        if (open?.Map(step.Close) is not { } message)
        {
            return [];
        }

        // Where a buffer holds a block for each member, all of its object counts.
        bool isOne = step.Node is Post or RemoteAccess or Collective { Kind: MpiCollective { HasOneBlock: true } };
        Term moves = step.Node is Post ? Term.Not(Term.Equal(step.Peer, MpiConstants.ProcNull)) : Term.True;
        return Of(message, isOne, writes).Select(each => each with { Guard = Term.And(each.Guard, moves) });
    }

    /// <summary>The bytes of a message in closed form; unless it is one block, all of its object.</summary>
    public static IEnumerable<BufferUse> Of(Message message, bool isOne, bool writes)
    {
        (Term low, Term high) = isOne ? Layouts.Span(message.Datatype, message.Count) : (-1L << 50, 1L << 50);
        return
            isOne
            && Layouts.Pieces(message.Datatype, message.Count) is { Count: <= ProofLimits.MostBufferPieces } pieces
            ? pieces.SelectMany(piece => At(message.Address + piece.Offset, piece.Bytes, piece.Repetitions, writes))
            : At(message.Address + low, high - low, [], writes);
    }

    private static IEnumerable<BufferUse> At(Term address, Term bytes, IEnumerable<Repetition> repetitions, bool writes)
    {
        Term guard = bytes == Term.Zero ? Term.True : Term.Less(0, bytes);
        foreach ((Term stride, Term count) in repetitions)
        {
            Term copy = Term.Variable(new Symbol(SymbolKind.Counter, "copy") { Min = 0, Max = int.MaxValue });
            (address, guard) = (address + (stride * copy), Term.And(guard, Term.Less(copy, count)));
        }

        foreach (
            (Term when, Term place) in address.Cases()
                ?? throw new NoProofException("a buffer may be one of too many objects")
        )
        {
            if (Array.Find(place.Parts, part => part.Op == Op.Address) is { } target)
            {
                yield return new BufferUse(
                    target,
                    Term.And(guard, when),
                    place - target,
                    place - target + bytes,
                    writes
                );
            }
        }
    }
}

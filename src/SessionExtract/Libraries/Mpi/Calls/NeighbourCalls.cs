using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Libraries.Mpi.Calls.Table;
using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Libraries.Mpi.Calls;

/// <summary>The neighbourhood collectives.</summary>
internal static class NeighbourCalls
{
    public static void Exchange(MpiCall call, BufferShape sends, BufferShape receives)
    {
        var party = new Membership(call, call[Arg.Comm], null);
        Term topology = call.Here(Topologies.Of(party.Comm));
        call.Reject(
            Term.Equal(Topologies.Kind(topology), MpiConstants.Undefined),
            "a communicator that has no topology"
        );
        var send = CollectiveBuffer.Read(call, BufferParameters.Send, sends, neighbours: true);
        var receive = CollectiveBuffer.Read(call, BufferParameters.Receive, receives, neighbours: true);
        Loan[] loans =
        [
            .. Check(party, topology, send, writes: false),
            .. Check(party, topology, receive, writes: true),
        ];
        if (topology.Has(Traits.Unknown) && Topologies.Kind(topology) != Term.Int((long)TopologyKind.Cartesian))
        {
            call.LeaveOpen(
                FindingCode.CollectiveMismatch,
                $"the edges of the graph are not known, so what '{call.Name}' sends along them is not compared"
            );
        }

        if (!Collectives.Defer(call))
        {
            Collectives.Post(
                party,
                Flow.None,
                send.Message(Term.False),
                receive.Message(Term.False),
                0,
                null,
                loans,
                topology
            );
            Term type = receives == BufferShape.General ? MpiConstants.Byte : receive.Datatype;
            Deliveries.Fill(
                call,
                Arg.ReceiveBuffer,
                new Message(receive.Base, Deliveries.Endless >> 8, type),
                Deliveries.Unknown(call)
            );
            Packing.Forget(call, receive.Base);
        }
    }

    // Checks one buffer, and gives the memory that the call uses of it.
    private static List<Loan> Check(Membership party, Term topology, CollectiveBuffer side, bool writes)
    {
        MpiCall call = party.Call;
        Term degree = Topologies.Degree(topology, party.Rank, writes);
        if (side.Shape <= BufferShape.Blocks)
        {
            // A neighbour that is MPI_PROC_NULL has its block too.
            Term blocks = side.Shape == BufferShape.Blocks ? degree : Term.Less(0, degree);
            Parameters.Count(call, side.Count);
            Buffers.Check(
                call,
                side.Names.Buffer,
                side.Count * blocks,
                Parameters.Datatype(call, side.Datatype),
                writes
            );
            if (side.Shape == BufferShape.Single || degree.Max > LibraryLimits.MostNeighbours)
            {
                return [new Loan(new Message(side.Base, side.Count * blocks, side.Datatype), writes)];
            }
        }
        else
        {
            Parameters.Array(call, side.Names.Count, degree, call.CountType.Size);
            Parameters.Array(call, side.Names.Places!, degree, call.CountType.Size);
        }

        List<Loan> loans = [.. side.Arrays(call, Term.True, degree)];
        if (degree.Max > LibraryLimits.MostNeighbours)
        {
            call.LeaveOpen(
                FindingCode.BufferOverflow,
                $"the blocks of '{call.Name}' are too many, or their number is not known"
            );
            return loans;
        }

        for (int i = 0; i < degree.Max; i++)
        {
            Term moves = Term.And(Term.Less(i, degree), Topologies.HasNeighbour(topology, party.Rank, i));
            CollectiveBuffer block = side.For(i);
            if (side.Shape > BufferShape.Blocks)
            {
                call.If(moves, () =>
                {
                    Parameters.Count(call, call.Here(block.Count));
                    Buffers.Check(
                        call,
                        side.Names.Buffer,
                        block.Count,
                        Parameters.Datatype(call, call.Here(block.Datatype)),
                        writes,
                        block.Displacement
                    );
                });
            }

            loans.Add(
                new Loan(
                    new Message(
                        Term.Ite(moves, side.Base + side.Start(i), 0),
                        Term.Ite(moves, block.Count, 0),
                        block.Datatype
                    ),
                    writes
                )
            );
        }

        return loans;
    }
}

using SessionExtract.Checks.Rules;
using SessionExtract.Engine.Scripts;
using SessionExtract.Engine.States;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Engine.Running;

/// <summary>Turns a node into an operation of one rank: whom it names, its data and its request.</summary>
internal sealed class OperationStarter(
    CurrentRun run,
    FaultLog faults,
    UnknownResults unknowns,
    AccessOrder order,
    BufferWatch buffers
)
{
    // Works out whom an operation names.
    public Operation? Address(RankState process, Line line, Term request, Term handle, Term peer, Term tag)
    {
        if (
            run.Choose(handle, process) is not { } chosen
            || run.Number(peer, process) is not { } number
            || run.Choose(tag, process) is not { } label
            || run.Choose(request, process) is not { } name
            || faults.CommunicatorOf(chosen, process, line.Leaf) is not { } communicator
        )
        {
            return null;
        }

        bool special =
            number.Value == Reserved.NoPeer
            || (number.Value == Reserved.AnySource && line.Node is not Trees.Post { IsSend: true });
        if (!special && (number.Value < 0 || number.Value >= communicator.PeerCount))
        {
            faults.Report(InvalidRankRule.Named(line.Leaf, process.Rank, number.Value, communicator.Name), process);
            return null;
        }

        return new Operation(line, process.Rank, process.Clock, name, chosen, communicator)
        {
            Other = special ? Operation.Anyone : communicator.PeerToWorld((int)number.Value),
            Peer = number,
            Tag = label,
        };
    }

    // Gives an operation its data and its request.
    public Operation Register(RankState process, Operation operation, bool owns)
    {
        var node = (Posting)operation.Node;
        bool counts =
            run.Sampling is not null || node.Outputs.Length > 0 || node is Collective { AssumesSameSite: true };
        operation = operation with
        {
            Knowledge = order.KnowledgeOf(process),
            Sent = run.Value(node.Sent, process),
            Received = run.Value(node.Received, process),
            Loans = node.Loans.IsEmpty
                ? []
                : [.. node.Loans.Select(loan => loan with { Memory = run.Value(loan.Memory, process)! })],
            Payload =
                node.Payload.Count == 0 ? [] : [.. node.Payload.Values.Select(value => run.Value(value, process))],
            Counters =
                counts && operation.Line.Loop is { } loop
                    ? [.. loop.Nest.Select(each => process.Variables[each.Counter.Id]!)]
                    : [],
        };
        if (node.Outputs.Length > 0)
        {
            operation = operation with
            {
                Placeholders =
                [
                    .. node.Outputs.Select(output =>
                        Term.Apply(unknowns.SymbolOf(operation, output), operation.Handle)
                    ),
                ],
            };
            foreach ((Output output, Term placeholder) in node.Outputs.Zip(operation.Placeholders))
            {
                process.Variables = process.Variables.With(output.Variable.Id, placeholder);
            }
        }

        if (process.Requests[operation.Handle.Id] is { } lost)
        {
            Leaf start = lost.Operation.Node;
            faults.Report(
                run.Rules.IsPersistent(operation.Handle)
                    ? CallOrderRule.StartedTwice(start, process.Rank)
                    : RequestLeakRule.Overwritten(start, process.Rank),
                process
            );
        }

        if (owns)
        {
            buffers.CheckBuffers(process, operation);
            order.Use(process, node, operation.Sent, TouchKind.Read);
            order.Use(process, node, operation.Received, TouchKind.Write);
            if (!node.IsBlocking)
            {
                process.Buffers = process.Buffers.With(operation);
            }
        }

        process.Requests = process.Requests.With(operation.Handle.Id, new Request(operation));
        process.Clock++;
        return operation;
    }
}

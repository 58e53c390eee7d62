namespace SessionExtract.Pabble.Skeletons;

/// <summary>Writes the MPI calls of one message or collective.</summary>
internal sealed class SkeletonCalls(
    Protocol protocol,
    SkeletonNames names,
    SkeletonResources resources,
    IndexSolver solver,
    CodeWriter code
)
{
    private const string World = "MPI_COMM_WORLD";

    /// <summary>
    /// Receiving first lets a shift ripple along without any buffering. Only a message to oneself needs more.
    /// </summary>
    public void WriteShift(MessageStatement message, RoleReference receivers, RoleReference source, IndexScope scope)
    {
        bool toItself = !solver.Never(
            scope.Inside(message.From),
            solver.Among(protocol, Bound(message.From), message.To)
        );
        string Arguments(bool sends, RoleReference own, RoleReference peer)
        {
            Arith? OwnIndex(string name) =>
                own.Subscripts.Select(range => range.Binder).ToList().IndexOf(name) is >= 0 and var axis
                    ? names.OwnIndex(own.Name, axis)
                    : null;
            string rank = names.Rank(peer.Map(index => index.Substitute(OwnIndex)));
            return $"{resources.Buffer(message.Payload, Use(sends))}, {resources.Count(message)}, "
                + $"{resources.Datatype(message.Payload)}, {rank}, {resources.Tag(message.Label)}, {World}";
        }

        string[] send =
        [
            .. Mark("fill", message, sends: true),
            $"MPI_Send({Arguments(sends: true, message.From, message.To)});",
        ];
        string receive = Arguments(sends: false, receivers, source);
        string[] use = Mark("use", message, sends: false);
        if (!toItself)
        {
            When(names.IsAmong(receivers), [$"MPI_Recv({receive}, MPI_STATUS_IGNORE);", .. use]);
            When(names.IsAmong(message.From), send);
            return;
        }

        string request = names.Fresh("pending");
        code.Line($"MPI_Request {request} = MPI_REQUEST_NULL;");
        When(names.IsAmong(receivers), [$"MPI_Irecv({receive}, &{request});"]);
        When(names.IsAmong(message.From), send);
        When(names.IsAmong(receivers), [$"MPI_Wait(&{request}, MPI_STATUS_IGNORE);", .. use]);
    }

    public void WriteCollective(MessageStatement message, StatedCollective collective, IndexScope scope)
    {
        if (collective.Root is null && message.From.Name != message.To.Name)
        {
            throw protocol.Error(
                message.Position,
                "no MPI collective goes from one group to another: use a group that holds both"
            );
        }

        string communicator = collective.Team.IsAll ? World : Communicator(message, collective, scope);
        string root =
            collective.Root is null ? ""
            : collective.Team.IsAll ? $"{names.Rank(collective.Root)}, "
            : $"{resources.RankIn(communicator, names.Rank(collective.Root))}, ";

        // A collective that carries nothing still needs buffers that differ.
        if (message.Payload.Length == 0)
        {
            message = message with { Payload = "int", Length = 0 };
        }

        List<string> buffers = [];
        string call = $"MPI_{collective.Function}({DataArguments(message, collective, buffers)}{root}{communicator});";
        When(
            collective.Team.IsAll ? "1" : $"{communicator} != MPI_COMM_NULL",
            buffers.Count == 0 ? [call] : [$"// COMPUTE: fill {buffers[0]}.", call, $"// COMPUTE: use {buffers[^1]}."]
        );
    }

    private static string Use(bool sends) => sends ? "sent" : "received";

    private static RoleReference Bound(RoleReference sender) =>
        RoleReference.At(
            sender.Name,
            sender.Subscripts.Select(range => range.Binder is null ? range.Low : new Arith.Name(range.Binder))
        );

    /// <summary>The arguments before the root and the communicator, each followed by a comma.</summary>
    private string DataArguments(MessageStatement message, StatedCollective collective, List<string> buffers)
    {
        string payload = message.Payload;
        string Buffer(bool sends, bool forEveryone = false)
        {
            buffers.Add(
                resources.Buffer(payload, collective.Function == "Bcast" ? "broadcast" : Use(sends), forEveryone)
            );
            return buffers[^1];
        }

        string Type() => resources.Datatype(payload);
        string Operator() => resources.Operator(collective.Operator, message);
        string Ones() => resources.Table("one_each", "int", "1");
        string Even(bool sends, bool forEveryone = false) =>
            $"{Buffer(sends, forEveryone)}, {resources.Count(message)}, {Type()}, ";
        string One(bool sends) => $"{Buffer(sends)}, 1, {Type()}, ";
        string Varying(bool sends) =>
            $"{Buffer(sends, forEveryone: true)}, {Ones()}, {resources.Table("displacements", "int", "peer")}, "
            + $"{Type()}, ";
        string Offsets() =>
            resources.Table(
                $"bytes_before_{Spelling.Identifier(payload)}",
                "int",
                $"peer * (int)sizeof *{buffers[^1]}"
            );
        string Typed(bool sends) =>
            $"{Buffer(sends, forEveryone: true)}, {Ones()}, "
            + $"{Offsets()}, "
            + $"{resources.Table($"each_{Spelling.Identifier(payload)}", "MPI_Datatype", Type())}, ";

        return collective.Function switch
        {
            "Barrier" => "",
            "Bcast" => Even(sends: false),
            "Scatter" => Even(sends: true, forEveryone: true) + Even(sends: false),
            "Scatterv" => Varying(sends: true) + One(sends: false),
            "Gather" or "Allgather" => Even(sends: true) + Even(sends: false, forEveryone: true),
            "Gatherv" or "Allgatherv" => One(sends: true) + Varying(sends: false),
            "Alltoall" => Even(sends: true, forEveryone: true) + Even(sends: false, forEveryone: true),
            "Alltoallv" => Varying(sends: true) + Varying(sends: false),
            "Alltoallw" => Typed(sends: true) + Typed(sends: false),
            "Reduce_scatter" =>
                $"{Buffer(sends: true, forEveryone: true)}, {Buffer(sends: false)}, {Ones()}, {Type()}, {Operator()}, ",
            _ => $"{Buffer(sends: true, forEveryone: collective.Function == "Reduce_scatter_block")}, "
                + $"{Even(sends: false)}{Operator()}, ",
        };
    }

    // MPI wants the root inside the communicator, so one that may be outside the group joins it.
    private string Communicator(MessageStatement message, StatedCollective collective, IndexScope scope)
    {
        RoleReference team = collective.Team;
        if (collective.Root is not { } root || solver.Always(scope, solver.Among(protocol, root, team)))
        {
            return resources.Communicator(team.Name, names.IsAmong(team));
        }

        return root.Names().All(IndexScope.Of(protocol).Has)
            ? resources.Communicator($"{team.Name} and {root}", $"({names.IsAmong(team)}) || {names.IsAmong(root)}")
            : throw protocol.Error(
                message.Position,
                $"the root '{root}' changes in a loop, so it must belong to '{team.Name}'"
            );
    }

    private string[] Mark(string verb, MessageStatement message, bool sends) =>
        message.Payload.Length == 0 ? [] : [$"// COMPUTE: {verb} {resources.Buffer(message.Payload, Use(sends))}."];

    private void When(string condition, string[] lines)
    {
        if (condition == "1")
        {
            code.Lines(string.Join('\n', lines));
            return;
        }

        code.Lines($"if ({condition}) {{\n    {string.Join("\n    ", lines)}\n}}");
    }
}

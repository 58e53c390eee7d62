using static SessionExtract.Tests.Differential.Data.Values;

namespace SessionExtract.Tests.Differential.Data;

/// <summary>Parts of programs that move a computed number of elements.</summary>
internal static class CountParts
{
    public const string Ignore = "MPI_STATUS_IGNORE";

    /// <summary>All ranks know the count.</summary>
    public static void Regular(Draft draft, Element type)
    {
        Amount count = draft.SharedCount();
        Amount all = count.Times(draft.Size);
        string root = draft.Root();
        string call = draft.Dice.Pick("", "", "", "Allreduce", "Reduce", "Gather", "Scatter", "Allgather", "Alltoall");
        Element other = call.EndsWith("educe", StringComparison.Ordinal) ? type : draft.Like(type);
        string sent = call is "Scatter" or "Alltoall" ? draft.Buffer(type, all, count) : draft.Buffer(type, count);
        string got = call is "Gather" or "Allgather" or "Alltoall"
            ? draft.Buffer(other, all, count)
            : draft.Buffer(other, count);
        if (call == "")
        {
            Move(draft, new(sent, $"{count}", type), new(got, draft.Count(count), other));
            return;
        }

        string amounts = call is "Allreduce" or "Reduce"
            ? $"{got}, {draft.Count(count, $"{count} * sizeof({type.C})")}, {type.Mpi}, MPI_MAX"
            : $"{count}, {type.Mpi}, {got}, {draft.Count(count, all)}, {other.Mpi}";
        draft.Write($"MPI_{call}({sent}, {amounts}, {(call[0] == 'A' ? "" : $"{root}, ")}{World});");
    }

    /// <summary>Each rank tells one rank how much it sends, or that rank finds out.</summary>
    public static void Announced(Draft draft, Element type)
    {
        Amount mine = draft.OwnCount();
        string sent = draft.Buffer(type, mine);
        string root = draft.Root();
        int way = draft.Dice.Below(mine.Most is null ? 2 : 3);
        string source = draft.Dice.OneIn(4) ? "MPI_ANY_SOURCE" : "peer";

        // A rank that has gone on to a later part must not meet this wildcard.
        int tag = 10 + draft.Places;
        void Receive()
        {
            Element other = draft.Like(type);
            Amount length = draft.Let("len", $"{mine.Most ?? 0}", mine.Most);
            draft.Write($"MPI_Status status;\nif (peer == {root})\n    continue;");
            if (way == 0)
            {
                draft.Write($"MPI_Recv(&{length}, 1, MPI_INT, {source}, {tag}, {World}, &status);");
            }
            else if (way == 1)
            {
                draft.Write($"MPI_Probe({source}, {tag + 100}, {World}, &status);");
                draft.Write($"MPI_Get_count(&status, {type.Mpi}, &{length});");
            }

            string from = way == 2 || source == "peer" ? source : "status.MPI_SOURCE";
            string got = draft.Buffer(other, length, mine);
            draft.Write(
                $"MPI_Recv({got}, {draft.Count(length, mine)}, {other.Mpi}, {from}, {tag + 100}, {World}, {Ignore});"
            );
        }

        draft.Block($"if (rank == {root})", () => draft.Block("for (int peer = 0; peer < size; peer++)", Receive));
        draft.Block("else", () =>
        {
            if (way == 0)
            {
                draft.Write($"MPI_Send(&{mine}, 1, MPI_INT, {root}, {tag}, {World});");
            }

            draft.Write($"MPI_Send({sent}, {draft.Count(mine)}, {type.Mpi}, {root}, {tag + 100}, {World});");
        });
        if (source != "peer")
        {
            draft.Write($"MPI_Barrier({World});");
        }
    }

    /// <summary>A collective with an array of counts, which are gathered or are the shares of a block.</summary>
    public static void Irregular(Draft draft, Element type)
    {
        string call = draft.Dice.Pick("Gatherv", "Scatterv", "Allgatherv");
        string root = draft.Root();
        string counts = draft.Room(Element.Int, draft.Size);
        Amount mine;
        Amount? whole = null;
        if (draft.Dice.OneIn(2))
        {
            mine = draft.OwnCount();
            draft.Write(
                call == "Allgatherv" || draft.Dice.OneIn(3)
                    ? $"MPI_Allgather(&{mine}, 1, MPI_INT, {counts}, 1, MPI_INT, {World});"
                    : $"MPI_Gather(&{mine}, 1, MPI_INT, {counts}, 1, MPI_INT, {root}, {World});"
            );
        }
        else
        {
            whole = draft.SharedCount();
            string share = draft.Dice.Pick(
                $"{whole} / size + (@ < {whole} % size)",
                $"(@ + 1) * {whole} / size - @ * {whole} / size",
                $"{whole} / size + (@ == size - 1 ? {whole} % size : 0)"
            );
            draft.Write($"for (int p = 0; p < size; p++)\n    {counts}[p] = {share.Replace("@", "p")};");
            string own = draft.Dice.Pick(share.Replace("@", "rank"), $"{counts}[rank]");
            mine = draft.Let("mine", draft.Slip("a remainder is forgotten", own, $"{whole} / size"), whole.Most);
        }

        (string offsets, Amount total) = Offsets(draft, counts);
        Element other = draft.Like(type);
        string all = draft.Buffer(other, (draft.Dice.OneIn(2) ? whole : null) ?? total.Plus(1), $"({mine} * size)");
        string piece = $"{draft.Buffer(type, mine.Plus(whole is null ? 0 : 1))}, {draft.Count(mine)}, {type.Mpi}";
        string pieces = $"{all}, {counts}, {offsets}, {other.Mpi}";
        draft.Write(
            call switch
            {
                "Gatherv" => $"MPI_Gatherv({piece}, {pieces}, {root}, {World});",
                "Scatterv" => $"MPI_Scatterv({pieces}, {piece}, {root}, {World});",
                _ => $"MPI_Allgatherv({piece}, {pieces}, {World});",
            }
        );
    }

    public static void Exchanged(Draft draft, Element type)
    {
        string sends = draft.Room(Element.Int, draft.Size);
        string receives = draft.Room(Element.Int, draft.Size);
        string each = draft.Dice.Pick("rand() % 4 + 1", "rank + 1", "(n + p) % 3 + 1", "2 * p + rank + 1");
        draft.Write($"for (int p = 0; p < size; p++)\n    {sends}[p] = {each};");
        draft.Write(
            draft.Slip(
                "counts are not exchanged",
                $"MPI_Alltoall({sends}, 1, MPI_INT, {receives}, 1, MPI_INT, {World});",
                $"memcpy({receives}, {sends}, size * sizeof(int));",
                $"MPI_Allgather({sends}, 1, MPI_INT, {receives}, 1, MPI_INT, {World});"
            )
        );
        (string from, Amount sent) = Offsets(draft, sends);
        (string to, Amount got) = Offsets(draft, receives);
        draft.Write(
            $"MPI_Alltoallv({draft.Buffer(type, sent)}, {sends}, {from}, {type.Mpi}, {draft.Buffer(type, got, sent)}, "
                + $"{receives}, {draft.Slip("the wrong offsets", to, from)}, {type.Mpi}, {World});"
        );
    }

    public static void Text(Draft draft, Element _)
    {
        (string text, string reply) = (draft.Name("text"), draft.Name("reply"));
        string word = draft.Dice.Pick("hello from", "rank", "result of worker");
        string number = draft.Dice.Pick("rank", "rank * 5", "n", "rand() % 200");
        string room = draft.Slip("a text outgrows its receive", 40, word.Length + 2, word.Length + 3);
        draft.Write($"char {text}[40], {reply}[{room}];\nsprintf({text}, \"{word} %d\", {number});");
        var chars = new Element("char", "MPI_CHAR");
        string length = draft.Slip(
            "a text is sent with the length of another",
            $"sizeof {reply}",
            $"strlen({text}) + 1"
        );
        Move(draft, new(text, $"strlen({text}) + 1", chars), new(reply, length, chars));
    }

    /// <summary>Messages between ranks, in some pattern.</summary>
    public static void Move(Draft draft, End sent, End got)
    {
        string root = draft.Root();
        string send = $"MPI_Send({sent}, @, 1, {World});";
        string receive = $"MPI_Recv({got}, @, 1, {World}, {Ignore});";
        if (draft.Dice.OneIn(4))
        {
            string put = draft.Function(
                "void",
                "put",
                "const void *data, int count, MPI_Datatype type, int to",
                $"MPI_Send(data, count, type, to, 1, {World});"
            );
            send = $"{put}({sent}, @);";
        }

        string Star(string atRoot, string elsewhere) =>
            $"if (rank == {root}) {{\n    for (int p = 0; p < size; p++)\n        if (p != rank)\n"
            + $"            {atRoot.Replace("@", "p")}\n}} else\n    {elsewhere.Replace("@", root)}";
        draft.Write(
            draft.Dice.Pick(
                Star(send, receive),
                Star(receive, send),
                $"if (rank > 0)\n    {receive.Replace("@", "rank - 1")}\n"
                    + $"if (rank < size - 1)\n    {send.Replace("@", "rank + 1")}",
                $"MPI_Sendrecv({sent}, (rank + 1) % size, 1, {got}, (rank + size - 1) % size, 1, {World}, {Ignore});"
            )
        );
    }

    private static (string Offsets, Amount Total) Offsets(Draft draft, string counts)
    {
        string offsets = draft.Room(Element.Int, draft.Size);
        Amount total = draft.Let("total", "0", null);
        if (draft.Dice.OneIn(2))
        {
            string[] steps = [$"{offsets}[p] = {total};", $"{total} += {counts}[p];"];
            string order = string.Join(
                "\n    ",
                draft.Slips("offsets are summed too early") ? [steps[1], steps[0]] : steps
            );
            draft.Write($"for (int p = 0; p < size; p++) {{\n    {order}\n}}");
        }
        else
        {
            string before = draft.Slip("offsets follow the wrong count", "p - 1", "p");
            draft.Write($"{offsets}[0] = 0;\nfor (int p = 1; p < size; p++)");
            draft.Write($"    {offsets}[p] = {offsets}[p - 1] + {counts}[{before}];");
            draft.Write($"for (int p = 0; p < size; p++)\n    {total} += {counts}[p];");
        }

        return (offsets, total);
    }
}

internal sealed record End(string Buffer, string Count, Element Type)
{
    public override string ToString() => $"{Buffer}, {Count}, {Type.Mpi}";
}

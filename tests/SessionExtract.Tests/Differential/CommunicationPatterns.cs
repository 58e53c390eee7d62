namespace SessionExtract.Tests.Differential;

/// <summary>
/// Generates one collective or one exchange of messages, which is right unless an expression in it slips.
/// </summary>
/// <param name="looks">
/// For what shows in a protocol but does not change who meets whom: datatypes, and the names of tags.
/// </param>
internal sealed class CommunicationPatterns(Dice dice, Dice looks, RankExpressions expressions, bool allowsWildcards)
{
    private string Me => expressions.Team.Rank;

    private string Np => expressions.Team.Size;

    private string Comm => expressions.Team.Communicator;

    public string Collective(int? kind = null) =>
        (kind ?? dice.Below(10)) switch
        {
            0 => $"u = v & 3; MPI_Bcast(&u, 1, MPI_INT, {expressions.Root()}, {Comm});",
            1 => $"{{ struct {{ int a; char b; int c; }} s = {{v, 1, {Me}}}; "
                + $"MPI_Bcast(&s, sizeof s, MPI_BYTE, {expressions.Root()}, {Comm}); u = {Slip("s.c", "v")}; }}",
            2 => $"MPI_Allreduce(&v, &w, 1, MPI_INT, {dice.Pick("MPI_MAX", "MPI_MIN", "MPI_SUM")}, {Comm}); u = w & 3;",
            3 => $"MPI_Reduce(&v, &w, 1, MPI_INT, MPI_SUM, {expressions.Root()}, {Comm}); u = {Slip("u", "w & 3")};",
            4 => $"{{ int *all = calloc({Np}, sizeof(int)); MPI_Allgather(&v, 1, MPI_INT, all, 1, MPI_INT, {Comm}); "
                + $"u = all[{Slip($"{Np} - 1", Me)}] & 3; free(all); }}",
            5 => $"{{ int *all = calloc({Np}, sizeof(int)); MPI_Gather(&v, 1, MPI_INT, all, 1, MPI_INT, 0, {Comm}); "
                + $"MPI_Scatter(all, 1, MPI_INT, &v, 1, MPI_INT, {Slip("0")}, {Comm}); free(all); }}",
            6 => $"MPI_Scan(&v, &w, 1, MPI_INT, MPI_MAX, {Comm}); v = w;",
            7 => $"MPI_Bcast(&w, 1, MPI_INT, {Slip("0")}, {Comm});",
            _ => $"MPI_Barrier({Slip(Comm, expressions.Team.Outer?.Communicator ?? Comm)});",
        };

    public string Exchange()
    {
        string data = looks.Pick("INT", "INT", "INT32", "BYTES");
        string tag = dice.Pick(looks.Pick("0", "EVEN"), looks.Pick("1", "ODD"), expressions.Uniform());
        string Send(string peer) => $"SEND({data}, {Slip(peer)}, {Slip(tag)}, {Comm});";
        string Receive(string peer) => $"RECV({data}, {Slip(peer)}, {(dice.OneIn(8) ? "MPI_ANY_TAG" : tag)}, {Comm});";
        string distance = dice.Pick("1", "1", "2", expressions.Uniform());
        (string right, string left) = dice.OneIn(3)
            ? ($"({Me} == {Np} - 1 ? 0 : {Me} + 1)", $"({Me} ? {Me} - 1 : {Np} - 1)")
            : ($"({Me} + {distance}) % {Np}", $"({Me} + {Np} - {distance} % {Np}) % {Np}");
        return dice.Below(allowsWildcards ? 20 : 16) switch
        {
            0 => $"SHIFT({data}, {Slip(right)}, {left}, {tag}, {Comm}); v = w;",
            1 => $"SHIFT({data}, {Me} < {Np} - 1 ? {Me} + 1 : MPI_PROC_NULL, {Me} > {Slip("0")} ? {Me} - 1 : "
                + $"MPI_PROC_NULL, {tag}, {Comm});",
            2 => $"if ({Me} > 0) {Receive($"{Me} - 1")} if ({Me} < {Slip(Np)} - 1) {Send($"{Me} + 1")}",
            3 => $"if ({Np} > 1) {{ if ({Me} {dice.Pick("% 2", "> 0")}) {{ {Receive(left)} {Send(right)} }} "
                + $"else {{ {Send(right)} {Receive(left)} }} }}",
            4 => $"if ({Me} == 0) for (int p = 1; p < {Slip(Np)}; p++) {Receive("p")} else {Send("0")}",
            5 => $"{{ int root = {expressions.Root()}; if ({Me} == root) {{ for (int p = 0; p < {Np}; p++) "
                + $"if (p != root) {Send("p")} }} "
                + $"else {{ {Receive("root")} v = w; }} u = v & 3; }}",
            6 => $"{{ MPI_Request r[2]; IRECV({data}, &w, {Slip(left)}, {tag}, {Comm}, &r[0]); "
                + $"ISEND({data}, {right}, {tag}, {Comm}, &r[1]); "
                + $"{(dice.OneIn(3) ? Collective(8) : "")} "
                + $"MPI_Waitall({Slip("2", "1")}, r, MPI_STATUSES_IGNORE); }}",
            7 => "{ MPI_Request r[4]; int k = 0, in[2]; "
                + $"if ({Me} > 0) {{ IRECV({data}, in, {Me} - 1, EVEN, {Comm}, &r[k++]); "
                + $"ISEND({data}, {Me} - 1, ODD, {Comm}, &r[k++]); }} "
                + $"if ({Me} + 1 < {Slip(Np)}) {{ IRECV({data}, in + 1, {Me} + 1, {Slip("1")}, {Comm}, r + k++); "
                + $"ISEND({data}, {Me} + 1, EVEN, {Comm}, r + k++); }} "
                + dice.Pick("MPI_Waitall(k, r, MPI_STATUSES_IGNORE); }", "while (k--) MPI_Wait(&r[k], &status); }"),
            8 => $"{{ MPI_Request *r = malloc({Np} * sizeof *r); int *in = malloc({Np} * sizeof(int)); "
                + $"for (int p = 0; p < {Np}; p++) IRECV({data}, in + p, p, {tag}, {Comm}, &r[p]); "
                + $"for (int p = 0; p < {Slip(Np)}; p++) {Send(dice.Pick("p", $"({Me} + p) % {Np}"))} "
                + $"MPI_Waitall({Np}, r, MPI_STATUSES_IGNORE); free(r); free(in); }}",
            9 => $"for (int b = 1; b < {Np}; b *= 2) if (({Me} ^ b) < {Slip(Np)}) "
                + $"SHIFT({data}, {Me} ^ b, {Me} ^ b, {tag}, {Comm});",
            10 => $"for (int b = 1; b < {Slip(Np)}; b <<= 1) {{ if ({Me} & b) {{ {Send($"{Me} - b")} break; }} "
                + $"if ({Me} + b < {Np}) {Receive($"{Me} + b")} }}",
            11 => $"if ({Me} % 2) {{ {Receive($"{Me} - 1")} {Send($"{Me} - 1")} }} "
                + $"else if ({Me} + 1 < {Slip(Np)}) {{ {Send($"{Me} + 1")} {Receive($"{Me} + 1")} }}",
            12 => $"if ({Np} > 1 && {Me} == 0) for (int n = 0; n <= (v & 3); n++) {Send("1")} "
                + $"else if ({Me} == 1) {{ {Receive("0")} for (int n = {Slip("w")} & 3; n > 0; n--) {Receive("0")} }}",
            13 => $"v = {right}; SHIFT({data}, {right}, {left}, {tag}, {Comm}); "
                + $"SHIFT({data}, {Slip("w")}, {Me}, {tag}, {Comm});",
            14 => $"{{ int peers[2] = {{{left}, {right}}}; for (int d = 0; d < 2; d++) "
                + $"SHIFT({data}, peers[d], peers[{Slip("1 - d", "d")}], d, {Comm}); }}",
            15 => $"if ({Me} < {Np} / 2) {Send($"{Np} - 1 - {Me}")} else if ({Me} >= {Slip($"({Np} + 1) / 2")}) "
                + $"{Receive($"{Np} - 1 - {Me}")}",
            16 or 17 =>
                $"if ({Me} == 0) for (int p = 1; p < {Slip(Np)}; p++) RECV({data}, MPI_ANY_SOURCE, {tag}, {Comm}); "
                    + $"else {Send("0")} {(dice.OneIn(2) ? Collective(8) : "")}",
            18 => $"if ({Me} == 0) for (int p = 1; p < {Np}; p++) {{ RECV({data}, MPI_ANY_SOURCE, {tag}, {Comm}); "
                + $"{Send(Slip("status.MPI_SOURCE", "p"))} }} "
                + $"else {{ {Send("0")} {Receive("0")} }}",
            _ => $"{{ MPI_Request r[2]; int k; IRECV({data}, &w, {Slip(left, "MPI_ANY_SOURCE")}, {tag}, {Comm}, r); "
                + $"ISEND({data}, {Slip(right)}, {tag}, {Comm}, r + 1); "
                + "MPI_Waitany(2, r, &k, &status); MPI_Wait(&r[1 - k], &status); }",
        };
    }

    private string Slip(string right, string? wrong = null) => expressions.Slip(right, wrong);
}

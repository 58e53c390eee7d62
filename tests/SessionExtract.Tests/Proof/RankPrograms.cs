namespace SessionExtract.Tests.Proof;

/// <summary>
/// Seeded programs of guards, shifts, rings and loops over ranks. Half of them get a fault planted: one number or
/// comparison is changed, which may break the program at every N, at some, or at none.
/// </summary>
internal sealed class RankPrograms(int seed)
{
    private readonly Random _random = new(seed);
    private int _places;
    private int _planted = -1;

    public static string Of(int seed)
    {
        // The first pass counts the places where a fault could go.
        var first = new RankPrograms(seed);
        string clean = first.Write();
        return seed % 2 == 0 || first._places == 0
            ? clean
            : new RankPrograms(seed) { _planted = seed / 2 % first._places }.Write();
    }

    public static string Send(string peer, string tag) => $"MPI_Send(&out, 1, MPI_INT, {peer}, {tag}, MPI_COMM_WORLD);";

    private string Write() =>
        Programs.Around(
            $"""
            int out = 0, in = 0, more[2], verbose = argc > 1, steps = argc > 2 ? atoi(argv[2]) : 2;
            MPI_Request requests[2];
            {Pick("", "", "", $"if (size {Pick("< 3", "% 2", "> 20")}) MPI_Abort(MPI_COMM_WORLD, 1);")}
            {Block(0)}
            """
        );

    public int Below(int count) => _random.Next(count);

    public string Pick(params string[] options) => options[_random.Next(options.Length)];

    public string Or(string right, string wrong) => _places++ == _planted ? wrong : right;

    public string Receive(string peer, string tag) =>
        $"MPI_Recv(&in, {Or("1", "0")}, {Or("MPI_INT", "MPI_UNSIGNED")}, {peer}, {Or(tag, tag + " + 1")}, "
        + "MPI_COMM_WORLD, MPI_STATUS_IGNORE);";

    private string Block(int depth) =>
        string.Join('\n', Enumerable.Range(0, _random.Next(1, 4 - depth)).Select(_ => Statement(depth)));

    private string Statement(int depth) =>
        _random.Next(3) == 0
            ? $"{{\n{Pattern(depth)}\n}}"
            : _random.Next(depth < 2 ? 13 : 10) switch
            {
                0 => Shift(),
                1 => Ring(),
                2 => Fan(),
                3 => Pair(),
                4 => Partners(),
                5 => Collective(),
                6 => Gather(),
                7 => Everyone(),
                8 => Halo(),
                9 => Pick(Shift(), Tree()),
                10 => "if "
                    + $"({Pick("verbose", "size > 4", "size % 3 == 0", "size < 12", "size != 7")}"
                    + $"{Or("", " && rank != 2")}"
                    + $") {{\n{Block(depth + 1)}\n}}",
                _ => $"for (int t{depth} = 0; t{depth} < {Pick("2", "3", "steps")}{Or("", " + (rank == 1)")}; "
                    + $"t{depth}++) {{\n{Block(depth + 1)}\n}}",
            };

    private string Pattern(int depth) =>
        _random.Next(depth == 0 ? 8 : 7) switch
        {
            < 5 => new AlgorithmPatterns(this).One(),
            < 7 => new LayoutPatterns(this).One(),
            _ => new FarmPatterns(this).One(),
        };

    private string Shift()
    {
        (string by, string tag) = (Pick("1", "1", "2", "3"), Pick("0", "1"));
        (string up, string down, string below, string above) = (
            $"rank + {by}",
            $"rank - {by}",
            $"rank + {by} {Or("<", "<=")} size",
            $"rank {Or(">=", ">")} {by}"
        );
        (string send, string receive) =
            _random.Next(2) == 0
                ? ($"if ({below}) {Send(up, tag)}", $"if ({above}) {Receive(down, tag)}")
                : ($"if ({above}) {Send(down, tag)}", $"if ({below}) {Receive(up, tag)}");
        return Pick($"{send}\n{receive}", $"{receive}\n{send}");
    }

    private string Ring()
    {
        (string next, string last) = (
            Pick("(rank + 1) % size", "rank == size - 1 ? 0 : rank + 1"),
            Or("(rank + size - 1) % size", "(rank + 1) % size")
        );
        (string send, string receive) = (Send(next, "0"), Receive(last, "0"));
        return _random.Next(3) switch
        {
            0 => $"if ({Or(Pick("rank == 0", "rank % 2 == 0", "rank == size - 1", "rank < size / 2"), "rank == 5")})"
                + $" {{ {send} {receive} }} else {{ {receive} {send} }}",
            1 => $"MPI_Sendrecv(&out, 1, MPI_INT, {next}, 0, &in, 1, MPI_INT, {last}, 0, MPI_COMM_WORLD, "
                + "MPI_STATUS_IGNORE);",
            _ => $"MPI_Irecv(&in, 1, MPI_INT, {last}, 0, MPI_COMM_WORLD, requests); {Or("", "in = 1;")} {send}"
                + $" {Or("MPI_Wait(requests, MPI_STATUS_IGNORE);", "")}",
        };
    }

    private string Fan()
    {
        string tag = Pick("0", "2");
        string loop = Pick(
            $"for (int w = {Or("1", "2")}; w < size; w++)",
            $"for (int w = size - 1; w > 0; w -= {Or("1", "2")})",
            $"for (int w = 1; w < size{Or("", " && w < 35")}; w++)"
        );
        return _random.Next(3) switch
        {
            0 => $"if (rank == 0) {{ {loop} {Send("w", tag)} }} else {Receive("0", tag)}",
            1 => $"if (rank != 0) {Send("0", tag)} else {loop} {Receive("w", tag)}",
            _ => $"if (rank == 0) {{ {loop} {{ {Send("w", tag)} {Receive("w", tag)} }} }}"
                + $" else {{ {Or($"{Receive("0", tag)} {Send("0", tag)}", $"{Send("0", tag)} {Receive("0", tag)}")} }}",
        };
    }

    private string Pair()
    {
        (string from, string to) = (Pick("0", "1", "3", "size / 3"), Pick("size - 1", "2", "size / 2"));
        string both = Pick("", $"{from} != {to} && size > 3 && ");
        return $"if ({both}rank == {from}) {Send(to, "0")}\nif ({both}rank == {Or(to, "5")}) {Receive(from, "0")}";
    }

    private string Partners() =>
        _random.Next(3) switch
        {
            0 => $"if ((rank ^ 1) < size{Or("", " + 1")}) {{ if (rank % 2) {Send("rank ^ 1", "0")} else "
                + $"{Receive("rank ^ 1", "0")} }}",
            1 => $"if (rank < size / 2) {Send("size - 1 - rank", "0")} else if "
                + $"(rank >= {Or("size - size / 2", "size / 2")}) {Receive("size - 1 - rank", "0")}",
            _ => $"if (rank % 3) {Send("rank - rank % 3", "0")} else for "
                + $"(int m = 1; m < 3{Or(" && rank + m < size", "")}; m++) {Receive("rank + m", "0")}",
        };

    private string Collective()
    {
        string Call(int kind) =>
            kind switch
            {
                0 => "MPI_Barrier(MPI_COMM_WORLD);",
                1 => $"MPI_Bcast(more, {Or("1", "1 + (rank > 8)")}, MPI_INT, {Or("0", "rank / 30")}, MPI_COMM_WORLD);",
                _ => $"MPI_Reduce(&out, &in, 1, MPI_INT, {Or("MPI_SUM", "rank == 3 ? MPI_MAX : MPI_SUM")}, size - 1, "
                    + "MPI_COMM_WORLD);",
            };

        int kind = _random.Next(3);
        return _random.Next(2) == 0
            ? Call(kind)
            : $"if (rank {Pick("== 0", "% 2", "< size / 2")}) {Call(kind)} else "
                + $"{Or("", "if (rank != 6) ")}{Call(kind)}";
    }

    private string Gather()
    {
        // Without the barrier a later message may be taken instead, which matters only if it has this tag.
        string tag = Pick("0", "5");
        return $"if (rank == 0) {{ for (int w = 1; w < size{Or("", " - 1")}; w++) {Receive("MPI_ANY_SOURCE", tag)} }} "
            + $"else {Send("0", tag)}\n"
            + Or("MPI_Barrier(MPI_COMM_WORLD);", "");
    }

    private string Everyone() =>
        _random.Next(2) == 0
            ? $"for (int d = 1; d < size; d++) MPI_Sendrecv(&out, 1, MPI_INT, (rank + d) % size, 0,"
                + $" &in, 1, MPI_INT, (rank {Or("- d + size", "+ d")}) % size, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);"
            : "for (int p = 0; p < size; p++) if (p == rank) { for (int q = 0; q < size; q++) "
                + $"if (q != {Or("rank", "0")}) {Send("q", "0")} }} else {Receive("p", "0")}";

    private string Halo() =>
        $"""
            MPI_Irecv(&more[0], 1, MPI_INT, rank > 0 ? rank - 1 : MPI_PROC_NULL, 0, MPI_COMM_WORLD, &requests[0]);
            MPI_Irecv(&more[{Or(
                "1",
                "0"
            )}], 1, MPI_INT, rank < size - 1 ? rank + 1 : MPI_PROC_NULL, 0, MPI_COMM_WORLD, &requests[1]);
            {Send("rank < size - 1 ? rank + 1 : MPI_PROC_NULL", "0")}
            {Send($"rank > {Or("0", "1")} ? rank - 1 : MPI_PROC_NULL", "0")}
            MPI_Waitall({Or("2", "1")}, requests, MPI_STATUSES_IGNORE);
            """;

    private string Tree() =>
        $$"""
            for (int s = 1; s < size; s *= 2) {
                if (rank & s) { {{Send("rank - s", "3")}} {{Or("break;", "")}} }
                else if (rank + s {{Or("< size", "< size - 1")}}) {{Receive("rank + s", "3")}}
            }
            """;
}

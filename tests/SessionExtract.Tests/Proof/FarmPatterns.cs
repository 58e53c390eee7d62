namespace SessionExtract.Tests.Proof;

/// <summary>
/// Task farms: who speaks first, how a task and its result travel, how the hub counts, and how workers are stopped.
/// </summary>
internal sealed class FarmPatterns(RankPrograms program)
{
    private const string Sender = "status.MPI_SOURCE";

    private readonly bool _stopsByTag = program.Below(2) == 0;
    private readonly bool _answersTwice = program.Below(4) == 0;

    private string Goes => _stopsByTag ? "status.MPI_TAG != 22" : "in >= 0";

    private string Answer =>
        RankPrograms.Send("0", "20") + (_answersTwice ? RankPrograms.Send("0", Or("23", "23 + (rank == 34)")) : "");

    private string Take => Get("MPI_ANY_SOURCE", "20") + (_answersTwice ? program.Receive(Sender, "23") : "");

    public string One()
    {
        (string hub, string worker) = program.Below(5) switch
        {
            4 => (Server(), Client()),
            0 => (OnRequest(), $"do {{ {Answer} {Get("0", "MPI_ANY_TAG")} }} while ({Goes});"),
            1 => (StopsAtTheEnd(), Worker()),
            _ => (StopsEach(), Worker()),
        };
        string late = $"if (rank == 33) {RankPrograms.Send("0", "20")} if (rank == 0 && size > 33) {Get("33", "20")}";
        return $$"""
            int tasks = {{program.Pick("2", "3", "size / 12")}}, next = 0, busy = 0;
            int stop = {{Or("-1", "size == 37 ? 0 : -1")}};
            MPI_Status status;
            if (rank == 0) { {{hub}} } else { {{worker}} }
            {{Or("MPI_Barrier(MPI_COMM_WORLD);", late)}}
            """;
    }

    private static string Get(string peer, string tag) =>
        $"MPI_Recv(&in, 1, MPI_INT, {peer}, {tag}, MPI_COMM_WORLD, &status);";

    private static string Give(string peer) =>
        $"{{ MPI_Send(&next, 1, MPI_INT, {peer}, 21, MPI_COMM_WORLD); next++; busy++; }}";

    private string Or(string right, string wrong) => program.Or(right, wrong);

    private string Stop(string peer) =>
        $"MPI_Send(&stop, 1, MPI_INT, {peer}, {(_stopsByTag ? 22 : 21)}, MPI_COMM_WORLD);";

    private string Worker() =>
        Or("", "if (rank != 35) ")
        + program.Pick(
            $"for (;;) {{ {Get("0", "MPI_ANY_TAG")} if (!({Goes})) break; {Answer} }}",
            $"{{ {Get("0", "MPI_ANY_TAG")} while ({Goes}) {{ {Answer} {Get("0", "MPI_ANY_TAG")} }} }}"
        );

    private string Server() =>
        $"for (int left = size - 1; left > 0;) {{ {Get("MPI_ANY_SOURCE", "20")} "
        + $"if (in) {RankPrograms.Send(Sender, "21")} else left -= {Or("1", "1 + (size == 3)")}; }}";

    private string Client() =>
        $"out = 1; for (int k = 0; k < rank % 3 - 1; k++) {{ {RankPrograms.Send("0", "20")} {Get("0", "21")} }} "
        + $"out = {Or("0", "rank == 3")}; {RankPrograms.Send("0", "20")}";

    private string OnRequest() =>
        program.Below(2) == 0
            ? $"for (int k = 0; k < tasks + size - {Or("1", "1 - (size == 33)")}; k++) {{ {Take} if "
                + $"(k < {Or("tasks", "tasks + (size > 35)")}) {Give(Sender)} else {Stop(Sender)} }}"
            : $"for (int left = {Or("size - 1", "size < 36 ? size - 1 : 34")}; left > 0;) {{ {Take} if (next < tasks) "
                + $"{Give(Sender)} else {{ {Stop(Or(Sender, "left"))} left--; }} }}";

    private string StopsEach() =>
        $$"""
            for (int w = 1; w < size; w++) if (next < tasks) {{Give("w")}} else {{Or("", "if (w != 34) ")}}{{Stop("w")}}
            {{program.Pick(
                $"while (busy > {Or("0", "(size == 36)")})",
                $"for (int k = 0; k < {Or("tasks", "3")} && size > 1; k++)"
            )}} {
                {{Take}} busy--;
                if (next < tasks) {{Give(Or(Sender, "1"))}} else {{Stop(Sender)}}
            }
            """;

    private string StopsAtTheEnd() =>
        $$"""
            for (int w = 1; w < size && next < tasks; w++) {{Give(Or("w", "size < 35 ? w : 1"))}}
            while (busy > 0) { {{Take}} busy--; if (next < tasks) {{Give(Sender)}} }
            for (int w = 1; w < {{Or("size", "size && w < 38")}}; w++) {{Stop("w")}}
            """;
}

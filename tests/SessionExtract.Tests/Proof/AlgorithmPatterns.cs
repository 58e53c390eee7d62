namespace SessionExtract.Tests.Proof;

/// <summary>
/// The patterns that need more than formulas of the rank: loop variables, received values, polls, windows and split
/// communicators. Many of the faults show only at some N.
/// </summary>
internal sealed class AlgorithmPatterns(RankPrograms program)
{
    private const string World = "MPI_COMM_WORLD";
    private const string Ignore = "MPI_STATUS_IGNORE";
    private const string Next = "(rank + 1) % size";
    private const string Last = "(rank + size - 1) % size";

    public string One()
    {
        Func<string>[] patterns =
        [
            Fold,
            Shares,
            CountFirst,
            Probe,
            Poll,
            WaitAny,
            DoubleBuffer,
            OneAhead,
            Cyclic,
            Service,
            Sentinel,
            Buffered,
            Fences,
            Locks,
            Split,
            Binomial,
            Doubling,
        ];
        return patterns[program.Below(patterns.Length)]();
    }

    private static string Send(string peer, string tag = "0") => RankPrograms.Send(peer, tag);

    private static string Put(string data, string count, string peer, string tag = "0") =>
        $"MPI_Send({data}, {count}, MPI_INT, {peer}, {tag}, {World});";

    private static string Get(string data, string count, string peer, string tag = "0", string status = Ignore) =>
        $"MPI_Recv({data}, {count}, MPI_INT, {peer}, {tag}, {World}, {status});";

    private static string Post(string data, string peer, string tag, string request) =>
        $"MPI_Irecv({data}, 1, MPI_INT, {peer}, {tag}, {World}, {request});";

    private string Or(string right, string wrong) => program.Or(right, wrong);

    private string Pick(params string[] options) => program.Pick(options);

    private string Receive(string peer, string tag = "0") => program.Receive(peer, tag);

    private string Fold() =>
        $$"""
            for (int n = size; n > 1{{Pick("", " && rank < n")}}; n = {{Or("(n + 1) / 2", "n / 2 + (n == 35)")}}) {
                int half = (n + 1) / 2;
                if (rank >= half && rank < n) {{Send("rank - half")}}
                else if (rank {{Or("+ half < n", "< half")}}) {{Receive("rank + half")}}
            }
            """;

    private string Shares() =>
        $$"""
            int all[70] = {0}, base = 70 / size, spare = 70 % size, at = base + (spare > 0);
            if (rank == 0) for (int w = 1; w < size; w++) {
                int share = base + (w {{Or("<", "<=")}} spare);
                {{Put("all + at", "share", "w")}}
                at += share{{Or("", " + (w == 33)")}};
            } else {{Get("all", $"base + (rank < {Or("spare", "spare - 1")})", "0")}}
            """;

    private string CountFirst() =>
        $$"""
            int data[8] = {0}, n = {{Pick("rank % 3", "2", "size % 4")}}{{Or("", " + 9 * (rank == 34)")}}, m = 0;
            if (rank > 0) { {{Get("&m", "1", "rank - 1")}} {{Get("data", Or("m", "m - (size == 36)"), "rank - 1")}} }
            if (rank + 1 < size) { {{Put("&n", "1", "rank + 1")}} {{Put("data", "n", "rank + 1")}} }
            for (int i = 0; i < m; i++) {{Send("rank - 1", "4")}}
            if (rank + 1 < size) for (int i = 0; i < {{Or("n", "n + (rank == 33)")}}; i++) {{Receive("rank + 1", "4")}}
            """;

    private string Probe()
    {
        string source = Pick("w", "MPI_ANY_SOURCE");
        string probe = Pick(
            $"MPI_Probe({source}, 6, {World}, &status);",
            $"do MPI_Iprobe({source}, 6, {World}, &n, &status); while (!n);"
        );
        return $$"""
            int data[4] = {0}, n;
            MPI_Status status;
            if (rank == 0) for (int w = 1; w < size; w++) {
                {{probe}}
                MPI_Get_count(&status, MPI_INT, &n);
                {{Get("data", Or("n", "n - (size > 34)"), "status.MPI_SOURCE", "6")}}
            } else {
                int mine[6] = {0};
                {{Put("mine", Or("2", "2 + 3 * (rank == 35)"), "0", Or("6", "6 + (rank == 36)"))}}
            }
            MPI_Barrier({{World}});
            """;
    }

    private string Poll()
    {
        string test = $"MPI_Test(requests, &done, {Ignore});";
        string wait = Pick(
            $"while (!done) {test}",
            $"do {test} while (!done);",
            $"{test} if (!done{Or("", " && rank != 33")}) MPI_Wait(requests, {Ignore});"
        );
        return $"int done = 0; {Post("&in", Last, "0", "requests")}\n"
            + Or($"{Send(Next)} {wait}", $"if (size != 37) {Send(Next)} {wait} if (size == 37) {Send(Next)}");
    }

    private string WaitAny() =>
        $$"""
            int which;
            {{Post("more", Last, "0", "requests")}} {{Post("more + 1", Next, "1", "requests + 1")}}
            {{Send(Next)}} {{Send(Last, "1")}}
            for (int k = 0; k < {{Or("2", "2 - (rank == 34)")}}; k++) {
                MPI_Waitany(2, requests, &which, {{Ignore}});
                if (size > 33) more[{{Or("which", "1 - which")}}] = 0;
            }
            """;

    private string DoubleBuffer() =>
        $$"""
            int *now = &out, *then = &in;
            for (int s = 1; s < size && s < 4; s++) {
                {{Post("then", Last, "0", "requests")}}
                MPI_Isend(now, 1, MPI_INT, {{Next}}, 0, {{World}}, requests + 1);
                MPI_Waitall(2, requests, MPI_STATUSES_IGNORE);
                int *old = now;
                now = then;
                {{Or("", "if (size != 35)")}} then = old;
            }
            """;

    private string OneAhead() =>
        $$"""
            int rounds = size % 5 + 1;
            MPI_Request ahead;
            {{Post("&in", Last, "7", "&ahead")}}
            for (int s = 0; s < rounds; s++) {
                {{Send(Next, "7")}}
                MPI_Wait(&ahead, {{Ignore}});
                if (s + 1 < {{Or("rounds", "4")}}) {{Post("&in", Last, "7", "&ahead")}}
            }
            """;

    private string Cyclic() =>
        $$"""
            if (size > 1 && rank == 0) for (int y = 0; y < 37; y++) {{Receive(
                Pick("y % (size - 1) + 1", "MPI_ANY_SOURCE"),
                "8"
            )}}
            if (rank > 0) for (int y = rank - 1; y < {{Or("37", "36 + (size < 34)")}}; y += {{Or(
                "size - 1",
                "size - 1 + (size == 5)"
            )}}) {{Send("0", "8")}}
            MPI_Barrier({{World}});
            """;

    private string Service() =>
        $$"""
            MPI_Status status;
            if (rank == 0) for (int w = 1; w < size; w++) {
                {{Get("&in", "1", "MPI_ANY_SOURCE", "9", "&status")}}
                {{Receive("status.MPI_SOURCE", "10")}}
            } else {
                {{Send("0", "9")}}
                {{Or("", $"if (rank == 2) {Receive("1")}")}}
                {{Send("0", "10")}}
                {{Or("", $"if (rank == 1 && size > 2) {Send("2")}")}}
            }
            {{Or($"MPI_Barrier({World});", "")}}
            """;

    private string Sentinel() =>
        $$"""
            MPI_Status status;
            if (rank == 0 && size > 1) {
                for (int i = 0; i < size % 3 + 1; i++) {{Send("1", "1")}}
                {{Send("1", Or("2", "2 - (size == 34)"))}}
            } else if (rank > 0) do {
                {{Get("&in", "1", "rank - 1", "MPI_ANY_TAG", "&status")}}
                if (rank + 1 < size) {{Send("rank + 1", Or("status.MPI_TAG", "rank == 35 ? 2 : status.MPI_TAG"))}}
            } while (status.MPI_TAG != 2);
            """;

    private string Buffered()
    {
        const string Detach = "MPI_Buffer_detach(&place, &room);";
        return $$"""
            static char space[400];
            void *place;
            int room;
            MPI_Buffer_attach(space, 400);
            {{Or("", $"if (size == 36) {Send(Next)} else")}} MPI_Bsend(&out, 1, MPI_INT, {{Next}}, 0, {{World}});
            {{Or($"{Receive(Last)} {Detach}", $"{Detach} {Receive(Last)}")}}
            """;
    }

    private static string Window(string body) =>
        $$"""
            int cells[36] = {0};
            MPI_Win window;
            MPI_Win_create(cells, sizeof cells, sizeof(int), MPI_INFO_NULL, {{World}}, &window);
            {{body}}
            MPI_Win_free(&window);
            """;

    private string Fences() =>
        Window(
            $$"""
            MPI_Win_fence(0, window);
            MPI_Put(&out, 1, MPI_INT, {{Or(Next, $"rank == 33 ? 1 : {Next}")}}, {{Or(
                "1",
                "rank"
            )}}, 1, MPI_INT, window);
            cells[{{Or("0", "size > 34")}}] = 1;
            MPI_Win_fence(0, window);
            cells[1] = 2;
            """
        );

    private string Locks() =>
        Window(
            $$"""
            MPI_Win_lock({{Or(
                "MPI_LOCK_EXCLUSIVE",
                "size == 35 ? MPI_LOCK_SHARED : MPI_LOCK_EXCLUSIVE"
            )}}, 0, 0, window);
            MPI_Put(&out, 1, MPI_INT, 0, 0, 1, MPI_INT, window);
            {{Or("", $"if (size > 33) MPI_Barrier({World});")}}
            MPI_Win_unlock(0, window);
            {{Or("", "if (size < 34)")}} MPI_Barrier({{World}});
            cells[0] = 1;
            """
        );

    private string Split() =>
        $$"""
            MPI_Comm part;
            int chosen = {{Pick("rank % 3 == 0", "rank > 0", "rank % 4 < 2", "1")}};
            MPI_Comm_split({{World}}, chosen ? {{Pick(
                "0",
                "rank / 4",
                "rank % 2",
                "rank / 2 % 3"
            )}} : MPI_UNDEFINED, {{Pick("rank", "-rank")}}, &part);
            if (chosen) {
                {{Or("", "if (rank != 33)")}} MPI_Bcast(more, 1, MPI_INT, {{Or("0", "1")}}, part);
                MPI_Comm_free(&part);
            }
            """;

    private string Binomial() =>
        $$"""
            int mask = 1;
            for (; mask < size; mask <<= 1) if (rank & mask) { {{Receive("rank - mask")}} break; }
            for (mask >>= 1; mask > {{Or("0", "(rank == 32)")}}; mask >>= 1) if (rank + mask < {{Or(
                "size",
                "size - (size == 37)"
            )}}) {{Send("rank + mask")}}
            """;

    private string Doubling() =>
        $$"""
            int low = 1;
            while (low * 2 <= {{Or("size", "size + 1")}}) low *= 2;
            if (rank >= low) {{Send("rank - low")}} else if (rank + low < size) {{Receive("rank + low")}}
            if (rank < low) for (int mask = 1; mask < {{Or("low", "size")}}; mask <<= 1)
                MPI_Sendrecv(&out, 1, MPI_INT, rank ^ mask, 1, &in, 1, MPI_INT, rank ^ mask, 1, {{World}}, {{Ignore}});
            """;
}

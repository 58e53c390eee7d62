namespace SessionExtract.Tests.Proof;

/// <summary>
/// The patterns that rest on a layout of all ranks: grids, powers of two, graphs, and shares that are summed.
/// </summary>
internal sealed class LayoutPatterns(RankPrograms program)
{
    private const string World = "MPI_COMM_WORLD";

    public string One()
    {
        Func<string>[] patterns =
        [
            Diagonal,
            Factored,
            Halving,
            Graph,
            Prefix,
            Displacements,
            WaitAnyOfAll,
            TokenFromRoot,
            TreeFromRoot,
            TwoSets,
            // Simulating every shape of a box is dear, so it comes less often.
            () => program.Below(3) == 0 ? GivenBox() : RootedGrid(),
        ];
        return patterns[program.Below(patterns.Length)]();
    }

    private static string Swap(string to, string from, string comm = World) =>
        $"MPI_Sendrecv(&out, 1, MPI_INT, {to}, 1, &in, 1, MPI_INT, {from}, 1, {comm}, MPI_STATUS_IGNORE);";

    private string Or(string right, string wrong) => program.Or(right, wrong);

    private string Diagonal() =>
        $$"""
            int dims[2] = {0, 0}, wraps[2] = {1, {{Or("1", "size != 35")}}}, at[2], to, from;
            MPI_Comm grid;
            MPI_Dims_create(size, 2, dims);
            MPI_Cart_create({{World}}, 2, dims, wraps, 0, &grid);
            MPI_Cart_coords(grid, rank, 2, at);
            int ahead[2] = {at[0] + {{program.Pick(
                "0",
                "1"
            )}}, at[1] + 1}, behind[2] = {2 * at[0] - ahead[0], at[1] {{Or("-", "+")}} 1};
            MPI_Cart_rank(grid, ahead, &to);
            MPI_Cart_rank(grid, behind, &from);
            {{Swap("to", "from", "grid")}}
            MPI_Comm_free(&grid);
            """;

    private string Factored() =>
        $$"""
            int width = 1;
            for (int f = 2; f * f <= size; f++) if (size % f == {{Or("0", "(size == 37)")}}) width = f;
            if (rank % width > 0) {{program.Receive("rank - 1", "0")}}
            if (rank % width < width - 1) {{RankPrograms.Send("rank + 1", "0")}}
            """;

    private string Halving()
    {
        string loop = program.Pick(
            $"for (int mask = 1; mask < size{Or("", " + (size == 32)")}; mask++)",
            $"double log2(double), pow(double, double); int bits = (int)log2(size{Or("", " + 32")}); "
                + "for (int b = 0, mask; b < bits && (mask = (int)pow(2, b)); b++)",
            $"for (int mask = size / 2; mask > {Or("0", "(rank == 17)")}; mask /= 2)",
            $"int bits = 0; for (unsigned t = size - {Or("1", "(size != 32)")}; t; t >>= 1) bits++; "
                + "for (int b = bits - 1, mask; b >= 0 && (mask = 1 << b); b--)"
        );
        return $"if ({Or("(size & (size - 1)) == 0", "size % 2 == 0")}) {{ {loop} "
            + $"{Swap("rank ^ mask", "rank ^ mask")} }}";
    }

    private string Graph() =>
        $$"""
            int from = (rank + size - 1) % size, to = {{Or("(rank + 1) % size", "rank == 34 ? 0 : (rank + 1) % size")}};
            MPI_Comm ring;
            MPI_Dist_graph_create_adjacent({{World}}, 1, &from, MPI_UNWEIGHTED,
                1, &to, MPI_UNWEIGHTED, MPI_INFO_NULL, 0, &ring);
            MPI_Comm_free(&ring);
            """;

    private string Prefix() =>
        $$"""
            int low = 1;
            while (low < size) low *= 2;
            if (low > size) low /= 2;
            MPI_Comm part;
            MPI_Comm_split({{World}}, rank >= low ? 0 : {{Or("1", "1 + (rank == 5 && size == 35)")}}, rank, &part);
            if (rank < low) {
                if (rank + 1 < {{Or("low", "size")}}) MPI_Send(&out, 1, MPI_INT, rank + 1, 0, part);
                if (rank > 0) MPI_Recv(&in, 1, MPI_INT, rank - 1, 0, part, MPI_STATUS_IGNORE);
            }
            MPI_Comm_free(&part);
            """;

    private string Displacements()
    {
        string count = Or("counts[p - 1]", "counts[p - 1] - (p == 35)");
        string places = program.Pick(
            $"for (int p = 0, at = 0; p < size; p++) {{ places[p] = at; at += counts[p]{Or("", " + (p == 33)")}; }}",
            $"places[0] = 0; for (int p = 1; p < size; p++) places[p] = places[p - 1] + {count};",
            $"for (int p = 0; p < size; p++) places[p] = p ? places[p - 1] + {count} : 0;"
        );
        return $$"""
            int own[3] = {0}, n = {{program.Pick("1 + (rank < 5)", "1 + rank % 3", "2")}}, total = 0;
            int *counts = malloc(size * sizeof(int)), *places = malloc(size * sizeof(int));
            MPI_Allgather(&n, 1, MPI_INT, counts, 1, MPI_INT, {{World}});
            {{places}}
            for (int p = {{Or("0", "size == 36")}}; p < size; p++) total += counts[p];
            int *all = malloc((total{{Or("", " - (size > 37)")}}) * sizeof(int));
            MPI_Allgatherv(own, n, MPI_INT, all, counts, places, MPI_INT, {{World}});
            """;
    }

    private string WaitAnyOfAll() =>
        $$"""
            if (rank == 0) {
                int *got = malloc(size * sizeof(int)), which;
                MPI_Request *all = malloc(size * sizeof *all);
                for (int p = 1; p < size; p++) MPI_Irecv(got + {{Or(
                "p",
                "p % 34"
            )}} - 1, 1, MPI_INT, p, 11, {{World}}, all + p - 1);
                for (int p = {{Or("1", "1 + (size == 5)")}}; p < size; p++) {
                    MPI_Waitany(size - 1, all, &which, MPI_STATUS_IGNORE);
                    out += got[{{Or("which", "size == 6 ? 0 : which")}}];
                }
            } else {{Or("", "if (rank != 4) ")}}{{RankPrograms.Send("0", "11")}}
            """;

    private string TreeFromRoot() =>
        $$"""
            int root = {{program.Pick("size / 3", "size - 1", "5 % size")}}, far = (rank - root + size) % size;
            if (far > 0) {{program.Receive($"((far - 1) / 2 + {Or("root", "root % 11")}) % size", "0")}}
            if (2 * far + 1 < size) {{RankPrograms.Send("(2 * far + 1 + root) % size", "0")}}
            if (2 * far + 2 < {{Or("size", "size - (size == 35)")}}) {{RankPrograms.Send(
                "(rank + far + 2) % size",
                "0"
            )}}
            MPI_Bcast(more, {{Or("1", "1 + (far == 33)")}}, MPI_INT, root, {{World}});
            """;

    private string GivenBox()
    {
        string[] axes = ["x", "y", "z"];
        string axis = program.Pick(axes);
        string Peer(string step) =>
            string.Join(
                " + ",
                axes.Zip(["", "nx * ", "nx * ny * "], (each, stride) =>
                    $"{stride}((c{each} + n{each}{(each == axis ? step : "")}) % n{each})"
                )
            );
        return $$"""
            if (argc < 6) MPI_Abort({{World}}, 1);
            int nx = atoi(argv[3]), ny = atoi(argv[4]), nz = atoi(argv[5]);
            if (nx < 1 || ny < 1 || nz < 1 || nx > 6 || ny > 3 || nx * ny * nz != size) MPI_Abort({{World}}, 1);
            int cx = rank % nx, cy = rank / nx % ny, cz = rank / {{Or("nx / ny", "nx / ny % 17")}};
            MPI_Sendrecv(&out, 1, MPI_INT, {{Peer(" + 1")}}, {{Or("0", "rank == 34")}}, &in, 1, MPI_INT,
                {{Peer(Or(" - 1", " + 1"))}}, 0, {{World}}, MPI_STATUS_IGNORE);
            """;
    }

    private string TwoSets() =>
        $$"""
            MPI_Request sets[2][2];
            int got[2][2], which;
            for (int set = 0; set < 2; set++) for (int way = 0; way < 2; way++)
                MPI_Recv_init(&got[set][{{Or("way", "way && size != 33")}}], 1, MPI_INT,
                    (rank + size - 1) % size, 30 + way, {{World}}, &sets[set][way]);
            for (int k = 0; k < steps; k++) {
                for (int way = 0; way < 2; way++) MPI_Start(&sets[k % 2][way]);
                {{RankPrograms.Send("(rank + 1) % size", "31")}} {{RankPrograms.Send("(rank + 1) % size", "30")}}
                for (int way = 0; way < {{Or("2", "2 - (rank == 9)")}}; way++)
                    MPI_Waitany(2, sets[{{Or("k % 2", "k % 2 && size < 35")}}], &which, MPI_STATUS_IGNORE);
            }
            for (int set = 0; set < 2; set++) for (int way = 0; way < 2; way++) MPI_Request_free(&sets[set][way]);
            """;

    private string RootedGrid() =>
        $$"""
            double sqrt(double);
            int side = (int)sqrt(size), x = rank % side, y = rank / side;
            if (y < side{{Or("", " + (size == 37)")}} && x + 1 < side) {{RankPrograms.Send("rank + 1", "0")}}
            if (y < side && x > {{Or("0", "(side == 6)")}}) {{program.Receive("rank - 1", "0")}}
            """;

    private string TokenFromRoot() =>
        $$"""
            int root = {{program.Pick("size / 2", "7 % size")}};
            if (rank != root{{Or("", " || size == 34")}}) {{program.Receive("(rank + size - 1) % size", "0")}}
            if ((rank + 1) % size != {{Or("root", "root % 17")}}) {{RankPrograms.Send("(rank + 1) % size", "0")}}
            """;
}

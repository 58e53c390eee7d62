using static SessionExtract.Tests.Differential.Data.CountParts;
using static SessionExtract.Tests.Differential.Data.Values;

namespace SessionExtract.Tests.Differential.Data;

/// <summary>Parts of programs with rows of pointers, work near pending buffers, and files.</summary>
internal static class MemoryParts
{
    public const string Race = "ranks race for a file";

    public static void Rows(Draft draft, Element type)
    {
        Amount rows = draft.Dice.OneIn(2) ? draft.Constant(4) : draft.Let("rows", "n % 3 + 2", 4);
        Amount columns = draft.SharedCount();
        bool isWhole = draft.Dice.OneIn(3);
        bool isJoined = isWhole ? !draft.Slips("rows that lie apart are sent as one") : draft.Dice.OneIn(3);
        string matrix = Matrix(draft, type, rows, columns, isJoined);
        string Row(string index) => draft.Dice.Pick($"{matrix}[{index}]", $"&{matrix}[{index}][0]");
        if (isWhole)
        {
            string start = draft.Slip("the pointers are sent for the rows", Row("0"), $"{matrix}[1]");
            draft.Write(
                $"MPI_Bcast({start}, {draft.Count(rows.Times(columns))}, {type.Mpi}, {draft.Root()}, {World});"
            );
        }
        else if (draft.Dice.OneIn(2))
        {
            string count = draft.Count(columns, rows, rows.Times(columns));
            draft.Write($"for (int r = 0; r < {rows}; r++)");
            draft.Write(
                $"    MPI_Bcast({Row("r")}, {count}, {type.Mpi}, {draft.Dice.Pick("0", "r % size")}, {World});"
            );
        }
        else
        {
            string last = draft.Slip(
                "a row is received into a shifted place",
                Row($"{rows} - 1"),
                $"{matrix}[{rows} - 1] + 1"
            );
            Move(draft, new(Row("0"), draft.Count(columns, rows), type), new(last, $"{columns}", type));
        }
    }

    /// <summary>The two outer rows of a grid are received while the inner ones are worked on.</summary>
    public static void Halo(Draft draft, Element type)
    {
        Amount rows = draft.Dice.OneIn(2) ? draft.Constant(6).Plus(1) : draft.Let("rows", "n % 4 + 3", 6);
        Amount columns = draft.SharedCount();
        string grid = Matrix(draft, type, rows.Plus(2), columns, draft.Dice.OneIn(2));
        string requests = draft.Name("requests");
        (string up, string down) = (draft.Name("up"), draft.Name("down"));
        draft.Write(
            draft.Dice.Pick(
                $"int {up} = (rank + size - 1) % size, {down} = (rank + 1) % size;",
                $"int {up} = rank > 0 ? rank - 1 : MPI_PROC_NULL, {down} = rank < size - 1 ? rank + 1 : MPI_PROC_NULL;"
            )
        );
        string Post(string call, object row, string peer, int tag, int slot) =>
            $"MPI_{call}({grid}[{row}], {columns}, {type.Mpi}, {peer}, {tag}, {World}, &{requests}[{slot}]);";
        draft.Write($"MPI_Request {requests}[4];");
        draft.Write(Post("Irecv", 0, up, 2, 0));
        draft.Write(Post("Irecv", draft.Slip("a halo is an inner row", $"{rows} + 1", rows), down, 3, 1));
        draft.Write(Post("Isend", 1, up, 3, 2));
        draft.Write(Post("Isend", rows, down, 2, 3));
        string first = draft.Slip("a sweep starts early", 2, 1);
        string test = draft.Slip("a sweep ends late", "<", "<=");
        string cell = $"{grid}[r][c]";
        string work = draft.Dice.Pick(
            $"{cell} = ({grid}[r - 1][c] + {grid}[r + 1][c]) / 2;",
            $"if ({cell} < 1)\n            {cell} = 1;",
            $"if ((r + c) % 2 == rank % 2)\n            {cell} += {grid}[r - 1][c];"
        );
        draft.Write(
            $"for (int r = {first}; r {test} {rows}; r++)\n    for (int c = 0; c < {columns}; c++)\n        {work}"
        );
        draft.Write($"MPI_Waitall(4, {requests}, MPI_STATUSES_IGNORE);");
    }

    /// <summary>An array has a stretch that is sent, one that is free and one that is received into.</summary>
    public static void Pending(Draft draft, Element type)
    {
        Amount count = draft.SharedCount();
        Amount gap = draft.Dice.OneIn(2) ? draft.Constant() : draft.Input;
        string array = draft.Room(type, count.Plus(gap).Plus(count));
        bool isSentFirst = draft.Dice.OneIn(2);
        Amount end = draft.Let("end", $"{count} + {gap}", null);
        (string sent, string got) = isSentFirst ? (array, $"{array} + {end}") : ($"&{array}[{end}]", array);
        if (draft.Dice.OneIn(3))
        {
            got = draft.Slip("two buffers are one", draft.Room(type, count), sent);
        }

        string requests = draft.Name("requests");
        draft.Write($"MPI_Request {requests}[2] = {{MPI_REQUEST_NULL, MPI_REQUEST_NULL}};");
        string amount = $"{count}, {type.Mpi}";
        string ring =
            $"MPI_Irecv({got}, {amount}, (rank + size - 1) % size, 4, {World}, &{requests}[0]);\n"
            + $"MPI_Isend({sent}, {amount}, (rank + 1) % size, 4, {World}, &{requests}[1]);";
        draft.Write(
            draft.Dice.Pick(
                ring,
                ring,
                $"MPI_Iallreduce({sent}, {got}, {amount}, MPI_MAX, {World}, &{requests}[0]);",
                $"MPI_Ibcast({got}, {amount}, {draft.Root()}, {World}, &{requests}[0]);"
            )
        );
        Sweep(
            draft,
            type,
            array,
            draft.Slip("a sweep starts early", count, $"{count} - 1", 0),
            draft.Slip("a sweep ends late", end, $"{end} + 1", $"{end} + {count}")
        );
        if (draft.Dice.OneIn(2))
        {
            string sum = draft.Name("sum");
            draft.Write($"double {sum} = 0;\nfor (int i = 0; i < {count}; i++)");
            draft.Write($"    {sum} += ({draft.Slip("a receive's buffer is read", sent, got)})[i];");
            draft.Write($"printf(\"%f\\n\", {sum});");
        }

        string wait = draft.Dice.Pick(
            $"MPI_Waitall(2, {requests}, MPI_STATUSES_IGNORE);",
            $"for (int i = 0; i < 2; i++)\n    MPI_Wait(&{requests}[i], {Ignore});"
        );
        bool isLate = draft.Slips("a wait comes after the work");
        draft.Write(isLate ? $"MPI_Wait(&{requests}[1], {Ignore});" : wait);
        Sweep(draft, type, array, "0", $"{end} + {count}");
        if (isLate)
        {
            draft.Write(wait);
        }
    }

    /// <summary>One rank writes a file, which decides what all ranks do.</summary>
    public static void Files(Draft draft, Element type)
    {
        string file = $"\"{draft.GlobalName("note")}.txt\"";
        Amount count = draft.SharedCount();
        string stream = draft.Name("file");
        string save =
            $"FILE *{stream} = fopen({file}, \"w\");\nfprintf({stream}, \"%d\\n\", {count});\nfclose({stream});";
        string barrier = $"MPI_Barrier({World});";
        Amount seen = draft.Let("seen", "1", null);
        string load = draft.Dice.Pick(
            $"FILE *in = fopen({file}, \"r\");\nif (in) {{\n    if (fscanf(in, \"%d\", &{seen}) != 1 || {seen} < 1)\n"
                + $"        {seen} = 1;\n    fclose(in);\n}}",
            $"struct stat about;\nif (stat({file}, &about) == 0)\n    {seen} = 2;",
            $"{seen} = access({file}, F_OK) == 0 ? 3 : 1;"
        );
        draft.Block("if (rank == 0)", () => draft.Write(save));
        bool isTold = draft.Dice.OneIn(2);
        bool isRacy = draft.Slips(Race);
        if (!isTold && !isRacy)
        {
            draft.Write(barrier);
        }

        draft.Block(isTold && !isRacy ? "if (rank == 0)" : "", () => draft.Write(load));
        if (isTold && !isRacy)
        {
            draft.Write($"MPI_Bcast(&{seen}, 1, MPI_INT, 0, {World});");
        }

        draft.Write(
            draft.Dice.OneIn(3)
                ? $"if ({seen} > 1)\n    {barrier}"
                : $"MPI_Bcast({draft.Buffer(type, seen)}, {seen}, {type.Mpi}, 0, {World});"
        );
    }

    private static void Sweep(Draft draft, Element type, string array, string from, string to)
    {
        Dice dice = draft.Dice;
        if (dice.OneIn(4))
        {
            string sweep = draft.Function("void", "sweep", $"{type.C} *x, int from, int to", () =>
                Sweep(draft, type, "x", "from", "to")
            );
            draft.Write($"{sweep}({array}, {from}, {to});");
            return;
        }

        string work = dice.Pick(
            "@ = 2;",
            "@ += 1;",
            "if (@ < 2)\n        @ = 2;",
            "if (rand() % 2)\n        @ = 0;",
            "@ = @ > 1 ? 1 : @;",
            "if (@ > 1)\n        printf(\"large\\n\");"
        );
        string Loop(string head, string cell) => $"for ({head})\n    {work.Replace("@", cell)}";
        string upwards = $"int i = {from}; i < {to}; i++";
        string order = draft.Name("order");
        draft.Write(
            dice.Pick(
                Loop(upwards, $"{array}[i]"),
                Loop(upwards, $"{array}[i]"),
                Loop($"int i = {to} - 1; i >= {from}; i--", $"{array}[i]"),
                Loop($"int i = {from}; i < {to}; i += 2", $"{array}[i]"),
                Loop($"{type.C} *p = {array} + {from}; p < {array} + {to}; p++", "*p"),
                Loop($"int i = 0; i < {to} - ({from}); i++", $"{array}[{to} - 1 - i]"),
                $"for ({upwards}) {{\n    if (i % 3 == 2)\n        continue;\n"
                    + $"    {work.Replace("@", $"{array}[i]")}\n}}",
                $"for ({upwards}) {{\n    {work.Replace("@", $"{array}[i]")}\n    if (rand() % 16 == 0)\n"
                    + "        break;\n}",
                $"int {order}[3] = {{{from}, {to} - 1, ({from} + {to}) / 2}};\n"
                    + Loop("int i = 0; i < 3; i++", $"{array}[{order}[i]]"),
                $"{array}[{from} + rand() % ({to} - ({from}))] = 1;",
                $"memset({array} + {from}, 0, ({to} - ({from})) * sizeof({type.C}));"
            )
        );
    }

    private static string Matrix(Draft draft, Element type, Amount rows, Amount columns, bool isJoined)
    {
        string Build(string name, object height, object width) =>
            $"{type.C} **{name} = malloc({height} * sizeof({type.C} *));\n"
            + (
                isJoined
                    ? $"{name}[0] = calloc({height} * {width}, sizeof({type.C}));\n"
                        + $"for (int r = 1; r < {height}; r++)\n    {name}[r] = "
                        + draft.Dice.Pick($"{name}[0] + r * {width};", $"{name}[r - 1] + {width};")
                    : $"for (int r = 0; r < {height}; r++)\n    {name}[r] = "
                        + draft.Dice.Pick($"calloc({width}, sizeof({type.C}));", $"calloc({width}, sizeof **{name});")
            );
        string matrix = draft.Name("m");
        if (draft.Dice.OneIn(2))
        {
            draft.Write(Build(matrix, rows, columns));
        }
        else
        {
            string lines = $"{Build("m", "height", "width")}\nreturn m;";
            string make = draft.Function($"{type.C} **", "matrix", "int height, int width", lines);
            draft.Write($"{type.C} **{matrix} = {make}({rows}, {columns});");
        }

        draft.AtEndOfBlock(
            isJoined ? $"free({matrix}[0]);" : $"for (int r = 0; r < {rows}; r++)\n    free({matrix}[r]);"
        );
        draft.AtEndOfBlock($"free({matrix});");
        return matrix;
    }
}

using static SessionExtract.Tests.Differential.Data.Values;

namespace SessionExtract.Tests.Differential.Data;

/// <summary>
/// A generated program whose faults, if any, are about data. Its one input is a number, given as its argument and in
/// the file <c>input.txt</c>. Odd seeds have one slip, which need not do harm.
/// </summary>
internal sealed record DataProgram(int Seed, string Source, string? Slip)
{
    private const int MostInput = 24;

    private static readonly Action<Draft, Element>[] s_parts =
    [
        CountParts.Regular,
        CountParts.Regular,
        CountParts.Announced,
        CountParts.Irregular,
        CountParts.Exchanged,
        CountParts.Text,
        MemoryParts.Rows,
        MemoryParts.Rows,
        MemoryParts.Halo,
        MemoryParts.Pending,
        MemoryParts.Pending,
        MemoryParts.Files,
    ];

    public int Size => 2 + (Seed % 3);

    public static DataProgram Of(int seed)
    {
        var draft = new Draft(seed, null);
        string source = Compose(draft);
        if (seed % 2 == 1)
        {
            draft = new Draft(seed, new Dice(~seed).Below(draft.Places));
            source = Compose(draft);
        }

        return new(seed, source, draft.Planted);
    }

    private static string Compose(Draft draft)
    {
        ReadInput(draft);
        for (int parts = draft.Dice.OneIn(4) ? 2 : 1; parts > 0; parts--)
        {
            AddPart(draft);
        }

        return $$"""
            #include <mpi.h>
            #include <stdio.h>
            #include <stdlib.h>
            #include <string.h>
            #include <sys/stat.h>
            #include <unistd.h>

            {{draft.Functions}}int main(int argc, char **argv)
            {
                int rank, size;
                MPI_Init(&argc, &argv);
                MPI_Comm_rank({{World}}, &rank);
                MPI_Comm_size({{World}}, &size);
            {{draft.Body}}    MPI_Finalize();
                return 0;
            }

            """;
    }

    private static void ReadInput(Draft draft)
    {
        int usual = draft.Dice.Between(3, 12);
        string argument = $"if (argc > 1)\n    n = atoi(argv[1]);";
        string file =
            $"FILE *input = fopen(\"input.txt\", \"r\");\nif (!input)\n    MPI_Abort({World}, 1);\n"
            + $"if (fscanf(input, \"%d\", &n) != 1)\n    n = {usual};\nfclose(input);";
        draft.Write($"int n = {usual};");
        if (draft.Dice.OneIn(4))
        {
            draft.Input = new("n", usual);
            draft.Write("srand(rank + (argc > 1 ? 8 * atoi(argv[1]) : 0));");
            return;
        }

        string read = draft.Dice.Pick(argument, argument, file);
        bool isTold = draft.Dice.OneIn(2);
        draft.Block(isTold ? "if (rank == 0)" : "", () => draft.Write(read));
        if (isTold && !draft.Slips("the input stays on rank 0"))
        {
            draft.Write($"MPI_Bcast(&n, 1, MPI_INT, 0, {World});");
        }

        draft.Input = new("n", draft.Dice.OneIn(2) ? MostInput : null);
        draft.Write(
            $"if (n < 1{(draft.Input.Most is null ? "" : $" || n > {MostInput}")})\n    MPI_Abort({World}, 1);"
        );
        draft.Write("srand(rank + 8 * n);");
    }

    private static void AddPart(Draft draft)
    {
        Action<Draft, Element> part = draft.Dice.Pick(s_parts);
        Element type = draft.Dice.Pick(Element.All);
        void Write() => part(draft, type);
        switch (draft.Dice.Below(6))
        {
            case 0:
                draft.Write($"{draft.Function("void", "step", "int rank, int size, int n", Write)}(rank, size, n);");
                break;
            case 1:
                string state = $"struct {draft.GlobalName("state")}";
                draft.Define($"{state} {{\n    int rank, size, n;\n}};");
                string step = draft.Function("void", "step", $"const {state} *s", () =>
                {
                    draft.Write("int rank = s->rank, size = s->size, n = s->n;");
                    Write();
                });
                draft.Block("", () => draft.Write($"{state} s = {{rank, size, n}};\n{step}(&s);"));
                break;

            // A second pass would write the file while the first still reads it.
            case 2 when part != MemoryParts.Files:
                draft.Block($"for (int pass = 0; pass < {draft.Dice.Pick("2", "n % 2 + 1")}; pass++)", Write);
                break;
            default:
                draft.Block("", Write);
                break;
        }
    }
}

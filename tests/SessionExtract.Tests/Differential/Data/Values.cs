namespace SessionExtract.Tests.Differential.Data;

/// <summary>Ways to come by a count or a buffer.</summary>
internal static class Values
{
    public const string World = "MPI_COMM_WORLD";

    public static string Root(this Draft draft) => draft.Dice.Pick("0", "0", "0", "1", "size - 1");

    public static Amount Constant(this Draft draft, int most = 9)
    {
        int value = draft.Dice.Between(2, most);
        return new($"{value}", value);
    }

    /// <summary>A positive count that is equal on all ranks.</summary>
    public static Amount SharedCount(this Draft draft)
    {
        int k = draft.Dice.Between(2, 6);
        int? most = draft.Input.Most;
        switch (draft.Dice.Below(13))
        {
            case 0 or 1:
                return draft.Constant();
            case 2 or 3:
                return draft.Input;
            case 4:
                return draft.Let("len", $"n + {k}", most + k);
            case 5:
                return draft.Let(
                    "len",
                    draft.Dice.Pick("n / size + 1", "(n + size - 1) / size", "n / 2 + 1"),
                    most + 1
                );
            case 6:
                return draft.Let("len", draft.Dice.Pick($"n < {k} ? n : {k}", $"n % {k} + 1", $"n > 4 ? {k} : 1"), k);
            case 7:
                return draft.Let("len", draft.Dice.Pick($"{k} * size", "size + n", "size"), null);
            case 8:
                Amount power = draft.Let("len", "1", 2 * most);
                draft.Write($"while ({power} < n)\n    {power} *= 2;");
                return power;
            case 9:
                Amount own = draft.OwnCount();
                Amount largest = draft.Let("len", $"{own}", own.Most);
                string reduce = $"MPI_Allreduce(&{own}, &{largest}, 1, MPI_INT, MPI_MAX, {World});";
                draft.Write(draft.Slip("a count is not reduced", reduce, $"{largest} = {own};"));
                return largest;
            case 10:
                string count = draft.Function(
                    "int",
                    "multiples",
                    "int limit",
                    $"int found = 0;\nfor (int i = 0; i < limit; i++)\n    if (i % {k} == 0)\n"
                        + "        found++;\nreturn found;"
                );
                return draft.Let("len", $"{count}(n)", most);
            default:
                string root = draft.Root();
                Amount told = draft.Let("len", "1", null);
                int? bound = null;
                draft.Block($"if (rank == {root})", () =>
                {
                    Amount found = draft.OwnCount();
                    draft.Write($"{told} = {found};");
                    bound = found.Most;
                });
                if (!draft.Slips("a count is set on one rank only"))
                {
                    draft.Write($"MPI_Bcast(&{told}, 1, MPI_INT, {root}, {World});");
                }

                return told with
                {
                    Most = bound,
                };
        }
    }

    /// <summary>A variable with a positive count that differs between ranks.</summary>
    public static Amount OwnCount(this Draft draft)
    {
        int k = draft.Dice.Between(2, 7);
        switch (draft.Dice.Below(7))
        {
            case 0:
                return draft.Let(
                    "mine",
                    draft.Dice.Pick($"rank + {k}", "size - rank", "2 * rank + 1", "n + rank"),
                    null
                );
            case 1:
                return draft.Let("mine", draft.Dice.Pick($"(rank + n) % {k} + 1", $"rank % 2 ? {k} : 1"), k);
            case 2 or 3:
                return draft.Let("mine", $"rand() % {k} + 1", k);
            case 4:
                return draft.Let("mine", "n / size + (rank < n % size) + 1", draft.Input.Most + 2);
            case 5:
                Amount digits = draft.Let("mine", "1", 10);
                draft.Write($"for (int rest = rank * {k} + 3; rest >= 10; rest /= 10)\n    {digits}++;");
                return digits;
            default:
                Amount hits = draft.Let("mine", "1", k + 1);
                draft.Write(
                    $"for (int i = 0; i < {k}; i++)\n    if (rand() / (double)RAND_MAX > 0.5)\n        {hits}++;"
                );
                return hits;
        }
    }

    /// <summary>An array of at least this length, which the program's own code may use up to it.</summary>
    public static string Room(this Draft draft, Element type, Amount length) =>
        draft.Allocate(type, $"{length}", length.Most, mayBeEmpty: false);

    /// <summary>An array that only MPI uses, so that it can be too short without a stray access.</summary>
    public static string Buffer(this Draft draft, Element type, Amount length, params object[] tooShort)
    {
        string wrong = $"{draft.Dice.Pick([$"({length} - 1)", .. tooShort])}";
        return draft.Slips("a buffer is too short")
            ? draft.Allocate(type, wrong, length.Most > 1 ? length.Most - 1 : null, mayBeEmpty: true)
            : draft.Room(type, length);
    }

    public static string Count(this Draft draft, Amount right, params object[] wrong) =>
        draft.Slip("a count is wrong", right, [$"{right} + 1", $"{right} - 1", .. wrong]);

    /// <summary>The type of one end of a transfer.</summary>
    public static Element Like(this Draft draft, Element type)
    {
        Element other = draft.Dice.Pick([.. Element.All.Where(each => each != type)]);
        return draft.Slips("the ends differ in type") ? other : type;
    }

    private static string Allocate(this Draft draft, Element type, string length, int? most, bool mayBeEmpty)
    {
        string name = draft.Name("a");
        string fill =
            $"for (int i = 0; i < {length}; i++)\n    {name}[i] = {draft.Dice.Pick("i", "i % 3", "rand() % 4")};";
        (int form, int offset) = (draft.Dice.Below(9), draft.Dice.Between(1, 3));
        switch (form)
        {
            case 0 or 1 when most < 200:
                draft.Write($"{type.C} {name}[{most}] = {{0}};");
                return name;
            case 2 when !mayBeEmpty:
                draft.Write($"{type.C} {name}[{length}];\n{fill}");
                return name;
            case 3:
                draft.Write($"{type.C} *{name} = calloc({length}, sizeof *{name});");
                break;
            case 4:
                string make = draft.Function(
                    $"{type.C} *",
                    "make",
                    "int count",
                    $"{type.C} *made = malloc(count * sizeof({type.C}));\nif (count > 0 && !made)\n"
                        + $"    MPI_Abort({World}, 1);\nreturn made;"
                );
                draft.Write($"{type.C} *{name} = {make}({length});\n{fill}");
                break;
            case 5:
                string vector = $"struct {draft.GlobalName("vector")}";
                draft.Define($"{vector} {{\n    int length;\n    {type.C} *data;\n}};");
                string set = draft.Function(
                    "void",
                    "set_up",
                    $"{vector} *v, int length",
                    $"v->length = length;\nv->data = calloc(v->length, sizeof({type.C}));"
                );
                draft.Write($"{vector} {name};\n{set}(&{name}, {length});");
                name += ".data";
                break;
            case 6:
                draft.Write($"{type.C} *{name}_all = calloc({length} + {offset}, sizeof({type.C}));");
                draft.Write($"{type.C} *{name} = {name}_all + {offset};");
                draft.AtEndOfBlock($"free({name}_all);");
                return name;
            case 7:
                draft.Write($"{type.C} *{name} = malloc(sizeof({type.C}));");
                draft.Write($"{name} = realloc({name}, {length} * sizeof({type.C}));\n{fill}");
                break;
            default:
                draft.Write($"{type.C} *{name} = malloc({length} * sizeof({type.C}));\n{fill}");
                break;
        }

        draft.AtEndOfBlock($"free({name});");
        return name;
    }
}

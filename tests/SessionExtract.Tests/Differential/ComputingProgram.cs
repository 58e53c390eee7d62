namespace SessionExtract.Tests.Differential;

/// <summary>
/// Generates a C program that computes with the rank, N and one input, and shows values as the tags of sends.
/// It ends, and stays within its arrays; the compiler's sanitiser catches its overflows and divisions by zero.
/// </summary>
internal sealed class ComputingProgram(int seed)
{
    private const string Prelude = """
        #include <mpi.h>
        #include <stdlib.h>
        #include <string.h>
        #define see(value) MPI_Send(0, 0, MPI_INT, 0, (int)(unsigned)(value), MPI_COMM_WORLD)
        #define at(index) ((unsigned)(index) % 6)
        struct pair { int a; short b; unsigned char c[6]; unsigned bits : 3; int sign : 5; };
        static union { unsigned whole; unsigned char byte[4]; short half[2]; } u;
        static struct pair s = {1, 2, "abc"}, t, pairs[6], *q = &s;
        static int rank, size, input, g, table[6] = {3, 1, 4}, *heap, *p = &g, *line, grid[3][6];
        static struct node { int value; struct node *next; } first, *list = &first;
        static struct pair made(int a) { static int calls; struct pair p = {a, calls++ % 100}; return p; }

        """;

    private static readonly string[] s_types =
    [
        "signed char",
        "unsigned char",
        "short",
        "unsigned short",
        "int",
        "unsigned",
        "long",
        "unsigned long",
        "_Bool",
    ];

    private readonly Dice _dice = new(seed);
    private readonly List<string> _counters = [];
    private readonly List<string> _written = [];
    private string[] _places = [];
    private bool _isWide;
    private bool _inFunction;
    private bool _isSilent;
    private int _functions;
    private int _names;
    private int _budget;

    public string Generate()
    {
        // Each program keeps to a few places, so that its statements meet.
        string[] places =
        [
            "x",
            "y",
            "z",
            "g",
            "s.a",
            "s.b",
            "t.a",
            "q->a",
            "q->b",
            "*p",
            "table[#]",
            "table[#]",
            "heap[#]",
            "heap[#]",
            "local[#]",
            "s.c[#]",
            "q->c[#]",
            "pairs[#].a",
            "pairs[#].b",
            "s.bits",
            "s.sign",
            "u.whole",
            "u.byte[1]",
            "u.half[1]",
            "line[rank]",
            "line[size - 1]",
            "line[rank + 1]",
            "grid[1][#]",
            "grid[rank % 3][#]",
            "list->value",
        ];
        _places = ["x", "y", .. Enumerable.Range(0, _dice.Below(4)).Select(_ => _dice.Pick(places))];
        _isWide = _dice.OneIn(3);
        string text = Prelude;
        for (int count = _dice.Pick(0, 0, 1, 2); _functions < count; _functions++)
        {
            (_inFunction, _isSilent) = (true, _dice.OneIn(2));
            string recursion = _dice.OneIn(4) ? $"    if (n > 0 && n < 5) x = f{_functions}(n - 1, r);\n" : "";
            text +=
                $"static int f{_functions}(int n, int *r)\n{{\n{Body("n", "*r", 3)}{recursion}    *r = {Value(1)};\n"
                + $"    return {Value(1)};\n}}\n";
        }

        (_inFunction, _isSilent) = (false, false);
        return text
            + $$"""
                int main(int argc, char **argv)
                {
                    MPI_Init(&argc, &argv); MPI_Comm_rank(MPI_COMM_WORLD, &rank); MPI_Comm_size(MPI_COMM_WORLD, &size);
                    input = atoi(argv[1]); heap = calloc(6, sizeof(int)); line = calloc(2 * size + 2, sizeof(int));
                {{Body(
                    _dice.Pick("rank", "size", "0"),
                    _dice.Pick("input", "1", "rank"),
                    _dice.Between(2, 8)
                )}}{{Results()}}
                    MPI_Finalize();
                    return 0;
                }

                """;
    }

    private string Results() =>
        "   "
        + string.Concat(
            _places
                .Concat(_written)
                .Distinct()
                .SelectMany(place =>
                    place.Contains('#')
                        ? [place.Replace("#", $"{_dice.Below(6)}"), place.Replace("#", "at(rank)")]
                        : new[] { place }
                )
                .Select(place => $" see({place});")
        );

    private string Body(string first, string second, int budget)
    {
        _budget = budget;
        string Type() => _isWide ? _dice.Pick(s_types) : "int";
        string text =
            $"    {Type()} x = {first}; {Type()} y = {second}; {Type()} z = 2; int w = 5, local[6] = {{0}};\n";
        while (_budget > 0)
        {
            text += Statement(1, inLoop: false);
        }

        return text;
    }

    private string Block(int depth, bool inLoop) =>
        "{\n"
        + $"{string.Concat(Enumerable.Range(0, _dice.Between(1, 3)).Select(_ => Statement(depth + 1, inLoop)))}"
        + $"{new string(' ', 4 * depth)}}}";

    private string Statement(int depth, bool inLoop)
    {
        _budget--;
        string text = _dice.Below(depth > 3 || _budget < -3 ? 12 : 20) switch
        {
            0 or 1 when !_isSilent => $"see({Value(2)});",
            2 or 3 when inLoop => $"if ({Condition()}) {_dice.Pick("break", "break", "continue")};",
            4 when _inFunction => $"if ({Condition()}) return {Value(1)};",
            5 when _functions > 0 =>
                $"z = {Callee()}({Value(1)}, {_dice.Pick("&w", "&g", "p", "&s.a", $"&table[{Index()}]")}); y += w;",
            6 or 8 => Memory(),
            9 when _dice.OneIn(3) => $"if ({Condition()}) {_dice.Pick("exit(1)", "{ MPI_Finalize(); exit(0); }")};",
            7 => $"({Place()}){_dice.Pick("++", "--", " += 2", " *= 2", " /= 2")};",
            12 or 13 => $"if ({Condition()}) {Block(depth, inLoop)}"
                + (_dice.OneIn(2) ? $" else {Block(depth, inLoop)}" : ""),
            14 => $"switch ({Value(1)}) {{ case 0: {Block(depth, inLoop)} case 1: {Block(depth, inLoop)} break; "
                + $"case 3: break; default: {Block(depth, inLoop)} }}",
            15 when $"skip{_names++}" is var label =>
                $"if ({Condition()}) goto {label}; {Block(depth, inLoop)} {label}:;",
            > 15 => Loop(depth),
            _ => $"{Place()} {_dice.Pick("=", "=", "=", "+=", "+=", "-=", "^=")} {Value(2)};",
        };
        return $"{new string(' ', 4 * depth)}{text}\n";
    }

    private string Callee() =>
        _dice.OneIn(3) ? $"({Condition()} ? f0 : f{_functions - 1})" : $"f{_dice.Below(_functions)}";

    private string Memory()
    {
        (string text, string place) = _dice.Below(18) switch
        {
            0 => ("t = s;", "t.a"),
            1 => ($"pairs[{Index()}] = *q;", "pairs[#].a"),
            2 => ($"s = pairs[{Index()}];", "s.a"),
            3 => ($"q = {Condition()} ? &t : &pairs[{Index()}];", "q->a"),
            4 => (
                $"memset({_dice.Pick("table", "heap")}, {_dice.Pick(0, 1, 255)}, {Index()} * sizeof(int));",
                "table[#]"
            ),
            5 => ($"memcpy(heap, table, {Index()} * sizeof(int));", "heap[#]"),
            6 => ($"memmove(table + 1, table, {Index()} * sizeof(int));", "table[#]"),
            7 => ($"heap = realloc(heap, {_dice.Between(6, 9)} * sizeof(int)); p = &g;", "heap[#]"),
            8 => (
                $"{{ struct node *n = malloc(sizeof *n); n->value = {Value(1)}; n->next = list; list = n; }}",
                "list->value"
            ),
            9 => (
                "for (struct node *n = list; n; n = n->next) "
                    + $"{_dice.Pick("x += n->value", "n->value++", "p = &n->value")};",
                "first.value"
            ),
            10 => ("if (list->next) list = list->next;", "list->value"),
            11 => ($"*q = made({Value(1)});", "q->b"),
            12 => (
                $"{{ int *old = heap; heap = calloc(6, sizeof(int)); heap[{Index()}] = old[{Index()}] + 1; }}",
                "heap[#]"
            ),
            13 => (
                "{ int *kept = heap; heap = calloc(6, sizeof(int)); memcpy(heap, grid[1], sizeof grid[1]); p = kept; }",
                "heap[#]"
            ),
            14 or 15 => (Sweep(), _dice.Pick("line[rank]", "line[size - 1]", "line[rank + 1]")),
            _ => (
                $"p = {_dice.Pick("&g", "&s.a", "&q->a", $"table + {Index()}", $"&heap[{Index()}]")}; "
                    + $"*p += {Value(1)};",
                "*p"
            ),
        };
        _written.Add(place);
        return text;
    }

    private string Sweep()
    {
        string i = $"i{_names++}";
        string Cell() =>
            "line["
            + $"{_dice.Pick(i, i, $"{i} + 1", $"2 * {i}", $"2 * {i} + 1", $"size - {i}", $"({i} + rank) % size", "0")}"
            + "]";
        _counters.Add(i);
        string Store() =>
            $"{(_dice.OneIn(3) ? $"if ({Condition()}) " : "")}{Cell()} "
            + $"{_dice.Pick("=", "=", "+=")} {(_dice.OneIn(3) ? $"{Cell()} + 1" : Value(1))}; ";
        string body =
            Store() + (_dice.OneIn(2) ? Store() : "") + (_dice.OneIn(4) && !_isSilent ? $"see({Cell()}); " : "");
        _counters.Remove(i);
        return _dice.OneIn(4)
            ? $"for (int {i} = size - 1; {i} >= 0; {i}--) {{ {body}}}"
            : $"for (int {i} = 0; {i} < {_dice.Pick("size", "rank")}; {i}++) {{ {body}}}";
    }

    private string Loop(int depth)
    {
        (string i, bool wasSilent) = ($"i{_names++}", _isSilent);
        string limit = _dice.Pick(
            "size",
            "size",
            "rank",
            "input",
            "size - 1",
            "size - rank",
            "3",
            "6",
            "150",
            "input + rank",
            "at(x)",
            "size / 2"
        );
        limit =
            limit == "150" && _counters.Count > 0 ? "2"
            : limit == "at(x)" ? $"(int){limit}"
            : limit;
        string type = _dice.OneIn(5) ? _dice.Pick("long", "short") : "int";
        _isSilent |= _dice.OneIn(2);
        _counters.Add(i);
        string body = Block(depth, inLoop: true);
        string text = _dice.Below(14) switch
        {
            0 => $"for ({i} = {limit}; {i} > 0; {i}--) {body}",
            1 => $"for ({i} = 1; {i} <= {limit}; {i} += {_dice.Pick("2", "3", "size")}) {body}",
            2 => $"for ({i} = 1; {i} < {limit}; {i} {_dice.Pick("*= 2", "<<= 1", "*= 3")}) {body}",
            3 => $"for ({i} = {limit}; {i} > 0; {i} {_dice.Pick("/= 2", ">>= 1")}) {body}",
            4 => $"do {body} while (++{i} < {limit});",
            5 => $"while ({i}++ < {limit} && {Condition()}) {body}",
            6 => $"for ({i} = rank; {i} != size; {i}++) {body}",
            7 => $"for (;;) {{ if ({i}++ >= {limit}) break; {body} }}",
            8 => $"if ({Condition()}) goto in{i}; for (; {i} < {limit}; {i}++) {{ y++; in{i}: {body} }}",
            9 => $"for (unsigned k{i} = {_dice.Pick("size", "rank", "3")}; k{i}-- > 0; {i} = k{i}) {body}",
            10 => $"for (int *k{i} = table; k{i} < table + at({limit}); k{i}++) "
                + $"{{ {_dice.Pick($"*k{i} = {Value(1)}", $"x += *k{i}")}; {body} }}",
            11 => $"for (; {i} < {limit} && {i} < 6; {i}++) {{ {Array()}[{i}] = {Value(2)}; "
                + $"{(_dice.OneIn(2) ? body : "")} }}",
            _ => $"for (; {i} < {limit}; {i}++) {body}",
        };
        _counters.Remove(i);
        _isSilent = wasSilent;
        return $"{{ {type} {i} = 0; {text}{(_dice.OneIn(3) ? $" y += {i};" : "")} }}";
    }

    private string Array()
    {
        string array = _dice.Pick("table", "heap", "local");
        _written.Add($"{array}[#]");
        return array;
    }

    private string Place() => _dice.Pick(_places).Replace("#", Index());

    private string Index() =>
        _dice.OneIn(2)
            ? $"{_dice.Below(6)}"
            : $"at({_dice.Pick(["rank", "size", "input", "x", .. _counters, .. _counters])})";

    private string Condition() =>
        _dice.Below(8) switch
        {
            0 => $"({Condition()} {_dice.Pick("&&", "||")} {Condition()})",
            1 => $"!{Value(1)}",
            _ => $"({Value(1)} {_dice.Pick("<", "<=", ">", ">=", "==", "!=")} {Value(0)})",
        };

    private string Value(int depth) =>
        _dice.Below(depth == 0 ? 6 : 14) switch
        {
            0 when _isWide && _dice.OneIn(2) => _dice.Pick(
                "255",
                "65535",
                "2147483647",
                "4294967295u",
                "1u",
                "3ul",
                "(-128)",
                "(1L << 40)",
                "0x8000000000000000ul"
            ),
            0 => _dice.Pick("0", "1", "2", "3", "7", "(-1)"),
            1 => _dice.Pick("rank", "size", "input"),
            2 or 3 when _counters.Count > 0 => _dice.Pick(_counters),
            < 6 => Place(),
            6 => $"({Condition()} ? {Value(depth - 1)} : {Value(depth - 1)})",
            7 => $"({Value(depth - 1)} {_dice.Pick("/", "%")} "
                + $"{_dice.Pick("2", "3", "size", "(-2)", $"({Value(0)} | 1)")})",
            8 => $"({Value(depth - 1)} {_dice.Pick("<<", ">>")} {_dice.Pick("1", "3", $"({Value(0)} & 3)")})",
            9 when _isWide => $"({_dice.Pick(s_types)}){Value(depth)}",
            9 => _dice.Pick(Condition(), $"(-{Value(depth - 1)})", $"(~{Value(depth - 1)})"),
            _ => $"({Value(depth - 1)} {_dice.Pick("+", "+", "-", "-", "*", "&", "|", "^")} {Value(depth - 1)})",
        };
}

using System.Text;

namespace SessionExtract.Tests.Differential;

/// <summary>
/// Generates a C++ program of classes, copies, moves, exceptions and containers. Each constructor, assignment and
/// destructor sends a tag, so the tags of a run give both its values and its order of events.
/// </summary>
internal sealed class ObjectProgram(int seed)
{
    public const string Includes = """
        #include <mpi.h>
        #include <algorithm>
        #include <cstdlib>
        #include <map>
        #include <memory>
        #include <numeric>
        #include <utility>
        #include <vector>

        """;

    private const int Classes = 4;
    private const int Functions = 3;
    private const int MostDepth = 2;

    private readonly Dice _dice = new(seed);
    private readonly StringBuilder _text = new();
    private readonly List<(string Name, int Class)> _objects = [];
    private readonly List<int> _results = [];
    private int _names;

    public string Generate()
    {
        _text
            .Append(Includes)
            .Append(
                """
                static int rank, size, input;
                static int show(int tag) { MPI_Send(0, 0, MPI_INT, 0, tag, MPI_COMM_WORLD); return tag; }
                struct Root { virtual ~Root() {} virtual int value() const = 0; };

                """
            );
        for (int index = 0; index < Classes; index++)
        {
            WriteClass(index);
        }

        for (int index = 0; index < Functions; index++)
        {
            WriteFunction(index);
        }

        _text.AppendLine("int main(int argc, char **argv) {\nMPI_Init(&argc, &argv); input = atoi(argv[1]);");
        _text.AppendLine("MPI_Comm_rank(MPI_COMM_WORLD, &rank); MPI_Comm_size(MPI_COMM_WORLD, &size); int n = 2;");
        for (int i = 0; i < 3; i++)
        {
            _text.AppendLine(
                $"try {Block(1)} catch (const Root &e) {{ show(e.value()); }} catch (...) {{ show(-1); }}"
            );
        }

        return _text.AppendLine("MPI_Finalize();\nreturn 0;\n}").ToString();
    }

    private void WriteClass(int index)
    {
        string name = $"C{index}";
        string? parent = index > 0 && _dice.OneIn(2) ? $"C{_dice.Below(index)}" : null;
        bool hasMember = index > 0 && _dice.OneIn(2);
        string Event(int kind) => $"show({(index + 1) * 10_000 + kind * 1000} + v);";
        string Parts(string fromParent, string fromMember) =>
            (parent is null ? "" : $"{parent}({fromParent}), ") + (hasMember ? $"part({fromMember}), " : "");
        List<string> lines =
        [
            $"struct {name} : {parent ?? "Root"} {{",
            hasMember ? $"C{_dice.Below(index)} part; int v;" : "int v;",
        ];
        string refusal = _dice.OneIn(3) ? $"if (n == {_dice.Below(5)}) throw n; " : "";
        lines.Add($"{name}(int n) : {Parts("n + 1", "n + 2")}v(n) {{ {refusal}{Event(1)} }}");
        lines.Add(
            $"int value() const override {{ return v * {index + 2}{(parent is null ? "" : $" + {parent}::value()")}; }}"
        );
        if (!_dice.OneIn(4))
        {
            lines.Add($"{name}(const {name} &o) : {Parts("o", "o.part")}v(o.v) {{ {Event(2)} }}");
            lines.Add($"{name} &operator=(const {name} &o) {{ v = o.v; {Event(3)} return *this; }}");
            lines.Add($"~{name}() {{ {Event(4)} }}");
            if (_dice.OneIn(2))
            {
                lines.Add(
                    $"{name}({name} &&o){_dice.Pick("", " noexcept")} : "
                        + $"{Parts("std::move(o)", "std::move(o.part)")}v(o.v) {{ o.v = 0; {Event(5)} }}"
                );
            }
        }

        _text.AppendJoin('\n', lines).AppendLine("\n};");
    }

    private void WriteFunction(int index)
    {
        int result = _dice.Below(Classes);
        _objects.Add(("given", result));
        string body = Block(1);
        _objects.Clear();
        string end = _dice.Pick(
            $"return C{result}(n);",
            "return given;",
            $"C{result} made(n + 1); made.v++; return made;",
            $"C{result} a(1), b(2); if ({Condition()}) return a; return b;"
        );
        _text.AppendLine(
            $"C{result} f{index}(int n, {_dice.Pick($"C{result} ", $"const C{result} &")}given) {{\n{body}\n{end}\n}}"
        );
        _results.Add(result);
    }

    private string Block(int depth)
    {
        int outer = _objects.Count;
        string[] statements = [.. Enumerable.Range(0, _dice.Between(2, 4)).Select(_ => Statement(depth))];
        _objects.RemoveRange(outer, _objects.Count - outer);
        return $"{{\n{string.Join('\n', statements)}\n}}";
    }

    // No statement has two operands with side effects, whose order C++ would leave open.
    private string Statement(int depth)
    {
        int type = _dice.Below(Classes);
        string name = $"x{_names++}";
        switch (_dice.Below(depth > MostDepth ? 11 : 14))
        {
            case 0 or 1:
                string declaration = $"{_dice.Pick($"C{type} ", $"const C{type} &", "auto ")}{name} = {Object(type)};";
                _objects.Add((name, type));
                return declaration;
            case 2:
                return $"show({Object(type)}.value());";
            case 3:
                return $"C{type} {name}({Number()}); {name} = {Object(type)}; "
                    + $"C{type} {name}b = std::move({name}); show({name}.v);";
            case 4:
                return $"if ({Condition()}) throw {(_dice.OneIn(2) ? Number() : $"C{type}({Number()})")};";
            case 5:
                return $"std::{_dice.Pick("unique_ptr", "shared_ptr")}<Root> {name}(new C{type}({Number()})); "
                    + $"show({name}->value()); if ({Condition()}) {name}.reset();";
            case 6:
                return $"std::vector<C{type}> {name}; "
                    + $"{_dice.Pick("", $"{name}.reserve(2); ")}{name}.emplace_back({Number()}); "
                    + $"{name}.push_back({Object(type)}); {name}.{_dice.Pick("pop_back()", "emplace_back(7)")}; "
                    + $"show({name}.back().v);";
            case 7:
                return $"std::vector<int> {name}(2, {Number()}); for (int i = 0; i < {_dice.Pick("3", "rank")}; i++) "
                    + $"{name}.push_back(i + n); "
                    + _dice.Pick(
                        $"std::reverse({name}.begin(), {name}.end());",
                        $"{name}.erase({name}.begin());",
                        $"{name}.resize(4);",
                        $"std::sort({name}.begin(), {name}.end());"
                    )
                    + $" show({name}.back()); show(std::accumulate({name}.begin(), {name}.end(), (int){name}.size()));";
            case 8:
                return $"std::map<int, int> {name}; {name}[{Number()}] += 1; {name}[2] += 2; "
                    + $"{name}.emplace({Number()}, 4); show({name}.size()); show({name}.begin()->first); "
                    + $"show({name}[2]);";
            case 9:
                return $"auto {name} = [=, held = {Object(type)}](int k) {{ return held.value() + k + n; }}; "
                    + $"show({name}({Number()}));";
            case 10:
                return $"show({Condition()} && {Object(type)}.v > 1);";
            case 11:
                return $"if ({Condition()}) {Block(depth + 1)} else {Block(depth + 1)}";
            case 12:
                return $"for (int {name} = 0; {name} < 2; {name}++) {{ C{type} each({name}); "
                    + $"if ({Condition()}) {_dice.Pick("break", "continue")}; {Block(depth + 1)} }}";
            default:
                return $"try {Block(depth + 1)} catch ({_dice.Pick("int", $"C{type}", $"const C{type} &")}) "
                    + $"{{ show(-2); {_dice.Pick("", "", "throw;")} }}";
        }
    }

    private string Object(int type)
    {
        List<string> forms = [$"C{type}({Number()})", $"({Condition()} ? C{type}(3) : C{type}({Number()}))"];
        forms.AddRange(_objects.Where(each => each.Class == type).Select(each => each.Name));
        forms.AddRange(
            _results.Index().Where(each => each.Item == type).Select(each => $"f{each.Index}({Number()}, C{type}(5))")
        );
        return _dice.Pick(forms);
    }

    private string Number() =>
        _dice.Pick("rank", "n", "n + 1", "size - rank", $"{_dice.Below(6)}", $"{_dice.Below(6)}");

    private string Condition() => _dice.Pick("rank == 1", "input > 3", "n > 2", "n < 3", "rank % 2 == 0", "size > 4");
}

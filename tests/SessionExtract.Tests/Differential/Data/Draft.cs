using System.Text;

namespace SessionExtract.Tests.Differential.Data;

internal sealed record Element(string C, string Mpi)
{
    public static Element Int { get; } = new("int", "MPI_INT");

    public static Element[] All { get; } =
    [Int, new("double", "MPI_DOUBLE"), new("float", "MPI_FLOAT"), new("long", "MPI_LONG")];
}

/// <summary>A C expression that is not negative, and the most that it can be if that is known.</summary>
internal sealed record Amount(string Text, int? Most)
{
    public override string ToString() => Text;

    public Amount Plus(int more) => more == 0 ? this : new($"({Text} + {more})", Most + more);

    public Amount Plus(Amount other) => new($"({Text} + {other})", Most + other.Most);

    public Amount Times(Amount other) => new($"({Text} * {other})", Most * other.Most);
}

/// <summary>
/// A program that is being written. Each place where a slip could be planted has a number, and at most one is chosen.
/// The other choices do not depend on it.
/// </summary>
internal sealed class Draft(int seed, int? chosen)
{
    private readonly StringBuilder _functions = new();
    private readonly Stack<List<string>> _cleanups = [];
    private StringBuilder _body = new();
    private int _names;
    private int _depth = 1;

    public Dice Dice { get; } = new(seed);

    public int Places { get; private set; }

    /// <summary>What was planted.</summary>
    public string? Planted { get; private set; }

    /// <summary>The variable <c>n</c>, which is positive and equal on all ranks.</summary>
    public Amount Input { get; set; } = new("n", null);

    public Amount Size { get; } = new("size", null);

    public string Functions => $"{_functions}";

    public string Body => $"{_body}";

    public string Name(string stem) => $"{stem}{++_names}";

    /// <summary>A name that no other program has.</summary>
    public string GlobalName(string stem) => $"{Name(stem)}_{seed}";

    public bool Slips(string what)
    {
        bool isChosen = Places++ == chosen;
        Planted = isChosen ? what : Planted;
        return isChosen;
    }

    public string Slip(string what, object right, params object[] wrong)
    {
        object instead = Dice.Pick(wrong);
        return $"{(Slips(what) ? instead : right)}";
    }

    public void Write(string lines)
    {
        foreach (string line in lines.Split('\n'))
        {
            _body.Append(' ', 4 * _depth).Append(line).Append('\n');
        }
    }

    public Amount Let(string stem, string value, int? most)
    {
        string name = Name(stem);
        Write($"int {name} = {value};");
        return new(name, most);
    }

    public void AtEndOfBlock(string line) => _cleanups.Peek().Add(line);

    public void Block(string head, Action inside)
    {
        Write($"{head} {{".TrimStart());
        _depth++;
        Scope(inside);
        _depth--;
        Write("}");
    }

    public void Define(string text) => _functions.Append(text).Append("\n\n");

    /// <summary>Defines a function, and gives its name.</summary>
    public string Function(string result, string stem, string parameters, Action inside)
    {
        (StringBuilder outer, int depth) = (_body, _depth);
        (_body, _depth) = (new(), 1);
        Scope(inside);
        string name = GlobalName(stem);
        Define($"static {result} {name}({parameters})\n{{\n{_body}}}");
        (_body, _depth) = (outer, depth);
        return name;
    }

    public string Function(string result, string stem, string parameters, string lines) =>
        Function(result, stem, parameters, () => Write(lines));

    private void Scope(Action inside)
    {
        _cleanups.Push([]);
        inside();
        _cleanups.Pop().ForEach(Write);
    }
}

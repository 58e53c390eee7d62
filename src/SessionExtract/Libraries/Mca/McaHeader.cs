using SessionExtract.Evaluation.Control;
using SessionExtract.Ir;

namespace SessionExtract.Libraries.Mca;

/// <summary>The constants of one program's header. Implementations number their statuses differently.</summary>
internal sealed class McaHeader
{
    private readonly string _prefix;
    private readonly Dictionary<string, long> _values;
    private readonly HashSet<string> _mentioned = [];

    public McaHeader(CProgram program, string prefix)
    {
        (_prefix, _values) = (prefix, new(program.Enumerators));
        foreach (Expr expression in program.Functions.SelectMany(Syntax.Expressions))
        {
            if (expression is IntLiteral { Name: { } name } literal)
            {
                _values.TryAdd(name, literal.Value);
                _mentioned.Add(name);
            }
        }
    }

    public string Prefix => _prefix;

    public bool Mentions(string name) => _mentioned.Contains(_prefix + name);

    /// <summary>The first of several spellings that the header has, which are separated by spaces.</summary>
    public (string Name, long Value)? Find(string spellings) =>
        spellings.Split(' ').Select(name => _prefix + name).FirstOrDefault(_values.ContainsKey) is { } found
            ? (found, _values[found])
            : null;
}

using SessionExtract.Ir;
using SessionExtract.Summaries.Calls;

namespace SessionExtract.Summaries.Flow;

/// <summary>
/// The files that a program may change, by the text or the variable that names them. Ranks may read those apart.
/// </summary>
internal sealed class ChangedFiles
{
    private readonly ICallTable _table;
    private readonly HashSet<(string Name, bool IsText)> _changed = [];

    public ChangedFiles(IEnumerable<Routine> routines, ICallTable table)
    {
        _table = table;
        HashSet<(string Name, bool IsText)> read = [];
        foreach ((Call call, List<Callee> callees) in routines.SelectMany(routine => routine.Targets))
        {
            foreach (
                int i in Enumerable
                    .Range(0, call.Arguments.Length)
                    .Where(i => callees.Exists(callee => callee.Effect?.RoleOf(i) == ArgumentRole.Path))
            )
            {
                (IsOnlyRead(call, i) ? read : _changed).Add(NameOf(call, i));
            }
        }

        MayOverlap = read.Count > 0 && _changed.Count > 0 && read.Concat(_changed).Any(file => !file.IsText);
    }

    /// <summary>Whether a computed name may make a file that is read one that is changed.</summary>
    public bool MayOverlap { get; }

    /// <summary>Whether the file that an argument names holds the same on all ranks.</summary>
    public bool IsCommon(Call call, int argument) =>
        IsOnlyRead(call, argument) && !_changed.Contains(NameOf(call, argument));

    private static (string, bool) NameOf(Call call, int argument) =>
        TextAt(call, argument) is { } text ? (text, true) : (Operands.PlaceName(call.Arguments[argument].Value), false);

    private static string? TextAt(Call call, int argument) =>
        argument < call.Arguments.Length ? Operands.TextOf(call.Arguments[argument].Value) : null;

    private bool IsOnlyRead(Call call, int argument) =>
        _table.IsCommonFile(TextAt(call, argument), TextAt(call, argument + 1));
}

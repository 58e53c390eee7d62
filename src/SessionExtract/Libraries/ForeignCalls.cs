using SessionExtract.Evaluation.Models;

namespace SessionExtract.Libraries;

/// <summary>
/// Calls of other libraries that communicate. The evaluator has no model of them, and must not take them for
/// computation.
/// </summary>
internal sealed class ForeignCalls : ILibrary
{
    private static readonly string[] s_prefixes = ["mcapi_", "mrapi_", "mtapi_"];
    private static readonly KnownFunction s_hole = new(call =>
    {
        call.LeaveHole($"'{call.Name}' may wait for another node, and is not supported here");
        call.MakeArgumentsUnknown();
        return null;
    })
    {
        Communicates = true,
    };

    public static bool Communicates(string name) =>
        Array.Exists(s_prefixes, prefix => name.StartsWith(prefix, StringComparison.Ordinal));

    public KnownFunction? Find(string name) => Communicates(name) ? s_hole : null;
}

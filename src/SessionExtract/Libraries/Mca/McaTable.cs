using SessionExtract.Interleaving.States;
using SessionExtract.Interleaving.Stepping;
using SessionExtract.Ir;
using SessionExtract.Libraries.Posix;

namespace SessionExtract.Libraries.Mca;

internal enum McaRole
{
    /// <summary>The caller must be a node.</summary>
    Ordinary,

    /// <summary>Programs call it on their way out after an error, so its success does not clear that error.</summary>
    CleanUp,

    /// <summary>The caller need not be a node yet.</summary>
    Preparation,
}

/// <summary>The calls of MCAPI or of MRAPI. A call is recognised by its name and its number of arguments.</summary>
/// <param name="prefix">What the names start with, such as <c>mcapi_</c>.</param>
internal sealed class McaTable(string prefix)
{
    private readonly Dictionary<string, (int[] Counts, Action<McaCall> Model, McaRole Role)> _rows = [];
    private readonly Dictionary<CProgram, McaHeader> _headers = new(ReferenceEqualityComparer.Instance);
    private readonly McaHandles _handles = new();

    /// <summary>The names of all calls that are modelled.</summary>
    public IEnumerable<string> Names => _rows.Keys;

    public bool Owns(string name) => name.StartsWith(prefix, StringComparison.Ordinal);

    /// <summary>Adds a row for each of the names, which are separated by spaces and lack the prefix.</summary>
    public void Add(string names, int[] counts, Action<McaCall> model, McaRole role = McaRole.Ordinary)
    {
        foreach (string name in names.Split(' '))
        {
            _rows.Add(prefix + name, (counts, model, role));
        }
    }

    public AgentModel? Find(string name, CProgram program)
    {
        if (name == prefix + "display_status")
        {
            return call => ByteCalls.WriteText(call, call.Result = call[1], "a status", call[2]);
        }

        if (name == prefix + "set_debug_level")
        {
            return _ => { };
        }

        if (!_rows.TryGetValue(name, out (int[] Counts, Action<McaCall> Model, McaRole Role) row))
        {
            return null;
        }

        McaHeader header = _headers.GetValueOrDefault(program)
            ?? (_headers[program] = new(program, prefix.ToUpperInvariant()));
        return plain =>
        {
            if (!row.Counts.Contains(plain.Arguments.Length))
            {
                throw plain.Turn.Hole($"no known version of '{name}' takes {plain.Arguments.Length} arguments");
            }

            Run(new McaCall(plain, header, _handles), row.Model, row.Role);
        };
    }

    private static void Run(McaCall call, Action<McaCall> model, McaRole role)
    {
        call.Plain.State.HasBegun = true;
        if (call.Plain.Lives.MayBeCutShort)
        {
            call.Plain.Turn.Contest();
        }

        // In MCAPI 1.0 the waits have their timeout after the status.
        if (
            call.Count > 1
            && !call.IsPointer(call.Count - 1)
            && call.IsPointer(call.Count - 2)
            && call.Plain.Name.Contains("_wait", StringComparison.Ordinal)
        )
        {
            call.StatusAt--;
        }

        if (role == McaRole.Preparation || McaNodes.Identify(call, role == McaRole.CleanUp))
        {
            model(call);
        }

        if (call.Plain.Agent.Status != AgentStatus.Blocked)
        {
            call.Finish(role == McaRole.CleanUp);
        }
    }
}

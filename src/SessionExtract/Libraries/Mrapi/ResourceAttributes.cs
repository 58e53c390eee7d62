using SessionExtract.Interleaving.States;
using SessionExtract.Ir;
using SessionExtract.Libraries.Mca;

namespace SessionExtract.Libraries.Mrapi;

/// <summary>Attributes. Only whether a mutex is recursive changes anything; that is kept in the first byte.</summary>
internal static class ResourceAttributes
{
    private static readonly string[] s_others =
    [
        "ERROR_EXT",
        "DOMAIN_SHARED",
        "SHMEM_RESOURCE",
        "SHMEM_ADDRESS",
        "SHMEM_SIZE",
    ];

    public static void AddTo(McaTable table)
    {
        foreach (ResourceKind kind in ResourceKind.All)
        {
            table.Add($"{kind.Call}_init_attributes", [2], call => call.Put(0, 0), McaRole.Preparation);
            table.Add($"{kind.Call}_set_attribute", [5], Set, McaRole.Preparation);
            table.Add($"{kind.Call}_get_attribute", [5], call => Get(call, kind));
        }
    }

    public static bool IsRecursive(McaCall call, long attributes) =>
        attributes != 0 && call.Plain.Known(call.Memory.Load(attributes, Scalar.U8), "the attributes") != 0;

    private static bool AsksRecursion(McaCall call) => call[1] == call.Header.Find("MUTEX_RECURSIVE")?.Value;

    private static void Set(McaCall call)
    {
        if (call[0] == 0 || call[2] == 0)
        {
            call.Fail("ERR_PARAMETER", $"{call.Who} gives '{call.Plain.Name}' a null pointer");
        }
        else if (!AsksRecursion(call))
        {
            if (!Array.Exists(s_others, name => call.Header.Find(name)?.Value == call[1]))
            {
                call.Fail("ERR_ATTR_NUM", $"{call.Who} sets attribute {call[1]}, which does not exist");
            }
        }
        else if (call.Plain.Source.Arguments[2].Target is { } type && type.Size != call[3])
        {
            call.Fail("ERR_ATTR_SIZE", $"{call.Who} gives {call[3]} as the size of an attribute that has {type.Size}");
        }
        else
        {
            call.Memory.Store(call[0], Scalar.U8, call.Memory.Load(call[2], Scalar.U8));
        }
    }

    private static void Get(McaCall call, ResourceKind kind)
    {
        if (call.Resource(kind) is not { } resource)
        {
            return;
        }

        bool isKnown = kind == ResourceKind.Mutex && AsksRecursion(call);
        call.Memory.Fill(call[2], call[3], isKnown ? 0 : Word.Unknown);
        if (isKnown)
        {
            call.Memory.Store(call[2], Scalar.U8, Word.Of(resource.IsRecursive));
        }
    }
}

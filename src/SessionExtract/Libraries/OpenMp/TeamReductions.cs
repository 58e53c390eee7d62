using SessionExtract.Interleaving.States;
using SessionExtract.Interleaving.Stepping;
using SessionExtract.Ir;

namespace SessionExtract.Libraries.OpenMp;

/// <summary>The clause <c>reduction</c>. The threads' shares commute, so only one order of them is tried.</summary>
internal static class TeamReductions
{
    public static void Start(AgentCall call)
    {
        var type = (Scalar)call[1];
        call.Memory.Store(call[0], type, Reducing.Neutral((ReductionOp)call[2], type));
    }

    public static void End(AgentCall call)
    {
        var type = (Scalar)call[1];
        Word share = call.Memory.Load(call[0], type);
        call.Memory.Update(call[3], type, all => Reducing.Combine((ReductionOp)call[2], type, all, share));
    }
}

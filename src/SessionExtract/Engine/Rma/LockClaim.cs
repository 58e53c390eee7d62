using SessionExtract.Engine.Scripts;
using SessionExtract.Trees;

namespace SessionExtract.Engine.Rma;

/// <summary>A lock, held or asked for.</summary>
/// <param name="Line">The call that asks for it.</param>
/// <param name="Context">Its window's.</param>
/// <param name="Target">A world rank, or <see cref="Window.Everyone"/>.</param>
internal sealed record LockClaim(Line Line, object Context, int Target)
{
    public LockMode Mode => Line.Node is Epoch { Kind: EpochKind.ExclusiveLock } ? LockMode.Exclusive : LockMode.Shared;

    public bool Excludes(LockClaim other) =>
        (Mode == LockMode.Exclusive || other.Mode == LockMode.Exclusive)
        && Context.Equals(other.Context)
        && (Target == other.Target || Target == Window.Everyone || other.Target == Window.Everyone);
}

using SessionExtract.Evaluation.Models;
using SessionExtract.Ir;
using SessionExtract.Terms;

namespace SessionExtract.Libraries.Mpi.Calls;

/// <summary>Something that MPI remembers about a process.</summary>
internal sealed record ProcessField(string Name, Scalar Type = Scalar.I64)
{
    public const long Running = 1;
    public const long Finished = 2;

    /// <summary>0 before MPI_Init, then <see cref="Running"/>, then <see cref="Finished"/>.</summary>
    public static readonly ProcessField Phase = new("MPI's phase");
    public static readonly ProcessField ThreadLevel = new("MPI's thread level");

    public static readonly ProcessField AttachedAddress = new("the attached buffer", Scalar.Pointer);
    public static readonly ProcessField AttachedSize = new("the size of the attached buffer");
    public static readonly ProcessField MatchedMessages = new("the number of matched messages");
    public static readonly ProcessField Keys = new("the number of attribute keys");

    /// <summary>Whether a trait has been changed on an object that is not known.</summary>
    public static ProcessField LostTrackOf(ObjectField trait) => new($"{trait}");

    /// <summary>The value lies in hidden memory, so that it follows branches and loops like any variable.</summary>
    public Term Get(Invocation call) => call.Load(call.Regions.Hidden(this).Address, Type);

    public void Set(Invocation call, Term value) => call.Memory.Store(call.Regions.Hidden(this).Address, Type, value);

    public override string ToString() => Name;
}

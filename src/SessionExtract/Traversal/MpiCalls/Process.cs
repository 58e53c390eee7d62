using SessionExtract.Ir;
using SessionExtract.Terms;

namespace SessionExtract.Traversal.MpiCalls;

/// <summary>What MPI remembers about a process. It lies in hidden memory, so that it follows branches and loops like any variable.</summary>
internal static class Process
{
    public const long Running = 1;
    public const long Finished = 2;

    /// <summary>0 before MPI_Init, then <see cref="Running"/>, then <see cref="Finished"/>.</summary>
    public const string Phase = "MPI's phase";
    public const string ThreadLevel = "MPI's thread level";
    public const string ReturnsErrors = "whether MPI returns errors";
    public const string AttachedAddress = "the attached buffer";
    public const string AttachedSize = "the size of the attached buffer";
    public const string MatchedMessages = "the number of matched messages";
    public const string Keys = "the number of attribute keys";

    public static Term Get(Evaluator evaluator, object what) =>
        evaluator.Load(evaluator.Hidden(what).Address, TypeOf(what));

    public static void Set(Evaluator evaluator, object what, Term value) =>
        evaluator.Store(evaluator.Hidden(what).Address, TypeOf(what), value);

    private static Scalar TypeOf(object what) => what is AttachedAddress ? Scalar.Pointer : Scalar.I64;
}

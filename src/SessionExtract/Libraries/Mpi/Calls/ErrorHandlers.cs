using SessionExtract.Libraries.Mpi.Calls.Table;
using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Terms;

namespace SessionExtract.Libraries.Mpi.Calls;

/// <summary>Each communicator, window, file and session has an error handler of its own.</summary>
internal static class ErrorHandlers
{
    // Records start as zeroes.
    private const long Unset = 0;

    // These have no record. The handler of MPI_FILE_NULL is the one that new files get.
    private static readonly (long Handle, ProcessField Handler)[] s_predefined =
    [
        (MpiConstants.CommWorld, new("the error handler of MPI_COMM_WORLD")),
        (MpiConstants.CommSelf, new("the error handler of MPI_COMM_SELF")),
        (MpiConstants.FileNull, new("the error handler of new files")),
    ];

    public static void Set(MpiCall call)
    {
        call.Reject(Term.Equal(call[Arg.Handler], MpiConstants.ErrhandlerNull), "MPI_ERRHANDLER_NULL");
        Give(call, call[Arg.Object], call[Arg.Handler]);
    }

    public static void Give(MpiCall call, Term handle, Term handler)
    {
        call.Objects.Set(call, handle, ObjectField.ErrorHandler, handler);
        foreach ((long predefined, ProcessField field) in s_predefined)
        {
            call.If(Parameters.Is(handle, predefined), () => call[field] = handler);
        }
    }

    /// <summary>Gives a new object the handler of the one that it is made from.</summary>
    public static void Inherit(MpiCall call, Term made, Term parent)
    {
        if (AreSet(call))
        {
            call.Objects.Set(call, made, ObjectField.ErrorHandler, Of(call, parent));
        }
    }

    public static void Get(MpiCall call, long byDefault) =>
        call.Store(call[Arg.Result], Or(Of(call, call[Arg.Object]), byDefault));

    public static void Call(MpiCall call, long byDefault) =>
        call.If(IsFatal(Or(Of(call, call[Arg.Object]), byDefault)), () => call.Invocation.Abort(call[Arg.ErrorCode]));

    /// <summary>Whether the program has certainly asked that this call return its errors.</summary>
    public static bool AreReturned(MpiCall call)
    {
        if (!AreSet(call))
        {
            return false;
        }

        bool Returns(Term handler) => call.Here(IsFatal(Or(handler, MpiConstants.ErrorsAreFatal))) == Term.False;
        Term world = Of(call, MpiConstants.CommWorld);
        Parameter? owner = Array.Find(call.Function.Parameters, each =>
            each.Kind is ArgKind.Communicator or ArgKind.Window or ArgKind.File
        );

        // Errors that belong to no object go to MPI_COMM_SELF since MPI 4.0, and went to MPI_COMM_WORLD before.
        if (owner is null || ObjectRecords.Is(call[owner], KindOf(owner)) == Term.False)
        {
            return Returns(world) || Returns(Of(call, MpiConstants.CommSelf));
        }

        // Files return errors by default, which shows no wish to provoke them.
        Term own = Of(call, call.Function.Operation == MpiCollective.FileOpen ? MpiConstants.FileNull : call[owner]);
        return Returns(call.Function.Operation.Family == CollectiveFamily.File ? Or(own, world) : own);
    }

    private static ObjectKind KindOf(Parameter owner) =>
        owner.Kind switch
        {
            ArgKind.Window => ObjectKind.Window,
            ArgKind.File => ObjectKind.File,
            _ => ObjectKind.Communicator,
        };

    private static bool AreSet(MpiCall call) =>
        call.ProgramUses(
            "Comm_set_errhandler",
            "Errhandler_set",
            "Win_set_errhandler",
            "File_set_errhandler",
            "Session_init"
        );

    private static Term Of(MpiCall call, Term handle) =>
        s_predefined.Aggregate(call.Objects.Get(call, handle, ObjectField.ErrorHandler), (rest, each) =>
            Term.Ite(Parameters.Is(handle, each.Handle), call[each.Handler], rest)
        );

    private static Term Or(Term handler, Term otherwise) => Term.Ite(Term.Equal(handler, Unset), otherwise, handler);

    private static Term IsFatal(Term handler) =>
        Term.Or(Term.Equal(handler, MpiConstants.ErrorsAreFatal), Term.Equal(handler, MpiConstants.ErrorsAbort));
}

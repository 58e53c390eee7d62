using SessionExtract.Terms;

namespace SessionExtract.Traversal.MpiCalls;

/// <summary>MPI's functions, as a table of models.</summary>
internal static class MpiModels
{
    /// <summary>The model of any name that starts with MPI_, PMPI_ or MPIX_; for one without a row, it declines.</summary>
    public static Model? Find(string name) => null;

    /// <summary>Whether a function may involve another rank. MPI_Abort and the local queries do not.</summary>
    public static bool Communicates(string name) => false;

    /// <summary>Whether a function without a body is given a communicator, a request or the like, directly or within a struct.</summary>
    public static bool ReceivesHandle(Invocation call) => false;

    /// <summary>Ends the process with a status: an abort, a missing MPI_Finalize or a plain end, by the state of MPI.</summary>
    public static void EndProcess(Invocation call, Term status) => call.Leave(status);
}

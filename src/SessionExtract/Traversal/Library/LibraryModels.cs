using SessionExtract.Terms;
using SessionExtract.Traversal.MpiCalls;

namespace SessionExtract.Traversal.Library;

/// <summary>The C library, as a table of models.</summary>
internal static class LibraryModels
{
    public static Model? Find(string name) => null;

    /// <summary>Whether a function writes nothing that the program can read, and its result depends on its arguments alone.</summary>
    public static bool IsPure(string name) => false;

    /// <summary>Sets the library's state up, and gives the arguments of <c>main</c>.</summary>
    public static Term[] Start(Invocation call) => [];

    /// <summary>What returning from <c>main</c>, or <c>exit</c>, does.</summary>
    public static void Finish(Invocation call, Term status) => MpiModels.EndProcess(call, status);
}

using SessionExtract.Checks;
using SessionExtract.Evaluation.Models;
using SessionExtract.Libraries.C;
using SessionExtract.Libraries.Cxx;
using SessionExtract.Libraries.Mpi;

namespace SessionExtract.Libraries;

/// <summary>The one place where libraries are registered.</summary>
internal static class KnownLibraries
{
    /// <summary>Their functions, for one analysis.</summary>
    public static LibrarySet Models() => new(new MpiModels(), new ForeignCalls(), CLibrary.Table, new CxxLibrary());

    /// <summary>What their operations must agree on, and what they deliver.</summary>
    public static IMatchingRules Matching { get; } = new MpiMatchingRules();
}

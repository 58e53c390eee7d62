using SessionExtract.Checks;
using SessionExtract.Evaluation.Models;
using SessionExtract.Ir;
using SessionExtract.Libraries.C;
using SessionExtract.Libraries.Cxx;
using SessionExtract.Libraries.Mpi;

namespace SessionExtract.Libraries;

/// <summary>The one place where libraries are registered.</summary>
internal static class KnownLibraries
{
    /// <summary>Their functions, for one analysis, with those of the program that have only a contract.</summary>
    public static LibrarySet Models(params IEnumerable<Function> functions) =>
        new(
            new ContractCalls(functions),
            new MpiModels(),
            new ForeignCalls(),
            new JobCalls(),
            CLibrary.Table,
            new CxxLibrary()
        );

    /// <summary>What their operations must agree on, and what they deliver.</summary>
    public static IMatchingRules Matching { get; } = new MpiMatchingRules();
}

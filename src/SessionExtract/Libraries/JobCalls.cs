using SessionExtract.Evaluation.Models;
using SessionExtract.Ir;

namespace SessionExtract.Libraries;

/// <summary>What the start-up code of a job with several programs calls.</summary>
internal sealed class JobCalls : ILibrary
{
    private static readonly KnownFunction s_number = new(call => call.Setting.ProgramNumber);

    public KnownFunction? Find(string name) => name == Launch.NumberFunction ? s_number : null;
}

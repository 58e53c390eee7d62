using SessionExtract.Engine.States;
using SessionExtract.Pabble;

namespace SessionExtract.Tests.Differential;

/// <summary>The judge of protocols must itself notice each kind of difference.</summary>
public sealed class ProtocolTrafficTests
{
    private const string Log =
        "0,1,MPI_INT,7 0,1,MPI_BYTE,8 0,reduce,MPI_SUM,1,3 0,barrier,,-1,3 1,reduce,MPI_SUM,1,3 1,barrier,,-1,3";
    private const string Ask = "ASK(int) from R[0] to R[1];";
    private const string Tell = "TELL(byte) from R[0] to R[1];";
    private const string Sum = "MPI_SUM(int) from __All to R[1];";
    private const string Barrier = "Barrier() from __All to __All;";

    [Fact]
    public void TheSameTrafficIsAccepted() => Assert.True(Follows(Ask + Tell + Sum + Barrier));

    [Theory]
    [InlineData(Ask + Tell, Tell + Ask)]
    [InlineData(Sum + Barrier, Barrier + Sum)]
    [InlineData(Tell, "")]
    [InlineData(Barrier, Barrier + Barrier)]
    [InlineData("ASK", "TELL")]
    [InlineData("TELL", "ASK")]
    [InlineData("byte", "int")]
    [InlineData("MPI_SUM", "MPI_MAX")]
    [InlineData("__All to R[1]", "__All to R[0]")]
    public void OtherTrafficIsRefused(string right, string wrong) =>
        Assert.False(Follows((Ask + Tell + Sum + Barrier).Replace(right, wrong, StringComparison.Ordinal)));

    private static bool Follows(string body)
    {
        var run = new RealRun(new Job(0, 2), Ending.Complete, [.. Log.Split(' ').Select(LoggedCall.Parse)]);
        return new ProtocolTraffic(run, "#define ASK 7\nenum { TELL = 8 };\n").Follows(
            ProtocolReader.Read("p.scr", $"global protocol p(role R[0..1]) {{ {body} }}\n")
        );
    }
}

using SessionExtract.Engine.States;
using SessionExtract.Pabble;

namespace SessionExtract.Tests.Pabble;

public sealed class RankBaseTests
{
    [Fact]
    public void IndicesMoveAndCountersStay()
    {
        Protocol protocol = RankBase.FromOne(
            Samples.WithBody(
                """
                A(int) from Rank[i:0..N-2] to Rank[i+1];
                B(int) from Rank[i:0..N-1] to Rank[N-1-i];
                foreach (w:1..N-1) { C(int) from Rank[0] to Rank[w]; Bcast(int) from Rank[w] to G; }
                choice at Rank[0] { }
                """,
                members: "role Rank[0..N-1], group G = {Rank[1..N-1]}"
            )
        );

        Assert.Contains("(role Rank[1..N], group G = {Rank[2..N]})", protocol.ToString());
        Assert.Equal(
            [
                "A(int) from Rank[i:1..N-1] to Rank[i+1]",
                "B(int) from Rank[i:1..N] to Rank[N-i+1]",
                "foreach (w:1..N-1)",
                "C(int) from Rank[1] to Rank[w+1]",
                "rec Once",
                "Bcast(int) from Rank[w+1] to G",
                "choice at Rank[1]",
            ],
            protocol.Body.Descendants().Select(ProtocolPrinter.Head)
        );
    }

    [Fact]
    public void AGridKeepsItsMessages()
    {
        static IEnumerable<(long, long)> Pairs(Protocol protocol) =>
            protocol
                .Body.Statements.Take(3)
                .Cast<MessageStatement>()
                .SelectMany(Instance.OfSize(protocol, 12).ElementAt(2).Pairs);

        Protocol mesh = Samples.Read(Samples.Mesh);

        Assert.Equal(20, Pairs(mesh).Count());
        Assert.Equal(Pairs(mesh), Pairs(RankBase.FromOne(mesh)));
    }
}

using SessionExtract.Engine.States;
using SessionExtract.Findings;
using SessionExtract.Pabble;

namespace SessionExtract.Tests.Pabble;

public sealed class ProjectionTests
{
    public static TheoryData<string> Texts => [.. Samples.All];

    [Fact]
    public void AShiftIsReceivedAndThenSent() =>
        Assert.Equal(
            [
                "if Rank[0] Bcast(int) to __All",
                "if __All Bcast(int) from Rank[0]",
                "foreach (lap:0..laps-1)",
                "if Rank[i:1..N-1] TOKEN(long) from Rank[i-1]",
                "if Rank[i:0..N-2] TOKEN(long) to Rank[i+1]",
                "if Rank[0] TOKEN(long) from Rank[N-1]",
                "if Rank[N-1] TOKEN(long) to Rank[0]",
                "if Rank[0] MPI_SUM(double) from __All",
                "if __All MPI_SUM(double) to Rank[0]",
            ],
            Heads(Samples.Read(Samples.Ring), null)
        );

    [Fact]
    public void OneRankKeepsOnlyTheConditionsThatDependOnTheConstants() =>
        Assert.Equal(
            [
                "Bcast(int) from Rank[0]",
                "foreach (lap:0..laps-1)",
                "TOKEN(long) from Rank[2]",
                "if Rank[0..N-2] TOKEN(long) to Rank[4]",
                "if Rank[N-1] TOKEN(long) to Rank[0]",
                "MPI_SUM(double) to Rank[0]",
            ],
            Heads(Samples.Read(Samples.Ring), null, 3)
        );

    [Fact]
    public void AWorkerSeesItsOwnTurnOfAFanOut() =>
        Assert.Equal(
            [
                "Bcast(int) from Master",
                "choice at Master",
                "Task(int) from Master",
                "Result(double) to Master",
                "Stop() from Master",
                "Gather(unsigned_long) to Master",
            ],
            Heads(Samples.Read(Samples.Farm), "Worker", 2)
        );

    [Fact]
    public void ARoleOutsideALoopDoesNotSeeIt() =>
        Assert.Equal(
            ["Y() from A"],
            Heads(
                Samples.WithBody(
                    "rec L { choice at A { X() from A to B; continue L; } or { } } Y() from A to C;",
                    "",
                    "role A, role B, role C"
                ),
                "C"
            )
        );

    [Theory]
    [InlineData(null, "name one of the roles: Master, Worker")]
    [InlineData("Boss", "there is no role 'Boss'; the protocol has Master, Worker")]
    [InlineData("Master", "'Master' has 0 dimensions, not 1")]
    [InlineData("Worker", "'Worker[0]' is never within 'Worker[1..W]'")]
    public void AMissingParticipantIsRefused(string? role, string expected) =>
        Assert.Equal(
            expected,
            Assert.Throws<InputException>(() => Projection.Project(Samples.Read(Samples.Farm), role, [0])).Message
        );

    [Theory]
    [MemberData(nameof(Texts))]
    public void EachParticipantSendsAndReceivesWhatTheGlobalProtocolSays(string text)
    {
        Protocol protocol = Samples.Read(text);
        Instance instance = protocol.Constants.Aggregate(Instance.OfSize(protocol, 4).Last(), (known, constant) =>
            known.Values.ContainsKey(constant.Name) ? known : known.With(constant.Name, 2)
        );
        foreach (RoleReference role in protocol.Roles)
        {
            foreach ((int place, long rank) in instance.Ranks(role).Index())
            {
                Arith[] indices =
                [
                    .. protocol.IndicesAt(role.Name, place).Select(index => (Arith)instance.Evaluate(index, default)),
                ];
                foreach (
                    Protocol local in new[]
                    {
                        Projection.Project(protocol, role.Name, []),
                        Projection.Project(protocol, role.Name, [.. indices]),
                    }
                )
                {
                    Assert.Equal(
                        Events(protocol.Body, instance, rank).Order(),
                        Events(local.Body, instance, rank).Order()
                    );
                    Assert.DoesNotContain(WellFormedness.Check(Samples.Read(local.ToString())), problem =>
                        problem.Certain
                    );
                }
            }
        }
    }

    private static IEnumerable<string> Heads(Protocol protocol, string? role, params Arith[] indices) =>
        Projection.Project(protocol, role, [.. indices]).Body.Descendants().Select(ProtocolPrinter.Head);

    /// <summary>The point-to-point messages of one rank, with every branch taken once.</summary>
    private static IEnumerable<(string Label, long Sender, long Receiver)> Events(
        Block block,
        Instance instance,
        long rank
    ) =>
        block.Statements.SelectMany(statement =>
            statement switch
            {
                ForeachStatement loop => Counts(
                        instance.Evaluate(loop.Low, default),
                        instance.Evaluate(loop.High, default)
                    )
                    .SelectMany(value => Events(loop.Body, instance.With(loop.Counter, value), rank)),
                MessageStatement message when StatedCollective.Of(instance.Protocol, message) is null => instance
                    .Pairs(message)
                    .SelectMany(pair =>
                        new[] { pair.Sender, pair.Receiver }
                            .Where(end => end == rank)
                            .Select(_ => (message.Label, pair.Sender, pair.Receiver))
                    ),
                LocalStatement local when IsPointToPoint(local, instance.Protocol) => Peers(local, instance, rank)
                    .Select(peer => local.Sends ? (local.Label, rank, peer) : (local.Label, peer, rank)),
                _ => statement.Blocks.SelectMany(inner => Events(inner, instance, rank)),
            }
        );

    private static bool IsPointToPoint(LocalStatement local, Protocol protocol) =>
        protocol
            .Body.Descendants()
            .OfType<MessageStatement>()
            .Any(message => message.Label == local.Label && StatedCollective.Of(protocol, message) is null);

    private static IEnumerable<long> Peers(LocalStatement local, Instance instance, long rank) =>
        local.Condition is null ? instance.Ranks(local.Peer)
        : instance.Ranks(local.Condition).Contains(rank)
            ? instance
                .Pairs(new MessageStatement("", "", local.Condition, local.Peer))
                .Where(pair => pair.Sender == rank)
                .Select(pair => pair.Receiver)
        : [];

    private static IEnumerable<int> Counts(long low, long high) =>
        Enumerable.Range((int)low, (int)Math.Max(0, high - low + 1));
}

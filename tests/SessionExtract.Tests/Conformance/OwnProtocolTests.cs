using SessionExtract.Findings;
using SessionExtract.Pabble;
using SessionExtract.Tests.Corpus;

namespace SessionExtract.Tests.Conformance;

/// <summary>
/// Every verified program of the corpus follows its own protocol, and none that differs from it in one place.
/// </summary>
public sealed class OwnProtocolTests
{
    public static TheoryData<string> Names =>
        [.. CorpusCase.Names.Where(name => CorpusCase.Load(name)["verdict"] == "verified")];

    [Theory]
    [MemberData(nameof(Names))]
    public void AProgramFollowsItsProtocolAndNoChangedOne(string name)
    {
        var sample = CorpusCase.Load(name);
        string text = sample.Result.Report.Protocol!.Text;
        Protocol protocol = ProtocolReader.Read("own.scr", text);
        Func<Protocol, Statement, Statement?>[] changes = [OtherPeer, OtherType, OtherCollective, OtherBound];

        Assert.Empty(Mismatches(sample, text));
        foreach (Protocol changed in changes.Select(change => ChangeFirst(protocol, change)).OfType<Protocol>())
        {
            Assert.True(
                Mismatches(sample, changed.ToString()).Length > 0,
                $"this is accepted:\n{changed}\nin place of:\n{text}"
            );
        }
    }

    private static string[] Mismatches(CorpusCase sample, string protocol)
    {
        using var scratch = new Scratch();
        scratch.Write("own.scr", protocol);
        Report report = Cli.Analyse(sample.Directory, ["--against", scratch.PathOf("own.scr"), .. sample.Words]).Report;
        return
        [
            .. report
                .Findings.Where(finding => finding.Code == FindingCode.ProtocolMismatch)
                .Select(finding => $"N = {finding.N}: {finding.Message}"),
        ];
    }

    private static Protocol? ChangeFirst(Protocol protocol, Func<Protocol, Statement, Statement?> change) =>
        protocol.Body.Descendants().FirstOrDefault(statement => change(protocol, statement) is not null) is { } first
            ? protocol with
            {
                Body = protocol.Body.Rewrite(statement =>
                    [statement.Position == first.Position ? change(protocol, statement)! : statement]
                ),
            }
            : null;

    // The sender itself is the one other receiver that is sure to be in range.
    private static MessageStatement? OtherPeer(Protocol protocol, Statement statement) =>
        statement is MessageStatement message
        && StatedCollective.Of(protocol, message) is null
        && $"{message.From}" != $"{message.To}"
            ? message with
            {
                To = RoleReference.At(
                    message.From.Name,
                    message.From.Subscripts.Select(at => at.Binder is null ? at.Low : new Arith.Name(at.Binder))
                ),
            }
            : null;

    private static MessageStatement? OtherType(Protocol protocol, Statement statement) =>
        statement is MessageStatement message
            ? message with
            {
                Payload = message.Payload == "short" ? "long" : "short",
            }
            : null;

    private static MessageStatement? OtherCollective(Protocol protocol, Statement statement) =>
        statement is MessageStatement message && StatedCollective.Of(protocol, message) is { } collective
            ? message with
            {
                Label = "Alltoall",
                From = collective.Team,
                To = collective.Team,
                Payload = collective.Function == "Alltoall" ? "" : message.Payload,
            }
            : null;

    // One pass fewer. An unknown count would make up for that, so it becomes a single pass.
    // A loop of nothing but choices may have a pass to spare, and then the program does follow the shorter one.
    // One over the bits of a rank has idle passes at either end, so only an idle one is kept.
    private static ForeachStatement? OtherBound(Protocol protocol, Statement statement) =>
        statement is not ForeachStatement loop || loop.Body.Statements.All(each => each is ChoiceStatement) ? null
        : protocol.Constants.Except(protocol.SizingConstants()).Any(each => loop.High.Names().Contains(each.Name))
            ? loop with
            {
                High = loop.Low,
            }
        : loop.High is Arith.Number { Value: 30 }
            ? loop with
            {
                Low = new Arith.Number(15),
                High = new Arith.Number(15),
            }
        : loop with { Low = loop.Low + 1 };
}

using SessionExtract.Engine.States;
using SessionExtract.Pabble;
using SessionExtract.Tests.Corpus;

namespace SessionExtract.Tests.Pabble;

/// <summary>
/// Pabble's own toolchain takes less than our reader does. These are its rules, so that the tests need not run it.
/// </summary>
public sealed class DialectTests
{
    public static TheoryData<string> Names => [.. CorpusCase.Names];

    [Theory]
    [MemberData(nameof(Names))]
    public void AnExtractedProtocolIsWellFormedAndKeepsToTheDialect(string name)
    {
        if (CorpusCase.Load(name).Result.Report.Protocol?.Text is not { } text)
        {
            return;
        }

        Protocol protocol = Samples.Read(text);
        string[] faults =
        [
            .. WellFormedness.Check(protocol).Select(problem => problem.Message),
            .. Objections(protocol),
            .. Objections(RankBase.FromOne(protocol)),
        ];

        Assert.Equal(text, protocol.ToString());
        Assert.True(faults.Length == 0, text + string.Join('\n', faults));
    }

    [Fact]
    public void TheRulesObjectToWhatTheToolchainCannotProject()
    {
        Assert.Empty(Objections(Samples.Read(Samples.Ring)));
        Assert.Contains("East", Assert.Single(Objections(Samples.Read(Samples.Mesh))));
        Assert.Contains("Data", Assert.Single(Objections(Samples.Read(Samples.Butterfly))));
    }

    private static IEnumerable<string> Objections(Protocol protocol)
    {
        int unbounded = protocol.Constants.Count(constant => constant.High is null);
        if (unbounded > 1)
        {
            yield return "at most one constant may be unbounded";
        }

        foreach (MessageStatement message in protocol.Body.Descendants().OfType<MessageStatement>())
        {
            if (
                unbounded > 0
                && !message
                    .From.Subscripts.Concat(message.To.Subscripts)
                    .All(index => index.Low.IsAdditive() && index.Last.IsAdditive())
            )
            {
                yield return "beside an unbounded constant, only + and - may occur in "
                    + $"'{ProtocolPrinter.Head(message)}'";
            }

            if (
                !message.To.IsSingle
                || !(message.From.IsSingle || message.From.Subscripts.Zip(message.To.Subscripts).All(IsShift))
            )
            {
                yield return $"'{ProtocolPrinter.Head(message)}' has a range, but is no shift by a literal "
                    + "in every dimension";
            }
        }
    }

    private static bool IsShift((Subscript Sender, Subscript Receiver) axis) =>
        axis.Sender.Binder is { } binder
        && binder
            == axis.Receiver.Low switch
            {
                Arith.Name name => name.Text,
                Arith.Infix
                {
                    Operator: ArithOperator.Add or ArithOperator.Subtract,
                    Left: Arith.Name name,
                    Right: Arith.Number
                } => name.Text,
                _ => null,
            };
}

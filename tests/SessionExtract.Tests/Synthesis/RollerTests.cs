using SessionExtract.Engine.States;
using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Pabble;
using SessionExtract.Synthesis.Observed;

namespace SessionExtract.Tests.Synthesis;

public sealed class RollerTests
{
    private static readonly DraftMessage s_message = new(
        new MessageStatement("Data", "int", RoleReference.All, RoleReference.All),
        new CallSite(SourceSpan.None, "main", null),
        team: null
    );

    [Fact]
    public void RollingKeepsTheMessagesAndTheirOrder()
    {
        var random = new Random(1);
        for (int round = 0; round < 300; round++)
        {
            (int width, int stride, int gap) = (random.Next(1, 7), random.Next(-2, 3), random.Next(2, 30));
            (long, long)[] pairs =
            [
                .. Enumerable
                    .Range(0, random.Next(60))
                    .Where(i => i % gap != 1)
                    .Select(i => ((long)i, (long)((i / width * width) + ((i + stride + 12) % width)))),
            ];

            Assert.Equal(pairs, Unroll(LoopRoller.Roll(pairs.Select(Message))));
        }
    }

    [Fact]
    public void TheRingsOfAGridBecomeOneLoop()
    {
        Draft[] rolled = LoopRoller.Roll(
            Enumerable.Range(0, 100).Select(i => Message((i, (i / 10 * 10) + ((i + 1) % 10))))
        );

        Assert.Equal(3, Assert.Single(rolled).Size);
    }

    [Fact]
    public void PassesWhoseOwnLoopsAreTooShortJoinTheRest()
    {
        List<Draft[]> passes =
        [
            .. Enumerable
                .Range(0, 12)
                .Select(to =>
                    LoopRoller.Roll(
                        Enumerable.Range(0, 12).Where(from => from != to).Select(from => Message((from, to)))
                    )
                ),
        ];
        Draft[] rolled = LoopRoller.Roll(passes, _ => new FixedLoop());

        Assert.Equal(Unroll(passes.SelectMany(pass => pass)), Unroll(rolled));
        Assert.Equal(5, Assert.Single(rolled).Size);
    }

    private static Draft Message((long From, long To) pair) => new(s_message, [pair.From, pair.To]);

    private static IEnumerable<(long, long)> Unroll(IEnumerable<Draft> pieces) =>
        pieces.SelectMany(piece =>
            piece.Kind is DraftMessage
                ? [(piece.Numbers[0].Start, piece.Numbers[1].Start)]
                : Enumerable
                    .Range(0, (int)piece.Numbers[0].Start)
                    .SelectMany(pass => Unroll(piece.Blocks[0].Select(inner => inner.InPass(pass))))
        );
}

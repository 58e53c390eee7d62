using SessionExtract.Checks;
using SessionExtract.Engine.States;
using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Tests.Mpi;

/// <summary>Compares what is worked out from a layout with its type map, written out in full.</summary>
public sealed class LayoutTests
{
    private const int Rounds = 400;

    private static readonly BasicType[] s_types = [BasicType.Of(MpiConstants.Int)!, BasicType.Of(MpiConstants.Long)!];

    [Fact]
    public void SignaturesDifferExactlyWhereTheTypeMapsDo() =>
        ForPairs(
            (a, b) =>
            {
                bool differ = a.Entries.Zip(b.Entries).Any(pair => pair.First.Type != pair.Second.Type);

                Assert.Equal(differ, Signatures.Difference(1, a.Layout, 1, b.Layout) is not null);
                Assert.Equal(a.Entries.Sum(entry => entry.Type.Size), Layouts.Size(a.Layout).Value);
            }
        );

    [Fact]
    public void MessagesOverlapExactlyWhereTheyShareAByte() =>
        ForPairs(
            (a, b) =>
            {
                Term buffer = Term.Address("buffer");

                bool overlap = new Footprints(MpiDatatypes.Instance).CertainlyOverlap(
                    new Message(buffer, 1, a.Layout),
                    new Message(buffer + 12, 1, b.Layout)
                );

                Assert.Equal(a.Bytes.Intersect(b.Bytes.Select(offset => offset + 12)).Any(), overlap);
                Assert.Equal(
                    a.Bytes.Distinct().Count() < a.Bytes.Count(),
                    new Footprints(MpiDatatypes.Instance).OverlapsItself(a.Layout, 1)
                );
            }
        );

    [Fact]
    public void AByteIsContainedOnlyIfAnEntryCoversIt() =>
        ForPairs(
            (a, _) =>
                Assert.All(
                    Enumerable.Range(0, new Footprints(MpiDatatypes.Instance).OverlapsItself(a.Layout, 1) ? 0 : 40),
                    i =>
                        Assert.Contains(
                            Layouts.Contains(a.Layout, 1, 4 * i),
                            new[] { null, Term.Bool(a.Bytes.Contains(4 * i)) }
                        )
                )
        );

    private static void ForPairs(Action<TypeMap, TypeMap> check)
    {
        using var store = TermStore.Open();
        var random = new Random(1);
        for (int round = 0; round < Rounds; round++)
        {
            check(Generate(random, 3), Generate(random, 3));
        }
    }

    private static TypeMap Generate(Random random, int depth)
    {
        if (depth == 0 || random.Next(5) == 0)
        {
            BasicType type = s_types[random.Next(4) / 3];
            return new TypeMap(type.Handle, [(0, type)]);
        }

        (TypeMap first, TypeMap second, int count, int distance) = (
            Generate(random, depth - 1),
            Generate(random, depth - 1),
            random.Next(1, 4),
            4 * random.Next(12)
        );
        return random.Next(2) == 0
            ? new TypeMap(
                Layouts.Repeated(count, distance, first.Layout),
                [.. Enumerable.Range(0, count).SelectMany(i => first.Moved(i * distance))]
            )
            : new TypeMap(
                Layouts.Blocks([(0, first.Layout), (distance, second.Layout)]),
                [.. first.Entries, .. second.Moved(distance)]
            );
    }

    private sealed record TypeMap(Term Layout, (int Offset, BasicType Type)[] Entries)
    {
        public IEnumerable<int> Bytes => Entries.SelectMany(entry => Enumerable.Range(entry.Offset, entry.Type.Size));

        public IEnumerable<(int, BasicType)> Moved(int distance) =>
            Entries.Select(entry => (entry.Offset + distance, entry.Type));
    }
}

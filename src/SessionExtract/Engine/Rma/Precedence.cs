using SessionExtract.Engine.States;

namespace SessionExtract.Engine.Rma;

/// <summary>
/// What later checks of order can still see of a world: its accesses and locks, and who has heard of which. A reading
/// of a clock counts only by how many of those moments it covers, so worlds that differ just in how long they have run
/// are alike.
/// </summary>
internal static class Precedence
{
    /// <summary>
    /// Without places, an access stands for all earlier ones of its line and actor, so that a loop has few shapes.
    /// </summary>
    public static Digest DigestOf(World world, bool withPlaces)
    {
        Access[] accesses =
        [
            .. world.Processes.SelectMany(process =>
                withPlaces
                    ? process.OneSided.Accesses
                    : process
                        .OneSided.Accesses.Reverse()
                        .DistinctBy(each => (each.Line, each.Actor, each.IsRemote, each.Completed == Access.Pending))
            ),
        ];
        var moments = accesses
            .Where(each => each.Completed != Access.Pending)
            .Select(each => (Rank: each.Actor, Time: each.Completed))
            .Concat(
                world
                    .Processes.SelectMany(process => process.Open.Values())
                    .Select(each => (each.Rank, Time: each.Posted))
            )
            .Distinct()
            .GroupBy(each => each.Rank, each => each.Time)
            .ToDictionary(times => times.Key, times => times.Order().ToArray());
        int Covered(int rank, int time) =>
            time == Access.Pending ? -1
            : Array.BinarySearch(moments.GetValueOrDefault(rank) ?? [], time) is var at && at >= 0 ? at + 1
            : ~at;
        Digest Heard(VectorClock? knowledge) =>
            Digest.OfSet(
                (knowledge ?? VectorClock.None)
                    .Times.Where(each => Covered(each.Key, each.Value) > 0)
                    .Select(each => default(Digest).Add(each.Key).Add(Covered(each.Key, each.Value)))
            );

        Digest digest = Digest.OfSet(
            accesses.Select(each =>
                (withPlaces ? each.Data.Terms : []).Aggregate(
                    default(Digest)
                        .Add(each.Line)
                        .Add(each.Actor)
                        .Add(each.Owner)
                        .Add(each.Writes)
                        .Add((int)each.Lock)
                        .Add(Covered(each.Actor, each.Completed)),
                    (sum, term) => sum.Add(term)
                )
            )
        );
        digest = digest.Add(
            Digest.OfSet(
                world.Claims.Select(each =>
                    default(Digest).Add(each.Key.Line.Index).Add(each.Key.Target).Add(each.Value)
                )
            )
        );
        foreach (RankState process in world.Processes)
        {
            WindowState exposure = process.OneSided;
            digest = digest
                .Add(Heard(exposure.Knowledge))
                .Add(Covered(process.Rank, exposure.Settled - 1))
                .Add(
                    Digest.OfSet(
                        exposure.Claims.Select(claim => default(Digest).Add(claim.Line.Index).Add(claim.Target))
                    )
                );
            digest = exposure
                .Windows.SelectMany(window => withPlaces ? window.Memory.Terms : [])
                .Aggregate(digest, (sum, term) => sum.Add(term));
            digest = process
                .Inbox.Values()
                .Concat(process.Open.Values())
                .Select(each => each.Knowledge)
                .Concat(
                    process
                        .RequestsInOrder()
                        .Select(each => each.Result is null ? each.Operation.Knowledge : each.Result.Knowledge)
                )
                .Aggregate(digest, (sum, knowledge) => sum.Add(Heard(knowledge)));
        }

        return digest;
    }
}

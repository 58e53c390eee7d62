namespace SessionExtract.Tests.Differential;

internal enum Act
{
    Send,
    Ssend,
    Recv,
    Isend,
    Irecv,

    /// <summary>For the operation that the step numbered <see cref="ScriptStep.Peer"/> started.</summary>
    Wait,

    /// <summary>For one of all that are pending.</summary>
    Waitany,
    Waitall,
    Probe,
    Barrier,
    Bcast,
    Reduce,
}

/// <param name="Act">The call.</param>
/// <param name="Peer">A rank, <see cref="Any"/> or <see cref="Last"/>; for a collective, its root.</param>
/// <param name="Tag">A tag or <see cref="Any"/>.</param>
internal sealed record ScriptStep(Act Act, int Peer = 0, int Tag = 0)
{
    public const int Any = -1;

    /// <summary>The source of the rank's latest blocking receive or probe.</summary>
    public const int Last = -2;

    public bool Sends => Act is Act.Send or Act.Ssend or Act.Isend;

    public bool IsCollective => Act >= Act.Barrier;
}

/// <summary>A program without loops or branches, as a list of calls for each rank.</summary>
internal sealed record Script(List<ScriptStep>[] Ranks)
{
    /// <summary>
    /// It starts from a run that completes, so that only wildcards, buffering and a rare swap can break it.
    /// </summary>
    public static Script Generate(int seed)
    {
        var dice = new Dice(seed);
        int size = dice.Pick(2, 3, 3, 3, 4, 4);
        List<ScriptStep>[] ranks = [.. Enumerable.Range(0, size).Select(_ => new List<ScriptStep>())];
        int wildcardOdds = dice.Pick(2, 3, 5);
        for (int meetings = dice.Between(2, 7); meetings > 0; meetings--)
        {
            (int to, int tag) = (dice.OneIn(2) ? 0 : dice.Below(size), dice.Pick(0, 0, 0, 1));
            int from = (to + dice.Between(1, size - 1)) % size;
            if (dice.OneIn(7))
            {
                var collective = new ScriptStep(dice.Pick(Act.Barrier, Act.Bcast, Act.Reduce), to);
                Array.ForEach(ranks, steps => steps.Add(collective));
                continue;
            }

            var receive = new ScriptStep(
                dice.Pick(Act.Recv, Act.Recv, Act.Irecv),
                dice.OneIn(wildcardOdds) ? ScriptStep.Any : from,
                dice.OneIn(5) ? ScriptStep.Any : tag
            );
            ranks[from].Add(new ScriptStep(dice.Pick(Act.Send, Act.Send, Act.Send, Act.Ssend, Act.Isend), to, tag));
            ranks[to]
                .AddRange(
                    dice.OneIn(10)
                        ? [receive with { Act = Act.Probe }, receive with { Peer = ScriptStep.Last }]
                        : [receive]
                );
            if (receive.Act == Act.Recv && dice.OneIn(6))
            {
                ranks[to].Add(new ScriptStep(Act.Send, ScriptStep.Last, 2));
                ranks[from].Add(new ScriptStep(Act.Recv, to, 2));
            }
        }

        if (
            dice.OneIn(4)
            && dice.Pick(ranks) is { Count: > 1 } swapped
            && !swapped.Exists(step => step.Peer == ScriptStep.Last)
        )
        {
            swapped.Reverse(dice.Below(swapped.Count - 1), 2);
        }

        return new Script([.. ranks.Select(steps => WithWaits(steps, dice))]);
    }

    public string ToC() =>
        Programs.Around(
            "int out = 0, in[32], which; MPI_Status last; MPI_Request r[32];\n"
                + "    for (int i = 0; i < 32; i++) r[i] = MPI_REQUEST_NULL;\n"
                + $"    if (size != {Ranks.Length}) MPI_Abort(MPI_COMM_WORLD, 1);\n"
                + string.Concat(
                    Ranks.Select(
                        (steps, rank) =>
                            $"    if (rank == {rank}) {{\n"
                            + $"{string.Concat(steps.Select((step, at) => $"        {Call(step, at)};\n"))}    }}\n"
                    )
                )
        );

    private static List<ScriptStep> WithWaits(List<ScriptStep> steps, Dice dice)
    {
        (List<ScriptStep> all, List<int> started) = ([], []);
        foreach (ScriptStep step in steps)
        {
            started.AddRange(step.Act is Act.Isend or Act.Irecv ? [all.Count] : []);
            all.Add(step);
            if (started.Count > 0 && dice.OneIn(3))
            {
                all.Add(
                    started.Count > 1 && dice.OneIn(2)
                        ? new ScriptStep(Act.Waitany)
                        : new ScriptStep(Act.Wait, dice.Pick(started))
                );
            }
        }

        return started.Count > 0 ? [.. all, new ScriptStep(Act.Waitall)] : all;
    }

    private static string Call(ScriptStep step, int at)
    {
        string peer = step.Peer switch
        {
            ScriptStep.Any => "MPI_ANY_SOURCE",
            ScriptStep.Last => "last.MPI_SOURCE",
            _ => $"{step.Peer}",
        };
        string envelope = $"{peer}, {(step.Tag == ScriptStep.Any ? "MPI_ANY_TAG" : step.Tag)}, MPI_COMM_WORLD";
        return $"MPI_{step.Act}("
            + step.Act switch
            {
                Act.Send or Act.Ssend => $"&out, 1, MPI_INT, {envelope}",
                Act.Isend => $"&out, 1, MPI_INT, {envelope}, &r[{at}]",
                Act.Recv => $"&in[{at}], 1, MPI_INT, {envelope}, &last",
                Act.Irecv => $"&in[{at}], 1, MPI_INT, {envelope}, &r[{at}]",
                Act.Wait => $"&r[{step.Peer}], MPI_STATUS_IGNORE",
                Act.Waitany => $"{at}, r, &which, MPI_STATUS_IGNORE",
                Act.Waitall => $"{at}, r, MPI_STATUSES_IGNORE",
                Act.Probe => $"{envelope}, &last",
                Act.Barrier => "MPI_COMM_WORLD",
                Act.Bcast => $"&in[{at}], 1, MPI_INT, {peer}, MPI_COMM_WORLD",
                _ => $"&out, &in[{at}], 1, MPI_INT, MPI_SUM, {peer}, MPI_COMM_WORLD",
            }
            + ")";
    }
}

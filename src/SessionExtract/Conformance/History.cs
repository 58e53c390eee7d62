using SessionExtract.Ir;
using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Conformance;

/// <summary>The interactions of one run, with the order that the program imposes on them and no other.</summary>
internal sealed class History
{
    private History(Run run, int size, Dictionary<Term, OutputKind> outputs)
    {
        Run = run;
        Size = size;
        var interactions = new List<Interaction>(run.Meetings.Length);
        var ends = new List<InteractionEnd>?[size];
        var latest = new int[size];
        foreach (Meeting meeting in run.Meetings)
        {
            if (
                meeting.Parts[0].Node is Collective collective
                && (!IsShown(collective) || (meeting.Parts.Length == 1 && size > 1))
            )
            {
                continue;
            }

            var interaction = new Interaction(interactions.Count, WithoutBystanders(meeting));
            interactions.Add(interaction);
            foreach (InteractionEnd end in interaction.Ends)
            {
                end.Number = EndCount++;
                (ends[end.Rank] ??= []).Add(end);
                latest[end.Rank] = Math.Max(latest[end.Rank], end.Posted);
            }

            foreach (InteractionEnd end in interaction.Ends)
            {
                // A buffered send, or a collective that returned early, holds nothing up.
                if (end.Completed < latest[end.Rank] || end.Occurrence.Node is Post { Kind: PostKind.BufferedSend })
                {
                    end.Completed = int.MaxValue;
                }
            }
        }

        Interactions = [.. interactions];
        ByRank = Array.ConvertAll(ends, own => InOrder(own?.ToArray() ?? [], end => end.Posted));
        var origins = new Dictionary<Posting, OutputKind?>();
        foreach (InteractionEnd[] own in ByRank)
        {
            FindServingPeriods(own, node =>
                origins.TryGetValue(node, out OutputKind? known) ? known : origins[node] = OriginOfPeer(node, outputs)
            );
        }
    }

    public Run Run { get; }

    public int Size { get; }

    /// <summary>In the order of the run.</summary>
    public Interaction[] Interactions { get; }

    /// <summary>Each rank's ends, in the order in which it posted them.</summary>
    public InteractionEnd[][] ByRank { get; }

    public int EndCount { get; }

    public static ImmutableArray<History> Of(SampledTree tree)
    {
        var outputs = new Dictionary<Term, OutputKind>();
        foreach (Output output in tree.Tree.Nodes.OfType<Communication>().SelectMany(node => node.Outputs))
        {
            outputs[output.Variable] = output.Kind;
        }

        return [.. tree.Runs.Select(run => new History(run, tree.Size, outputs))];
    }

    /// <summary>
    /// Whether protocols state this collective. Making and freeing communicators shows only in their groups.
    /// </summary>
    public static bool IsShown(Collective collective) =>
        MpiCollective.Of(collective).Family != CollectiveFamily.Management;

    public static bool IsShown(string function) =>
        function.Split('_')[0] is not ("Init" or "Finalize" or "Comm" or "Cart" or "Graph" or "Dist" or "Intercomm");

    /// <summary>
    /// The ends sorted stably; the same array if they are in order already, as they nearly always are.
    /// </summary>
    public static InteractionEnd[] InOrder(InteractionEnd[] ends, Func<InteractionEnd, int> key)
    {
        for (int i = 1; i < ends.Length; i++)
        {
            if (key(ends[i - 1]) > key(ends[i]))
            {
                return [.. ends.OrderBy(key)];
            }
        }

        return ends;
    }

    // On an inter-communicator, the rest of the root's group names no root, and neither gives nor gets anything.
    private static Meeting WithoutBystanders(Meeting meeting) =>
        meeting.Parts[0].Node is Collective { Root: not null }
            ? new Meeting(meeting.Parts.RemoveAll(part => part.Peer is { IsInt: true, Value: MpiConstants.ProcNull }))
            : meeting;

    // What delivered the value that a post takes as its peer: a status, a wait for any, or a message.
    private static OutputKind? OriginOfPeer(Posting node, Dictionary<Term, OutputKind> outputs)
    {
        OutputKind[] kinds = node is Post post
            ? [.. post.Peer.Variables().Where(outputs.ContainsKey).Select(each => outputs[each])]
            : [];
        return kinds.Contains(OutputKind.Source) ? OutputKind.Source
            : kinds.Contains(OutputKind.Which) ? OutputKind.Which
            : kinds.Length > 0 ? OutputKind.Data
            : null;
    }

    private static void FindServingPeriods(InteractionEnd[] ends, Func<Posting, OutputKind?> origin)
    {
        bool IsWild(InteractionEnd end) => MessageContents.IsAnySource(end.Occurrence.Peer);
        bool Opens(InteractionEnd end) =>
            end.Interaction is { IsMessage: true, Period: null }
            && (
                IsWild(end)
                || origin(end.Occurrence.Node) == OutputKind.Which
                || (end != end.Interaction.Lead && origin(end.Occurrence.Node) == OutputKind.Source)
            );

        for (int first = 0, next; first < ends.Length; first = next)
        {
            next = first + 1;
            Occurrence head = ends[first].Occurrence;
            if (!Opens(ends[first]))
            {
                continue;
            }

            // A wildcard with another tag starts another round.
            while (
                next < ends.Length
                && ends[next] is { Interaction: { IsMessage: true, Period: null }, Occurrence: var each }
                && (
                    IsWild(ends[next])
                        ? each.Tag == head.Tag && each.Communicator == head.Communicator
                        : origin(each.Node) is not null
                )
            )
            {
                next++;
            }

            // The receives that a wait for any chooses among are answered in any order too.
            int start = first;
            while (
                origin(head.Node) == OutputKind.Which
                && start > 0
                && ends[start - 1]
                    is { Interaction.Period: null, Occurrence.Node: Post { IsSend: false, IsBlocking: false } } pending
                && pending.Completed > ends[first - 1].Posted
            )
            {
                start--;
            }

            FreeOrder(ends[start..next]);
        }
    }

    private static void FreeOrder(InteractionEnd[] ends)
    {
        int hub = ends[0].Rank;
        if (ends.Length == 1)
        {
            return;
        }

        var period = new ServingPeriod(hub);
        var last = new Dictionary<int, Interaction>();
        (int start, int finish) = (ends[0].Posted, ends[^1].Posted + 1);
        foreach (InteractionEnd end in ends)
        {
            Interaction interaction = end.Interaction;
            (end.Posted, end.Completed) = (start, Math.Max(end.Completed, finish));
            if (interaction.Period is null)
            {
                interaction.Period = period;
                period.Interactions.Add(interaction);
                Interaction? before = last.GetValueOrDefault(interaction.PartnerOf(hub));
                interaction.After = before?.Number < interaction.Number ? before : null;
                last[interaction.PartnerOf(hub)] = interaction;
            }
        }
    }
}

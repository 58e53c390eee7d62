using SessionExtract.Terms;

namespace SessionExtract.Libraries.Mpi.Handles;

/// <summary>
/// Communicators as terms. What all members share is a <em>channel</em>: a context, a group, and for an
/// inter-communicator a remote group. Windows and files have channels too, and a channel may stand wherever a
/// communicator does.
/// </summary>
internal static class Communicators
{
    private static readonly Query s_channel = new("channel", each => Unwrap(each[0], each[1], each[2]));
    private static readonly Query s_context = Field("context", 0);
    private static readonly Query s_group = Field("group", 1);
    private static readonly Query s_peers = Field("peers", 2);
    private static readonly Query s_isInter = new(
        "isInter",
        each =>
            each[0].Data is ChannelPart.Channel ? each[0].Args[3]
            : each[0].IsInt ? 0
            : null,
        0,
        1
    );

    private enum ChannelPart
    {
        /// <summary>
        /// The context, the group, the group that peers are ranks of, and whether that is a remote one.
        /// </summary>
        Channel,

        /// <summary>
        /// The handle that the creating call's first member gave it, and whatever else tells it from others.
        /// </summary>
        Context,

        /// <summary>A context, and which of the pairs of partitioned requests with one envelope it is for.</summary>
        Partitioned,
    }

    /// <summary>
    /// The channel of a handle, on the process with world rank <paramref name="rank"/> among <paramref name="size"/>.
    /// </summary>
    public static Term ChannelOf(Term handle, Term size, Term rank) =>
        Unwrap(handle, size, rank) ?? s_channel[handle, size, rank];

    public static Term Channel(Term context, Term group, Term? remote = null) =>
        Term.Handle(ChannelPart.Channel, 0, context, group, remote ?? group, Term.Bool(remote is not null));

    /// <summary>The same groups in another context.</summary>
    public static Term InContext(Term channel, Term context) =>
        Term.Handle(ChannelPart.Channel, 0, context, Group(channel), Peers(channel), IsInter(channel));

    public static Term NewContext(Term token, params Term[] distinctions) =>
        Term.Handle(ChannelPart.Context, 0, [token, .. distinctions]);

    public static Term PartitionedContext(Term context, Term place) =>
        Term.Handle(ChannelPart.Partitioned, 0, context, place);

    public static Term Context(Term channel) => s_context[channel];

    public static Term Group(Term channel) => s_group[channel];

    /// <summary>The group in which a peer or a root is a rank.</summary>
    public static Term Peers(Term channel) => s_peers[channel];

    public static Term IsInter(Term channel) => Term.Truth(s_isInter[channel]);

    /// <summary>What people call the communicator with this context.</summary>
    public static string Name(Term context) =>
        context switch
        {
            { IsInt: true, Value: MpiConstants.CommWorld } => "MPI_COMM_WORLD",
            { IsInt: true, Value: MpiConstants.CommSelf } => "MPI_COMM_SELF",
            { Data: ChannelPart.Context } => Name(context.Args[0]),
            { Data: ChannelPart.Partitioned } =>
                $"partitioned request {context.Args[1] + 1} of {Name(context.Args[0])}",
            _ => Origin.Of(context)?.ToString() ?? "a communicator",
        };

    private static Query Field(string name, int index) => new(name, each => each[0].Data is ChannelPart.Channel
                ? each[0].Args[index]
            : each[0].IsInt ? Groups.Empty
            : null);

    private static Term? Unwrap(Term handle, Term size, Term rank) =>
        handle switch
        {
            { IsInt: true, Value: MpiConstants.CommWorld } => Channel(handle, Groups.Progression(0, size, 1)),
            { IsInt: true, Value: MpiConstants.CommSelf } => Channel(
                NewContext(handle, rank),
                Groups.Progression(rank, 1, 1)
            ),
            { Data: ChannelPart.Channel } => handle,
            { Data: Origin { Kind: ObjectKind.Communicator or ObjectKind.Window or ObjectKind.File } } => handle.Args[
                1
            ],
            { Op: Op.Int or Op.Handle } => MpiConstants.CommNull,
            _ => null,
        };
}

using SessionExtract.Trees;

namespace SessionExtract.Libraries.Mpi.Handles;

internal enum CollectiveFamily
{
    /// <summary>The table fills in that of the function's topic.</summary>
    OfTopic,

    /// <summary>It moves data between all members, or is a barrier.</summary>
    Data,
    Neighbourhood,

    /// <summary>It starts or ends MPI, or makes or frees a communicator.</summary>
    Management,
    Window,
    File,
}

/// <summary>A collective of MPI. Those that something tells from the others have a field here.</summary>
internal sealed record MpiCollective(string Name, CollectiveFamily Family = CollectiveFamily.OfTopic)
    : CollectiveKind(Name)
{
    private const string InPlace = "choice between a send buffer and MPI_IN_PLACE";

    public static readonly MpiCollective Barrier = new("Barrier", CollectiveFamily.Data);
    public static readonly MpiCollective Bcast = new("Bcast", CollectiveFamily.Data)
    {
        GivesAllTheSame = true,
        RootMayStayOpen = true,
        HasOneBlock = true,
    };
    public static readonly MpiCollective Reduce = new("Reduce", CollectiveFamily.Data)
    {
        RootMayStayOpen = true,
        HasOneBlock = true,
    };
    public static readonly MpiCollective Allreduce = new("Allreduce", CollectiveFamily.Data)
    {
        GivesAllTheSame = true,
        HasOneBlock = true,
        AgreedArgument = InPlace,
    };
    public static readonly MpiCollective Scan = new("Scan", CollectiveFamily.Data) { HasOneBlock = true };
    public static readonly MpiCollective Exscan = new("Exscan", CollectiveFamily.Data) { HasOneBlock = true };
    public static readonly MpiCollective ReduceScatter = new("Reduce_scatter", CollectiveFamily.Data);
    public static readonly MpiCollective ReduceScatterBlock = new("Reduce_scatter_block", CollectiveFamily.Data)
    {
        SendsBlocks = true,
    };
    public static readonly MpiCollective Gather = new("Gather", CollectiveFamily.Data) { ReceivesBlocks = true };
    public static readonly MpiCollective Scatter = new("Scatter", CollectiveFamily.Data) { SendsBlocks = true };
    public static readonly MpiCollective Allgather = new("Allgather", CollectiveFamily.Data)
    {
        GivesAllTheSame = true,
        ReceivesBlocks = true,
        AgreedArgument = InPlace,
    };
    public static readonly MpiCollective Alltoall = new("Alltoall", CollectiveFamily.Data)
    {
        SendsBlocks = true,
        ReceivesBlocks = true,
        AgreedArgument = InPlace,
    };
    public static readonly MpiCollective Allgatherv = new("Allgatherv", CollectiveFamily.Data)
    {
        AgreedArgument = InPlace,
    };
    public static readonly MpiCollective Alltoallv = new("Alltoallv", CollectiveFamily.Data)
    {
        AgreedArgument = InPlace,
    };
    public static readonly MpiCollective Alltoallw = new("Alltoallw", CollectiveFamily.Data)
    {
        AgreedArgument = InPlace,
    };
    public static readonly MpiCollective NeighborAllgather = new("Neighbor_allgather", CollectiveFamily.Neighbourhood);
    public static readonly MpiCollective NeighborAllgatherv = new(
        "Neighbor_allgatherv",
        CollectiveFamily.Neighbourhood
    );
    public static readonly MpiCollective NeighborAlltoall = new("Neighbor_alltoall", CollectiveFamily.Neighbourhood);
    public static readonly MpiCollective NeighborAlltoallv = new("Neighbor_alltoallv", CollectiveFamily.Neighbourhood);
    public static readonly MpiCollective NeighborAlltoallw = new("Neighbor_alltoallw", CollectiveFamily.Neighbourhood);
    public static readonly MpiCollective Finalize = new("Finalize", CollectiveFamily.Management) { IsLast = true };
    public static readonly MpiCollective CommDup = new("Comm_dup", CollectiveFamily.Management);
    public static readonly MpiCollective CommDupWithInfo = new("Comm_dup_with_info", CollectiveFamily.Management);
    public static readonly MpiCollective CommSplit = new("Comm_split", CollectiveFamily.Management);
    public static readonly MpiCollective CommSplitType = new("Comm_split_type", CollectiveFamily.Management);
    public static readonly MpiCollective CommCreate = new("Comm_create", CollectiveFamily.Management);
    public static readonly MpiCollective IntercommCreate = new("Intercomm_create", CollectiveFamily.Management)
    {
        AgreedArgument = "local leader",
    };
    public static readonly MpiCollective IntercommMerge = new("Intercomm_merge", CollectiveFamily.Management);
    public static readonly MpiCollective CartCreate = new("Cart_create", CollectiveFamily.Management)
    {
        AgreedArgument = "topology",
    };
    public static readonly MpiCollective CartSub = new("Cart_sub", CollectiveFamily.Management)
    {
        AgreedArgument = "choice of dimensions",
    };
    public static readonly MpiCollective GraphCreate = new("Graph_create", CollectiveFamily.Management)
    {
        AgreedArgument = "topology",
    };
    public static readonly MpiCollective DistGraphCreateAdjacent = new(
        "Dist_graph_create_adjacent",
        CollectiveFamily.Management
    )
    {
        AgreedArgument = "choice between weights and MPI_UNWEIGHTED",
    };
    public static readonly MpiCollective DistGraphCreate = new("Dist_graph_create", CollectiveFamily.Management)
    {
        AgreedArgument = DistGraphCreateAdjacent.AgreedArgument,
    };
    public static readonly MpiCollective FileOpen = new("File_open", CollectiveFamily.File)
    {
        AgreedArgument = "file name or access mode",
    };
    public static readonly MpiCollective WinFence = new("Win_fence", CollectiveFamily.Window)
    {
        AgreedArgument = "assertion of MPI_MODE_NOPRECEDE or MPI_MODE_NOSUCCEED",
    };
    public static readonly MpiCollective FileSetView = new("File_set_view", CollectiveFamily.File)
    {
        AgreedArgument = "data representation or the extent of the elementary type",
    };
    public static readonly MpiCollective FileSeekShared = new("File_seek_shared", CollectiveFamily.File)
    {
        AgreedArgument = "offset or origin",
    };
    public static readonly MpiCollective FileSetSize = new("File_set_size", CollectiveFamily.File)
    {
        AgreedArgument = "size",
    };
    public static readonly MpiCollective FilePreallocate = new("File_preallocate", CollectiveFamily.File)
    {
        AgreedArgument = "size",
    };
    public static readonly MpiCollective FileSetAtomicity = new("File_set_atomicity", CollectiveFamily.File)
    {
        AgreedArgument = "flag",
    };

    /// <summary>Whether each of its buffers holds one message, not one for each member.</summary>
    public bool HasOneBlock { get; private init; }

    public static MpiCollective Of(Collective node) => (MpiCollective)node.Kind;

    public bool IsAnyOf(params ReadOnlySpan<MpiCollective> kinds) => kinds.Contains(this);
}

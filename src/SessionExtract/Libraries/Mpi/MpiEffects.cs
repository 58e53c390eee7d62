using SessionExtract.Ir;
using SessionExtract.Libraries.Mpi.Calls.Table;
using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Summaries.Calls;

namespace SessionExtract.Libraries.Mpi;

/// <summary>What MPI's functions do, as far as the function layer asks. It is read off the rows of the table.</summary>
internal static class MpiEffects
{
    /// <summary>The collectives that have neither buffers nor a new communicator to show that they are.</summary>
    private static readonly string[] s_plainCollectives =
    [
        .. "Barrier Finalize Comm_free Comm_disconnect Comm_set_info Win_free Win_set_info Win_fence".Split(' '),
        .. "File_close File_set_info File_seek_shared File_sync File_set_view".Split(' '),
        .. "File_set_size File_preallocate File_set_atomicity".Split(' '),
    ];

    public static LibraryConstants Constants { get; } =
        new(
            Everyone: new IntLiteral(MpiConstants.CommWorld, Scalar.I32, "MPI_COMM_WORLD"),
            Alone: new IntLiteral(MpiConstants.CommSelf, Scalar.I32, "MPI_COMM_SELF"),
            Bytes: new IntLiteral(MpiConstants.Byte, Scalar.I32, "MPI_BYTE"),
            Nobody: MpiConstants.CommNull,
            AnyTag: MpiConstants.AnyTag,
            NoPeer: new IntLiteral(MpiConstants.ProcNull, Scalar.I32, "MPI_PROC_NULL"),
            OwnRoot: MpiConstants.Root
        );

    public static ElementType? Datatype(long handle) =>
        BasicType.Of(handle) is { } type
            ? new ElementType(
                type.Name,
                type.Halves is var (first, _) ? 2 * Math.Max(BasicType.Of(first)!.Size, sizeof(int)) : type.Size,
                handle is MpiConstants.Byte or MpiConstants.Packed ? null : type.Scalar
            )
            : null;

    public static CallEffect? Of(string name)
    {
        if (MpiFunctions.Find(name) is not { } row)
        {
            return null;
        }

        bool isCollective = IsCollective(row);
        return new CallEffect(Result(row), [.. row.Parameters.Select(each => Role(row, each, isCollective))])
        {
            Rest = row.Name == "Init" ? ArgumentRole.Ignored : ArgumentRole.UnknownOutput,
            Collective = isCollective ? $"MPI_{row.Name}" : null,
            IsLast = row.Operation.IsLast,
            MayFindNothing = row.Name is "Iprobe" or "Improbe" || row.Form == CallForm.Persistent,
            Cancels = row.Name == "Cancel",
            JoinsGroups = row.Name == "Intercomm_merge",
            State = row.Name == "File_get_size" || Resizes(row) ? "the size of a file" : null,
            SpoilsState = Resizes(row),
            Assumes =
                row.Name == "File_get_size" ? "no rank changes a file while another still asks for its size" : null,
            WaitsForAll = row.Name is "Wait" or "Waitall",
            Awaits =
                row.Form != CallForm.Blocking ? Awaited.Nobody
                : row.Operation.IsAnyOf(MpiCollective.Bcast, MpiCollective.Scatter) ? Awaited.Root
                : row.Operation.GivesAllTheSame || row.Operation == MpiCollective.Barrier ? Awaited.Everybody
                : Awaited.Nobody,
            IsOpaque = IsOpaque(row, isCollective),
            Own = row.Name switch
            {
                "Wtime" => "the clock",
                "Comm_rank" => "the rank",
                _ => $"the result of '{name}'",
            },
        };
    }

    private static bool Has(MpiFunction row, Parameter parameter) =>
        Array.Exists(row.Parameters, each => each.Name == parameter.Name);

    private static bool Resizes(MpiFunction row) =>
        Has(row, Arg.File)
        && (row.Name.Contains("write", StringComparison.Ordinal) || row.Name is "File_set_size" or "File_preallocate");

    private static bool IsCollective(MpiFunction row) =>
        row.Support == Support.Modelled
        && (
            s_plainCollectives.Contains(row.Operation.Name)
            || (Has(row, Arg.File) && row.Name.Split('_').Any(word => word is "all" or "ordered"))
            || (Has(row, Arg.Comm) && Has(row, Arg.Created) && !row.Name.EndsWith("_group", StringComparison.Ordinal))
            || (Has(row, Arg.Comm) && !Has(row, Arg.Tag) && !Has(row, Arg.SendTag) && !Has(row, Arg.Created))
        );

    // Epochs, groups of two sides and operations that start later all wait in ways of their own.
    private static bool IsOpaque(MpiFunction row, bool isCollective) =>
        row.Support == Support.Unsupported
        || row.Operation.Family is CollectiveFamily.Window or CollectiveFamily.Neighbourhood
        || (isCollective && row.Form == CallForm.Persistent)
        || row.Name is "Comm_create_group" or "Intercomm_create" or "Comm_set_errhandler" or "Errhandler_set";

    private static ResultRole Result(MpiFunction row) =>
        row.Name.Split('_')[^1] switch
        {
            "Abort" => ResultRole.Never,
            "Wtime" => ResultRole.Own,
            "open" => ResultRole.Common,
            "Wtick" or "c2f" or "f2c" or "add" or "diff" => ResultRole.Computed,

            // Errors on files are returned by default.
            _ => row.Operation.Family == CollectiveFamily.File ? ResultRole.Unknown : ResultRole.Success,
        };

    private static ArgumentRole Role(MpiFunction row, Parameter parameter, bool isCollective)
    {
        bool receives = row.Operation.Name.Contains("ecv", StringComparison.Ordinal) || Has(row, Arg.Source);
        return parameter.Name switch
        {
            nameof(Arg.Comm) or nameof(Arg.Window) or nameof(Arg.File) => ArgumentRole.Communicator,
            nameof(Arg.Handle) when isCollective => ArgumentRole.CommunicatorAt,
            nameof(Arg.Created) when isCollective => NewObject(row),
            nameof(Arg.Result) when row.Name == "Comm_rank" => ArgumentRole.Rank,
            nameof(Arg.Result) when row.Name == "Comm_size" => ArgumentRole.Members,
            nameof(Arg.Result) when row.Name == "File_get_size" => ArgumentRole.Output,
            nameof(Arg.Base) when row.Name is "Get_address" or "Address" => ArgumentRole.Located,
            _ when row.Name.Contains("attr", StringComparison.OrdinalIgnoreCase) => ArgumentRole.Escapes,
            nameof(Arg.BaseResult) when row.Name == "Alloc_mem" => ArgumentRole.Allocated,
            nameof(Arg.Base) when row.Operation.Family == CollectiveFamily.Window => ArgumentRole.Exposed,
            nameof(Arg.Buffer) or nameof(Arg.SendBuffer) or nameof(Arg.ReceiveBuffer) => Buffer(
                row,
                parameter,
                receives
            ),
            nameof(Arg.Count) or nameof(Arg.SendCount) or nameof(Arg.ReceiveCount) when MovesData(row) => Count(
                row,
                parameter,
                isCollective
            ),
            nameof(Arg.Count) when Has(row, Arg.Requests) => ArgumentRole.Count,
            nameof(Arg.Datatype) or nameof(Arg.SendType) or nameof(Arg.ReceiveType) when MovesData(row) =>
                ArgumentRole.Datatype,
            nameof(Arg.Root) => ArgumentRole.Root,
            nameof(Arg.Operator) when isCollective => ArgumentRole.Operator,
            nameof(Arg.Mode) or nameof(Arg.Value) when row.Operation.AgreedArgument is not null => ArgumentRole.Common,
            nameof(Arg.Peer) or nameof(Arg.Source) or nameof(Arg.Destination) => ArgumentRole.Peer,
            nameof(Arg.Tag) when !Has(row, Arg.Created) => receives ? ArgumentRole.ReceiveTag : ArgumentRole.SendTag,
            nameof(Arg.SendTag) => ArgumentRole.SendTag,
            nameof(Arg.ReceiveTag) => ArgumentRole.ReceiveTag,
            nameof(Arg.Request) or nameof(Arg.Requests) => Request(row),
            nameof(Arg.Dimensions) or nameof(Arg.Periods) or nameof(Arg.Kept) or nameof(Arg.Group) when isCollective =>
                ArgumentRole.Counts,
            nameof(Arg.Callback) or nameof(Arg.OtherCallback) => ArgumentRole.Escapes,
            nameof(Arg.Argc) or nameof(Arg.Argv) => ArgumentRole.Ignored,
            _ => IsSameEverywhere(row) ? ArgumentRole.Update : ArgumentRole.UnknownOutput,
        };
    }

    private static bool MovesData(MpiFunction row) =>
        Has(row, Arg.Buffer) || Has(row, Arg.SendBuffer) || Has(row, Arg.ReceiveBuffer);

    /// <summary>Whether its results are a function of its arguments alone.</summary>
    private static bool IsSameEverywhere(MpiFunction row) =>
        (row.Name.Split('_')[0] is "Type" or "Op" or "Aint" && !row.Name.Contains("attr", StringComparison.Ordinal))
        || Result(row) == ResultRole.Computed
        || row.Name
            is "Dims_create"
                or "Cart_coords"
                or "Cart_rank"
                or "Cartdim_get"
                or "Pack_size"
                or "Init_thread"
                or "Initialized"
                or "Finalized";

    private static ArgumentRole NewObject(MpiFunction row) =>
        row.Operation == MpiCollective.IntercommCreate ? ArgumentRole.UnknownOutput
        : row.Operation.IsAnyOf(MpiCollective.CommDup, MpiCollective.CommDupWithInfo)
        || row.Operation.Family != CollectiveFamily.Management
            ? ArgumentRole.NewCommunicator
        : ArgumentRole.NewSubset;

    private static ArgumentRole Buffer(MpiFunction row, Parameter parameter, bool receives)
    {
        bool isWritten =
            parameter == Arg.ReceiveBuffer
            || (
                parameter == Arg.Buffer
                && (
                    receives
                    || row.Operation == MpiCollective.Bcast
                    || row.Name.Contains("read", StringComparison.Ordinal)
                    || row.Name.StartsWith("Unpack", StringComparison.Ordinal)
                )
            );
        return !isWritten ? ArgumentRole.Sent
            : row.Form == CallForm.Persistent ? ArgumentRole.Exposed
            : row.Operation.GivesAllTheSame ? ArgumentRole.Shared
            : row.Operation.HasOneBlock ? ArgumentRole.Partial
            : ArgumentRole.Received;
    }

    /// <summary>Of two counts, the one that must agree is the one that no rank may leave out.</summary>
    private static ArgumentRole Count(MpiFunction row, Parameter parameter, bool isCollective)
    {
        bool sends = parameter.Name == Arg.SendCount.Name;
        if (Has(row, sends ? Arg.SendPlaces : Arg.ReceivePlaces) || row.Operation == MpiCollective.ReduceScatter)
        {
            return ArgumentRole.Counts;
        }

        bool isCommon =
            isCollective
            && row.Operation.Family == CollectiveFamily.Data
            && !Has(row, Arg.SendPlaces)
            && !Has(row, Arg.ReceivePlaces)
            && sends == (row.Operation == MpiCollective.Gather);
        return isCommon ? ArgumentRole.CommonCount : ArgumentRole.Count;
    }

    private static ArgumentRole Request(MpiFunction row) =>
        row.Form == CallForm.Immediate || row.Name is "Start" or "Startall" ? ArgumentRole.Starts
        : row.Form == CallForm.Persistent || row.Name == "Cancel" ? ArgumentRole.UnknownOutput
        : ArgumentRole.Completes;
}

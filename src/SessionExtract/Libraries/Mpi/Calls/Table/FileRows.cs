using SessionExtract.Libraries.Mpi.Handles;
using static SessionExtract.Libraries.Mpi.Calls.Table.Rows;

namespace SessionExtract.Libraries.Mpi.Calls.Table;

/// <summary>The rows under "Files" in the manual.</summary>
internal static class FileRows
{
    public static IEnumerable<MpiFunction> All() =>
        InTopic(
            "Files",
            CollectiveFamily.File,
            [
                Modelled(
                    MpiCollective.FileOpen,
                    [Arg.Comm, Arg.FileName, Arg.Mode, Arg.Info, Arg.Created],
                    FileCalls.Open
                ),
                Modelled("File_close", [Arg.Handle], FileCalls.Close),
                Modelled(MpiCollective.FileSetSize, [Arg.File, Arg.Value], FileCalls.Resize),
                Modelled(MpiCollective.FilePreallocate, [Arg.File, Arg.Value], FileCalls.Resize),
                Modelled(MpiCollective.FileSetAtomicity, [Arg.File, Arg.Value], call =>
                    FileCalls.Configure(call, call[Arg.Value])
                ),
                Modelled("File_set_info", [Arg.File], call => FileCalls.Configure(call)),
                Modelled("File_sync", [Arg.File], FileCalls.Sync),
                Modelled(MpiCollective.FileSeekShared, [Arg.File, Arg.Offset, Arg.Whence], FileCalls.SeekShared),
                Modelled(
                    MpiCollective.FileSetView,
                    [Arg.File, Arg.Offset, Arg.Datatype, Arg.FileType, Arg.Representation, Arg.Info],
                    FileCalls.SetView
                ),
                Modelled("File_get_group", [Arg.Object.As(ArgKind.File), Arg.Created], CommunicatorCalls.Group),
                FileAccesses(reads: true),
                FileAccesses(reads: false),
                Local("File_get_size", [Arg.File, Arg.Result], FileCalls.Size),
                Local("File_get_info", [Arg.File, Arg.Created.As(ArgKind.UnknownHandle)]),
                Local("File_seek", [Arg.File, Arg.Offset, Arg.Whence], FileCalls.Seek),
                Local("File_get_amode", [Arg.File, Arg.Result], FileCalls.GetMode),
                Local("File_delete", [Arg.FileName, Arg.Info]),
                Local("File_get_position File_get_position_shared", [Arg.File, Arg.Result.As(ArgKind.UnknownLong)]),
                Local("File_get_byte_offset", [Arg.File, Arg.Offset, Arg.Result.As(ArgKind.UnknownLong)]),
                Opaque("File_get_atomicity File_get_type_extent File_get_view", [Arg.File]),
                Local("Register_datarep", [Arg.Representation], RuntimeCalls.TakeCallbacks),
            ]
        );

    private static IEnumerable<MpiFunction> FileAccesses(bool reads) =>
        [
            .. FileAccess(reads, "", FilePointer.Own, together: false),
            .. FileAccess(reads, "_at", FilePointer.Given, together: false),
            .. FileAccess(reads, "_shared", FilePointer.Shared, together: false),
            .. FileAccess(reads, "_all", FilePointer.Own, together: true),
            .. FileAccess(reads, "_at_all", FilePointer.Given, together: true),
            .. FileAccess(reads, "_ordered", FilePointer.Shared, together: true),
        ];

    private static List<MpiFunction> FileAccess(bool reads, string suffix, FilePointer position, bool together)
    {
        string verb = reads ? "read" : "write";
        string name = $"File_{verb}{suffix}";
        Parameter[] parameters =
            position == FilePointer.Given
                ? [Arg.File, Arg.Offset, Arg.Buffer, Arg.Count, Arg.Datatype]
                : [Arg.File, Arg.Buffer, Arg.Count, Arg.Datatype];
        void Access(MpiCall call) => FileCalls.Access(call, position, reads, together);
        List<MpiFunction> rows = [.. Modelled(name, [.. parameters, Arg.Status], Access)];
        if (!together || position != FilePointer.Shared)
        {
            rows.AddRange(Immediate($"File_i{verb}{suffix}", new MpiCollective(name), parameters, Access));
        }

        if (together)
        {
            rows.AddRange(Modelled($"{name}_begin", parameters, call => FileCalls.Begin(call, position, reads)));
            rows.AddRange(
                Modelled($"{name}_end", [Arg.File, Arg.Buffer, Arg.Status], call =>
                    FileCalls.End(call, position, reads)
                )
            );
        }

        return rows;
    }
}

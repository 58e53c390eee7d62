using SessionExtract.Ir;
using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Terms;
using static SessionExtract.Libraries.Mpi.Calls.Table.Rows;

namespace SessionExtract.Libraries.Mpi.Calls.Table;

/// <summary>The rows under "Datatypes" in the manual.</summary>
internal static class DatatypeRows
{
    public static IEnumerable<MpiFunction> All() =>
        InTopic(
            "Datatypes",
            CollectiveFamily.Data,
            [
                Modelled("Type_contiguous", [Arg.Count, Arg.OldType, Arg.Created], DatatypeCalls.Contiguous),
                Modelled("Type_vector", [Arg.Count, Arg.BlockLength, Arg.Stride, Arg.OldType, Arg.Created], call =>
                    DatatypeCalls.Vector(call, inBytes: false)
                ),
                Modelled(
                    "Type_create_hvector Type_hvector",
                    [Arg.Count, Arg.BlockLength, Arg.Stride, Arg.OldType, Arg.Created],
                    call => DatatypeCalls.Vector(call, inBytes: true)
                ),
                Modelled(
                    "Type_indexed",
                    [Arg.Count, Arg.BlockLength.Unchecked, Arg.Places, Arg.OldType, Arg.Created],
                    call => DatatypeCalls.Blocks(call, oneLength: false, inBytes: false, oneType: true)
                ),
                Modelled(
                    "Type_create_hindexed Type_hindexed",
                    [Arg.Count, Arg.BlockLength.Unchecked, Arg.Places, Arg.OldType, Arg.Created],
                    call => DatatypeCalls.Blocks(call, oneLength: false, inBytes: true, oneType: true)
                ),
                Modelled(
                    "Type_create_indexed_block",
                    [Arg.Count, Arg.BlockLength, Arg.Places, Arg.OldType, Arg.Created],
                    call => DatatypeCalls.Blocks(call, oneLength: true, inBytes: false, oneType: true)
                ),
                Modelled(
                    "Type_create_hindexed_block",
                    [Arg.Count, Arg.BlockLength, Arg.Places, Arg.OldType, Arg.Created],
                    call => DatatypeCalls.Blocks(call, oneLength: true, inBytes: true, oneType: true)
                ),
                Modelled(
                    "Type_create_struct Type_struct",
                    [Arg.Count, Arg.BlockLength.Unchecked, Arg.Places, Arg.OldType.Unchecked, Arg.Created],
                    call => DatatypeCalls.Blocks(call, oneLength: false, inBytes: true, oneType: false)
                ),
                Modelled(
                    "Type_create_subarray",
                    [Arg.Count, Arg.Dimensions, Arg.Lengths, Arg.Starts, Arg.Order, Arg.OldType, Arg.Created],
                    DatatypeCalls.Subarray
                ),
                Modelled(
                    "Type_create_darray",
                    [
                        Arg.Size,
                        Arg.Rank.As(ArgKind.Count),
                        Arg.Count,
                        Arg.Dimensions,
                        Arg.Distributions,
                        Arg.Lengths,
                        Arg.Grid,
                        Arg.Order,
                        Arg.OldType,
                        Arg.Created,
                    ],
                    DatatypeCalls.Distributed
                ),
                Modelled(
                    "Type_create_resized",
                    [Arg.OldType, Arg.Lower, Arg.Extent, Arg.Created],
                    DatatypeCalls.Resize
                ),
                Modelled("Type_dup", [Arg.OldType, Arg.Created], DatatypeCalls.Duplicate),
                Modelled("Type_commit", [Arg.Handle], DatatypeCalls.Commit),
                Modelled("Type_free", [Arg.Handle], call => Parameters.Release(call, ObjectKind.Datatype)),
                Local("Type_size Type_size_x", [Arg.Datatype.As(ArgKind.Datatype), Arg.Result], DatatypeCalls.Size),
                Local(
                    "Type_get_extent Type_get_extent_x",
                    [Arg.Datatype.As(ArgKind.Datatype), Arg.Result, Arg.SecondResult],
                    call => DatatypeCalls.Measure(call, Layouts.Lower, Layouts.Extent)
                ),
                Local(
                    "Type_get_true_extent Type_get_true_extent_x",
                    [Arg.Datatype.As(ArgKind.Datatype), Arg.Result, Arg.SecondResult],
                    call =>
                        DatatypeCalls.Measure(call, Layouts.TrueLower, type =>
                            Layouts.TrueUpper(type) - Layouts.TrueLower(type)
                        )
                ),
                Local("Type_extent", [Arg.Datatype.As(ArgKind.Datatype), Arg.Result], call =>
                    DatatypeCalls.Measure(call, Layouts.Extent)
                ),
                Local("Type_lb", [Arg.Datatype.As(ArgKind.Datatype), Arg.Result], call =>
                    DatatypeCalls.Measure(call, Layouts.Lower)
                ),
                Local("Type_ub", [Arg.Datatype.As(ArgKind.Datatype), Arg.Result], call =>
                    DatatypeCalls.Measure(call, type => Layouts.Lower(type) + Layouts.Extent(type))
                ),
                Local("Type_match_size", [Arg.TypeClass, Arg.Size.Unchecked, Arg.Result], DatatypeCalls.MatchSize),
                Opaque("Type_get_envelope Type_get_contents", [Arg.Datatype.As(ArgKind.Datatype)]),
                Opaque("Type_create_f90_complex Type_create_f90_integer Type_create_f90_real"),
                Local("Get_address Address", [Arg.Base, Arg.Result], call =>
                    call.Store(call[Arg.Result], call[Arg.Base], Scalar.I64)
                ),
                Local("Aint_add", [Arg.Base, Arg.Offset], call => call.Result = call[Arg.Base] + call[Arg.Offset]),
                Local("Aint_diff", [Arg.Base, Arg.Offset], call => call.Result = call[Arg.Base] - call[Arg.Offset]),
                Local(
                    "Pack",
                    [Arg.Buffer, Arg.Count, Arg.Datatype, Arg.Packed, Arg.Size, Arg.Position, Arg.Comm],
                    call => DatatypeCalls.Pack(call, unpacks: false)
                ),
                Local(
                    "Unpack",
                    [Arg.Packed, Arg.Size, Arg.Position, Arg.Buffer, Arg.Count, Arg.Datatype, Arg.Comm],
                    call => DatatypeCalls.Pack(call, unpacks: true)
                ),
                Local(
                    "Pack_external",
                    [Arg.Representation, Arg.Buffer, Arg.Count, Arg.Datatype, Arg.Packed, Arg.Size, Arg.Position],
                    call => DatatypeCalls.Pack(call, unpacks: false, external: true)
                ),
                Local(
                    "Unpack_external",
                    [Arg.Representation, Arg.Packed, Arg.Size, Arg.Position, Arg.Buffer, Arg.Count, Arg.Datatype],
                    call => DatatypeCalls.Pack(call, unpacks: true, external: true)
                ),
                Local(
                    "Pack_size",
                    [Arg.Count, Arg.Datatype.As(ArgKind.Datatype), Arg.Comm, Arg.Result],
                    DatatypeCalls.PackSize
                ),
                Local(
                    "Pack_external_size",
                    [
                        Arg.Representation,
                        Arg.Count,
                        Arg.Datatype.As(ArgKind.Datatype),
                        Arg.Result.As(ArgKind.UnknownLong),
                    ]
                ),
            ]
        );
}

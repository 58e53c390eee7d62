using SessionExtract.Checks.Rules;
using SessionExtract.Evaluation.Control;
using SessionExtract.Evaluation.Memory;
using SessionExtract.Ir;
using SessionExtract.Libraries.C;
using SessionExtract.Libraries.Mpi.Calls.Table;
using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Libraries.Mpi.Calls;

/// <summary>
/// The rules that follow from the kinds of a function's parameters, which <see cref="MpiFunction.Parameters"/> lists.
/// </summary>
internal static class Parameters
{
    /// <summary>What MPI_TAG_UB is taken to be. The standard promises only 32767, and libraries differ.</summary>
    public const long TagBound = (1 << 30) - 1;

    public static void Check(MpiCall call)
    {
        if (!call.Function.IsAlwaysAllowed)
        {
            Sessions.RequireRunning(call);
        }

        Term[] arguments = call.Invocation.Arguments;
        call.Reject(Term.Bool(arguments.Length < call.Function.Parameters.Length), "too few arguments");
        foreach ((int i, Parameter parameter) in call.Function.Parameters.Take(arguments.Length).Index())
        {
            arguments[i] = Check(call, parameter, arguments[i]);
        }
    }

    /// <summary>Checks a handle, and gives it without its invalid alternatives.</summary>
    public static Term Handle(MpiCall call, Term handle, ObjectKind kind)
    {
        Term valid = ObjectRecords.Is(handle, kind);
        if (valid != Term.True)
        {
            (long none, string spelled) = NullOf(kind);
            string noun = Origin.NounOf(kind);
            call.Reject(Term.Equal(handle, none), spelled);
            call.Reject(ObjectRecords.IsUnset(handle), $"{Article(noun)} that was never set");
            call.Reject(
                Term.And(Term.Not(valid), Term.Not(Term.Equal(handle, none))),
                $"a value that is not {Article(noun)}"
            );
            handle = handle.Given(valid);
        }

        call.Reject(
            handle.IsInt ? Term.False : call.Objects.Has(call, handle, ObjectField.IsFreed),
            $"{Article(Origin.NounOf(kind))} that it has freed"
        );
        return handle;
    }

    /// <summary>A datatype for communication, which must have been committed.</summary>
    public static Term Datatype(MpiCall call, Term handle)
    {
        handle = Handle(call, handle, ObjectKind.Datatype);
        if (!handle.IsInt)
        {
            Term raw = Term.And(
                Term.Not(call.Objects.Has(call, handle, ObjectField.IsCommitted, predefined: true)),
                ObjectRecords.IsTracked(call, ObjectField.IsCommitted)
            );
            call.Forbid(CallOrderRule.Called(call.Name, raw, $"with {Layouts.Name(handle)} before 'MPI_Type_commit'"));
        }

        return handle;
    }

    public static void Count(MpiCall call, Term count, string what = "count")
    {
        call.Reject(ObjectRecords.IsFromUnset(count), $"a {what} that was never set");
        call.Reject(Term.Less(count, 0), $"a negative {what}, {{0}}", count);
    }

    public static void Tag(MpiCall call, Term tag, bool receives)
    {
        Term wild = Term.Equal(tag, MpiConstants.AnyTag);
        call.Reject(receives ? Term.False : wild, "MPI_ANY_TAG, which is only for receiving");
        call.Reject(Term.And(Term.Less(tag, 0), Term.Not(wild)), "a negative tag, {0}", tag);
        call.Reject(
            tag.Min > TagBound || tag.Op == Op.Table ? Term.Less(TagBound, tag) : Term.False,
            "tag {0}, which is above the bound that the attribute MPI_TAG_UB gives",
            tag
        );
        if (!receives)
        {
            call.Forbid(InvalidArgumentRule.AboveLeastTagBound(tag));
        }
    }

    public static void Pointer(MpiCall call, Parameter parameter)
    {
        call.Reject(IsNull(call[parameter]), $"a null pointer as argument {call.NumberOf(parameter)}");
        call.Reject(
            ObjectRecords.IsUnset(call[parameter]),
            $"a pointer that was never set as argument {call.NumberOf(parameter)}"
        );
        foreach (Place place in Place.Of(call.Here(call[parameter])))
        {
            if (place.Region is { Kind: RegionKind.Heap, RowIndex: null } region)
            {
                Term freed = call.Here(Term.And(place.Guard, call.Memory.ContentOf(region).Freed));
                call.Reject(
                    AccessRules.ForAllData(freed),
                    $"memory that it has freed as argument {call.NumberOf(parameter)}"
                );
            }
        }
    }

    public static Term IsNull(Term pointer) => Is(pointer, 0);

    /// <summary>
    /// The condition that a pointer is a constant such as MPI_IN_PLACE. One that is not known is taken to be an
    /// address.
    /// </summary>
    public static Term Is(Term pointer, long constant) =>
        pointer.Op == Op.Table ? Term.Equal(pointer, constant)
        : pointer.Cases() is { } cases
            ? Case.Join(cases, each => each.Op is Op.Int or Op.Table ? Term.Equal(each, constant) : Term.False)
        : Term.False;

    /// <summary>Checks that the call may read <paramref name="count"/> elements of an array.</summary>
    public static void Array(MpiCall call, Parameter array, Term count, int elementSize)
    {
        bool isOfRequests = array == Arg.Requests || array == Arg.Statuses;
        call.If(Term.Less(0, count), () =>
        {
            Pointer(call, array);
            call.Touches.Record(TouchKind.Read, call[array], count * elementSize, isOfRequests ? null : call.Site.Span);
        });
        foreach (Place place in Place.Of(call[array]))
        {
            if (place.Room() is not ({ } size, var offset))
            {
                Buffers.LeaveRoomOpen(call, place, Term.Less(0, count));
                continue;
            }

            // Requests are often waited for across members that lie side by side.
            long? member = isOfRequests ? null : Buffers.FieldSize(call.Spelling(array));
            string name =
                member is null ? place.Region!.Name
                : Syntax.NameOf(call.Spelling(array)!.Value) is { Length: > 0 } own ? own
                : place.Region!.Name;
            call.Forbid(
                BufferOverflowRule.OfArray(call.Name, place.Guard, count, name, (member ?? size - offset) / elementSize)
            );
        }
    }

    /// <summary>Checks that a result lies within its object, and in a variable that is wide enough.</summary>
    public static void RequireRoom(MpiCall call, Term address, long bytes)
    {
        foreach (Place place in Place.Of(address))
        {
            if (
                place is { Offset.IsInt: true, Region: { Kind: not RegionKind.Heap, Type: { } type } region }
                && bytes <= sizeof(long)
                && BufferTypes.RoomOfScalarAt(type, place.Offset.Value) is { } room
                && room < bytes
            )
            {
                call.Forbid(
                    BufferOverflowRule.OfResult(
                        call.Name,
                        place.Guard,
                        bytes,
                        region.NameAt(place.Offset.Value),
                        0,
                        room
                    )
                );
            }
            else if (place.Room() is ({ } size, var offset))
            {
                call.Forbid(
                    BufferOverflowRule.OfResult(call.Name, place.Guard, bytes, place.Region!.Name, offset, size)
                );
            }
        }
    }

    /// <summary>
    /// A text that MPI writes needs room for the longest one. Less is usual and mostly enough, so it is a condition on
    /// the platform.
    /// </summary>
    public static void Text(MpiCall call, long longest, string what)
    {
        if ((Buffers.FieldSize(call.Spelling(Arg.Text)) ?? CString.Room(call[Arg.Text])) is { } room && room < longest)
        {
            call.Forbid(BufferOverflowRule.OfText(what, room));
        }
    }

    public static (long Value, string Name) NullOf(ObjectKind kind) =>
        kind switch
        {
            ObjectKind.Communicator => (MpiConstants.CommNull, "MPI_COMM_NULL"),
            ObjectKind.Group => (MpiConstants.GroupNull, "MPI_GROUP_NULL"),
            ObjectKind.Datatype => (MpiConstants.DatatypeNull, "MPI_DATATYPE_NULL"),
            ObjectKind.Operator => (MpiConstants.OpNull, "MPI_OP_NULL"),
            ObjectKind.Window => (MpiConstants.WinNull, "MPI_WIN_NULL"),
            ObjectKind.File => (MpiConstants.FileNull, "MPI_FILE_NULL"),
            ObjectKind.Message => (MpiConstants.MessageNull, "MPI_MESSAGE_NULL"),
            ObjectKind.Session => (MpiConstants.SessionNull, "MPI_SESSION_NULL"),
            _ => (MpiConstants.RequestNull, "MPI_REQUEST_NULL"),
        };

    /// <summary>Ends the life of the object that <see cref="Arg.Handle"/> points at, and gives its handle.</summary>
    public static Term Release(MpiCall call, ObjectKind kind, Action<Term>? before = null)
    {
        Term handle = Handle(call, call.Load(call[Arg.Handle]), kind);
        call.Reject(
            Term.Bool(handle.IsInt && kind != ObjectKind.Group),
            $"a predefined {Origin.NounOf(kind)}, which cannot be freed"
        );
        before?.Invoke(handle);
        call.Objects.Free(call, handle);
        call.Store(call[Arg.Handle], NullOf(kind).Value);
        return handle;
    }

    private static string Article(string noun) => noun[0] == 'o' ? $"an {noun}" : $"a {noun}";

    private static Term Check(MpiCall call, Parameter parameter, Term value)
    {
        switch (parameter.Kind)
        {
            case ArgKind.Communicator:
                call.Objects.Touch(call, value, TouchKind.Read);
                return Handle(call, value, ObjectKind.Communicator);
            case ArgKind.Group:
                return Handle(call, value, ObjectKind.Group);
            case ArgKind.Datatype:
                return Handle(call, value, ObjectKind.Datatype);
            case ArgKind.Operator:
                return Handle(call, value, ObjectKind.Operator);
            case ArgKind.Window:
                return Handle(call, value, ObjectKind.Window);
            case ArgKind.File:
                return Handle(call, value, ObjectKind.File);
            case ArgKind.CommittedDatatype:
                return Datatype(call, value);
            case ArgKind.Info:
                call.Reject(ObjectRecords.IsUnset(value), "an info object that was never set");
                break;
            case ArgKind.Count:
                Count(call, value);
                break;
            case ArgKind.Pointer:
                Pointer(call, parameter);
                break;
            case ArgKind.UnknownInt or ArgKind.UnknownLong or ArgKind.UnknownHandle:
                Pointer(call, parameter);
                Scalar type = parameter.Kind == ArgKind.UnknownLong ? Scalar.I64 : Scalar.I32;
                call.Store(
                    value,
                    parameter.Kind == ArgKind.UnknownHandle ? MpiConstants.SomeHandle : call.Unknown().Value(type),
                    type
                );
                break;
            case ArgKind.UnknownData when call.Spelling(parameter) is { } spelled:
                call.Context.Skipped.MakeArgumentsUnknown(
                    call.Written with
                    {
                        Arguments = [spelled],
                    },
                    call.Name,
                    [value]
                );
                break;
            default:
                break;
        }

        return value;
    }
}

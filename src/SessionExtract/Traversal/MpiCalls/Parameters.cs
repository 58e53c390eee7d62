using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Mpi;
using SessionExtract.Terms;
using SessionExtract.Traversal.Memory;

namespace SessionExtract.Traversal.MpiCalls;

/// <summary>The rules that follow from the kinds of a function's parameters, which <see cref="MpiFunction.Signature"/> lists.</summary>
internal static class Parameters
{
    /// <summary>What MPI_TAG_UB is taken to be. The standard promises only 32767, and libraries differ.</summary>
    public const long TagBound = (1 << 30) - 1;

    public static void Check(MpiCall call)
    {
        if (!call.Function.IsAlwaysAllowed)
        {
            Term phase = Process.Get(call.Evaluator, Process.Phase);
            call.Forbid(Term.Equal(phase, 0), FindingCode.CallOrder, $"{{rank}} calls '{call.Name}' before 'MPI_Init'");
            call.Forbid(
                Term.Equal(phase, Process.Finished),
                FindingCode.CallOrder,
                $"{{rank}} calls '{call.Name}' after 'MPI_Finalize'"
            );
        }

        Term[] arguments = call.Invocation.Arguments;
        call.Reject(Term.Bool(arguments.Length < call.Function.Signature.Length), "too few arguments");
        foreach ((int i, char kind) in call.Function.Signature.Take(arguments.Length).Index())
        {
            arguments[i] = Check(call, kind, arguments[i], i);
        }
    }

    /// <summary>Checks a handle, and gives it without its invalid alternatives.</summary>
    public static Term Handle(MpiCall call, Term handle, ObjectKind kind)
    {
        Term valid = Objects.Is(handle, kind);
        if (valid != Term.True)
        {
            (long none, string spelled) = NullOf(kind);
            string noun = Origin.NounOf(kind);
            call.Reject(Term.Equal(handle, none), spelled);
            call.Reject(Objects.IsUnset(handle), $"{Article(noun)} that was never set");
            call.Reject(
                Term.And(Term.Not(valid), Term.Not(Term.Equal(handle, none))),
                $"a value that is not {Article(noun)}"
            );
            handle = handle.Given(valid);
        }

        call.Reject(
            handle.IsInt ? Term.False : call.Objects.Has(call, handle, Trait.IsFreed),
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
                Term.Not(call.Objects.Has(call, handle, Trait.IsCommitted, predefined: true)),
                Objects.IsTracked(call, Trait.IsCommitted)
            );
            call.Forbid(
                raw,
                FindingCode.CallOrder,
                $"{{rank}} calls '{call.Name}' with {Layouts.Name(handle)} before 'MPI_Type_commit'"
            );
        }

        return handle;
    }

    public static void Count(MpiCall call, Term count, string what = "count") =>
        call.Reject(Term.Less(count, 0), $"a negative {what}, {{0}}", count);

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
    }

    public static void Pointer(MpiCall call, Term pointer, int index)
    {
        call.Reject(IsNull(pointer), $"a null pointer as argument {index + 1}");
        call.Reject(Objects.IsUnset(pointer), $"a pointer that was never set as argument {index + 1}");
    }

    public static Term IsNull(Term pointer) => Is(pointer, 0);

    /// <summary>The condition that a pointer is a constant such as MPI_IN_PLACE. One that is not known is taken to be an address.</summary>
    public static Term Is(Term pointer, long constant) =>
        pointer.Op == Op.Table ? Term.Equal(pointer, constant)
        : pointer.Cases() is { } cases
            ? Case.Join(cases, each => each.Op is Op.Int or Op.Table ? Term.Equal(each, constant) : Term.False)
        : Term.False;

    /// <summary>Checks that an array has room for <paramref name="count"/> elements.</summary>
    public static void Array(MpiCall call, int index, Term count, int elementSize)
    {
        call.If(Term.Less(0, count), () => Pointer(call, call[index], index));
        foreach (Place place in Place.Of(call[index]).Where(place => place.Region?.Size is not null))
        {
            Term room = (place.Region!.Size! - place.Offset) / elementSize;
            string message =
                $"{{rank}} calls '{call.Name}' for {{0}} elements of '{place.Region.Name}', which has room for {{1}}";
            call.Forbid(
                Term.And(place.Guard, Term.And(Term.Less(0, count), Term.Less(room, count))),
                FindingCode.BufferOverflow,
                message,
                [count, room]
            );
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
            _ => (MpiConstants.RequestNull, "MPI_REQUEST_NULL"),
        };

    /// <summary>Ends the life of the object that the first argument points at, and gives its handle.</summary>
    public static Term Release(MpiCall call, ObjectKind kind, Action<Term>? before = null)
    {
        Term handle = Handle(call, call.Load(call[0]), kind);
        call.Reject(
            Term.Bool(handle.IsInt && kind != ObjectKind.Group),
            $"a predefined {Origin.NounOf(kind)}, which cannot be freed"
        );
        before?.Invoke(handle);
        call.Objects.Free(call, handle);
        call.Store(call[0], NullOf(kind).Value);
        return handle;
    }

    private static string Article(string noun) => noun[0] == 'o' ? $"an {noun}" : $"a {noun}";

    private static Term Check(MpiCall call, char kind, Term value, int index)
    {
        switch (kind)
        {
            case 'c':
                return Handle(call, value, ObjectKind.Communicator);
            case 'g':
                return Handle(call, value, ObjectKind.Group);
            case 'd':
                return Handle(call, value, ObjectKind.Datatype);
            case 'o':
                return Handle(call, value, ObjectKind.Operator);
            case 'w':
                return Handle(call, value, ObjectKind.Window);
            case 'f':
                return Handle(call, value, ObjectKind.File);
            case 't':
                return Datatype(call, value);
            case 'n':
                Count(call, value);
                break;
            case 'p':
                Pointer(call, value, index);
                break;
            case 'I' or 'L' or 'H':
                Pointer(call, value, index);
                Scalar type = kind == 'L' ? Scalar.I64 : Scalar.I32;
                call.Store(value, kind == 'H' ? MpiConstants.SomeHandle : call.Unknown().Value(type), type);
                break;
            case 'X' when call.Spelling(index) is { } spelled:
                call.Evaluator.SpoilArguments(call.Written with { Arguments = [spelled] }, call.Name, [value]);
                break;
            default:
                break;
        }

        return value;
    }
}

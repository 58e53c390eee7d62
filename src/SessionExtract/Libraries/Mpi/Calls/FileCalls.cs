using SessionExtract.Checks.Rules;
using SessionExtract.Evaluation;
using SessionExtract.Evaluation.Memory;
using SessionExtract.Ir;
using SessionExtract.Libraries.C;
using SessionExtract.Libraries.Mpi.Calls.Table;
using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Libraries.Mpi.Calls;

/// <summary>Where a read or a write starts.</summary>
internal enum FilePointer
{
    /// <summary>At the offset that the call gives.</summary>
    Given,

    /// <summary>At this rank's file pointer.</summary>
    Own,

    /// <summary>At the file pointer that all members share.</summary>
    Shared,
}

/// <summary>The bits of an access mode, as in <c>mpi.h</c>.</summary>
[Flags]
internal enum FileModes
{
    Create = 1,
    ReadOnly = 2,
    WriteOnly = 4,
    ReadWrite = 8,
    Exclusive = 64,
    Append = 128,
    Sequential = 256,
}

/// <summary>
/// MPI-IO. A file is a channel on which its collective calls meet, and its handle holds its mode and its name too.
/// </summary>
internal static class FileCalls
{
    private const long FromStart = 600;
    private const long FromHere = 602;
    private const long FromEnd = 604;

    // Above any mode and any extent, so that one number can hold something else beside them.
    private const long Modes = 1024;
    private const long MostExtent = int.MaxValue;

    private static readonly MpiCollective s_holding = new("File_split_access", CollectiveFamily.Management);

    private static readonly string[] s_beginnings =
    [
        .. from verb in (string[])["read", "write"]
        from manner in (string[])["all", "at_all", "ordered"]
        select $"File_{verb}_{manner}_begin",
    ];

    public static void Open(MpiCall call)
    {
        Term mode = call[Arg.Mode];
        Term Has(FileModes bits) => HasAny(mode, bits);
        call.Reject(Communicators.IsInter(call.Channel(call[Arg.Comm])), "an inter-communicator");
        call.Reject(
            Term.Not(Term.Equal(Has(FileModes.ReadOnly) + Has(FileModes.WriteOnly) + Has(FileModes.ReadWrite), 1)),
            "a mode that has not exactly one of MPI_MODE_RDONLY, MPI_MODE_WRONLY and MPI_MODE_RDWR"
        );
        call.Reject(
            Term.And(Has(FileModes.ReadOnly), Has(FileModes.Create | FileModes.Exclusive)),
            "MPI_MODE_RDONLY and MPI_MODE_CREATE or MPI_MODE_EXCL"
        );
        call.Reject(
            Term.And(Has(FileModes.ReadWrite), Has(FileModes.Sequential)),
            "MPI_MODE_RDWR and MPI_MODE_SEQUENTIAL"
        );
        call.Assume("'MPI_File_open' succeeds");

        FileContents contents = call.StateOf<FileContents>();
        Term name = contents.NumberOf(call, call[Arg.FileName]);
        if (Has(FileModes.ReadOnly) != Term.True)
        {
            FileSystem.Change(call.Invocation, call[Arg.FileName]);
            contents.NoteWritten(name);
        }

        bool isAlone = call.SizeOf(call.Channel(call[Arg.Comm])) == Term.One;
        (Term token, Term channel) = CommunicatorCalls.Copy(
            call,
            call[Arg.Comm],
            ObjectKind.File,
            isAlone ? 0 : (name * Modes) + mode
        );
        Term file = call.Objects.Create(call, token, Term.True, channel, mode, name);
        ErrorHandlers.Inherit(call, file, MpiConstants.FileNull);
        call.If(Has(FileModes.Append), () =>
            call.Objects.Set(call, file, ObjectField.Position, contents.SizeOf(call, file))
        );
        call.Store(call[Arg.Created], file);
    }

    public static void Close(MpiCall call) => Parameters.Release(call, ObjectKind.File, file =>
        {
            RequireNoSplitAccess(call, file);
            call.Objects.Touch(call, file, TouchKind.End);
            Collectives.Meet(call, file, Flow.None);
        });

    /// <summary>A collective setting. Its <paramref name="agreed"/> value must be the same on all members.</summary>
    public static void Configure(MpiCall call, params Term[] agreed)
    {
        RequireNoSplitAccess(call, call[Arg.File]);
        Collectives.Meet(call, call[Arg.File], Flow.None, sameSite: false, agreed);
    }

    public static void Sync(MpiCall call)
    {
        RequireIdle(call);
        Configure(call);
    }

    /// <summary>MPI_File_set_size and MPI_File_preallocate.</summary>
    public static void Resize(MpiCall call)
    {
        Parameters.Count(call, call[Arg.Value], "size");
        Forbid(call, FileModes.ReadOnly, "MPI_MODE_RDONLY");
        Forbid(call, FileModes.Sequential, "MPI_MODE_SEQUENTIAL");
        Configure(call, call[Arg.Value]);
    }

    public static void SetView(MpiCall call)
    {
        (Term start, Term step, Term pattern) = (
            call[Arg.Offset],
            Layouts.Size(call[Arg.Datatype]),
            call[Arg.FileType]
        );
        Term isCurrent = Parameters.Is(start, MpiConstants.DisplacementCurrent);
        call.Reject(Term.And(Term.Less(start, 0), Term.Not(isCurrent)), "a negative displacement, {0}", start);
        call.Reject(
            Term.And(Term.Less(0, step), Term.Less(0, Layouts.Size(pattern) % step)),
            "a file type that is not made of whole elementary types"
        );
        RequireMadeOf(call, call[Arg.Datatype], 1, pattern);
        List<Piece> pieces = Layouts.Pieces(pattern, 1) ?? [];
        call.Reject(
            Algebra.Any(
                pieces
                    .Zip(pieces.Skip(1), (first, next) => next.Offset - first.Offset)
                    .Where(gap => !gap.Has(Traits.Unknown))
                    .Select(gap => Term.Less(gap, 0))
            ),
            "a file type whose displacements do not ascend"
        );
        Term representation = call.StateOf<FileContents>().NumberOf(call, call[Arg.Representation]);
        RequireIdle(call);
        Configure(call, (representation * MostExtent) + Layouts.Extent(call[Arg.Datatype]));

        bool isPlain = isCurrent == Term.False && Layouts.IsDense(pattern) && Layouts.TrueLower(pattern) == Term.Zero;
        bool isAlike = !start.IsRanked && !pattern.IsRanked && Collectives.IsSameSite(call, call[Arg.File]);
        call.StateOf<FileContents>().HasUnlikeViews |= !isAlike;
        Set(call, ObjectField.ViewStart, start);
        Set(call, ObjectField.ViewStep, step - 1);
        Set(call, ObjectField.ViewType, call[Arg.Datatype]);
        Set(
            call,
            ObjectField.ViewShape,
            (long)(
                isPlain ? ViewShape.Plain
                : isAlike ? ViewShape.Alike
                : ViewShape.Own
            )
        );
        Set(call, ObjectField.Position, 0);
    }

    public static void Seek(MpiCall call)
    {
        Term whence = RequireSeekable(call);
        Term origin = Content.Choose(
            Term.Equal(whence, FromEnd),
            () => call.StateOf<FileContents>().SizeOf(call, call[Arg.File]) - Get(call, ObjectField.ViewStart),
            () => Term.Ite(Term.Equal(whence, FromHere), Get(call, ObjectField.Position), 0)
        );
        Set(call, ObjectField.Position, origin + (call[Arg.Offset] * Step(call)));
    }

    public static void SeekShared(MpiCall call) => Configure(call, (call[Arg.Offset] * Modes) + RequireSeekable(call));

    public static void GetMode(MpiCall call) => call.Store(call[Arg.Result], FileContents.ModeOf(call[Arg.File]));

    public static void Size(MpiCall call) =>
        call.Store(call[Arg.Result], call.StateOf<FileContents>().SizeOf(call, call[Arg.File]), Scalar.I64);

    /// <summary>A read or a write. An independent one meets on MPI_COMM_SELF, if it has a request.</summary>
    public static void Access(MpiCall call, FilePointer position, bool reads, bool together)
    {
        Term bytes = Transfer(call, position, reads, together, together || call.Function.Form == CallForm.Immediate);
        if (call.Function.Form == CallForm.Blocking)
        {
            WriteStatus(call, () => bytes);
        }
    }

    /// <summary>
    /// The first half of a split collective. It may wait for the others, and owns the buffer until the end.
    /// </summary>
    public static void Begin(MpiCall call, FilePointer position, bool reads)
    {
        Term bytes = Transfer(call, position, reads, together: true, meets: true);
        Collective holder = Part(
            call,
            MpiConstants.CommSelf,
            call.Objects.NewRequest(call, isBlocking: false),
            isBlocking: false,
            reads,
            bytes,
            s_holding
        );
        call.Paths.Emit(holder);
        Requests.Watch(call, holder);
        Set(call, ObjectField.SplitAccess, SplitNumber(position, reads));
        Set(call, ObjectField.SplitRequest, holder.Request);
    }

    public static void End(MpiCall call, FilePointer position, bool reads)
    {
        Term isOther = Term.Not(Term.Equal(Get(call, ObjectField.SplitAccess), SplitNumber(position, reads)));
        call.Forbid(CallOrderRule.Called(call.Name, isOther, "without the call that begins it"));
        Collectives.Meet(call, call[Arg.File], Flow.None);
        Wait wait = Requests.Await(call, Get(call, ObjectField.SplitRequest));
        Set(call, ObjectField.SplitAccess, 0);
        WriteStatus(call, () => Statuses.Of(call, wait, 0)(OutputKind.Bytes));
    }

    // A pending access has borrowed the file, so this races with it.
    private static void RequireIdle(MpiCall call) => call.Objects.Touch(call, call[Arg.File], TouchKind.Write);

    // Gives the number of bytes that are moved.
    private static Term Transfer(MpiCall call, FilePointer position, bool reads, bool together, bool meets)
    {
        Message message = BufferParameters.Only.In(call);
        Term bytes = MpiDatatypes.Instance.Bytes(message);
        Buffers.Check(call, Arg.Buffer, message.Count, message.Datatype, reads);
        Forbid(call, reads ? FileModes.WriteOnly : FileModes.ReadOnly, reads ? "MPI_MODE_WRONLY" : "MPI_MODE_RDONLY");
        if (position != FilePointer.Shared)
        {
            Forbid(call, FileModes.Sequential, "MPI_MODE_SEQUENTIAL");
        }
        else
        {
            FileConflicts.RequireOneView(call);
        }

        if (together)
        {
            RequireNoSplitAccess(call, call[Arg.File]);
        }

        RequireMadeOf(call, Get(call, ObjectField.ViewType), message.Count, message.Datatype);
        call.Reject(
            Term.Truth(bytes % Step(call)),
            "{0} bytes, which are no whole number of its view's elementary types",
            bytes
        );
        Term? start = null;
        if (position == FilePointer.Given)
        {
            Parameters.Count(call, call[Arg.Offset], "offset");
            start = call[Arg.Offset] * Step(call);
        }
        else if (position == FilePointer.Own)
        {
            start = Get(call, ObjectField.Position);
            Set(call, ObjectField.Position, start + bytes);
        }

        if (!reads)
        {
            FileConflicts.Check(call, start, message);
        }

        (Filling? data, Term count) = reads
            ? call.StateOf<FileContents>().Read(call, start, message)
            : (null, message.Count);
        Term moved = count * Layouts.Size(message.Datatype);
        if (meets)
        {
            Requests.Launch(
                call,
                Part(
                    call,
                    together ? call[Arg.File] : MpiConstants.CommSelf,
                    Requests.New(call),
                    call.Function.Form == CallForm.Blocking,
                    reads,
                    moved,
                    call.Function.Operation
                )
            );
        }
        else
        {
            call.Touches.Record(
                reads ? TouchKind.Write : TouchKind.Read,
                message.Address,
                Layouts.IsDense(message.Datatype) ? bytes : 0,
                call.Site.Span
            );
        }

        if (data is not null)
        {
            Deliveries.Fill(call, Arg.Buffer, message, data);
            Packing.Forget(call, message.Address);
        }

        return moved;
    }

    private static Collective Part(
        MpiCall call,
        Term comm,
        Term request,
        bool isBlocking,
        bool reads,
        Term bytes,
        MpiCollective kind
    )
    {
        Message message = Buffers.ForTree(BufferParameters.Only.In(call));
        return new Collective
        {
            Site = call.Site,
            Function = call.Name,
            Kind = kind,
            Flow = Flow.None,
            Communicator = comm,
            Request = request,
            IsBlocking = isBlocking,
            Sent = reads ? null : message,
            Received = reads ? message : null,
            Loans = isBlocking ? [] : [.. call.Objects.Lend(call[Arg.File], writes: false)],
            HasStatus = !isBlocking,
            Arguments = isBlocking ? [] : [bytes],
        };
    }

    private static void WriteStatus(MpiCall call, Func<Term> bytes) =>
        Statuses.Write(call, call[Arg.Status], field => field switch
            {
                OutputKind.Bytes => bytes(),
                OutputKind.Cancelled => Term.False,
                _ => call.Unknown().Value(Scalar.I32),
            });

    // Bytes and characters may stand for anything, at either end.
    private static void RequireMadeOf(MpiCall call, Term elementary, Term count, Term datatype)
    {
        if (
            elementary != Term.Zero
            && Signatures.Difference(1, elementary, count, datatype) is ({ Size: > 1 } wanted, { Size: > 1 } given)
        )
        {
            call.Forbid(TypeMismatchRule.OfView(call.Name, Term.Less(0, count), given.Name, wanted.Name));
        }
    }

    private static Term RequireSeekable(MpiCall call)
    {
        Term whence = call[Arg.Whence];
        Forbid(call, FileModes.Sequential, "MPI_MODE_SEQUENTIAL");
        call.Reject(
            Term.Not(
                Algebra.Any([Term.Equal(whence, FromStart), Term.Equal(whence, FromHere), Term.Equal(whence, FromEnd)])
            ),
            "an origin that is none of MPI_SEEK_SET, MPI_SEEK_CUR and MPI_SEEK_END"
        );
        call.Reject(
            Term.And(Term.Equal(whence, FromStart), Term.Less(call[Arg.Offset], 0)),
            "a negative offset, {0}",
            call[Arg.Offset]
        );
        return whence;
    }

    private static void RequireNoSplitAccess(MpiCall call, Term file)
    {
        if (call.ProgramUses(s_beginnings))
        {
            call.Forbid(
                CallOrderRule.Called(
                    call.Name,
                    call.Objects.Has(call, file, ObjectField.SplitAccess),
                    "while a split collective on the file has not ended"
                )
            );
        }
    }

    private static void Forbid(MpiCall call, FileModes mode, string name) =>
        call.Reject(HasAny(FileContents.ModeOf(call[Arg.File]), mode), $"a file that it has opened with {name}");

    private static Term HasAny(Term mode, FileModes bits) =>
        Case.Join(mode.Cases() ?? [new Case(Term.True, mode)], each => Term.Truth(Term.BitAnd(each, (long)bits)));

    private static long SplitNumber(FilePointer position, bool reads) => ((long)position * 2) + (reads ? 1 : 2);

    private static Term Step(MpiCall call) => Get(call, ObjectField.ViewStep) + 1;

    private static Term Get(MpiCall call, ObjectField field) => call.Objects.Get(call, call[Arg.File], field);

    private static void Set(MpiCall call, ObjectField field, Term value) =>
        call.Objects.Set(call, call[Arg.File], field, value);
}

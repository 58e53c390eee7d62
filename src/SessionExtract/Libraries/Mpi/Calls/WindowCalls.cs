using SessionExtract.Evaluation.Memory;
using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Libraries.Mpi.Calls.Table;
using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Libraries.Mpi.Calls;

/// <summary>Numbered as MPI_WIN_CREATE_FLAVOR reports them.</summary>
internal enum Flavour
{
    Created = 1,
    Allocated,
    Dynamic,
    Shared,
}

/// <summary>
/// Windows and their memory. A window's handle holds its channel, its base, its size, its unit and its flavour.
/// </summary>
internal static class WindowCalls
{
    private const long BaseKey = 0x66000001;
    private const long ModelKey = 0x66000009;

    private static readonly Query[] s_fields =
    [
        .. Enumerable
            .Range(2, 4)
            .Select(field => new Query("window", each => each[0].Data is Origin { Kind: ObjectKind.Window }
                    ? each[0].Args[field]
                : each[0].IsInt ? 0
                : null)),
    ];

    public static void Create(MpiCall call, Flavour flavour)
    {
        Term comm = call[Arg.Comm];
        (Term size, Term unit) = flavour == Flavour.Dynamic ? (0, 1) : (call[Arg.Size], call[Arg.Unit]);
        Parameters.Count(call, size, "size");
        call.Reject(Term.Less(unit, 1), "a displacement unit of {0}", unit);
        call.Reject(Communicators.IsInter(call.Channel(comm)), "an inter-communicator");
        if (flavour == Flavour.Created)
        {
            Buffers.Check(call, Arg.Base, size, MpiConstants.Byte, writes: true);
        }

        Term start = flavour switch
        {
            Flavour.Created => call[Arg.Base],
            Flavour.Dynamic => 0,
            _ => RuntimeCalls.Allocate(call, bounded: flavour != Flavour.Shared),
        };
        if (flavour is not (Flavour.Created or Flavour.Dynamic))
        {
            call.Memory.Rules.Lenders[Region.In(start).Single()] = call.Name;
        }

        (Term token, Term channel) = CommunicatorCalls.Copy(call, comm, ObjectKind.Window);
        Term window = call.Objects.Create(call, token, Term.True, channel, start, size, unit, (long)flavour);
        call.Store(call[Arg.Created], window);
        Expose(call, window, start, flavour == Flavour.Shared ? Deliveries.Endless : size);
        Epochs.Mark(
            call,
            window,
            flavour == Flavour.Dynamic ? EpochKind.CreateDynamic : EpochKind.Create,
            memory: Buffers.ForTree(new Message(start, size, unit)),
            lendsMemory: flavour == Flavour.Created
        );
    }

    public static void Free(MpiCall call) => Parameters.Release(call, ObjectKind.Window, window =>
        {
            Epochs.RequireClosed(call, window);
            Collectives.Meet(call, window, Flow.AllToAll);
            Epochs.Mark(call, window, EpochKind.Free);
            foreach (
                Place own in Place
                    .Of(s_fields[0][window])
                    .Where(place => place.Region is { } region && call.Memory.Rules.Lenders.ContainsKey(region))
            )
            {
                Term isOwn = Term.Not(Term.Equal(s_fields[3][window], (long)Flavour.Created));
                call.If(Term.And(own.Guard, isOwn), () => call.Memory.Free(own.Region!.Address, null));
            }
        });

    public static void Attach(MpiCall call)
    {
        RequireDynamic(call);
        Buffers.Check(call, Arg.Base, call[Arg.Size], MpiConstants.Byte, writes: true);
        Expose(call, call[Arg.Window], call[Arg.Base], call[Arg.Size]);
    }

    public static void RequireDynamic(MpiCall call) =>
        call.Reject(Term.Not(IsDynamic(call)), "a window that is not dynamic");

    // Other ranks store through their own pointers, so the memory is unknown after every call anyway.
    public static void QueryShared(MpiCall call)
    {
        call.Reject(IsDynamic(call), "a dynamic window");
        call.RequireRank(
            call[Arg.Target],
            call.SizeOf(call.Channel(call[Arg.Window])),
            "rank",
            call[Arg.Window],
            MpiConstants.ProcNull
        );

        call.LeaveOpen(
            FindingCode.RmaRace,
            $"loads and stores through the pointer that '{call.Name}' gives are not compared with those of other ranks"
        );
        Term rank = Groups.Member(Communicators.Group(call.Channel(call[Arg.Window])), call[Arg.Target]);
        Term Of(int field) =>
            (
                call[Arg.Target].Min < 0 && call[Arg.Target].Max < 0
                    ? null
                    : s_fields[field][call[Arg.Window]].OnRank(rank)
            ) ?? call.Unknown().Value(Scalar.I32);
        call.Store(call[Arg.SizeResult], Of(1), Scalar.I64);
        call.Store(call[Arg.Result], Of(2), call.CountType);
        call.Store(call[Arg.BaseResult], call.Unknown().Value(Scalar.Pointer), Scalar.Pointer);
        call.Paths.Scope.MarkEscaped(s_fields[0][call[Arg.Window]]);
    }

    public static void GetAttribute(MpiCall call)
    {
        if (call[Arg.Key] is not { IsInt: true, Value: >= BaseKey and <= ModelKey } key)
        {
            RuntimeCalls.GetAttribute(call);
            return;
        }

        int field = (int)(key.Value - BaseKey) / 2;
        Term cell = call.Regions.Hidden((call.Site, field)).Address;
        Term value =
            key.Value == ModelKey
                ? call.Invocation.Inputs("the memory model of windows", ranked: false, 1, 2).Value(Scalar.I32)
                : s_fields[field][call[Arg.Object]];
        if (field > 0)
        {
            call.Memory.Store(cell, field == 1 ? Scalar.I64 : Scalar.I32, value);
        }

        call.Store(call[Arg.Result], field == 0 ? value : cell, Scalar.Pointer);
        call.Store(call[Arg.Flag], 1);
    }

    /// <summary>
    /// Forgets what windows hold, since any call that meets other ranks may make their writes visible.
    /// </summary>
    public static void ExposeMemory(MpiCall call)
    {
        foreach ((Origin origin, Term start, Term bytes) in call.StateOf<List<ExposedMemory>>())
        {
            call.If(call.Objects.Lives(call, origin), () =>
            {
                Unknowns unknown = call.Invocation.Approximations("what other ranks write into a window", ranked: true);
                foreach (Place place in Place.Of(start).Where(place => place.Region is not null))
                {
                    long high =
                        bytes.Max > Deliveries.Endless || place.Offset.Max > Deliveries.Endless
                            ? long.MaxValue
                            : place.Offset.Max + bytes.Max;
                    call.Memory.MakeUnknown(
                        new Write(
                            place.Region!,
                            Math.Max(place.Offset.Min, 0),
                            high,
                            null,
                            call.Paths.Path,
                            IsRanked: true
                        ),
                        unknown
                    );
                }
            });
        }
    }

    private static Term IsDynamic(MpiCall call) => Term.Equal(s_fields[3][call[Arg.Window]], (long)Flavour.Dynamic);

    private static void Expose(MpiCall call, Term window, Term start, Term bytes)
    {
        call.Touches.Watch(start);
        List<ExposedMemory> exposed = call.StateOf<List<ExposedMemory>>();
        bool written = call.ProgramUses(
            "Put",
            "Rput",
            "Accumulate",
            "Raccumulate",
            "Get_accumulate",
            "Rget_accumulate",
            "Fetch_and_op",
            "Compare_and_swap",
            "Win_allocate_shared"
        );
        foreach (
            Origin origin in (window.Alternatives() ?? [])
                .Select(each => Origin.Of(each.Value))
                .OfType<Origin>()
                .Where(_ => written)
        )
        {
            if (!exposed.Contains(new ExposedMemory(origin, start, bytes)))
            {
                exposed.Add(new ExposedMemory(origin, start, bytes));
            }
        }
    }

    private sealed record ExposedMemory(Origin Window, Term Start, Term Bytes);
}

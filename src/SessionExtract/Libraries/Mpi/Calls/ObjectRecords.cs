using SessionExtract.Checks.Rules;
using SessionExtract.Evaluation.Memory;
using SessionExtract.Ir;
using SessionExtract.Libraries.Mpi.Calls.Table;
using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Libraries.Mpi.Calls;

/// <summary>The fields of an object's record.</summary>
internal enum ObjectField
{
    IsFreed,
    IsCommitted,

    /// <summary>Whether a window's last fence may have opened an epoch.</summary>
    IsFenced,

    /// <summary>Whether a window has been accessed under its last fence.</summary>
    HasFencedAccess,

    /// <summary>
    /// 0 before a window's first fence, 1 after it, 2 once an access under a lock has followed, and 3 after the second
    /// fence.
    /// </summary>
    FenceStage,
    Locks,
    IsAllLocked,
    IsStarted,
    IsPosted,
    StartGroup,
    PostGroup,
    ErrorHandler,

    /// <summary>Where a file's view starts, in bytes.</summary>
    ViewStart,

    /// <summary>The bytes in one step of a file's offsets, less one.</summary>
    ViewStep,

    /// <summary>The elementary type of a file's view, or 0 for bytes.</summary>
    ViewType,

    /// <summary>A <see cref="ViewShape"/>.</summary>
    ViewShape,

    /// <summary>This rank's file pointer, in bytes of the view.</summary>
    Position,

    /// <summary>Which split collective has begun on a file, or 0.</summary>
    SplitAccess,
    SplitRequest,

    /// <summary>How many partitions a started send still waits for.</summary>
    UnreadyPartitions,
}

/// <summary>
/// The life of MPI's objects. Each creating call has a hidden array: a header, which counts what it has made and what
/// of that still lives, and then a record for each object. A handle holds its index there.
/// </summary>
internal sealed class ObjectRecords
{
    private const int RecordSize = 128;
    private const int LiveOffset = 4;

    private static readonly Query s_kind = new("kindOf", each => KindOf(each[0]));

    private readonly Dictionary<Origin, Maker> _makers = [];
    private readonly Query _record;
    private long _ids;

    public ObjectRecords() => _record = new Query("record", each => Origin.Of(each[0]) is { } origin
            && _makers.TryGetValue(origin, out Maker? maker)
                ? maker.Region.Address + ((each[0].Args[0] + 1) * RecordSize)
            : each[0].Op is Op.Int or Op.Handle ? 0
            : null);

    /// <summary>The condition that a value is a handle of that kind, predefined or made.</summary>
    public static Term Is(Term handle, ObjectKind kind) => Term.Equal(s_kind[handle], (long)kind);

    /// <summary>The condition that a value was read from a variable that was never set.</summary>
    public static Term IsUnset(Term value) =>
        !value.Has(Traits.Approximate) || value.Cases() is not { } cases
            ? Term.False
            : Case.Join(cases, each =>
                Term.Bool(each.Op == Op.Apply && each.Symbol.Meaning == SymbolMark.Uninitialised)
            );

    /// <summary>The condition that a number was worked out from a variable that was never set.</summary>
    public static Term IsFromUnset(Term value) =>
        !value.Has(Traits.Approximate) || value.Cases() is not { } cases
            ? Term.False
            : Case.Join(cases, each => Term.Bool(each.IsFromUnset()));

    /// <summary>A request that no other pending operation of the rank has.</summary>
    public Term NewRequest(MpiCall call, bool isBlocking) =>
        Term.Handle(
            new Origin(ObjectKind.Request, call.Name, call.Site),
            ++_ids,
            isBlocking ? [] : call.Paths.Scope.Counters
        );

    /// <summary>A handle that holds nothing but its index yet, and that this rank has never used before.</summary>
    public Term NewToken(MpiCall call, ObjectKind kind)
    {
        var origin = new Origin(kind, call.Name, call.Site);
        if (!_makers.TryGetValue(origin, out Maker? maker))
        {
            _makers[origin] = maker = new Maker(++_ids, call.Regions.Hidden(origin), call.Function, call.Written);
        }

        Term serial = call.Load(maker.Region.Address);
        call.Memory.Store(maker.Region.Address, Scalar.I32, serial + 1);

        // A loop that frees what it makes leaves the whole array unknown, but a new record is clean.
        if (call.Paths.Scope.Counters.Length > 0)
        {
            call.Memory.Store(
                maker.Region.Address + ((serial + 1) * RecordSize) + Offset(ObjectField.IsFreed),
                Scalar.I32,
                0
            );
        }

        return Term.Handle(origin, maker.Id, serial);
    }

    /// <summary>Brings a token's object to life, where <paramref name="exists"/> holds, and gives its handle.</summary>
    public Term Create(MpiCall call, Term token, Term exists, params Term[] contents)
    {
        var origin = (Origin)token.Entry(0).Data!;
        _makers[origin].Exists = exists;
        Term live = _makers[origin].Region.Address + LiveOffset;
        call.Memory.Store(live, Scalar.I32, call.Load(live) + exists);
        return Term.Handle(origin, _makers[origin].Id, [SerialOf(token), .. contents]);
    }

    public static Term SerialOf(Term token) =>
        token.Op == Op.Table ? Term.Table(Array.ConvertAll(token.Args, each => each.Args[0])) : token.Args[0];

    public Term Create(MpiCall call, ObjectKind kind, params Term[] contents) =>
        Create(call, NewToken(call, kind), Term.True, contents);

    /// <summary>The ranks that got an object, not a null handle, from the latest visit to a call.</summary>
    public Term Existence(Origin origin) => _makers.GetValueOrDefault(origin)?.Exists ?? Term.True;

    /// <summary>The function and the call that made a handle.</summary>
    public (MpiFunction Function, Call Written) MakerOf(Origin origin) =>
        (_makers[origin].Function, _makers[origin].Written);

    /// <summary>
    /// A field of an object: <paramref name="predefined"/> for one that MPI defines, and unknown if the handle is.
    /// </summary>
    public Term Get(MpiCall call, Term handle, ObjectField trait, long predefined = 0)
    {
        Term Read(Place place) =>
            place.Region is not null ? call.Load(place.Region.Address + place.Offset + Offset(trait))
            : place.Offset.IsInt ? predefined
            : call.Unknown(handle).Value(Scalar.I32);

        Place[] places = Place.Of(_record[handle]);
        return call.Here(
            places.Skip(1).Aggregate(Read(places[0]), (rest, place) => Term.Ite(place.Guard, Read(place), rest))
        );
    }

    public Term Has(MpiCall call, Term handle, ObjectField trait, bool predefined = false) =>
        Term.Truth(Get(call, handle, trait, predefined ? 1 : 0));

    public void Set(MpiCall call, Term handle, ObjectField trait, Term value)
    {
        foreach (Place place in Place.Of(_record[handle]))
        {
            if (place.Region is not null)
            {
                call.If(place.Guard, () =>
                    call.Memory.Store(place.Region.Address + place.Offset + Offset(trait), Scalar.I32, value)
                );
            }
            else if (!place.Offset.IsInt)
            {
                call.If(place.Guard, () => LoseTrack(call, trait));
            }
        }
    }

    public void Free(MpiCall call, Term handle)
    {
        Set(call, handle, ObjectField.IsFreed, Term.True);
        foreach (Place place in Place.Of(_record[handle]).Where(place => place.Region is not null))
        {
            Term live = place.Region!.Address + LiveOffset;
            call.Memory.Store(live, Scalar.I32, call.Load(live) - call.Here(place.Guard));
        }
    }

    /// <summary>An object as memory that a pending operation owns, so that any use of it meanwhile is a race.</summary>
    public IEnumerable<Loan> Lend(Term handle, bool writes) =>
        _record[handle] is var record && record.Has(Traits.Address)
            ? [new Loan(new Message(record, 1, MpiConstants.Byte), writes)]
            : [];

    /// <summary>Notes a use of an object, in case it has been <see cref="Lend">lent</see>.</summary>
    public void Touch(MpiCall call, Term handle, TouchKind kind)
    {
        if (!handle.IsInt && call.Touches.Watched.Count > 0)
        {
            call.Touches.Record(kind, _record[handle], 1, call.Site.Span);
        }
    }

    /// <summary>The condition that some object from a call still lives.</summary>
    public Term Lives(MpiCall call, Origin origin) =>
        Term.Less(0, call.Load(_makers[origin].Region.Address + LiveOffset));

    /// <summary>
    /// The condition that every change to a trait has been followed, so that its absence can be trusted.
    /// </summary>
    public static Term IsTracked(MpiCall call, ObjectField trait) =>
        Term.Equal(call[ProcessField.LostTrackOf(trait)], 0);

    public void ReportLeaks(MpiCall call)
    {
        foreach (
            Origin origin in _makers.Keys.Where(origin => origin.Kind is not (ObjectKind.Message or ObjectKind.Session))
        )
        {
            string verb = origin.Kind == ObjectKind.File ? "closes" : "frees";
            Term leaked = Term.Restrict(
                Term.And(Lives(call, origin), IsTracked(call, ObjectField.IsFreed)),
                call.Paths.Path
            );
            if (leaked != Term.False)
            {
                call.Paths.Emit(
                    ResourceLeakRule
                        .NeverFreed(leaked, verb, origin.Noun, origin.Function)
                        .At(origin.Site, origin.Function, onlyIfKnown: true)
                );
            }
        }
    }

    private static void LoseTrack(MpiCall call, ObjectField trait) => call[ProcessField.LostTrackOf(trait)] = Term.True;

    private static int Offset(ObjectField trait) => (int)trait * sizeof(int);

    private static Term? KindOf(Term handle) =>
        handle switch
        {
            { Data: Origin origin } => (long)origin.Kind,
            { Op: not Op.Int } => handle.Op is Op.Address or Op.Handle ? -1 : null,
            { Value: MpiConstants.CommWorld or MpiConstants.CommSelf } => (long)ObjectKind.Communicator,
            { Value: MpiConstants.GroupEmpty } => (long)ObjectKind.Group,
            _ when BasicType.Of(handle.Value) is not null => (long)ObjectKind.Datatype,
            _ => Operators.Predefined(handle) is null ? -1 : (long)ObjectKind.Operator,
        };

    private sealed record Maker(long Id, Region Region, MpiFunction Function, Call Written)
    {
        public Term Exists { get; set; } = Term.True;
    }
}

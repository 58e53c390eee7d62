using SessionExtract.Checks;
using SessionExtract.Checks.Rules;
using SessionExtract.Evaluation;
using SessionExtract.Evaluation.Memory;
using SessionExtract.Evaluation.Models;
using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Libraries.Mpi.Calls.Table;
using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Limits;
using SessionExtract.Terms;

namespace SessionExtract.Libraries.Mpi.Calls;

/// <summary>A call that certainly returns an error to a program that asked for that.</summary>
internal sealed class FailedCallException : Exception;

/// <summary>One call of an MPI function, with the means that all models share.</summary>
internal sealed class MpiCall(Invocation invocation, MpiFunction function)
{
    private int _depth;
    private Term _peerExists = Term.True;

    public Invocation Invocation => invocation;

    public ModelContext Context => invocation.Context;

    public Setting Setting => invocation.Setting;

    public IPaths Paths => invocation.Paths;

    public RegionTable Regions => invocation.Regions;

    public ProgramMemory Memory => invocation.Memory;

    public TouchRecorder Touches => invocation.Touches;

    public MpiFunction Function => function;

    public string Name => invocation.Name;

    public CallSite Site => invocation.Site;

    public ObjectRecords Objects => StateOf<ObjectRecords>();

    /// <summary>
    /// The call in which the arguments were spelled: when a persistent request starts, the one that made it.
    /// </summary>
    public Call Written { get; init; } = invocation.Source;

    /// <summary>The persistent request that is being started, whose arguments have been checked already.</summary>
    public Term? Started { get; init; }

    public Term? Result { get; set; } = Term.Zero;

    /// <summary>The type of the counts that it reads or writes through pointers.</summary>
    public Scalar CountType { get; init; } = CountTypeOf(invocation.Name);

    public Term this[Parameter parameter] => invocation[function.IndexOf(parameter)];

    /// <summary>The state of the process.</summary>
    public Term this[ProcessField field]
    {
        get => field.Get(invocation);
        set => field.Set(invocation, value);
    }

    public static Scalar CountTypeOf(string name) => name is [.., '_', 'c' or 'x'] ? Scalar.I64 : Scalar.I32;

    /// <summary>
    /// Whether the program names any of these functions, which spares the others the bookkeeping for them.
    /// </summary>
    public bool ProgramUses(params string[] names) =>
        names.Any(
            (
                StateOf<Usage>().Names ??= [
                    .. Setting.Program.Functions.Select(each => MpiFunctions.Find(each.Name)?.Name),
                ]
            ).Contains
        );

    public T StateOf<T>()
        where T : new() => invocation.StateOf<T>();

    /// <summary>The same call with other arguments.</summary>
    public MpiCall With(Term[] arguments) =>
        new(new Invocation(Context, invocation.Source, Name, arguments), function)
        {
            Written = Written,
            Started = Started,
            CountType = CountType,
        };

    /// <summary>See <see cref="Invocation.LeaveOpen"/>.</summary>
    public void LeaveOpen(FindingCode code, string reason, Term? when = null) =>
        invocation.LeaveOpen(code, reason, Term.And(_peerExists, when ?? Term.True));

    public void Assume(string assumption) => invocation.Assume(assumption);

    /// <summary>Which argument a parameter is, counted from 1.</summary>
    public int NumberOf(Parameter parameter) => function.IndexOf(parameter) + 1;

    /// <summary>An argument as it is written.</summary>
    public Argument? Spelling(Parameter parameter) => Written.Arguments.ElementAtOrDefault(function.IndexOf(parameter));

    public Term Load(Term address, Scalar type = Scalar.I32) => Memory.Load(address, type);

    public Term Element(Term array, Term index, Scalar type = Scalar.I32) => Load(array + (index * type.Size), type);

    /// <summary>Writes a result, which must fit where it goes.</summary>
    public void Store(Term address, Term value, Scalar type = Scalar.I32)
    {
        Parameters.RequireRoom(this, address, type.Size);
        invocation.Store(address, type, value);
    }

    /// <summary>The elements of an array, if it is known how many there are and they are not too many.</summary>
    public Term[]? Items(Term array, Term count, Scalar type = Scalar.I32) =>
        count is { IsInt: true, Value: <= LibraryLimits.MostArrayElements }
            ? [.. Enumerable.Range(0, (int)Math.Max(count.Value, 0)).Select(i => Element(array, i, type))]
            : null;

    /// <summary>Checks each element of an array.</summary>
    public void ForItems(Term array, Term count, Action<Term> check)
    {
        if (count.Max > (count.IsInt ? LibraryLimits.MostArrayElements : LibraryLimits.MostNeighbours))
        {
            ForAnyPeer(count, () => check(Element(array, Term.Peer).Given(Term.Less(Term.Peer, count))));
            return;
        }

        for (int i = 0; i < count.Max; i++)
        {
            If(Term.Less(i, count), () => check(Element(array, i)));
        }
    }

    /// <summary>Writes values to an array, as far as the room that the call states allows.</summary>
    public void StoreItems(Parameter array, IReadOnlyCollection<Term> values, Term room)
    {
        Parameters.Array(this, array, Term.Least(values.Count, room), sizeof(int));
        foreach ((int i, Term value) in values.Index())
        {
            If(Term.Less(i, room), () => Store(this[array] + (i * sizeof(int)), value));
        }
    }

    public void If(Term condition, Action then, Action? otherwise = null)
    {
        _depth++;
        Paths.If(condition, then, otherwise);
        _depth--;
    }

    /// <summary>Makes checks that speak of <see cref="Term.Peer"/>, for each of so many peers.</summary>
    public void ForAnyPeer(Term peers, Action check)
    {
        _peerExists = Term.Less(Term.Peer, peers);
        check();
        _peerExists = Term.True;
    }

    /// <summary>A value as it is on the current paths.</summary>
    public Term Here(Term value) => value.Given(Paths.Path);

    /// <summary>
    /// A result that is not worked out, because of these open values or because only the library knows it.
    /// </summary>
    public Unknowns Unknown(params Term[] causes) =>
        invocation.Approximations($"what {Name} gives", ranked: true, causes);

    /// <summary>
    /// Reports a broken rule. Unless it <paramref name="steers"/>, the rule is assumed to hold where that is not known.
    /// </summary>
    public void Forbid(CallCheck check, bool steers = false)
    {
        (FindingCode code, Term broken) = (check.Code, check.Broken);
        if (broken == Term.False || Started is not null)
        {
            return;
        }

        bool detected = code is FindingCode.InvalidArgument or FindingCode.InvalidRank or FindingCode.RmaEpoch;
        if (
            detected
            && _depth == 0
            && invocation.Source.Result is not null
            && Term.Restrict(broken, Paths.Path) == Term.True
            && ErrorHandlers.AreReturned(this)
        )
        {
            throw new FailedCallException();
        }

        invocation.Check(check with { Broken = Term.And(_peerExists, broken) }, onlyIfKnown: !steers);
    }

    /// <summary>Reports "rank 3 calls MPI_Send with …".</summary>
    public void Reject(Term broken, string with, params Term[] values) =>
        Forbid(InvalidArgumentRule.With(Name, broken, with, values));

    /// <summary>
    /// The same for what may change between the making of a persistent request and each of its starts.
    /// </summary>
    public void RejectEachTime(Term broken, string with) =>
        new MpiCall(invocation, function)
        {
            _depth = _depth + (Started is null ? 0 : 1),
            _peerExists = _peerExists,
        }.Reject(broken, with);

    /// <summary>
    /// Reports a rank outside a group of <paramref name="size"/>, unless it is one of the <paramref name="special"/>
    /// values.
    /// </summary>
    public void RequireRank(Term rank, Term size, string role, Term of, params long[] special)
    {
        string name = of.IsInt ? Communicators.Name(of) : Origin.Of(of.Entry(0))?.ToString() ?? "its communicator";
        foreach (
            (long value, string word) in new[]
            {
                (MpiConstants.AnySource, "MPI_ANY_SOURCE"),
                (MpiConstants.ProcNull, "MPI_PROC_NULL"),
            }
        )
        {
            if (rank.IsInt && rank.Value == value && !special.Contains(value))
            {
                Forbid(InvalidRankRule.Special(Name, role, word));
            }
        }

        Forbid(
            InvalidRankRule.Outside(Name, role, rank, name, size, special),
            steers: function.Support == Support.Modelled
        );
    }

    public Term Channel(Term handle) => Communicators.ChannelOf(handle, Setting.Size, Setting.Rank);

    /// <summary>This process's rank in a channel's group.</summary>
    public Term RankIn(Term channel) => Here(Groups.Position(Communicators.Group(channel), Setting.Rank));

    public Term SizeOf(Term channel) => Here(Groups.Count(Communicators.Group(channel)));

    public Term PeerCount(Term channel) => Here(Groups.Count(Communicators.Peers(channel)));

    /// <summary>
    /// Leaves a hole, because these values are not known well enough, and forgets what the call may write.
    /// </summary>
    public void LeaveHole(string what, params Term[] causes)
    {
        invocation.LeaveHole($"{Name} {what}", causes);
        invocation.MakeArgumentsUnknown();
    }

    private sealed class Usage
    {
        public HashSet<string?>? Names { get; set; }
    }
}

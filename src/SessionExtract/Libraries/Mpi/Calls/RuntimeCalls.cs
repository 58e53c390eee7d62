using SessionExtract.Checks.Rules;
using SessionExtract.Evaluation.Memory;
using SessionExtract.Evaluation.Models;
using SessionExtract.Ir;
using SessionExtract.Libraries.C;
using SessionExtract.Libraries.Mpi.Calls.Table;
using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Libraries.Mpi.Calls;

/// <summary>Starting and ending MPI, error handlers, attributes, operators and memory.</summary>
internal static class RuntimeCalls
{
    private const long Funneled = 1;
    private const long Multiple = 3;
    private const long TagBoundKey = 0x64400001;
    private const long UniverseSizeKey = 0x64400009;
    private const long ApplicationKey = 0x6440000d;
    private const long FirstUserKey = 0x24000001;

    public static void Initialise(MpiCall call, bool withThreads)
    {
        Term phase = call[ProcessField.Phase];
        call.Forbid(CallOrderRule.Called(call.Name, Term.Truth(phase), "although MPI has been initialised before"));
        call[ProcessField.Phase] = ProcessField.Running;
        if (withThreads)
        {
            call.Reject(
                Term.Not(Term.Within(call[Arg.RequiredLevel], 0, Multiple + 1)),
                "a thread level that is not one of MPI_THREAD_SINGLE to MPI_THREAD_MULTIPLE"
            );
            if (call[Arg.RequiredLevel] != Term.Zero)
            {
                call.Assume("MPI provides the thread level that 'MPI_Init_thread' asks for");
            }

            call[ProcessField.ThreadLevel] = call[Arg.RequiredLevel];
            call.Store(call[Arg.Result], call[Arg.RequiredLevel]);
            if (call[Arg.RequiredLevel].Max > Funneled)
            {
                call.Assume("only one thread of each process calls MPI");
            }
        }
    }

    public static Term? CallOnAnyThread(Invocation call)
    {
        call.Check(CallOrderRule.OnAnyThread(Term.AtMost(ProcessField.ThreadLevel.Get(call), Funneled)));
        return null;
    }

    public static void Finalise(MpiCall call)
    {
        if (Sessions.AreUsed(call))
        {
            Sessions.LeaveWorld(call);
        }
        else
        {
            Collectives.Meet(call, MpiConstants.CommWorld, Flow.AllToAll);
            call.Objects.ReportLeaks(call);
        }

        call[ProcessField.Phase] = ProcessField.Finished;
    }

    public static void Phase(MpiCall call, long reached) =>
        call.Store(call[Arg.Flag], Term.AtMost(reached, call[ProcessField.Phase]));

    public static void GetVersion(MpiCall call)
    {
        call.Store(call[Arg.Result], 4);
        call.Store(call[Arg.SecondResult], 0);
    }

    public static void Clock(MpiCall call) => call.Result = call.Invocation.Clock(Scalar.F64);

    public static void GetProcessorName(MpiCall call)
    {
        const int longest = 127;
        Parameters.Text(call, longest + 1, "the processor's name");
        var lengths = new Unknowns(
            call.Invocation.Paths.Scope,
            SymbolKind.Approximation,
            "the length of the processor's name",
            ranked: true,
            call.Site.Span
        )
        {
            Min = 1,
            Max = longest,
            Imprecision = Imprecision.None with { Differs = true },
        };
        call.Store(call[Arg.Result], lengths.Value(Scalar.I32));
    }

    public static void Tick(MpiCall call) =>
        call.Result = Term.Apply(
            call.StateOf<Platform>().Tick ??= new Symbol(SymbolKind.Input, "MPI_Wtick()")
            {
                IsReal = true,
                Origin = call.Site.Span,
                Meaning = SymbolMark.Positive,
            }
        );

    /// <summary>
    /// Takes functions that the library would call later. They are never run, so they must not communicate.
    /// </summary>
    public static void TakeCallbacks(MpiCall call)
    {
        foreach (
            Function callback in call
                .Invocation.Arguments.SelectMany(Region.In)
                .Select(region => region.Function)
                .OfType<Function>()
                .Where(each => each.Body is not null)
        )
        {
            if (call.Setting.Effects.MayCommunicate(callback))
            {
                call.Invocation.LeaveHole(
                    $"{call.Name} is given '{callback.Name}', which calls MPI, and callbacks are not followed"
                );
            }

            call.Assume($"what the callback '{callback.Name}' writes does not steer communication");
        }
    }

    public static void SetInfo(MpiCall call)
    {
        RequireInfo(call, call[Arg.Info]);
        if (
            new CString(call.Invocation, call[Arg.Text]).Known is { } key
            && (
                key.StartsWith("mpi_assert_", StringComparison.Ordinal)
                || (key == "no_locks" && call.ProgramUses("Win_lock", "Win_lock_all"))
            )
        )
        {
            call.Assume($"the program keeps what it promises with the info key '{key}'");
        }
    }

    public static void CreateOperator(MpiCall call)
    {
        Term function = 0;
        foreach (Place place in Place.Of(call[Arg.Callback]))
        {
            if (place.Region is { Function: { } callback } code)
            {
                Term named = Operators.OfFunction(callback.Name);
                call.StateOf<UserOperators>().Note(named, code.Address);
                function = Term.Ite(place.Guard, named, function);
            }
        }

        call.Store(
            call[Arg.Created],
            call.Objects.Create(call, ObjectKind.Operator, function, Term.Truth(call[Arg.Commutes]))
        );
    }

    public static void IsCommutative(MpiCall call) =>
        call.Store(
            call[Arg.Flag],
            call[Arg.Operator].IsInt ? 1
                : Origin.Of(call[Arg.Operator]) is { Kind: ObjectKind.Operator } ? call[Arg.Operator].Args[2]
                : call.Unknown(call[Arg.Operator]).Value(Scalar.Bool)
        );

    public static void RequireInfo(MpiCall call, Term info)
    {
        call.Reject(Parameters.Is(info, MpiConstants.InfoNull), "MPI_INFO_NULL");
        call.Reject(ObjectRecords.IsUnset(info), "an info object that was never set");
    }

    public static void FreeInfo(MpiCall call)
    {
        RequireInfo(call, call.Load(call[Arg.Handle]));
        call.Store(call[Arg.Handle], MpiConstants.InfoNull);
    }

    public static void CreateKey(MpiCall call)
    {
        TakeCallbacks(call);
        Term made = call[ProcessField.Keys];
        call[ProcessField.Keys] = made + 1;
        call.Store(call[Arg.Created], made + FirstUserKey);
    }

    // A key remembers only the last object that it was set on. On any other, whether it has a value is then unknown.
    public static void SetAttribute(MpiCall call, bool deletes)
    {
        RequireKey(call);
        call.Reject(
            Term.Bool(call[Arg.Key] is { IsInt: true, Value: >= TagBoundKey and <= ApplicationKey }),
            "the key of a predefined attribute, which cannot be changed"
        );
        Term value = deletes ? 0 : call[Arg.Value];
        Term slot = Attribute(call);
        call.Memory.Store(slot, Scalar.I32, call[Arg.Object]);
        call.Memory.Store(slot + 4, Scalar.I32, Term.Bool(!deletes));
        call.Memory.Store(slot + 8, Scalar.Pointer, value);
        call.Paths.Scope.MarkEscaped(value);
    }

    public static void CopyAttribute(MpiCall call)
    {
        call.Store(call[Arg.Result], call[Arg.Value], Scalar.Pointer);
        call.Store(call[Arg.Flag], Term.True);
    }

    public static void GetAttribute(MpiCall call)
    {
        RequireKey(call);
        if (call[Arg.Key] is { IsInt: true, Value: >= TagBoundKey and <= ApplicationKey } key)
        {
            GetPredefined(call, key.Value);
            return;
        }

        Term slot = Attribute(call);
        Term holder = call.Load(slot);
        Term same = Term.Equal(holder, call[Arg.Object]);
        Term unused = Term.And(
            Term.Equal(holder, 0),
            Term.Within(call[Arg.Key], FirstUserKey, FirstUserKey + (1 << 20))
        );
        Term found = Term.Ite(
            same,
            Term.Truth(call.Load(slot + 4)),
            Term.And(Term.Not(unused), Term.Truth(call.Unknown().Value(Scalar.Bool)))
        );
        call.Store(call[Arg.Flag], found);
        call.If(found, () =>
            call.Store(
                call[Arg.Result],
                Term.Ite(same, call.Load(slot + 8, Scalar.Pointer), call.Unknown().Value(Scalar.Pointer)),
                Scalar.Pointer
            )
        );
    }

    /// <summary>New memory, whose address goes through <see cref="Arg.BaseResult"/>.</summary>
    public static Term Allocate(MpiCall call, bool bounded = true)
    {
        Term address = Allocation.Allocate(
            call.Invocation,
            bounded ? call[Arg.Size] : null,
            element: call.Spelling(Arg.BaseResult)?.InnerTarget
        );
        call.Store(call[Arg.BaseResult], address, Scalar.Pointer);
        return address;
    }

    public static void Free(MpiCall call)
    {
        foreach (Place place in Place.Of(call[Arg.Base]))
        {
            if (place.Region is { } region)
            {
                bool isOther = region.Kind != RegionKind.Heap || place.Room().Offset is { IsInt: true, Value: not 0 };
                call.Reject(isOther ? place.Guard : Term.False, "an address that 'MPI_Alloc_mem' has not given");
                call.Reject(
                    region.RowIndex is null ? Term.And(place.Guard, call.Memory.ContentOf(region).Freed) : Term.False,
                    "memory that it has freed"
                );
            }
        }

        call.Memory.Free(call[Arg.Base], call.Site.Span);
    }

    /// <summary>MPI_Info_get and MPI_Info_get_string, which may write so many bytes.</summary>
    public static void GetInfo(MpiCall call, Term bytes)
    {
        RequireInfo(call, call[Arg.Info]);
        Parameters.Text(call, bytes.IsInt ? bytes.Value : 0, "the value of an info key");
    }

    private static void RequireKey(MpiCall call) =>
        call.Reject(Parameters.Is(call[Arg.Key], MpiConstants.InvalidKey), "MPI_KEYVAL_INVALID");

    private static void GetPredefined(MpiCall call, long key)
    {
        Term Fact(string name, long least, long most)
        {
            Dictionary<(long, string), Symbol> facts = call.StateOf<Platform>().Attributes;
            facts.TryAdd(
                (key, name),
                new Symbol(SymbolKind.Input, name)
                {
                    Min = least,
                    Max = most,
                    Origin = call.Site.Span,
                }
            );
            return Term.Apply(facts[(key, name)]);
        }

        // A library need not set these two.
        (string? optional, long least) = key switch
        {
            UniverseSizeKey => ("MPI_UNIVERSE_SIZE", 1),
            ApplicationKey => ("MPI_APPNUM", 0),
            _ => (null, int.MinValue),
        };
        bool isInJob = key == ApplicationKey && !call.Invocation.Setting.Program.Launches.IsEmpty;
        Term isSet =
            isInJob ? Term.True
            : optional is null ? Term.True
            : Term.Truth(Fact($"{optional} is set", 0, 1));
        Term cell = call.Regions.Hidden($"the attribute {key:x}").Address;
        call.Memory.Store(
            cell,
            Scalar.I32,
            key == TagBoundKey ? Parameters.TagBound
                : isInJob ? call.Invocation.Setting.ProgramNumber
                : Fact(optional ?? "an attribute of MPI", least, int.MaxValue)
        );
        call.If(isSet, () => call.Store(call[Arg.Result], cell, Scalar.Pointer));
        call.Store(call[Arg.Flag], isSet);
    }

    private static Term Attribute(MpiCall call) =>
        call.Regions.Hidden("the attributes").Address + ((call[Arg.Key] - FirstUserKey) * 16);

    // What the library answers alike, however often it is asked.
    private sealed class Platform
    {
        public Symbol? Tick { get; set; }

        public Dictionary<(long, string), Symbol> Attributes { get; } = [];
    }
}

using SessionExtract.Checks;
using SessionExtract.Evaluation.Memory;
using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Evaluation.Models;

/// <summary>One call of a modelled function: its arguments, and what a model may do.</summary>
internal sealed class Invocation(ModelContext context, Call call, string name, Term[] arguments)
{
    public ModelContext Context => context;

    public Setting Setting => context.Setting;

    public IPaths Paths => context.Paths;

    public RegionTable Regions => context.Regions;

    public ProgramMemory Memory => context.Memory;

    public TouchRecorder Touches => context.Touches;

    /// <summary>The call as written, with the C types and the spellings of its arguments.</summary>
    public Call Source => call;

    public string Name => name;

    public Term[] Arguments => arguments;

    public CallSite Site => Paths.At(call.Span);

    /// <summary>An argument; zero if a call without a prototype left it out.</summary>
    public Term this[int index] => index < arguments.Length ? arguments[index] : Term.Zero;

    public void Deconstruct(out Term first, out Term second) => (first, second) = (this[0], this[1]);

    public void Deconstruct(out Term first, out Term second, out Term third) =>
        (first, second, third) = (this[0], this[1], this[2]);

    public void Deconstruct(out Term first, out Term second, out Term third, out Term fourth) =>
        (first, second, third, fourth) = (this[0], this[1], this[2], this[3]);

    public T StateOf<T>()
        where T : new() => context.StateOf<T>();

    /// <summary>Notes something that the answer rests on, for the report.</summary>
    public void Assume(string assumption) => context.Notes.Assumptions.Add(assumption);

    /// <summary>Makes unknown whatever the call may write through its arguments.</summary>
    public void MakeArgumentsUnknown() => context.Skipped.MakeArgumentsUnknown(call, name, arguments);

    public Term Load(Term address, Scalar type) => Memory.Load(address, type);

    /// <summary>Writes a result through a pointer argument, as the program's own access.</summary>
    public void Store(Term address, Scalar type, Term value) => Memory.Store(address, type, value, call.Span);

    /// <summary>Unknowns that can really take any value: a clock, a random number, what a file holds.</summary>
    public Unknowns Inputs(string what, bool ranked, long min = long.MinValue, long max = long.MaxValue) =>
        new(Paths.Scope, SymbolKind.Input, what, ranked, call.Span) { Min = min, Max = max };

    /// <summary>A reading of this rank's clock, or the part of one that is below a second.</summary>
    public Term Clock(Scalar type, long max = long.MaxValue, Term? fractionOf = null) =>
        new Unknowns(Paths.Scope, SymbolKind.Input, $"{name}()", ranked: true, call.Span)
        {
            Min = 0,
            Max = max,
            IsChance = true,
            Meaning = new ClockReading(name, TermStore.Current.NextId, Paths.Scope.Counters, fractionOf?.Symbol),
        }.Value(type);

    /// <summary>Unknowns for a result that is not worked out because these values are open.</summary>
    public Unknowns Approximations(string what, bool ranked, params Term[] causes) =>
        new(Paths.Scope, SymbolKind.Approximation, what, ranked, call.Span)
        {
            Imprecision = Imprecision.Of(causes, asIndex: true),
        };

    /// <summary>Reports a finding on the paths where a rule is broken.</summary>
    public void Check(CallCheck check, bool onlyIfKnown = false)
    {
        check = check with { Broken = Term.Restrict(check.Broken, Paths.Path) };
        if (check.Broken != Term.False)
        {
            Paths.Emit(check.At(Site, name, onlyIfKnown));
        }
    }

    /// <summary>
    /// Leaves a hole in the tree. <paramref name="causes"/> are the values that were not known well enough.
    /// </summary>
    public void LeaveHole(string reason, params Term[] causes) =>
        Paths.Emit(
            new Unsupported
            {
                Site = Site,
                Function = name,
                Reason = reason,
                Causes = [.. causes],
            }
        );

    /// <summary>
    /// Says that a rule is not checked at this call, and why. A rank that gets here leaves the check open.
    /// </summary>
    public void LeaveOpen(FindingCode code, string reason, Term? when = null) =>
        Paths.Emit(
            new Check
            {
                Site = Site,
                Function = name,
                Broken = when ?? Term.True,
                Code = code,
                Message = reason,
                OnlyIfKnown = true,
                IsGap = true,
            }
        );

    /// <summary>Ends the whole job.</summary>
    public void Abort(Term status) => End(ExitKind.Abort, status);

    /// <summary>Ends this process only.</summary>
    public void Leave(Term status) => End(ExitKind.Leave, status);

    private void End(ExitKind kind, Term status)
    {
        Paths.Emit(
            new Exit
            {
                Site = Site,
                Function = name,
                Kind = kind,
                Status = status,
            }
        );
        Paths.Stop();
    }
}

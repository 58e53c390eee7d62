using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Terms;
using SessionExtract.Traversal.Memory;
using SessionExtract.Trees;

namespace SessionExtract.Traversal;

/// <summary>What a library function does to the program's state. It returns its result, or null if that is not followed.</summary>
internal delegate Term? Model(Invocation call);

/// <summary>One call of a modelled function: its arguments, and what a model may do.</summary>
internal sealed class Invocation(Evaluator evaluator, Call call, string name, Term[] arguments)
{
    public Evaluator Evaluator => evaluator;

    /// <summary>The call as written, with the C types and the spellings of its arguments.</summary>
    public Call Source => call;

    public string Name => name;

    public Term[] Arguments => arguments;

    public CallSite Site => evaluator.At(call.Span);

    /// <summary>An argument; zero if a call without a prototype left it out.</summary>
    public Term this[int index] => index < arguments.Length ? arguments[index] : Term.Zero;

    /// <summary>A variable that an operation binds, made when it is first asked for.</summary>
    public static Term Bind(
        Communication node,
        OutputKind kind,
        string name,
        Scalar type,
        int request = 0,
        Cell? cell = null,
        bool ranked = true
    )
    {
        if (node.Outputs.Find(each => each.Kind == kind && each.Request == request && each.Cell == cell) is { } known)
        {
            return known.Variable;
        }

        (long min, long max) = Bounds.Of(type);
        Term variable = Term.Variable(
            new Symbol(SymbolKind.Variable, name)
            {
                Min = min,
                Max = max,
                IsReal = type.IsFloat,
                IsRanked = ranked,
                Origin = node.Site.Span,
                Definition = node,
            }
        );
        node.Outputs.Add(new Output(variable, kind, request, cell));
        return variable;
    }

    public Term Load(Term address, Scalar type) => evaluator.Load(address, type);

    /// <summary>Writes a result through a pointer argument, as the program's own access.</summary>
    public void Store(Term address, Scalar type, Term value) => evaluator.Store(address, type, value, call.Span);

    /// <summary>Unknowns that can really take any value: a clock, a random number, what a file holds.</summary>
    public Unknowns Inputs(string what, bool ranked, long min = long.MinValue, long max = long.MaxValue) =>
        new(evaluator.Scope, SymbolKind.Input, what, ranked, call.Span) { Min = min, Max = max };

    /// <summary>A reading of this rank's clock, or the part of one that is below a second.</summary>
    public Term Clock(Scalar type, long max = long.MaxValue, bool isFraction = false) =>
        new Unknowns(evaluator.Scope, SymbolKind.Input, $"{name}()", ranked: true, call.Span)
        {
            Min = 0,
            Max = max,
            Definition = isFraction ? Clocks.Fraction : Clocks.Reading,
        }.Value(type);

    /// <summary>Unknowns for a result that is not worked out because these values are open.</summary>
    public Unknowns Approximations(string what, bool ranked, params Term[] causes) =>
        new(evaluator.Scope, SymbolKind.Approximation, what, ranked, call.Span)
        {
            Blame = Blame.Of(causes, asIndex: true),
        };

    /// <summary>Reports a finding on the paths where a rule is broken.</summary>
    public void Check(
        Term broken,
        FindingCode code,
        string message,
        Term[]? values = null,
        bool onlyIfKnown = false,
        Involved? related = null
    )
    {
        broken = Term.Restrict(broken, evaluator.Path);
        if (broken != Term.False)
        {
            evaluator.Emit(
                new Check
                {
                    Site = Site,
                    Function = name,
                    Broken = broken,
                    Code = code,
                    Message = message,
                    Values = [.. values ?? []],
                    OnlyIfKnown = onlyIfKnown,
                    Related = related,
                }
            );
        }
    }

    /// <summary>Leaves a hole in the tree. <paramref name="causes"/> are the values that were not known well enough.</summary>
    public void Decline(string reason, params Term[] causes) =>
        evaluator.Emit(
            new Unsupported
            {
                Site = Site,
                Function = name,
                Reason = reason,
                Causes = [.. causes],
            }
        );

    /// <summary>Ends the whole job.</summary>
    public void Abort(Term status) => End(ExitKind.Abort, status);

    /// <summary>Ends this process only.</summary>
    public void Leave(Term status) => End(ExitKind.Leave, status);

    private void End(ExitKind kind, Term status)
    {
        evaluator.Emit(
            new Exit
            {
                Site = Site,
                Function = name,
                Kind = kind,
                Status = status,
            }
        );
        evaluator.Stop();
    }
}

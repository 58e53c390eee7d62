using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Proof.Matching;

/// <summary>Which wait completes which operation, and what may happen to a buffer until then.</summary>
internal sealed class RequestWaits
{
    private readonly List<ProofStep> _steps;
    private readonly Dictionary<ProofStep, List<WaitedRequest>> _completions = [];
    private readonly Twins _waiting = new();

    public RequestWaits(Outline outline)
    {
        _steps = outline.Steps;
        ILookup<long, ProofStep> postings = _steps
            .Where(step => step.Node is Posting { Request.Op: Op.Handle })
            .ToLookup(step => ((Posting)step.Node).Request.Value);
        foreach (ProofStep step in _steps.Where(step => step.Node is Posting))
        {
            _completions[step] = [];
        }

        foreach (ProofStep step in _steps.Where(step => step.Node is Wait))
        {
            foreach (
                (Term guard, Term request) in ((Wait)step.Node)
                    .Requests.Select(step.Close)
                    .SelectMany(each => each.Cases() ?? [new Case(Term.True, each)])
            )
            {
                if (request.Op == Op.Handle && postings[request.Value].ToList() is [var posting])
                {
                    _completions[posting].Add(new WaitedRequest(step, guard, request));
                }
                else if (request != Term.Int(MpiConstants.RequestNull))
                {
                    Gaps.Add((Term.And(step.Guard, guard), $"the requests of {step} have no formula"));
                }
            }
        }
    }

    /// <summary>The waits whose requests could not be traced, each with the reason.</summary>
    public List<(Term Guard, string Reason)> Gaps { get; } = [];

    /// <summary>
    /// A condition that holds if the operation's wait returns before the other visit. It has variables of its own, for
    /// the wait.
    /// </summary>
    public Term MayBeDone(Visit operation, Visit later) =>
        IsWaitedAtOnce(operation.Step) is { } own
            ? (operation with { Step = own }).Precedes(later)
            : Algebra.Any(
                _completions[operation.Step]
                    .Select(each =>
                    {
                        Visit wait = each.Wait.Any.Map(_waiting.Apply) with { Rank = operation.Rank };
                        return wait.Precedes(later) is var before && before != Term.False
                            ? Term.And(before, Completes(each, operation, wait))
                            : before;
                    })
            );

    /// <summary>
    /// A condition that holds only if the operation's wait returns before the other visit, or at all if that is null.
    /// </summary>
    public Term IsDone(Visit operation, Visit? later) =>
        Algebra.Any(
            _completions[operation.Step]
                .Select(each =>
                {
                    var wait = new Visit(
                        each.Wait,
                        operation.Rank,
                        PassGuess.Solve(operation, each.Wait, open => Differences(each, operation, open))
                    );
                    return (later is null ? Term.True : wait.Precedes(later)) is var before && before != Term.False
                        ? Term.And(before, Completes(each, operation, wait))
                        : before;
                })
        );

    /// <summary>
    /// Each operation is completed once, before MPI_Finalize, and nothing interferes with its buffer until then.
    /// </summary>
    public IEnumerable<Obligation> Obligations(TreeFacts facts)
    {
        var twins = new Twins();
        List<(ProofStep Step, BufferUse Access)> accesses =
        [
            .. _steps.SelectMany(step => BufferUse.Of(step).Select(access => (step, access))),
        ];
        ILookup<Term, (ProofStep Step, BufferUse Access)> byObject = accesses.ToLookup(each => each.Access.Object);
        ILookup<ProofStep, BufferUse> byStep = accesses.ToLookup(each => each.Step, each => each.Access);
        List<ProofStep> ends = _steps.FindAll(step => step.Node is Collective { IsFinalize: true });
        foreach (ProofStep step in _steps.Where(step => step.Node is Posting))
        {
            ProofStep? wait = IsWaitedAtOnce(step);
            Term Pending(ProofStep other, Term clash)
            {
                Visit visit = wait is null ? other.Any.Map(twins.Later) : step.Any with { Step = other };
                Term between =
                    clash == Term.False ? clash : Algebra.Unless(step.Any.Precedes(visit), IsDone(step.Any, visit));
                return between == Term.False ? between : Algebra.All([between, clash, step.Guard, visit.Happens]);
            }

            foreach (BufferUse owned in byStep[step])
            {
                foreach (
                    (ProofStep other, BufferUse access) in byObject[owned.Object]
                        .Where(each =>
                            (owned.Writes || each.Access.Writes)
                            && (wait is null || (each.Step.Place > step.Place && each.Step.Place < wait.Place))
                        )
                )
                {
                    Term clash = facts.WhereKnown(owned.Overlaps(wait is null ? access.Map(twins.Later) : access));
                    yield return new Obligation($"{other} leaves the buffer of {step} alone", Pending(other, clash));
                }
            }

            if (wait is null)
            {
                yield return new Obligation($"{step} is completed", Algebra.Unless(step.Guard, IsDone(step.Any, null)));
                yield return new Obligation(
                    $"{step} is completed before MPI_Finalize",
                    Algebra.Any(ends.Select(end => Pending(end, Term.True)))
                );
                yield return new Obligation(
                    $"{step} is completed before it is started again",
                    Pending(
                        step,
                        Algebra.All(
                            step.Close(((Posting)step.Node).Request)
                                .Args.Select(each => Term.Equal(each, twins.Later(each)))
                        )
                    )
                );

                // A persistent request may be waited for again, and freed, once it is complete.
                Term request = ((Posting)step.Node).Request;
                yield return Origin.Of(request)?.Kind != ObjectKind.PersistentRequest
                    ? new Obligation($"{step} is completed only once", Twice(step, twins))
                    : new Obligation(
                        $"{step} is completed before its request is freed",
                        Algebra.Any(
                            _steps
                                .Where(each => each.Node is Abandon free && free.Request.Value == request.Value)
                                .Select(free => Pending(free, Term.True))
                        )
                    );
            }
        }
    }

    private static IEnumerable<Term> Differences(WaitedRequest completion, Visit operation, Visit wait) =>
        completion.Request.Args.Zip(operation.Value(((Posting)operation.Step.Node).Request).Args, (waited, own) =>
            wait.At(waited) - own
        );

    private static Term Completes(WaitedRequest completion, Visit operation, Visit wait) =>
        Algebra.All([
            operation.Precedes(wait),
            .. Differences(completion, operation, wait).Select(each => Term.Equal(each, 0)),
            wait.At(completion.Guard),
            wait.Happens,
        ]);

    // A blocking call's wait is in the same pass, under the same guard.
    private ProofStep? IsWaitedAtOnce(ProofStep step) =>
        step.Node is Posting { IsBlocking: true }
        && _completions[step] is [var only]
        && only.Guard == Term.True
        && only.Wait.Guard == step.Guard
            ? only.Wait
            : null;

    private Term Twice(ProofStep step, Twins twins)
    {
        Visit Wait(WaitedRequest completion, Twins names) =>
            completion.Wait.Any.Map(names.Apply) with
            {
                Rank = Term.Rank,
            };
        return Algebra.Any(
            _completions[step]
                .SelectMany(first =>
                    _completions[step]
                        .Select(second =>
                        {
                            (Visit one, Visit two) = (Wait(first, _waiting), Wait(second, twins));
                            Term differ =
                                first.Wait == second.Wait && !ReferenceEquals(first, second)
                                    ? Term.True
                                    : one.Precedes(two);
                            bool isNamed =
                                ReferenceEquals(first, second)
                                && one.Passes.All(pass => one.At(first.Request).Args.Contains(pass));
                            return isNamed
                                ? Term.False
                                : Algebra.All([
                                    differ,
                                    step.Guard,
                                    Completes(first, step.Any, one),
                                    Completes(second, step.Any, two),
                                ]);
                        })
                )
        );
    }

    private sealed record WaitedRequest(ProofStep Wait, Term Guard, Term Request);
}

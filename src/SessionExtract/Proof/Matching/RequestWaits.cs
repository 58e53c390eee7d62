using SessionExtract.Findings;
using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Proof.Matching;

/// <summary>Which wait completes which operation, and what may happen to a buffer until then.</summary>
internal sealed class RequestWaits
{
    private readonly List<ProofStep> _steps;
    private readonly ILookup<long, ProofStep> _starts;
    private readonly List<ProofStep> _detaches;
    private readonly Dictionary<ProofStep, List<WaitedRequest>> _completions = [];
    private readonly Twins _waiting = new();

    public RequestWaits(Outline outline)
    {
        _steps = outline.Steps;
        _starts = _steps
            .Where(step => step.Node is Posting { Request.Op: Op.Handle })
            .ToLookup(step => ((Posting)step.Node).Request.Value);
        _detaches = _steps.FindAll(step => step.Node is Wait { EmptiesBuffer: true });
        foreach (ProofStep step in _steps.Where(step => step.Node is Posting))
        {
            _completions[step] = [];
        }

        foreach (ProofStep step in _steps)
        {
            foreach (
                (Term guard, Term request) in step.Waited.SelectMany(each =>
                    (each.Value.Cases() ?? [new Case(Term.True, each.Value)]).Select(one =>
                        one with
                        {
                            Guard = Term.And(each.Guard, one.Guard),
                        }
                    )
                )
            )
            {
                if (request.Op == Op.Handle && _starts.Contains(request.Value))
                {
                    foreach (ProofStep posting in Starts(request))
                    {
                        _completions[posting].Add(new WaitedRequest(step, guard, request));
                    }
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
    /// A condition that holds if the rank must see the operation paired before the other visit. It has variables of its
    /// own, for the wait.
    /// </summary>
    public Term MayBeDone(Visit operation, Visit later)
    {
        Term Before(ProofStep step, Func<Visit, Term> completes)
        {
            Visit wait = step.Any.Map(_waiting.Apply) with { Rank = operation.Rank };
            return wait.Precedes(later) is var before && before != Term.False
                ? Term.And(before, completes(wait))
                : before;
        }

        return operation.Step.Node is Post { Kind: PostKind.BufferedSend }
                ? Algebra.Any(
                    _detaches.Select(step => Before(step, wait => Term.And(operation.Precedes(wait), wait.Happens)))
                )
            : WaitInSamePass(operation.Step) is { } own ? (operation with { Step = own }).Precedes(later)
            : Algebra.Any(
                _completions[operation.Step].Select(each => Before(each.Wait, wait => Completes(each, operation, wait)))
            );
    }

    /// <summary>
    /// A condition that holds only if the operation's wait returns before the other visit, or at all if that is null.
    /// </summary>
    public Term IsDone(Visit operation, Visit? later)
    {
        Term By(WaitedRequest completion, Visit near, bool inAnyPass)
        {
            IEnumerable<Term> Equations(Visit open) =>
                Differences(completion, operation, open)
                    .Concat(
                        inAnyPass ? Algebra.Equations(open.At(Term.And(completion.Guard, completion.Wait.Guard))) : []
                    );

            var wait = new Visit(completion.Wait, operation.Rank, PassGuess.Solve(near, completion.Wait, Equations));
            return (later is null ? Term.True : wait.Precedes(later)) is var before && before != Term.False
                ? Term.And(before, Completes(completion, operation, wait))
                : before;
        }

        // A wait in a loop of its own is tried in the pass that its guard names, and in that of the other visit.
        return Algebra.Any(
            _completions[operation.Step]
                .Select(each =>
                    each.Wait.SharedLoops(operation.Step) == each.Wait.Loops.Length
                        ? By(each, operation, inAnyPass: false)
                        : Term.Or(By(each, operation, inAnyPass: true), By(each, later ?? operation, inAnyPass: false))
                )
        );
    }

    /// <summary>The operations that are waited for between two places of the text.</summary>
    public IEnumerable<ProofStep> AwaitedBetween(ProofStep first, ProofStep last) =>
        _steps.Where(step =>
            step.Node is Posting
            && _completions[step]
                .Exists(each =>
                    each.Wait.Place > first.Place
                    && each.Wait.Place < last.Place
                    && Term.And(each.Wait.Guard, last.Guard) != Term.False
                )
        );

    /// <summary>Each operation is completed once: before MPI_Finalize, and before its request is used again.</summary>
    public IEnumerable<Obligation> Completions()
    {
        var twins = new Twins();
        foreach (
            ProofStep step in _steps.Where(step =>
                step.Node is Posting && !(step.Node is Posting { IsBlocking: true } && WaitInSamePass(step) is not null)
            )
        )
        {
            Term request = step.Close(((Posting)step.Node).Request);
            Term Meanwhile(Func<ProofStep, bool> picks, Func<ProofStep, Term>? handleOf = null) =>
                Algebra.Any(
                    Window(step)
                        .Where(picks)
                        .Select(other =>
                            Pending(step, other, twins, there =>
                                handleOf?.Invoke(other) is { Op: Op.Handle } handle
                                    ? Algebra.All(
                                        request.Args.Zip(handle.Args, (own, theirs) => Term.Equal(own, there(theirs)))
                                    )
                                    : Term.True
                            )
                        )
                );

            yield return new Obligation($"{step} is completed", Algebra.Unless(step.Guard, IsDone(step.Any, null)));
            yield return new Obligation(
                $"{step} is completed before MPI_Finalize",
                Meanwhile(other => other.Node is Collective { IsFinalize: true })
            );
            yield return new Obligation(
                $"{step} is completed before it is started again",
                Meanwhile(
                    other => other.Node is Posting start && start.Request.Value == request.Value,
                    other => other.Close(((Posting)other.Node).Request)
                )
            );

            // A persistent request may be waited for again, and freed, once it is complete.
            yield return Origin.Of(request)?.Kind != ObjectKind.PersistentRequest
                ? new Obligation($"{step} is completed only once", Twice(step, twins))
                : new Obligation(
                    $"{step} is completed before its request is freed",
                    Meanwhile(
                        other => other.Node is Abandon free && free.Request.Value == request.Value,
                        other => other.Close(((Abandon)other.Node).Request)
                    )
                );
        }
    }

    /// <summary>Nothing interferes with the buffer of an operation until it is complete.</summary>
    public IEnumerable<Obligation> BufferUses(TreeFacts facts)
    {
        var twins = new Twins();
        BufferUse[][] uses = [.. _steps.Select(step => BufferUse.Of(step).ToArray())];
        return from step in _steps
            where step.Node is Posting
            from owned in uses[step.Place]
            from other in Window(step)
            from use in uses[other.Place]
            where use.Object == owned.Object && (owned.Writes || use.Writes)
            select new Obligation(
                $"{other} leaves the buffer of {step} alone",
                Pending(step, other, twins, there =>
                    facts.WhereKnown(owned.Overlaps(use.Map(there)), FindingCode.BufferRace, step)
                )
            )
            {
                IsAboutData = true,
            };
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

    private IEnumerable<ProofStep> Starts(Term request) =>
        _starts[request.Value]
            .Where(step =>
                !step.Close(((Posting)step.Node).Request)
                    .Args.Zip(request.Args, (a, b) => a.IsInt && b.IsInt && a != b)
                    .Contains(true)
            );

    // A wait that follows in the same pass, under the same guard, as that of a blocking call does.
    private ProofStep? WaitInSamePass(ProofStep step) =>
        _completions[step] is [var only]
        && only.Guard == Term.True
        && only.Wait.Guard == step.Guard
        && only.Wait.Place > step.Place
        && only.Wait.Loops.SequenceEqual(step.Loops)
        && only.Request == step.Close(((Posting)step.Node).Request)
            ? only.Wait
            : null;

    // The steps that a rank can reach while the operation is pending, given that it is completed at all.
    private List<ProofStep> Window(ProofStep step)
    {
        (int first, int last) = WaitInSamePass(step) is { } wait
            ? (step.Place + 1, wait.Place - 1)
            : (
                step.Span(0).First,
                _completions[step].Select(each => each.Wait.Span(0).Last).Append(step.Span(0).Last).Max()
            );
        return _steps[first..(last + 1)];
    }

    // The condition that a rank makes a visit to the other step, at which a clash arises, while the operation is
    // pending.
    private Term Pending(ProofStep step, ProofStep other, Twins twins, Func<Func<Term, Term>, Term> clashAt)
    {
        bool isSamePass = WaitInSamePass(step) is not null;
        Func<Term, Term> there = isSamePass ? term => term : twins.Later;
        Visit visit = other.Any.Map(there);
        Term clash = clashAt(there);
        Term between =
            clash == Term.False || isSamePass
                ? Term.Bool(clash != Term.False)
                : Algebra.Unless(step.Any.Precedes(visit), IsDone(step.Any, visit));
        return between == Term.False ? between : Algebra.All([between, clash, step.Guard, visit.Happens]);
    }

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
                                && (
                                    first.Wait.Node is Wait { Mode: not WaitMode.All } or Wait { MayRepeat: true }
                                    || one.Passes.All(pass => one.At(first.Request).Args.Contains(pass))
                                );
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

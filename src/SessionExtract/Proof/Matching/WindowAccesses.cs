using SessionExtract.Findings;
using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Proof.Matching;

/// <summary>
/// One-sided communication. Only a lock makes a rank wait. Two accesses to the same bytes must be kept apart by locks,
/// or the first must be complete, and all ranks must have met, before the second starts.
/// </summary>
internal sealed class WindowAccesses(Outline outline, TreeFacts facts)
{
    private readonly List<ProofStep> _steps = outline.Steps;
    private readonly List<ProofStep> _windows = outline.Steps.FindAll(step =>
        step.Node is Epoch { Kind: EpochKind.Create or EpochKind.CreateDynamic }
    );

    /// <summary>
    /// A rank that holds a lock which can keep out others waits for nobody, so each lock is given back.
    /// </summary>
    public IEnumerable<Obligation> Locks()
    {
        bool excludes = _steps.Exists(step => step.Node is Epoch { Kind: EpochKind.ExclusiveLock });
        return _steps
            .Where(step => excludes && IsLock(step) && UnlockOf(step) is null)
            .Select(step => Obligation.Gap($"a rank may wait while it holds the lock from {step}", step.Guard));
    }

    /// <summary>Each access stays within its window, and races with no other use of that memory.</summary>
    public IEnumerable<Obligation> Accesses() =>
        (
            _windows.Count == 0 && !_steps.Exists(step => step.Node is OneSided)
                ? []
                : Gaps().Concat(Ranges()).Concat(Races())
        ).Select(each => each with { IsAboutData = true });

    private static bool IsLock(ProofStep step) =>
        step.Node is Epoch { Kind: EpochKind.SharedLock or EpochKind.ExclusiveLock };

    private static Term ChannelOf(ProofStep step) => step.Close(((OneSided)step.Node).Window);

    private static Term? TargetOf(ProofStep step) =>
        ((OneSided)step.Node).Target is { } target ? step.Close(target) : null;

    // The later step is made in the same pass whenever the earlier is, or after all its passes.
    private static bool Follows(ProofStep earlier, ProofStep later) =>
        later.Place > earlier.Place
        && later.SharedLoops(earlier) == later.Loops.Length
        && Term.Implies(earlier.Guard, later.Guard);

    private static Visit Then(Visit earlier, ProofStep later) =>
        new(later, earlier.Rank, earlier.Passes[..later.Loops.Length]);

    private static bool IsMeeting(ProofStep step) =>
        step.Node is Collective { IsBlocking: true, Flow: Flow.AllToAll } node
        && step.Team.IsWhole
        && !step.Guard.IsRanked
        && (node.Sent is null || step.Close(node.Sent.Count).Min > 0);

    private ProofStep? UnlockOf(ProofStep locking) =>
        _steps
            .Skip(locking.Place + 1)
            .FirstOrDefault(step =>
                Term.And(step.Guard, locking.Guard) != Term.False
                && (step.Node is Wait or Exit || IsLock(step) || step.Node is Epoch { Kind: EpochKind.Unlock })
            )
            is { Node: Epoch { Kind: EpochKind.Unlock } } unlock
        && Follows(locking, unlock)
        && unlock.Guard == locking.Guard
        && (ChannelOf(unlock), TargetOf(unlock)) == (ChannelOf(locking), TargetOf(locking))
            ? unlock
            : null;

    private ProofStep? LockRound(ProofStep access) =>
        _steps
            .Take(access.Place)
            .LastOrDefault(step =>
                IsLock(step)
                && Term.Implies(access.Guard, step.Guard)
                && ChannelOf(step) == ChannelOf(access)
                && UnlockOf(step)?.Place > access.Place
            );

    private ProofStep? WindowOf(ProofStep step) => _windows.Find(window => ChannelOf(window) == ChannelOf(step));

    private IEnumerable<Obligation> Gaps()
    {
        bool locks = _steps.Exists(IsLock);
        foreach (ProofStep step in _steps.Where(step => step.Node is OneSided))
        {
            ProofStep? window = WindowOf(step);
            bool isPlain =
                window is { Node: Epoch { Kind: EpochKind.Create }, Loops.IsEmpty: true, Guard.IsRanked: false }
                && new StepTeam(ChannelOf(window), IsKnown: true).IsWhole
                && Exposed(window).Any();
            bool isLocked =
                step.Node is not RemoteAccess
                || !locks
                || (
                    LockRound(step) is { } locking && (TargetOf(locking) is null || TargetOf(locking) == TargetOf(step))
                );
            if (
                !isPlain
                || !isLocked
                || (IsLock(step) && UnlockOf(step) is null)
                || (
                    step.Node is Epoch { Kind: EpochKind.Unlock }
                    && !_steps.Exists(each => IsLock(each) && UnlockOf(each) == step)
                )
            )
            {
                yield return Obligation.Gap($"the accesses round {step} have no formula", step.Guard);
            }
        }

        HashSet<Term> exposed = [.. _windows.SelectMany(Exposed)];
        foreach (ProofStep step in _steps.Where(step => BufferUse.Of(step).Any(use => exposed.Contains(use.Object))))
        {
            bool isFreed = _windows.TrueForAll(window =>
                !((Epoch)window.Node).LendsMemory
                || window.Place > step.Place
                || _steps
                    .Take(step.Place)
                    .Any(each =>
                        each.Node is Epoch { Kind: EpochKind.Free }
                        && ChannelOf(each) == ChannelOf(window)
                        && Term.Implies(Term.And(step.Guard, window.Guard), each.Guard)
                    )
                || !Exposed(window).Intersect(BufferUse.Of(step).Select(use => use.Object)).Any()
            );
            if (step.Node is Posting { IsBlocking: false } || (step.Node is Touch { Kind: TouchKind.End } && !isFreed))
            {
                yield return Obligation.Gap($"{step} uses the memory of a window", step.Guard);
            }
        }
    }

    private static IEnumerable<Term> Exposed(ProofStep window) =>
        window
            .Close(((Epoch)window.Node).Memory!.Address)
            .Subterms(each => each.Has(Traits.Address))
            .Where(part => part.Op == Op.Address);

    // The target's window as the origin sees it: its start, its size and its unit.
    private Message Target(ProofStep access) =>
        ((Epoch)WindowOf(access)!.Node).Memory!.Map((WindowOf(access)!.Any with { Rank = TargetOf(access)! }).Value);

    private IEnumerable<Obligation> Ranges()
    {
        foreach (ProofStep step in _steps.Where(step => step.Node is RemoteAccess && WindowOf(step) is not null))
        {
            (Message data, (_, Term bytes, Term unit)) = (
                ((RemoteAccess)step.Node).Remote.Map(step.Close),
                Target(step)
            );
            (Term low, Term high) = Layouts.Span(data.Datatype, data.Count);
            Term outside = Term.And(
                Term.Less(0, data.Count * Layouts.Size(data.Datatype)),
                Term.Or(Term.Less(low + (data.Address * unit), 0), Term.Less(bytes, high + (data.Address * unit)))
            );
            yield return new Obligation(
                $"{step} stays within the window",
                Term.And(step.Guard, facts.WhereKnown(outside, FindingCode.BufferOverflow, step))
            );
        }
    }

    private IEnumerable<OwnedBytes> Uses(ProofStep step)
    {
        IEnumerable<OwnedBytes> local = BufferUse
            .Of(step)
            .Select(use => new OwnedBytes(step, Term.Rank, use, IsRemote: false));
        if (step.Node is not RemoteAccess access || WindowOf(step) is null)
        {
            return local;
        }

        (Message data, (Term start, _, Term unit)) = (access.Remote.Map(step.Close), Target(step));
        return local.Concat(
            BufferUse
                .Of(data with { Address = start + (data.Address * unit) }, isOne: true, writes: access.Sent is not null)
                .Select(use => new OwnedBytes(step, TargetOf(step)!, use, IsRemote: true))
        );
    }

    private IEnumerable<Obligation> Races()
    {
        var twins = new Twins();
        ILookup<Term, OwnedBytes> uses = _steps.SelectMany(Uses).ToLookup(each => each.Use.Object);
        foreach (OwnedBytes first in uses.SelectMany(each => each).Where(each => each.Step.Node is RemoteAccess))
        {
            foreach (
                OwnedBytes second in uses[first.Use.Object]
                    .Where(each => (first.Use.Writes || each.Use.Writes) && !AreAtomic(first, each, twins.Apply))
            )
            {
                (Visit own, Visit other) = (first.Step.Any, second.Step.Any.Map(twins.Apply));
                Term sameRank = Term.Equal(own.Rank, other.Rank);
                Term sameCall =
                    first.Step == second.Step && first.IsRemote == second.IsRemote
                        ? Algebra.All(own.Passes.Zip(other.Passes, Term.Equal).Append(sameRank))
                        : Term.False;
                Term apart = Algebra.Any([
                    sameCall,
                    IsOver(own, other),
                    IsOver(other, own),
                    IsUpdate(first) && IsUpdate(second) ? sameRank : Term.False,
                    Excludes(first, second) ? Term.Not(sameRank) : Term.False,
                ]);
                Term clash = facts.WhereKnown(
                    first.Use.Overlaps(second.Use.Map(twins.Apply)),
                    FindingCode.RmaRace,
                    first.Step
                );
                yield return new Obligation(
                    $"{first.Step} does not race with {second.Step}",
                    Algebra.Unless(
                        Algebra.All([
                            clash,
                            Term.Equal(first.Owner, twins.Apply(second.Owner)),
                            own.Happens,
                            other.Happens,
                        ]),
                        apart
                    )
                );
            }
        }
    }

    // Updates by two ranks are atomic only if they are of one kind.
    private static bool AreAtomic(OwnedBytes first, OwnedBytes second, Func<Term, Term> twin)
    {
        bool IsSame(Func<RemoteAccess, Term> part) =>
            first.Step.Close(part((RemoteAccess)first.Step.Node)) is { IsRanked: false } own
            && own == twin(second.Step.Close(part((RemoteAccess)second.Step.Node)));
        return IsUpdate(first)
            && IsUpdate(second)
            && IsSame(node => node.Remote.Datatype)
            && (!first.Use.Writes || !second.Use.Writes || IsSame(node => node.Operator!));
    }

    private static bool IsUpdate(OwnedBytes use) =>
        use is { IsRemote: true, Step.Node: RemoteAccess { Operator: not null } };

    private bool Excludes(OwnedBytes first, OwnedBytes second) =>
        first.IsRemote
        && second.IsRemote
        && ChannelOf(first.Step) == ChannelOf(second.Step)
        && (LockRound(first.Step)?.Node, LockRound(second.Step)?.Node) is (Epoch one, Epoch other)
        && (one.Kind == EpochKind.ExclusiveLock || other.Kind == EpochKind.ExclusiveLock);

    // The condition that the first use is complete before the second starts, on its own rank or on all.
    private Term IsOver(Visit first, Visit second)
    {
        ProofStep? end = first.Step.Node is not RemoteAccess
            ? first.Step
            : _steps.Find(step =>
                step.Node is Epoch { Kind: EpochKind.Close or EpochKind.Unlock or EpochKind.Flush }
                && Follows(first.Step, step)
                && ChannelOf(step) == ChannelOf(first.Step)
                && (TargetOf(step) is null || TargetOf(step) == TargetOf(first.Step))
            );
        if (end is null)
        {
            return Term.False;
        }

        Term onOwnRank = Term.And(Term.Equal(first.Rank, second.Rank), Then(first, end).Precedes(second));
        IEnumerable<Visit> meetings =
        [
            .. _steps.Where(step => IsMeeting(step) && Follows(end, step)).Take(1).Select(step => Then(first, step)),
            .. _steps
                .Where(step =>
                    IsMeeting(step)
                    && step.Place < second.Step.Place
                    && step.SharedLoops(second.Step) == step.Loops.Length
                    && Term.Implies(second.Step.Guard, step.Guard)
                )
                .TakeLast(1)
                .Select(step => Then(second, step)),
        ];
        return Term.Or(
            onOwnRank,
            Algebra.Any(
                meetings.Select(meeting => Term.And(Then(first, end).Precedes(meeting), meeting.Precedes(second)))
            )
        );
    }

    /// <summary>Bytes of the rank <paramref name="Owner"/> that a step uses.</summary>
    private sealed record OwnedBytes(ProofStep Step, Term Owner, BufferUse Use, bool IsRemote);
}

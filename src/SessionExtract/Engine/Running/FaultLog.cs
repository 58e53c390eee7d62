using SessionExtract.Checks;
using SessionExtract.Engine.States;
using SessionExtract.Findings;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Engine.Running;

/// <summary>Notes faults and holes in the world, and halts the ranks that cannot go on after them.</summary>
internal sealed class FaultLog(CurrentRun run)
{
    public ICommunicator? CommunicatorOf(Term handle, RankState process, Leaf leaf)
    {
        ICommunicator? communicator = run.Rules.CommunicatorOf(handle, run.Size, process.Rank);
        if (communicator is null && run.Rules.OpenNumberOf(handle, run.Size, process.Rank) is { } number)
        {
            CurrentRun.Stall(process, number);
        }
        else if (communicator is null)
        {
            ReachHole(process, leaf, $"the communicator of this '{leaf.Function}' is not known", [handle]);
            process.Status = RankStatus.Halted;
        }

        return communicator;
    }

    public bool ReachHole(RankState process, Leaf leaf, string reason, IEnumerable<Term> causes, string? help = null)
    {
        if (run.Sampling is not null)
        {
            run.World.PassedHole = true;
            return true;
        }

        run.World.Faults = run.World.Faults.Add(Causes.Hole(run.Size, leaf, reason, causes, help));
        process.Status = RankStatus.Halted;
        return false;
    }

    // True if the ranks can go on.
    public bool Report(Fault fault, params ReadOnlySpan<RankState> involved)
    {
        (FindingCode code, string message, ImmutableArray<Involved> calls) = fault;
        if (
            !run.Options.Ignored.Contains(code)
            && !run.World.Faults.Exists(each => each.Code == code && each.Calls[0].Site.Span == calls[0].Site.Span)
        )
        {
            run.World.Faults = run.World.Faults.Add(new Finding(code, run.Size, message, calls));
        }

        if (!Rule.Of(code).EndsRun || fault.LetsRunGoOn)
        {
            return true;
        }

        if (run.Options.Ignored.Contains(code) && !run.IsLookingAhead)
        {
            run.World.Cut ??= $"runs were not followed past the ignored fault at {calls[0].Site.Span}";
        }

        foreach (RankState process in involved)
        {
            process.Status = RankStatus.Halted;
        }

        return false;
    }
}

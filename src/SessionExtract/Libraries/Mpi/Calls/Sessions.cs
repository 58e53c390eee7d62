using SessionExtract.Checks.Rules;
using SessionExtract.Evaluation.Models;
using SessionExtract.Libraries.C;
using SessionExtract.Libraries.Mpi.Calls.Table;
using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Libraries.Mpi.Calls;

/// <summary>
/// Sessions, and the time in which MPI may be called. With sessions that has no end that all ranks share, so what
/// MPI_Finalize would find is looked for when the process ends.
/// </summary>
internal static class Sessions
{
    private static readonly ProcessField s_open = new("the number of open sessions");

    private static readonly MpiCollective s_worldEnds = new("Finalize", CollectiveFamily.Management);

    public static bool AreUsed(MpiCall call) => call.ProgramUses("Session_init");

    public static void RequireRunning(MpiCall call)
    {
        Term phase = call[ProcessField.Phase];
        Term needsWorld = Term.True;
        if (AreUsed(call) && call.Function.Operation != MpiCollective.Finalize)
        {
            IEnumerable<Term> predefined =
                from each in call.Function.Parameters.Zip(call.Invocation.Arguments)
                where each.First.Kind == ArgKind.Communicator
                select Term.Or(
                    Parameters.Is(each.Second, MpiConstants.CommWorld),
                    Parameters.Is(each.Second, MpiConstants.CommSelf)
                );
            needsWorld = Term.Or(Term.Equal(call[s_open], 0), Algebra.Any(predefined));
        }

        // Some libraries let the clock be read at any time, and such a slip must not hide the faults behind it.
        void Forbid(long wrong, string when) =>
            call.Forbid(
                CallOrderRule.Called(call.Name, Term.And(needsWorld, Term.Equal(phase, wrong)), when) with
                {
                    LetsRunGoOn = call.Function.Name is "Wtime" or "Wtick",
                }
            );
        Forbid(0, "before 'MPI_Init'");
        Forbid(ProcessField.Finished, "after 'MPI_Finalize'");
    }

    public static void Open(MpiCall call)
    {
        Term session = call.Objects.Create(call, ObjectKind.Session);
        ErrorHandlers.Give(call, session, call[Arg.Handler]);
        call[s_open] += 1;
        call.Store(call[Arg.Created], session);
    }

    public static void Close(MpiCall call)
    {
        Parameters.Release(call, ObjectKind.Session);
        call[s_open] -= 1;
    }

    /// <summary>MPI_Finalize in a program whose sessions may go on.</summary>
    public static void LeaveWorld(MpiCall call) =>
        Collectives.Meet(
            new MpiCall(call.Invocation, call.Function with { Operation = s_worldEnds }),
            MpiConstants.CommWorld,
            Flow.AllToAll
        );

    /// <summary>Checks that a process which ends has closed its sessions, and left nothing pending.</summary>
    public static void EndProcess(Invocation exit, Term status)
    {
        var call = new MpiCall(
            new Invocation(exit.Context, exit.Source, "MPI_Session_finalize", []),
            MpiFunctions.Find("MPI_Finalize")!
        );
        if (!AreUsed(call))
        {
            return;
        }

        call.If(Term.Less(0, call[s_open]), () => exit.Check(MissingFinalizeRule.OfSession()));
        call.If(
            Term.And(Term.Equal(status, 0), Term.Not(Term.Equal(call[ProcessField.Phase], ProcessField.Running))),
            () =>
            {
                Collectives.Meet(call, MpiConstants.CommWorld, Flow.AllToAll);
                call.Objects.ReportLeaks(call);
            }
        );
    }

    public static void GroupOfSet(MpiCall call)
    {
        RequireSession(call);
        Term? group = new CString(call.Invocation, call[Arg.Text]).Known?.ToUpperInvariant() switch
        {
            "MPI://WORLD" => Groups.Progression(0, call.Setting.Size, 1),
            "MPI://SELF" => Groups.Progression(call.Setting.Rank, 1, 1),
            _ => null,
        };
        if (group is null)
        {
            call.LeaveHole("is given a process set other than mpi://WORLD and mpi://SELF");
            return;
        }

        GroupCalls.Give(call, group);
    }

    public static void RequireSession(MpiCall call) => Parameters.Handle(call, call[Arg.Object], ObjectKind.Session);

    /// <summary>MPI_Comm_create_from_group: the members meet under their group and their tag.</summary>
    public static void CreateCommunicator(MpiCall call)
    {
        Term group = Groups.Of(call[Arg.Group]);
        if (TagOf(call) is { } tag)
        {
            CommunicatorCalls.CreateAmong(call, Communicators.Channel(Communicators.NewContext(tag, group), group));
        }
    }

    /// <summary>MPI_Intercomm_create_from_groups.</summary>
    public static void CreateInter(MpiCall call)
    {
        (Term own, Term other) = (Groups.Of(call[Arg.Group]), Groups.Of(call[Arg.OtherGroup]));
        call.Forbid(InvalidRankRule.OutsideGroup(call.Name, call[Arg.Leader], Groups.Count(own)));
        call.Forbid(InvalidRankRule.OutsideGroup(call.Name, call[Arg.RemoteLeader], Groups.Count(other)));
        call.Reject(Term.Less(0, Groups.Count(Groups.Intersection(own, other))), "groups that overlap");
        (Term first, Term second) = (
            Groups.Member(own, call[Arg.Leader]),
            Groups.Member(other, call[Arg.RemoteLeader])
        );
        if (TagOf(call) is { } tag)
        {
            CommunicatorCalls.CreateAmong(
                call,
                Communicators.Channel(
                    Communicators.NewContext(tag, Term.Least(first, second), Term.Greatest(first, second)),
                    own,
                    other
                )
            );
        }
    }

    private static Term? TagOf(MpiCall call)
    {
        var tag = new CString(call.Invocation, call[Arg.Text]);
        if (!tag.IsKnownInEachCase)
        {
            call.LeaveHole("is given a tag that is not known", call[Arg.Text]);
            return null;
        }

        return tag.Map(text => Term.Handle(text, 0), _ => 0);
    }
}

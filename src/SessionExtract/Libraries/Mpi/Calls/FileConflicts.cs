using SessionExtract.Checks.Rules;
using SessionExtract.Findings;
using SessionExtract.Libraries.Mpi.Calls.Table;
using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Libraries.Mpi.Calls;

/// <summary>
/// Ranks that write the same bytes of a file. Without atomic mode or MPI_File_sync the file then holds neither's data
/// for certain, even if messages order the writes.
/// </summary>
internal static class FileConflicts
{
    /// <summary>
    /// Compares a write with the one that the next rank makes at the same call, which is where a forgotten offset, or
    /// one in the wrong unit, shows.
    /// </summary>
    /// <param name="start">
    /// Its first byte in the view; null at the shared file pointer, which keeps writes apart.
    /// </param>
    public static void Check(MpiCall call, Term? start, Message message)
    {
        Term file = call[Arg.File];
        if (start is not null || call.Function.Form != CallForm.Blocking)
        {
            call.Assume("accesses to the same bytes of a file are in order and, between ranks, synced or atomic");
        }

        if (start is null || call.SizeOf(call.Channel(file)) == Term.One)
        {
            return;
        }

        if (
            !IsOfAll(call)
            || call.ProgramUses("File_sync", "File_set_atomicity")
            || call.Paths.Context is not { } reached
        )
        {
            return;
        }

        Term shape = call.Objects.Get(call, file, ObjectField.ViewShape);
        Term first = call.Objects.Get(call, file, ObjectField.ViewStart) + start;
        Term bytes = MpiDatatypes.Instance.Bytes(message);

        // Ranks that write equal data to equal places do no harm.
        bool isHarmless = !first.IsRanked && !call.Memory.Snapshot(message.Address).IsRanked;
        Term next = call.Setting.Rank + 1;
        Term writes = Algebra.All([reached, Term.Less(shape, (long)ViewShape.Own), Term.Less(0, bytes)]);
        if (
            isHarmless
            || writes.OnRank(next) is not { } alsoWrites
            || first.OnRank(next) is not { } otherFirst
            || bytes.OnRank(next) is not { } otherBytes
        )
        {
            return;
        }

        Term overlaps = Term.And(Term.Less(otherFirst, first + bytes), Term.Less(first, otherFirst + otherBytes));
        Term broken = Algebra.All([Term.Less(next, call.Setting.Size), writes, alsoWrites, overlaps]);
        if (!broken.Has(Traits.Approximate))
        {
            call.Forbid(DataRaceRule.InFile(call.Name, broken, bytes, first, otherFirst));
        }
    }

    /// <summary>The shared file pointer has a meaning only if all members have the same view.</summary>
    public static void RequireOneView(MpiCall call)
    {
        Term file = call[Arg.File];
        if (call.SizeOf(call.Channel(file)) == Term.One)
        {
            return;
        }

        Term start = call.Objects.Get(call, file, ObjectField.ViewStart);
        Term isOwn = Term.Equal(call.Objects.Get(call, file, ObjectField.ViewShape), (long)ViewShape.Own);

        // Under a test of the rank, the view is known only for the ranks that pass it.
        bool isPartial = call.Paths.Path.IsRanked && call.StateOf<FileContents>().HasUnlikeViews;
        if (!isPartial && IsOfAll(call) && !start.Has(Traits.Approximate) && start.OnRank(0) is { } first)
        {
            call.Reject(Term.Not(Term.Equal(start, first)), "a file whose view starts elsewhere than that of rank 0");
        }
        else if (isPartial || start.IsRanked)
        {
            isOwn = Term.True;
        }

        call.LeaveOpen(FindingCode.InvalidArgument, "it is not known that all members have the same view", isOwn);
    }

    private static bool IsOfAll(MpiCall call) =>
        Communicators.Group(call.Channel(call[Arg.File])) == Communicators.Group(call.Channel(MpiConstants.CommWorld));
}

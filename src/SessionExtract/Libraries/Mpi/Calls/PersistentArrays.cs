using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Libraries.Mpi.Calls.Table;
using SessionExtract.Terms;

namespace SessionExtract.Libraries.Mpi.Calls;

/// <summary>
/// The counts and displacements of persistent collectives. A library may read them when the request is made or when it
/// starts, so they must not change in between.
/// </summary>
internal sealed class PersistentArrays
{
    private readonly Dictionary<(Call, BufferParameters), CollectiveBuffer?> _made = [];

    /// <summary>Notes what the arrays hold when a request is made, and compares them when it starts.</summary>
    public void Keep(MpiCall call, Term peers, params (CollectiveBuffer Side, Term IsUsed)[] sides)
    {
        foreach ((CollectiveBuffer side, Term isUsed) in call.Function.Form == CallForm.Persistent ? sides : [])
        {
            if (side.Shape <= BufferShape.Blocks)
            {
                continue;
            }

            if (call.Started is null)
            {
                // A call that makes several requests may give each other arrays.
                (Call, BufferParameters) key = (call.Written, side.Names);
                _made[key] = call.Paths.Scope.Counters.Length == 0 && !_made.ContainsKey(key) ? side : null;
            }
            else if (_made.GetValueOrDefault((call.Written, side.Names)) is { } first)
            {
                Term isSame = Term.And(
                    Term.Equal(first.Count, side.Count),
                    Term.Equal(first.Displacement, side.Displacement)
                );
                Term changed = Algebra.All([isUsed, Term.Less(Term.Peer, peers), Term.Not(isSame)]);
                call.RejectEachTime(changed, "a request whose counts or displacements have changed since it was made");
            }
            else
            {
                call.LeaveOpen(
                    FindingCode.InvalidArgument,
                    "it is not checked that its counts are still those that it was made with",
                    isUsed
                );
            }
        }
    }
}

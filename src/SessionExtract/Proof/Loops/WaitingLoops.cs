using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Proof.Loops;

/// <summary>A loop that polls until it succeeds, and so is a blocking call.</summary>
/// <param name="Poll">Its only communication.</param>
/// <param name="Flag">Whether the poll succeeds.</param>
/// <param name="EndsAtOnce">False if the loop sees the flag only in one more pass.</param>
internal sealed record PollingLoop(Communication Poll, Term Flag, bool EndsAtOnce);

/// <summary>
/// Recognises the loops that do nothing but wait, in an order or a number of tries that cannot matter.
/// </summary>
internal static class WaitingLoops
{
    public static PollingLoop? Polling(Repeat loop)
    {
        if (
            loop.Body.Descendants().Where(node => node is Communication or Iteration or Exit or Unsupported).ToArray()
                is not [Communication poll]
            || poll is not (Wait { IsPoll: true, Mode: WaitMode.All, Keeps: false } or Probe { IsPoll: true })
            || poll.Outputs.FirstOrDefault(each => each.Kind == OutputKind.Flag)?.Variable is not { } flag
            || poll.Steering.Any(term => term.Mentions(loop.Counter))
        )
        {
            return null;
        }

        Replacement Pass(Func<Carried, Term> valueOf, Term succeeds) =>
            new(new(loop.Carried.ToDictionary(each => each.Variable, valueOf)) { [flag] = succeeds });

        (Replacement failing, Replacement succeeding) = (Pass(each => each.Initial, 0), Pass(each => each.Initial, 1));
        Replacement after = Pass(each => succeeding.Apply(each.Next), 1);
        Term polls = Guard(loop.Body, poll);
        bool endsAtOnce = succeeding.Apply(loop.Again) == Term.False;
        return
            failing.Apply(Term.And(polls, loop.Again)) == Term.True
            && loop.Carried.All(each => failing.Apply(each.Next) == each.Initial)
            && (
                endsAtOnce
                || (succeeding.Apply(loop.Again) == Term.True && after.Apply(Term.Or(polls, loop.Again)) == Term.False)
            )
            ? new PollingLoop(poll, flag, endsAtOnce)
            : null;
    }

    /// <summary>
    /// The wait for any that each pass makes on the same requests, if nothing else in the loop changes or starts them.
    /// With as many passes as there are active requests, all are then complete.
    /// </summary>
    public static Wait? Draining(Foreach loop)
    {
        if (
            loop.Body.Items.OfType<Wait>().Where(each => each is { Mode: WaitMode.Any, IsPoll: false }).ToArray()
            is not [var wait]
        )
        {
            return null;
        }

        Term? which = wait.Outputs.FirstOrDefault(each => each.Kind == OutputKind.Which)?.Variable;
        bool IsLeftAlone(Term request) =>
            Origin.Of(request)?.Kind == ObjectKind.PersistentRequest
            && !loop.Descendants().Any(node => node is Posting start && start.Request.Value == request.Value);
        bool IsKept(Term request, int index) =>
            loop.Carried.FirstOrDefault(each => each.Variable == request) is { } carried
                ? which is not null
                    && carried.Next == Term.Ite(Term.Equal(which, index), MpiConstants.RequestNull, request)
                : request == Term.Int(MpiConstants.RequestNull)
                    || (
                        request.Cases()?.All(each => IsLeftAlone(each.Value)) == true
                        && !request.Mentions(loop.Counter)
                        && !loop.Carried.Any(each => request.Mentions(each.Variable))
                    );

        return wait.Requests.Index().All(each => IsKept(each.Item, each.Index)) ? wait : null;
    }

    /// <summary>
    /// A wait for any of a row of requests, as plain waits, if each pass of a counted loop makes it on the same ones
    /// and the program never reads them. Each pass waits for one that an unknown picks, and the last for all. The hole
    /// stays where the passes are not as many as the active requests.
    /// </summary>
    /// <param name="counters">
    /// Those of all loops round it. Each pass of the outer ones must have requests of its own.
    /// </param>
    public static Sequence? Spelt(Unsupported hole, Iteration innermost, Term[] counters, CommTree tree)
    {
        if (
            hole.AnyOf is not { } row
            || innermost is not Foreach loop
            || !loop.Body.Items.Contains(hole)
            || row.Request.Cases() is not { } requests
        )
        {
            return null;
        }

        Term[] arrays = [.. row.Array.Subterms(each => each.Has(Traits.Address)).Where(part => part.Op == Op.Address)];
        Term isActive = Algebra.Any(
            requests.Where(each => each.Value != Term.Int(MpiConstants.RequestNull)).Select(each => each.Guard)
        );
        if (
            arrays.Length == 0
            || tree.Nodes.OfType<Touch>()
                .Any(touch => touch.Kind == TouchKind.Read && arrays.Any(touch.Address.Mentions))
            || loop.BoundVariables().Any(variable => row.Request.Mentions(variable) || row.Count.Mentions(variable))
            || requests.Any(each =>
                each.Value.Op == Op.Handle && !counters[..^1].Append(row.Place).All(each.Value.Mentions)
            )
            || Summation.Of(isActive, row.Place, row.Count) is not { } active
        )
        {
            return null;
        }

        var wait = new Wait
        {
            Site = hole.Site,
            Function = hole.Function,
            Requests = [row.Request],
            MayRepeat = true,
        };
        Term waits = Term.Or(Term.Equal(row.Place, row.Chosen), Term.Equal(loop.Counter, loop.Trips - 1));
        return new Sequence([
            new When(
                Term.Not(Term.Equal(active, loop.Trips)),
                new Sequence([
                    new Unsupported
                    {
                        Site = hole.Site,
                        Function = hole.Function,
                        Reason = hole.Reason,
                    },
                ])
            ),
            new Foreach
            {
                Site = hole.Site,
                Counter = row.Place,
                Index = null,
                Carried = [],
                Trips = row.Count,
                Body = new Sequence([new When(waits, new Sequence([wait]))]),
            },
        ]);
    }

    private static Term Guard(Node node, Node wanted) =>
        node == wanted
            ? Term.True
            : Term.And(
                (node as When)?.Condition ?? Term.True,
                Algebra.Any(node.Children.Select(child => Guard(child, wanted)))
            );
}

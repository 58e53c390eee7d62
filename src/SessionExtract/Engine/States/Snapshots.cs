using SessionExtract.Engine.Rma;
using SessionExtract.Engine.Scripts;
using SessionExtract.Terms;

namespace SessionExtract.Engine.States;

/// <summary>
/// Reads a world as a shape, which is where ranks are and what is pending, and the live terms that fill it.
/// </summary>
internal sealed class Snapshots(Script script)
{
    // Terms that are known to hold no idle value. A sum that grows with each pass is then not read from its start.
    private readonly HashSet<Term> _plain = [];

    public Digest DigestOf(World world)
    {
        Digest digest = Start(world, withPlaces: true).Add(world.ForgotAt == world[0].Line);
        foreach (RankState process in world.Processes)
        {
            digest = digest.Add(process.Digest ??= DigestOf(process));
        }

        foreach (Operation? member in world.Gatherings.OrderBy(Order).SelectMany(gathering => gathering.Members))
        {
            // A member that still has its request was counted with its rank.
            digest = digest.Add(member?.Line.Index ?? -1);
            if (member is not null && world[member.Rank].RequestOf(member) is null)
            {
                member.Map(
                    WithoutIdle(term =>
                    {
                        digest = digest.Add(term);
                        return term;
                    })
                );
            }
        }

        return world.Facts.All.Aggregate(digest, (sum, fact) => sum.Add(fact.Condition));
    }

    public Digest ShapeOf(World world)
    {
        Digest digest = world.Processes.Aggregate(Start(world, withPlaces: false), (sum, process) =>
            sum.Add(ShapeOf(process))
        );
        return world
            .Gatherings.OrderBy(Order)
            .SelectMany(gathering => gathering.Members)
            .Aggregate(digest, (sum, member) => member is null ? sum.Add(-1) : Add(sum, member));
    }

    /// <summary>The live terms, in an order that depends only on the shape.</summary>
    public List<Term> TermsOf(World world)
    {
        var terms = new List<Term>();
        Map(world, term =>
        {
            terms.Add(term);
            return term;
        });
        return terms;
    }

    /// <summary>
    /// A copy of a world with other terms, in the order of <see cref="TermsOf"/>. Equal terms must get equal ones.
    /// </summary>
    public World Map(World world, Func<Term, Term> map)
    {
        World copy = world.Fork();
        map = WithoutIdle(map);
        for (int rank = 0; rank < copy.Size; rank++)
        {
            Map(copy.Edit(rank), map);
        }

        foreach (
            int index in Enumerable.Range(0, copy.Gatherings.Count).OrderBy(index => Order(copy.Gatherings[index]))
        )
        {
            Gathering gathering = copy.EditGathering(index);
            for (int place = 0; place < gathering.Members.Length; place++)
            {
                if (gathering.Members[place] is { } member)
                {
                    gathering.Set(place, member.Map(map));
                    if (member.Rank == gathering.First.Rank)
                    {
                        gathering.First = gathering.Members[place]!;
                    }
                }
            }
        }

        return copy;
    }

    public IEnumerable<long> LiveVariables(RankState process) =>
        process.Variables.Keys().Where(key => script.Lifetimes.IsLive(key, process.Line));

    /// <summary>The live terms of one rank.</summary>
    public List<Term> TermsOf(RankState process)
    {
        var terms = new List<Term>();
        Func<Term, Term> collect = WithoutIdle(term =>
        {
            terms.Add(term);
            return term;
        });
        foreach (long key in LiveVariables(process))
        {
            collect(process.Variables[key]!);
        }

        foreach (Request request in process.RequestsInOrder())
        {
            request.Operation.Map(collect);
            request.Result?.Map(collect);
        }

        foreach (
            Operation operation in process
                .Inbox.Values()
                .Concat(process.Open.Values().Where(each => process.RequestOf(each) is null))
        )
        {
            operation.Map(collect);
        }

        return terms;
    }

    public Digest ShapeOf(RankState process)
    {
        Digest digest = default(Digest)
            .Add(process.Line)
            .Add((int)process.Status)
            .Add((int)process.Decision)
            .Add(process.IndifferentReceives)
            .Add(process.Refused)
            .Add(process.Staged.Count)
            .Add(process.ExcludedRequests);
        digest = LiveVariables(process).Aggregate(digest, (sum, key) => sum.Add(key));
        foreach (Request request in process.RequestsInOrder())
        {
            digest = Add(digest, request.Operation)
                .Add(request.IsNeverBuffered)
                .Add(request.Result?.Source)
                .Add(request.Result?.IsCancelled ?? false)
                .Add(request.Result?.Values.Length ?? -1);
        }

        return process.Inbox.Values().Concat(process.Open.Values()).Aggregate(digest.Add(-2), Add);
    }

    // An idle term is shown as one and the same constant, and stays as it is. A placeholder is told apart by the
    // request that it names.
    private Func<Term, Term> WithoutIdle(Func<Term, Term> map) =>
        term =>
        {
            bool idle = IsIdle(term);
            Term mapped = map(idle ? Term.Int(long.MinValue) : term);
            return idle ? term : mapped;
        };

    private bool IsIdle(Term term)
    {
        if (!term.Has(Traits.Approximate) || _plain.Contains(term))
        {
            return false;
        }

        List<Term> news = term.Subterms(each => each.Has(Traits.Unknown), _plain);
        bool isIdle = news.Exists(each =>
            each.Op == Op.Apply && each.Symbol.Meaning == SymbolMark.Idle && each.Args[0].Op != Op.Handle
        );
        if (isIdle)
        {
            _plain.ExceptWith(news);
        }

        return isIdle;
    }

    // The order within one communicator is kept; that between communicators means nothing.
    private static int Order(Gathering gathering) => gathering.Communicator.All[0];

    private static Digest Add(Digest digest, Operation operation) =>
        digest
            .Add(operation.Line.Index)
            .Add(operation.Rank)
            .Add(operation.Peer)
            .Add(operation.CommunicatorHandle)
            .Add(operation.ExcludedSenders)
            .Add(operation.WillBeCancelled)
            .Add(operation.IsIndifferent)
            .Add(operation.IsHeld);

    private Digest Start(World world, bool withPlaces) =>
        (script.TracksOrder ? Precedence.DigestOf(world, withPlaces) : default).Add(world.IsBuffered);

    private Digest DigestOf(RankState process) =>
        TermsOf(process).Aggregate(ShapeOf(process), (sum, term) => sum.Add(term));

    private void Map(RankState process, Func<Term, Term> map)
    {
        foreach (long key in LiveVariables(process))
        {
            process.Variables = process.Variables.With(key, map(process.Variables[key]!));
        }

        List<Request> requests = process.RequestsInOrder();
        (process.Requests, process.Buffers, process.Awaited, process.Seen) = (
            IntMap<Request>.Empty,
            Ownership.None,
            null,
            0
        );
        foreach (Request request in requests)
        {
            Operation operation = request.Operation.Map(map);
            process.Requests = process.Requests.With(
                operation.Handle.Id,
                request with
                {
                    Operation = operation,
                    Result = request.Result?.Map(map),
                }
            );
            process.Buffers = process.Buffers.With(operation);
        }

        process.Inbox = process
            .Inbox.Values()
            .Aggregate(process.Inbox, (queue, operation) => queue.With(operation.Key, operation.Map(map)));
        process.Open = process
            .Open.Values()
            .Aggregate(process.Open, (queue, operation) => queue.With(operation.Key, operation.Map(map)));
        if (process.Status == RankStatus.Undecided)
        {
            process.Need = null;
        }
    }
}

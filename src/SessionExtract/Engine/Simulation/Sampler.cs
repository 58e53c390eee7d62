using SessionExtract.Checks;
using SessionExtract.Engine.Running;
using SessionExtract.Engine.Scripts;
using SessionExtract.Engine.Searching;
using SessionExtract.Engine.States;
using SessionExtract.Findings;
using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Engine.Simulation;

/// <summary>Takes a few runs that reach the end and between them go both ways at each fork.</summary>
internal sealed class Sampler(Machine machine, FactSolver oracle, Sampling sampling)
{
    private const int LongRun = 3;

    private readonly Forks _forks = new(machine, oracle);
    private readonly Choices _choices = new(machine) { OnlyPresentAnswers = true };
    private readonly Forgetting _forgetting = new(machine.Run.Script);
    private readonly Dictionary<Answer, int> _taken = [];
    private readonly HashSet<Answer> _fatal = [];
    private readonly List<Answer> _path = [];

    // The answers that have been on offer soon after each one: a run steers towards those that none has given yet.
    private readonly Dictionary<Answer, HashSet<Answer>> _beyond = [];
    private readonly Random _lots = new(1);
    private readonly Dictionary<Loop, long> _telling = [];
    private bool _hasForked;
    private long _start;

    private bool IsCostly => machine.Run.Steps > EngineLimits.StepsOfCheapSamples;

    public static SampledTree Run(CommTree tree, int size, SimulationOptions options, Sampling sampling)
    {
        using var oracle = new FactSolver();
        var sampler = new Sampler(
            new Machine(new CurrentRun(Script.Of(tree), size, options) { Sampling = sampling }),
            oracle,
            sampling
        );
        List<Run> runs = [];
        long enough = TermStore.Current.Work + EngineLimits.WorkOfFurtherSamples;
        for (int number = 0, idle = 0; number < sampling.Runs && (number == 0 || sampler._hasForked); number++)
        {
            int covered = sampler._taken.Count;
            long left = enough - TermStore.Current.Work;
            World? world = runs.Count == 0 ? sampler.Take(number) : Budget.Try(left, () => sampler.Take(number));
            if (world is not null)
            {
                runs.Add(Record(world));
            }

            idle = sampler._taken.Count == covered ? idle + 1 : 0;
            if (
                (number >= sampling.UnknownPasses && idle >= (sampler.IsCostly ? 1 : 4))
                || (world is null && number > 0 && runs.Count == 0)
            )
            {
                break;
            }
        }

        return new SampledTree(
            tree,
            size,
            [.. runs],
            !sampler._hasForked && runs is [{ IsShortened: false, IsPartial: false }]
        )
        {
            Shortened = sampling.Shortened,
        };
    }

    private static Finding? HoleIn(World world) => world.Faults.Find(fault => fault.Code == FindingCode.Unsupported);

    private static Run Record(World world)
    {
        var completed = world
            .Completions.DistinctBy(each => (each.Rank, each.Posted))
            .ToDictionary(each => (each.Rank, each.Posted), each => each.Completed);
        Occurrence Occur(Operation each) =>
            new(
                (Posting)each.Node,
                each.Rank,
                [.. each.Counters.Select(counter => counter.Value)],
                each.Posted,
                completed.GetValueOrDefault((each.Rank, each.Posted), int.MaxValue)
            )
            {
                Communicator = each.CommunicatorHandle,
                Peer = each.Peer,
                Tag = each.Tag,
                Operator = each.Operator,
                Sent = each.Sent,
                Received = each.Received,
            };
        return new Run(
            [.. world.Meetings.Reverse().Select(parts => new Meeting([.. parts.Select(Occur)]))],
            [.. world.Turns.Reverse().Select(turn => turn.Fact).OfType<Term>()],
            world.IsShortened
        )
        {
            IsPartial = world.Processes.Any(process => process.Status != RankStatus.Ended),
            Hole = HoleIn(world),
        };
    }

    private World? Take(int number)
    {
        var untried = new Stack<Way>([new Way(machine.Start)]);
        var habits = new Dictionary<(Line, object?), int>();
        _path.Clear();
        _start = machine.Run.Steps;
        long limit = _start + machine.Run.Options.Steps;
        World? partial = null;
        int movesPastHole = 0;
        for (
            int moves = 0, retreats = 0;
            moves < EngineLimits.MostSampleMoves
                && retreats < EngineLimits.MostSampleRetreats
                && machine.Run.Steps < limit
                && untried.TryPop(out Way? way);
            moves++
        )
        {
            World world = way.Take();
            machine.Drain(world, limit);
            bool failed =
                world.Aborted is not null
                || world.Cut is not null
                || world.Facts.IsContradictory
                || world.Faults.Exists(fault => Rule.Of(fault.Code).KeepsWaiting)
                || world.Processes.Any(process => process.Status == RankStatus.Halted || process.Refused);
            if (way.Answer is { } answer)
            {
                _taken[answer] = _taken.GetValueOrDefault(answer) + 1;
                _path.Add(answer);
                if (failed)
                {
                    _fatal.Add(answer);
                }
            }

            if (!failed && world.Processes.All(process => process.Status == RankStatus.Ended))
            {
                return world;
            }

            TermStore.Current.Spend(_forgetting.DropDead(world) / EngineLimits.TermsPerEffort);
            bool isLost = world.PassedHole && ++movesPastHole > EngineLimits.MostSampleMovesPastHole;
            List<Way> ways = failed || isLost ? [] : Ways(world, number, habits);
            if (ways.Count == 0)
            {
                retreats++;
            }

            bool endsAtHole = ways.Count == 0 && (world.PassedHole || HoleIn(world) is not null);
            if (endsAtHole && world.Meetings.Count() > (partial?.Meetings.Count() ?? -1))
            {
                partial = world;
            }

            ways.Reverse();
            ways.ForEach(untried.Push);
        }

        return partial;
    }

    // The preferred way first. Within a run a question keeps its answer, so that ranks which should agree do.
    private List<Way> Ways(World world, int number, Dictionary<(Line, object?), int> habits)
    {
        if ((_forks.Next(world) ?? _choices.Next(world, onlyClosed: false)) is not { } move)
        {
            List<Request> requests = [.. _choices.Bufferable(world)];
            return requests.Count == 0
                ? []
                :
                [
                    new Way(
                        Move.From(world, next =>
                            requests.ForEach(request => machine.Waits.Buffer(next, request.Operation))
                        )
                    ),
                ];
        }

        _hasForked |= move.Ways.Count > 1;
        if (move is not { Line: { } line, Ways.Count: > 1 and var count })
        {
            return move.Ways.ConvertAll(way => new Way(way));
        }

        bool polls = line.Node is Wait { IsPoll: true } or Probe { IsPoll: true };
        if (move.Kind == MoveKind.Choice && !polls)
        {
            // By lot, so that no sender is always the first.
            int drawn = number == 0 ? 0 : _lots.Next(count);
            return
            [
                .. move.Ways[drawn..]
                    .Concat(move.Ways[..drawn])
                    .Take(EngineLimits.MostSampleWays)
                    .Select(way => new Way(way)),
            ];
        }

        long passes =
            number <= 2 ? Math.Min(2, sampling.UnknownPasses) - number
            : number == LongRun && line.Loop is { } own && machine.Run.Steps - _start < EngineLimits.StepsOfLongSample
                ? PassesToCover(own)
            : number % (sampling.UnknownPasses + 1);
        bool repeats =
            line.Loop is { Node: Repeat } loop
            && world.Processes.Any(process =>
                process.Variables[loop.Counter.Id] is { } counter && counter.Value > sampling.UnknownPasses
            );
        bool inUnknownLoop =
            line.Loop is { } outer && outer.Nest.Any(each => each.Bound is null || each.Bound.Has(Traits.Unknown));
        object? topic = (inUnknownLoop ? null : (object?)move.Question) ?? move.Topic;
        Answer AnswerOf(int way) => new(line, topic, way);
        bool LeadsToNews(int way) =>
            _beyond.GetValueOrDefault(AnswerOf(way))?.Any(each => !_taken.ContainsKey(each))
            ?? !_taken.ContainsKey(AnswerOf(way));
        foreach (Answer earlier in _path.TakeLast(EngineLimits.SampleForksRemembered))
        {
            _beyond.TryAdd(earlier, []);
            _beyond[earlier].UnionWith(Enumerable.Range(0, count).Select(AnswerOf));
        }

        // Ties are broken by lot in later runs, or independent questions would always be answered alike.
        int first =
            move.Pass is { } pass ? (pass < passes ? count - 1 : 0)
            : polls && (number == 0 || line.Loop is not null) ? 0
            : !repeats && habits.TryGetValue((line, topic), out int habit) ? Math.Min(habit, count - 1)
            : habits[(line, topic)] = Enumerable
                .Range(0, count)
                .MinBy(way =>
                    (
                        _fatal.Contains(AnswerOf(way)),
                        _taken.ContainsKey(AnswerOf(way)),
                        !LeadsToNews(way),
                        _taken.GetValueOrDefault(AnswerOf(way)),
                        number > 1 ? _lots.Next()
                        : polls ? way
                        : -way
                    )
                );
        return
        [
            .. Enumerable
                .Range(0, count)
                .OrderBy(way => way != first)
                .Take(EngineLimits.MostSampleWays)
                .Select(way => new Way(move.Ways[way], AnswerOf(way))),
        ];
    }

    // Enough passes to reach every rank, and every number that the loop's guards test its counter against.
    private long PassesToCover(Loop loop)
    {
        if (!_telling.TryGetValue(loop, out long passes))
        {
            IEnumerable<long> numbers = loop
                .Node.Body.Descendants()
                .OfType<When>()
                .Where(guard => guard.Descendants().Any(node => node is Posting))
                .SelectMany(guard => guard.Condition.Subterms(each => each.Has(Traits.Variable)))
                .Where(each => each.Args.Length > 0 && each.Args[0].Mentions(loop.Counter))
                .Select(each =>
                    each is { Op: Op.Remainder, Args: [_, { IsInt: true } period] } ? period.Value
                    : each.Op == Op.Decision ? each.Value + 2
                    : 0
                );
            long wanted = numbers
                .Where(number => number <= EngineLimits.MostSamplePasses)
                .Append(loop.Variation == Variation.Peers ? machine.Run.Size : 0)
                .Max();
            _telling[loop] = passes = Math.Clamp(wanted, sampling.UnknownPasses, EngineLimits.MostSamplePasses);
        }

        return passes;
    }

    /// <summary>
    /// One way at a fork, which is known again in other runs by its line and by the unknown that it tests.
    /// </summary>
    private sealed record Answer(Line Line, object? Topic, int Way);

    private sealed record Way(Func<World> Take, Answer? Answer = null);
}

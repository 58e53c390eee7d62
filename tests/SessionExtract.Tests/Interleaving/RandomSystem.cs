using System.Collections.Immutable;

namespace SessionExtract.Tests.Interleaving;

/// <summary>
/// Three nodes that use locks, a semaphore, a flag and endpoints at random. It is written as C, and is also run here in
/// every interleaving, by code that shares nothing with the analysis.
/// </summary>
internal sealed class RandomSystem
{
    private const int Nodes = 3;

    // The cells of a state, after each node's position.
    private const int Seen = Nodes;
    private const int Held = Seen + Nodes;
    private const int Guarded = Held + 2;
    private const int Flag = Guarded + 2;
    private const int Units = Flag + 1;

    private readonly List<Step>[] _code =
    [
        [],
        [],
        [],
    ];

    public RandomSystem(int seed)
    {
        Chance = new(seed);
        for (int piece = 1; piece <= 6; piece++)
        {
            (int node, int other, int which) = (Chance.Next(Nodes), Chance.Next(Nodes), Chance.Next(2));
            switch (Chance.Next(7))
            {
                case 0:
                    _code[node].AddRange(new(Do.Lock, which), new(Do.Update, which, piece), new(Do.Unlock, which));
                    break;
                case 1:
                    _code[node]
                        .AddRange(
                            new(Do.Lock, which),
                            new(Do.Lock, 1 - which),
                            new(Do.Update, which, piece),
                            new(Do.Unlock, which),
                            new(Do.Unlock, 1 - which)
                        );
                    break;
                case 2:
                    _code[node]
                        .AddRange(new(Do.TryOrSkipTwo, which), new(Do.Update, which, piece), new(Do.Unlock, which));
                    break;
                case 3:
                    _code[node].Add(new(Do.SetFlag, 0, piece));
                    _code[other].Add(new(Do.ReadFlag, 0));
                    break;
                case 4:
                    _code[node].Add(new(Do.Post, 0));
                    _code[other].Add(new(Do.Wait, 0));
                    break;
                default:
                    _code[node].Add(new(Do.Send, other, piece, Chance.Next(2)));
                    _code[other].Add(new(Do.Receive, 0));
                    break;
            }
        }
    }

    private enum Do
    {
        Lock,
        TryOrSkipTwo,
        Unlock,
        Update,
        SetFlag,
        ReadFlag,
        Post,
        Wait,
        Send,
        Receive,
    }

    public Random Chance { get; }

    /// <summary>Each way in which all can end, as a condition in C, and whether some run hangs.</summary>
    public (SortedSet<string> Outcomes, bool CanHang) Explore()
    {
        SortedSet<string> outcomes = new(StringComparer.Ordinal);
        HashSet<string> seen = [];
        Stack<State> open = new([new([.. new long[Units + 1]], [])]);
        bool canHang = false;
        while (open.TryPop(out State? state))
        {
            if (!seen.Add($"{string.Join(' ', state.Cells)}|{string.Join(' ', state.Mail)}"))
            {
                continue;
            }

            int[] living = [.. Enumerable.Range(0, Nodes).Where(node => state.Cells[node] < _code[node].Count)];
            List<State> next = [.. living.SelectMany(node => Successors(state, node))];
            next.ForEach(open.Push);
            canHang |= living.Length > 0 && next.Count == 0;
            if (living.Length == 0)
            {
                ImmutableArray<long> cells = state.Cells;
                outcomes.Add(
                    $"is({cells[Seen]}, {cells[Seen + 1]}, {cells[Seen + 2]}, {cells[Guarded]}, {cells[Guarded + 1]})"
                );
            }
        }

        return (outcomes, canHang);
    }

    public string Source(IEnumerable<string> accepted) =>
        $$"""
            #include <assert.h>
            #include <mcapi.h>
            #include <pthread.h>
            #include <semaphore.h>
            pthread_mutex_t locks[2] = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_MUTEX_INITIALIZER};
            sem_t units;
            volatile int flag;
            long seen[3], guarded[2];
            int is(long a, long b, long c, long x, long y)
            {
                return seen[0] == a && seen[1] == b && seen[2] == c && guarded[0] == x && guarded[1] == y;
            }
            {{string.Join('\n', Enumerable.Range(0, Nodes).Select(Body))}}
            int main(void)
            {
                pthread_t threads[3];
                sem_init(&units, 0, 0);
                pthread_create(&threads[0], 0, node0, 0);
                pthread_create(&threads[1], 0, node1, 0);
                pthread_create(&threads[2], 0, node2, 0);
                for (int i = 0; i < 3; i++) pthread_join(threads[i], 0);
                assert({{string.Join(" || ", accepted.Append("0"))}});
                return 0;
            }
            """;

    private string Body(int node) =>
        $$"""
            void *node{{node}}(void *unused)
            {
                mcapi_status_t status;
                size_t size;
                int value;
                mcapi_initialize(0, {{node}}, 0, 0, &(mcapi_info_t){0}, &status);
                mcapi_endpoint_t own = mcapi_endpoint_create(1, &status);
                {{string.Join('\n', _code[node].Select((step, at) => $"at{at}: {Statement(node, step, at)}"))}}
                at{{_code[node].Count}}: return 0;
            }
            """;

    private static string Statement(int node, Step step, int at) =>
        step.Does switch
        {
            Do.Lock => $"pthread_mutex_lock(&locks[{step.On}]);",
            Do.TryOrSkipTwo => $"if (pthread_mutex_trylock(&locks[{step.On}])) goto at{at + 3};",
            Do.Unlock => $"pthread_mutex_unlock(&locks[{step.On}]);",
            Do.Update => $"guarded[{step.On}] = guarded[{step.On}] * 10 + {step.Value};",
            Do.SetFlag => $"flag = {step.Value};",
            Do.ReadFlag => $"seen[{node}] = seen[{node}] * 10 + flag;",
            Do.Post => "sem_post(&units);",
            Do.Wait => "sem_wait(&units);",
            Do.Send => $"mcapi_msg_send(own, mcapi_endpoint_get(0, {step.On}, 1, MCA_INFINITE, &status), "
                + $"&(int){{{step.Value}}}, sizeof(int), {step.Priority}, &status);",
            _ =>
                $"mcapi_msg_recv(own, &value, sizeof value, &size, &status); seen[{node}] = seen[{node}] * 10 + value;",
        };

    private IEnumerable<State> Successors(State before, int node)
    {
        Step step = _code[node][(int)before.Cells[node]];
        State state = before.Add(node, 1);
        bool isHeld = step.Does is Do.Lock or Do.TryOrSkipTwo && state.Cells[Held + step.On] > 0;
        return step.Does switch
        {
            Do.Lock => isHeld ? [] : [state.Add(Held + step.On, 1)],
            Do.TryOrSkipTwo => [isHeld ? state.Add(node, 2) : state.Add(Held + step.On, 1)],
            Do.Unlock => [state.Add(Held + step.On, -1)],
            Do.Update => [state.Append(Guarded + step.On, step.Value)],
            Do.SetFlag => [state.Add(Flag, step.Value - state.Cells[Flag])],
            Do.ReadFlag => [state.Append(Seen + node, state.Cells[Flag])],
            Do.Post => [state.Add(Units, 1)],
            Do.Wait => state.Cells[Units] == 0 ? [] : [state.Add(Units, -1)],
            Do.Send => [state with { Mail = state.Mail.Add((node, step)) }],
            _ => state
                .Mail.Where(
                    (letter, index) =>
                        letter.Send.On == node
                        && !state
                            .Mail.Take(index)
                            .Any(earlier =>
                                earlier.From == letter.From
                                && earlier.Send.On == node
                                && earlier.Send.Priority <= letter.Send.Priority
                            )
                )
                .Select(letter =>
                    state.Append(Seen + node, letter.Send.Value) with
                    {
                        Mail = state.Mail.Remove(letter),
                    }
                ),
        };
    }

    private sealed record Step(Do Does, int On, int Value = 0, int Priority = 0);

    private sealed record State(ImmutableArray<long> Cells, ImmutableList<(int From, Step Send)> Mail)
    {
        public State Add(int cell, long amount) => this with { Cells = Cells.SetItem(cell, Cells[cell] + amount) };

        public State Append(int cell, long digit) => Add(cell, (Cells[cell] * 9) + digit);
    }
}

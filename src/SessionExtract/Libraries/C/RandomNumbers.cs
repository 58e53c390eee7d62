using SessionExtract.Evaluation.Memory;
using SessionExtract.Evaluation.Models;
using SessionExtract.Ir;
using SessionExtract.Terms;

namespace SessionExtract.Libraries.C;

/// <summary>
/// No standard fixes a generator's sequence, so any number may come. But ranks that have set the same seed, and drawn
/// equally often since, get the same one.
/// </summary>
internal static class RandomNumbers
{
    private const long Most48 = (1L << 48) - 1;

    // A generator's hidden state.
    private const int IsSeededAt = 0;
    private const int SeedAt = 8;
    private const int DrawsAt = 16;

    public static void AddTo(CLibrary table)
    {
        table.Add(Purity.Pure, "srand srandom", (call, seed) => Seed(call, "rand", seed), state: "rand");
        table.Add(Purity.None, "rand random", call => Draw(call, "rand", int.MaxValue), state: "rand");
        table.Add(Purity.Pure, "srand48", (call, seed) => Seed(call, "rand48", seed), state: "rand48");
        table.Add(Purity.None, "lrand48", call => Draw(call, "rand48", int.MaxValue), state: "rand48");
        table.Add(
            Purity.None,
            "drand48",
            call =>
                Term.RealArithmetic(Op.RealDivide, Term.ToReal(Draw(call, "rand48", Most48)), Term.Real(Most48 + 1)),
            state: "rand48"
        );
        table.Add(Purity.Uniform, "rand_r", (call, state) =>
        {
            Term seed = call.Load(state, Scalar.U32);
            call.Store(state, Scalar.U32, call.Approximations("the next seed", seed.IsRanked).Value(Scalar.U32));
            return Number(call, "rand_r", int.MaxValue, seed, 0);
        });
    }

    private static Term Seed(Invocation call, string generator, Term seed)
    {
        // With a second seed, or one for each pass of a loop, one rank may replay what another draws.
        Sequences sequences = call.StateOf<Sequences>();
        if (!sequences.Seeds.TryAdd(generator, seed) && sequences.Seeds[generator] != seed || seed.Has(Traits.Variable))
        {
            sequences.Replayed.Add(generator);
            if (sequences.DrawnApart.Contains(generator))
            {
                call.Context.Notes.Hindsight.Add(new Reseeded(generator));
            }
        }

        Term state = call.Regions.Hidden(generator).Address;
        call.Memory.Store(state + IsSeededAt, Scalar.I64, 1);
        call.Memory.Store(state + SeedAt, Scalar.I64, seed);
        call.Memory.Store(state + DrawsAt, Scalar.I64, 0);
        return Term.Zero;
    }

    private static Term Draw(Invocation call, string generator, long most)
    {
        Term state = call.Regions.Hidden(generator).Address;
        Term isSeeded = call.Load(state + IsSeededAt, Scalar.I64);
        Term seed = call.Load(state + SeedAt, Scalar.I64);
        Term draws = call.Load(state + DrawsAt, Scalar.I64);
        call.Memory.Store(isSeeded == Term.Zero ? 0 : state + DrawsAt, Scalar.I64, draws + 1);
        if (isSeeded == Term.One && !seed.IsRanked && !draws.IsRanked)
        {
            return Number(call, generator, most, seed, draws);
        }

        // Numbers that are each rank's own are far cheaper to follow, so they are used where ranks cannot meet.
        Sequences sequences = call.StateOf<Sequences>();
        bool isReplayed =
            sequences.Replayed.Contains(generator) || call.Setting.Options.Hindsight.Contains(new Reseeded(generator));
        bool isOwn = seed.Unknowns().Any(each => each is { IsRanked: true, Symbol.Kind: SymbolKind.Input });
        if (!isOwn && !isReplayed && DiffersOnEachRank(seed))
        {
            sequences.DrawnApart.Add(generator);
            isOwn = true;
        }

        bool isCounted = !draws.IsRanked || !draws.Has(Traits.Variable | Traits.Approximate);
        if (isSeeded == Term.One && !isOwn && isCounted)
        {
            return Number(call, generator, most, seed, draws);
        }

        // Any numbers cover the real ones, but a fault that needs them to differ is certain only if the seeds do.
        return new Unknowns(call.Paths.Scope, SymbolKind.Input, $"{call.Name}()", ranked: true, call.Source.Span)
        {
            Min = 0,
            Max = most,
            Meaning = isOwn || (isSeeded != Term.Zero && !seed.IsRanked) ? null : SymbolMark.AlikeOnAllRanks,
            IsChance = true,
        }.Value(Scalar.I64);
    }

    private static bool DiffersOnEachRank(Term seed) =>
        seed.Op == Op.Wrap
            ? DiffersOnEachRank(seed.Args[0])
            : Array.FindAll(seed.Parts, part => part.IsRanked) switch
            {
                [{ Op: Op.Rank }] => true,
                [{ Op: Op.Table } table] => table.Args.Distinct().Count() == table.Args.Length,
                _ => false,
            };

    private static Term Number(Invocation call, string generator, long most, Term seed, Term draws)
    {
        Sequences sequences = call.StateOf<Sequences>();
        sequences.TryAdd(
            generator,
            new OpenText($"{call.Name}()", SymbolKind.Input, call.Source.Span) { IsChance = true }
        );
        return sequences[generator]
            .Read(
                new Reading(most == Most48 ? "the bits of {0}" : "{0}", Scalar.I64) { Min = 0, Max = most },
                [seed, draws, 0]
            );
    }

    /// <summary>That a generator is seeded in more than one way.</summary>
    private sealed record Reseeded(string Generator);

    /// <summary>The numbers of each generator, by seed and count of draws.</summary>
    private sealed class Sequences : Dictionary<string, OpenText>
    {
        /// <summary>The first seed of each generator.</summary>
        public Dictionary<string, Term> Seeds { get; } = [];

        public HashSet<string> Replayed { get; } = [];

        /// <summary>The generators whose numbers were made each rank's own because no two ranks had one seed.</summary>
        public HashSet<string> DrawnApart { get; } = [];
    }
}

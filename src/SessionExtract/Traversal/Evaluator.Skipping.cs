using SessionExtract.Ir;
using SessionExtract.Terms;
using SessionExtract.Traversal.Library;
using SessionExtract.Traversal.Memory;
using SessionExtract.Trees;

namespace SessionExtract.Traversal;

// Leaving work out. A function that does not communicate is skipped once it has proved costly, and what it may write becomes
// an approximation. That blames the function's first block, as if it were a loop, so that a later traversal can insist on it.
internal sealed partial class Evaluator
{
    private const int MostFramesOfSilentCall = 5000;
    private const long MostWorkOfSilentCall = 1_000_000;
    private const long WorkBetweenLooks = 100_000;
    private const long MostWastedOnResult = 3_000;
    private const long MostWastedOnReals = 10_000;

    private readonly HashSet<Function> _costly = [];
    private readonly Dictionary<Function, long> _spent = [];
    private readonly Dictionary<Function, long> _wasted = [];
    private readonly Dictionary<Function, Scalar?[]> _written = [];
    private readonly long _deadline;
    private long _nextLook = TermStore.Current.Work + WorkBetweenLooks;

    /// <summary>Ends the current paths in a hole if the traversal is out of steps, so that what came before is kept.</summary>
    private bool GivesUp(SourceSpan span)
    {
        if (Options.Size is null && _store.Work > _nextLook)
        {
            // A large program that accepts only one N is followed faster with that N fixed.
            _nextLook = _store.Work + WorkBetweenLooks;
            if (
                Path.Subterms(each => each.Op == Op.Decision)
                    .Exists(test => test.Args[0] == Size && Term.Implies(Path, Term.Equal(Size, test.Value)))
            )
            {
                throw new BudgetException("the program accepts only one N");
            }
        }

        if (_store.Work < _deadline)
        {
            return false;
        }

        string? costliest = _spent.Count == 0 ? null : _spent.MaxBy(each => each.Value).Key.Name;
        Emit(
            new Unsupported
            {
                Site = At(span),
                Function = "",
                Reason = "following the program up to here used up the budget of steps",
                Help =
                    Options.Arguments is null ? "fix the program's arguments with --args \"…\""
                    : costliest is null ? "try a smaller '-n'"
                    : $"if the communication does not depend on '{costliest}', skip it in session-extract.toml: silent = [\"{costliest}\"]",
            }
        );
        Stop();
        return true;
    }

    private void Account(Function function, Term? result, long work, int frames, bool computed)
    {
        bool lost = result is null
            ? computed
            : !result.Has(Traits.Address)
                && (
                    result.Has(Traits.Approximate)
                    || (result.Weight > MostApproximateWeight && !result.Has(Traits.Input))
                );
        _spent[function] = _spent.GetValueOrDefault(function) + work;
        _wasted[function] = _wasted.GetValueOrDefault(function) + (lost || (computed && result!.IsInt) ? work : 0);
        if ((work > MostWorkOfSilentCall && Options.Unrolled.IsEmpty) || frames > MostFramesOfSilentCall)
        {
            _costly.Add(function);
        }
    }

    private bool IsCostly(Function function, Term[] arguments)
    {
        long wasted = _wasted.GetValueOrDefault(function);
        if (wasted <= MostWastedOnResult || Options.Unrolled.Contains(function.Body!.Blocks[0]))
        {
            return _costly.Contains(function);
        }

        // It must write nothing but reals, and leave alone what an operation may own.
        Scalar?[] written = WrittenBy(function);
        bool skips =
            (
                written.Length == 0
                    ? Array.Exists(arguments, each =>
                        !each.Has(Traits.Address) && each.Has(Traits.Approximate | Traits.Variable)
                    )
                    : wasted > MostWastedOnReals && Array.TrueForAll(written, type => type?.IsFloat == true)
            ) && (_watched.Count == 0 || !Reachable([function], arguments).Readable.Exists(region => region.IsWatched));
        Exhausted.UnionWith(skips ? [function.Body.Blocks[0]] : []);
        return skips || _costly.Contains(function);
    }

    private Scalar?[] WrittenBy(Function function) =>
        _written.GetValueOrDefault(function) ?? (_written[function] = [.. Effects.Written(function)]);

    /// <summary>Makes unknown whatever the functions among a call's arguments may write, if they are called.</summary>
    public void SpoilCallbacks(Call call, Term[] arguments)
    {
        foreach (
            Function callback in arguments
                .SelectMany(Region.In)
                .Select(region => region.Function)
                .OfType<Function>()
                .Distinct()
        )
        {
            SpoilReachable(call, $"'{callback.Name}'", [.. arguments, Term.Rank], [callback]);
        }
    }

    // A function without a body may follow the pointers in what it is given, and may return one of them.
    private void SpoilExternally(Call call, Function function, Term[] arguments)
    {
        Term[] given =
        [
            .. call
                .Arguments.Zip(arguments)
                .Where(each => !function.IsSystem && !each.First.IsReadOnly)
                .Select(each => each.Second),
        ];
        List<Region> nested = Reachable(
            [],
            [.. given.SelectMany(Region.In).SelectMany(region => ContentOf(region).Pointers)]
        ).Writable;
        SpoilArguments(call, function.Name, arguments);
        var unknowns = new Unknowns(
            Scope,
            SymbolKind.Approximation,
            $"what '{function.Name}' writes",
            ranked: true,
            call.Span
        );
        nested.ForEach(region => Spoil(new Write(region, 0, long.MaxValue, null, Path, IsRanked: true), unknowns));
        Array.ForEach(call.Result?.Type == Scalar.Pointer ? arguments : [], Scope.Lose);
    }

    private Term? Skip(Call call, Function function, Term[] arguments)
    {
        if (function.Body is null)
        {
            SpoilExternally(call, function, arguments);
            return null;
        }

        Unknowns unknowns = SpoilReachable(call, $"'{function.Name}'", arguments, [function]);
        return call.Result is { } result ? unknowns.Value(result.Type) : null;
    }

    private (List<Region> Readable, List<Region> Writable) Reachable(Function[] functions, Term[] arguments)
    {
        List<Region> writable =
        [
            .. arguments.SelectMany(Region.In).Concat(functions.SelectMany(Effects.Changeable).Select(RegionOf)),
        ];
        List<Region> readable =
        [
            .. writable.Concat(functions.SelectMany(each => Effects.Reach(each).Globals).Select(RegionOf)).Distinct(),
        ];
        var seen = new HashSet<Region>(readable);
        for (int i = 0; i < readable.Count; i++)
        {
            Region[] targets = [.. ContentOf(readable[i]).Pointers.SelectMany(Region.In)];
            writable.AddRange(targets);
            readable.AddRange(targets.Where(seen.Add));
        }

        return (
            readable,
            [.. writable.Distinct().Where(region => region.Kind != RegionKind.Function && !region.IsLiteral)]
        );
    }

    // Anything that a skipped body can reach may change. It does so alike on all ranks if all that it can read is alike.
    private Unknowns SpoilReachable(Call call, string name, Term[] arguments, Function[] functions)
    {
        var reach = functions.Select(Effects.Reach).ToList();
        bool plain =
            functions is [var only]
            && WrittenBy(only).Length == 0
            && call.Result?.Type != Scalar.Pointer
            && Array.Exists(arguments, argument => argument.IsRanked);
        (List<Region> readable, List<Region> regions) = plain ? ([], []) : Reachable(functions, arguments);
        bool ranked =
            functions.Length != 1
            || Array.Exists(arguments, argument => argument.IsRanked)
            || readable.Exists(region => ContentOf(region).IsRanked)
            || !reach[0].Externals.All(external => LibraryModels.IsUniform(external.Name));
        var unknowns = new Unknowns(Scope, SymbolKind.Approximation, $"what {name} computes", ranked, call.Span)
        {
            Blame = Blame
                .Of(arguments, asIndex: true)
                .And(
                    new Blame(
                        [.. functions.Select(each => each.Body?.Blocks[0]).OfType<BasicBlock>()],
                        NeedsSize: false
                    )
                ),
        };
        foreach (
            string key in reach
                .SelectMany(each => each.Externals)
                .Select(external => LibraryModels.StateKey(external.Name))
                .OfType<string>()
                .Distinct()
        )
        {
            Spoil(
                new Write(Hidden(key), 0, long.MaxValue, null, Path, IsRanked: true),
                new Unknowns(Scope, SymbolKind.Approximation, $"the state of '{key}'", ranked: true, call.Span)
            );
        }

        Scalar?[] written = [.. functions.SelectMany(WrittenBy).Distinct()];
        if (call.Result?.Type == Scalar.Pointer || written.Contains(Scalar.Pointer))
        {
            regions.ForEach(region => Scope.Lose(region.Address));
        }

        foreach (
            Write write in regions.SelectMany(region =>
                written.Select(type => new Write(region, 0, long.MaxValue, type, Path, ranked))
            )
        )
        {
            Spoil(write, unknowns);
        }

        return unknowns;
    }
}

using SessionExtract.Evaluation.Control;
using SessionExtract.Evaluation.Memory;
using SessionExtract.Evaluation.Models;
using SessionExtract.Ir;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Evaluation.Calls;

/// <summary>What a call that is not followed leaves behind: all that it may write becomes an approximation.</summary>
internal sealed class SkippedCalls(
    RegionTable regions,
    CurrentPaths paths,
    ProgramMemory memory,
    TouchRecorder touches,
    Setting setting
)
{
    private readonly Dictionary<Function, Scalar?[]> _written = [];

    /// <summary>Makes unknown whatever a function that is not followed may write through its arguments.</summary>
    public void MakeArgumentsUnknown(Call call, string name, Term[] arguments)
    {
        var unknowns = new Unknowns(
            paths.Scope,
            SymbolKind.Approximation,
            $"what '{name}' writes",
            ranked: true,
            call.Span
        );
        foreach (
            (Argument argument, Term value) in call
                .Arguments.Zip(arguments)
                .Where(each => !each.First.IsReadOnly && each.Second.Has(Traits.Address))
        )
        {
            long? bytes = BytesBehind(argument);
            Scalar? type = (argument.Target as ScalarType)?.Scalar;
            foreach (
                Place place in Place
                    .Of(value)
                    .Where(place => place.Region is { Kind: not RegionKind.Function } region && !region.IsLiteral)
            )
            {
                long high = ProgramMemory.Limit(place.Offset, bytes ?? long.MaxValue);
                memory.MakeUnknown(
                    new Write(place.Region!, Math.Max(place.Offset.Min, 0), high, type, paths.Path, IsRanked: true)
                    {
                        IsText = type?.Size == 1,
                    },
                    unknowns
                );
            }
        }
    }

    /// <summary>Gives up on all that functions may write which run beside the program from now on.</summary>
    public void Share(Function[] functions, Term[] arguments)
    {
        Variable?[] assigned = [.. functions.SelectMany(setting.Effects.Assigned)];
        foreach (
            Region region in assigned.Contains(null)
                ? Reachable(functions, arguments).Writable
                : assigned.Select(each => regions.RegionOf(each!))
        )
        {
            region.IsShared = true;
        }
    }

    public Scalar?[] WrittenBy(Function function) =>
        _written.GetValueOrDefault(function) ?? (_written[function] = [.. setting.Effects.Written(function)]);

    /// <summary>Makes unknown whatever the functions among a call's arguments may write, if they are called.</summary>
    public void SkipCallbacks(Call call, Term[] arguments)
    {
        foreach (
            Function callback in arguments
                .SelectMany(Region.In)
                .Select(region => region.Function)
                .OfType<Function>()
                .Distinct()
        )
        {
            MakeReachableUnknown(call, $"'{callback.Name}'", [.. arguments, Term.Rank], [callback]);
        }
    }

    // A function without a body may follow the pointers in what it is given, and may return one of them. The
    // system's follow only those in a struct, as 'readv' does, but may keep one for a later call.
    public void SkipExternal(Call call, Function function, Term[] arguments)
    {
        Term[] given =
        [
            .. call
                .Arguments.Zip(arguments)
                .Where(each => function.IsSystem ? each.First.Target is RecordType : !each.First.IsReadOnly)
                .Select(each => each.Second),
        ];
        List<Region> nested = Reachable(
            [],
            [.. given.SelectMany(Region.In).SelectMany(region => memory.ContentOf(region).Pointers)]
        ).Writable;
        MakeArgumentsUnknown(call, function.Name, arguments);
        RecordArguments(call, function, arguments);
        touches.RecordAnywhere(TouchKind.Write, nested, $"what '{function.Name}' does", call.Span);
        var unknowns = new Unknowns(
            paths.Scope,
            SymbolKind.Approximation,
            $"what '{function.Name}' writes",
            ranked: true,
            call.Span
        );
        nested.ForEach(region =>
            memory.MakeUnknown(new Write(region, 0, long.MaxValue, null, paths.Path, IsRanked: true), unknowns)
        );
        Array.ForEach(
            call.Result?.Type == Scalar.Pointer || function.IsSystem ? arguments : [],
            paths.Scope.MarkEscaped
        );
    }

    public Term? Skip(Call call, Function function, Term[] arguments)
    {
        if (function.Body is null)
        {
            SkipExternal(call, function, arguments);
            return null;
        }

        Unknowns unknowns = MakeReachableUnknown(call, $"'{function.Name}'", arguments, [function]);
        return call.Result is { } result ? unknowns.Value(result.Type) : null;
    }

    public (List<Region> Readable, List<Region> Writable) Reachable(Function[] functions, Term[] arguments)
    {
        List<Region> writable =
        [
            .. arguments
                .SelectMany(Region.In)
                .Concat(functions.SelectMany(setting.Effects.Changeable).Select(regions.RegionOf)),
        ];
        List<Region> readable =
        [
            .. writable
                .Concat(functions.SelectMany(each => setting.Effects.Reach(each).Globals).Select(regions.RegionOf))
                .Distinct(),
        ];
        var seen = new HashSet<Region>(readable);
        for (int i = 0; i < readable.Count; i++)
        {
            Region[] targets = [.. memory.ContentOf(readable[i]).Pointers.SelectMany(Region.In)];
            writable.AddRange(targets);
            readable.AddRange(targets.Where(seen.Add));
        }

        return (
            readable,
            [.. writable.Distinct().Where(region => region.Kind != RegionKind.Function && !region.IsLiteral)]
        );
    }

    // Anything that a skipped body can reach may change. It does so alike on all ranks if all that it can read is
    // alike.
    public Unknowns MakeReachableUnknown(Call call, string name, Term[] arguments, Function[] functions)
    {
        var reach = functions.Select(setting.Effects.Reach).ToList();
        bool plain =
            functions is [var only]
            && WrittenBy(only).Length == 0
            && call.Result?.Type != Scalar.Pointer
            && Array.Exists(arguments, argument => argument.IsRanked);
        (List<Region> readable, List<Region> writable) = plain ? ([], []) : Reachable(functions, arguments);
        bool ranked =
            functions.Length != 1
            || Array.Exists(arguments, argument => argument.IsRanked)
            || readable.Exists(region => memory.ContentOf(region).IsRanked)
            || !reach[0].Externals.All(external => setting.Libraries.PurityOf(external.Name) >= Purity.Uniform);
        var unknowns = new Unknowns(paths.Scope, SymbolKind.Approximation, $"what {name} computes", ranked, call.Span)
        {
            Imprecision = Imprecision
                .Of(arguments, asIndex: true)
                .And(
                    new Imprecision(
                        [.. functions.Select(each => each.Body?.Blocks[0]).OfType<BasicBlock>()],
                        NeedsSize: false
                    )
                ),
        };
        foreach (
            string key in reach
                .SelectMany(each => each.Externals)
                .Select(external => setting.Libraries.StateOf(external.Name))
                .OfType<string>()
                .Distinct()
        )
        {
            memory.MakeUnknown(
                new Write(regions.Hidden(key), 0, long.MaxValue, null, paths.Path, IsRanked: true),
                new Unknowns(paths.Scope, SymbolKind.Approximation, $"the state of '{key}'", ranked: true, call.Span)
            );
        }

        Scalar?[] written = [.. functions.SelectMany(WrittenBy).Distinct()];
        if (touches.Watched.Count > 0)
        {
            // An object of one type is not written through another.
            bool MayWrite(Region region) =>
                Array.Exists(written, type =>
                    type is null || region.Element is not { } held || Values.MayAlias(held, type.Value)
                );
            touches.RecordAnywhere(
                TouchKind.Write,
                writable.Where(MayWrite),
                $"what {name} does",
                call.Span,
                unknowns.Imprecision
            );
            touches.RecordAnywhere(
                TouchKind.Read,
                plain ? Reachable(functions, arguments).Readable : readable,
                $"what {name} does",
                call.Span,
                unknowns.Imprecision
            );
        }

        if (call.Result?.Type == Scalar.Pointer || written.Contains(Scalar.Pointer))
        {
            writable.ForEach(region => paths.Scope.MarkEscaped(region.Address));
        }

        foreach (
            Write write in writable.SelectMany(region =>
                written.Select(type => new Write(region, 0, long.MaxValue, type, paths.Path, ranked))
            )
        )
        {
            memory.MakeUnknown(write, unknowns);
        }

        return unknowns;
    }

    private void RecordArguments(Call call, Function function, Term[] arguments)
    {
        foreach ((Argument argument, Term value) in call.Arguments.Zip(arguments))
        {
            touches.RecordFrom(
                argument.IsReadOnly ? TouchKind.Read : TouchKind.Write,
                value,
                BytesBehind(argument),
                $"what '{function.Name}' does",
                call.Span
            );
        }
    }

    // A pointer to a struct or to a scalar field stands for that alone; any other may stand for an array.
    private static long? BytesBehind(Argument argument) =>
        argument.Target is RecordType || argument.Value is Member { Field.Type: ScalarType }
            ? argument.Target?.Size
            : null;
}

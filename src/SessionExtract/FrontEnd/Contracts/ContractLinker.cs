using System.Text.RegularExpressions;
using SessionExtract.Findings;
using SessionExtract.Ir;

namespace SessionExtract.FrontEnd.Contracts;

/// <summary>Gives functions their written contracts, and lets a contract stand in where there is no body.</summary>
internal static partial class ContractLinker
{
    private static readonly Argument s_zero = Passed(new IntLiteral(0, Scalar.I32));

    public static void Link(CProgram program, SourceText[] sources, ParseCache? cache)
    {
        HashSet<string> given = [.. sources.Select(source => source.Path)];
        IEnumerable<(string Path, byte[]? Bytes)> files = program
            .ReadFiles.Where(path => !given.Contains(path))
            .Select(path => (path, cache?.Contents(path) ?? Paths.TryRead(path)))
            .Concat(sources.Select(source => (source.Path, (byte[]?)source.Bytes)));
        ILookup<string, WrittenContract> written = files
            .Where(file => file.Bytes.AsSpan().IndexOf("/*@"u8) >= 0)
            .SelectMany(file => new ContractReader(file.Path, Paths.Decode(file.Bytes)).Read())
            .ToLookup(each => each.Function, each => each.Contract);
        if (written.Count == 0)
        {
            return;
        }

        ILookup<Function?, (BasicBlock Block, int Index)> calls = (
            from function in program.Functions
            from block in function.Body?.Blocks ?? []
            from index in Enumerable.Range(0, block.Instructions.Count)
            select (block, index)
        ).ToLookup(at =>
            (at.block.Instructions[at.index] as Call)?.Callee is FunctionAddress direct ? direct.Function : null
        );
        foreach (Function function in program.Functions.Where(function => !function.IsSystem))
        {
            function.Contract = written[function.Name].LastOrDefault();
            if (function is { Body: null, Contract.Collective: not null })
            {
                function.StandIn = Apply(function, function.Contract, [.. calls[function]]);
            }
        }
    }

    /// <summary>
    /// Adds to each call what the contract speaks of. Null if some call cannot name the communicator.
    /// </summary>
    private static StandIn? Apply(Function function, WrittenContract contract, (BasicBlock Block, int Index)[] places)
    {
        Call[] calls = [.. places.Select(at => (Call)at.Block.Instructions[at.Index])];
        bool Always(Func<Call, object?> resolve) => Array.TrueForAll(calls, call => resolve(call) is not null);
        if (
            contract.Uses.Any(other => other != contract.Collective)
            || !Array.TrueForAll(calls, call => call.Arguments.Length == contract.Parameters.Length)
            || !Always(call => Value(contract.Collective!, contract, call))
        )
        {
            return null;
        }

        string[] required = [.. contract.Requires.Where(each => Always(call => Counted(each, contract, call)))];
        string[] ensured = [.. contract.Ensures.Where(each => Always(call => Place(each, contract, call)))];
        foreach (((BasicBlock block, int index), Call call) in places.Zip(calls))
        {
            block.Instructions[index] = call with
            {
                Arguments =
                [
                    .. call.Arguments,
                    Passed(Value(contract.Collective!, contract, call)!),
                    .. required.SelectMany(each => Counted(each, contract, call)!),
                    .. ensured.Select(each => Place(each, contract, call)!),
                ],
            };
        }

        IEnumerable<string> skipped = contract.Requires.Except(required).Select(each => $"the ranks agree on '{each}'");
        string[] unmet = [.. skipped, .. contract.SaysMore ? ["its other preconditions hold"] : Array.Empty<string>()];
        return new StandIn(
            contract.Parameters.Length,
            [.. required],
            ensured.Length,
            contract.Ensures.Contains(@"\result")
        )
        {
            Assumption =
                $"'{function.Name}' has no body; it keeps its contract, and writes only through its arguments"
                + (unmet.Length > 0 ? $"; where it is called, {string.Join(" and ", unmet)}" : ""),
        };
    }

    private static Argument Passed(Expr value) => new(value, null, IsReadOnly: true);

    /// <summary>A value, and the datatype of which it is a count or else zero.</summary>
    private static Argument[]? Counted(string text, WrittenContract contract, Call call)
    {
        if (Signature().Match(text) is not { Success: true } product)
        {
            return Value(text, contract, call) is { Type: not Scalar.Pointer, Type.IsFloat: false } value
                ? [Passed(value), s_zero]
                : null;
        }

        return
            (Value(product.Groups["count"].Value, contract, call), Value(product.Groups["type"].Value, contract, call))
                is ({ } count, { } type)
            ? [Passed(count), Passed(type)]
            : null;
    }

    /// <summary>Null unless it is a parameter, or what one points at, or a field of that.</summary>
    private static Expr? Value(string text, WrittenContract contract, Call call)
    {
        if (text.StartsWith('!'))
        {
            return Value(text[1..], contract, call) is { } operand ? new Unary(UnaryOp.Not, operand, Scalar.I32) : null;
        }

        return Parameter(text, contract, call)?.Value
            ?? (
                Place(text, contract, call) is { Target: ScalarType type } place
                    ? new Load(place.Value, type.Scalar, call.Span)
                : text.StartsWith("MPI_", StringComparison.Ordinal) ? Predefined(text)
                : null
            );
    }

    /// <summary>A handle such as MPI_COMM_WORLD, with the value that our header gives it.</summary>
    private static Expr? Predefined(string name) =>
        Handle().Matches(Resource.Text("Headers/mpi/mpi.h")).FirstOrDefault(match => match.Groups[1].Value == name)
            is { } found
            ? new IntLiteral(Convert.ToInt32(found.Groups[2].Value, 16), Scalar.I32, name)
            : null;

    private static Argument? Place(string text, WrittenContract contract, Call call)
    {
        if (text.StartsWith('*'))
        {
            return Parameter(text[1..], contract, call) is { Target: ScalarType } pointer
                ? pointer with
                {
                    IsReadOnly = false,
                }
                : null;
        }

        string[] names = text.Replace("->", ".", StringComparison.Ordinal).Split('.');
        Argument? place = Parameter(names[0], contract, call);
        foreach (string name in names.Skip(1))
        {
            Field? field = (place?.Target as RecordType)?.Fields.FirstOrDefault(each => each.Name == name);
            place = field is null ? null : new Argument(new Member(place!.Value, field), field.Type, IsReadOnly: false);
        }

        return names.Length > 1 && place?.Target is ScalarType ? place : null;
    }

    private static Argument? Parameter(string name, WrittenContract contract, Call call) =>
        call.Arguments.ElementAtOrDefault(contract.Parameters.IndexOf(name));

    [GeneratedRegex(@"#define (\w+) \(\(MPI_\w+\)0x(\w+)\)")]
    private static partial Regex Handle();

    [GeneratedRegex(@"^(?<count>[^*]+)\*\\mpi_(sig|extent)\((?<type>[^()]+)\)$")]
    private static partial Regex Signature();
}

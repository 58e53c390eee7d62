using SessionExtract.Ir;
using SessionExtract.Summaries.Calls;
using SessionExtract.Summaries.Flow;
using SessionExtract.Summaries.Pointers;
using SessionExtract.Summaries.Values;

namespace SessionExtract.Summaries.Contracts;

/// <summary>What a routine's own sends and receives add to its contract, once they are known to pair up.</summary>
internal sealed class MessageClauses(FlowFacts facts)
{
    /// <summary>The parameters that are passed on as they are, in a role.</summary>
    public ImmutableArray<string> ParametersIn(ArgumentRole role) =>
        [
            .. (
                from call in facts.AllCalls
                from callee in call.Targets
                from argument in call.Arguments.Index()
                where callee.Effect?.RoleOf(argument.Index) == role
                select ParameterName(argument.Item.Formula)
            )
                .OfType<string>()
                .Distinct(),
        ];

    /// <summary>
    /// A rank that every rank receives from on all paths, unless it is that rank; null if none is known.
    /// </summary>
    public string? Source() =>
        SourcesIn(facts.Shape.Spine)
            .Concat(facts.Shape.Spine.SelectMany(RootOf))
            .Select(Spelled)
            .FirstOrDefault(name => name is not null);

    private static string? ParameterName(Formula? formula) =>
        formula is Formula.OnEntry { Cell: { Object.Kind: MemoryKind.Parameter } cell } ? cell.Name : null;

    private static string? Spelled(Formula? source) =>
        source is Formula.Applied { Op: BinaryOp.Remainder, Right: Formula.AllRanks } or Formula.Literal { Value: >= 0 }
            ? Arithmetic(source)
            : ParameterName(source);

    private static string? Arithmetic(Formula formula) =>
        formula switch
        {
            Formula.Literal literal => $"{literal.Value}",
            Formula.RankIn { IsExact: true, Communicator: Formula.Literal } => @"\mpi_comm_rank",
            Formula.AllRanks => @"\mpi_comm_size",
            Formula.Applied applied
                when (Arithmetic(applied.Left), Arithmetic(applied.Right)) is ({ } left, { } right) => applied switch
            {
                { Op: BinaryOp.Add, Right: Formula.Literal { Value: < 0 } less } => $"{left} - {-less.Value}",
                { Op: BinaryOp.Add } => $"{left} + {right}",
                { Op: BinaryOp.Remainder, Right: not Formula.Applied } => $"({left}) % {right}",
                _ => null,
            },
            _ => null,
        };

    private IEnumerable<Formula?> SourcesIn(IEnumerable<int> blocks) =>
        from call in blocks.SelectMany(block => facts.Calls[block] ?? [])
        let effect = call.Targets is [{ Effect: { MayFindNothing: false } only }] ? only : null
        where effect?.Roles.Contains(ArgumentRole.ReceiveTag) == true && !effect.Roles.Contains(ArgumentRole.Starts)
        select call.ArgumentAt(effect.Roles.IndexOf(ArgumentRole.ReceiveTag) - 1)?.Formula;

    private IEnumerable<Formula?> RootOf(int branch) =>
        facts.Conditions[branch]?.Formula
            is Formula.Applied { Op: BinaryOp.Equal or BinaryOp.NotEqual, Left: Formula.RankIn { IsExact: true } } test
        && facts.Shape.Successors[branch].Length == 2
            ? SourcesIn(facts.Shape.SpineOf(branch, test.Op == BinaryOp.Equal ? 1 : 0))
                .Where(source => source == test.Right)
            : [];
}

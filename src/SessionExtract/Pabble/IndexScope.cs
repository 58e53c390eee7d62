using SessionExtract.Terms;

namespace SessionExtract.Pabble;

/// <summary>The names that have a value at some place in a protocol, outermost first, each with its range.</summary>
internal sealed record IndexScope(ImmutableList<(string Name, Arith Low, Arith High)> Ranges)
{
    /// <summary>What else is known to hold, as a condition of the <see cref="IndexSolver"/>.</summary>
    public Term Assumption { get; init; } = Term.True;

    public static IndexScope Of(Protocol protocol) =>
        new([.. protocol.Constants.Select(constant => (constant.Name, (Arith)constant.Low, (Arith)constant.Highest))]);

    public bool Has(string name) => Ranges.Exists(range => range.Name == name);

    public IndexScope With(string name, Arith low, Arith high) => this with { Ranges = Ranges.Add((name, low, high)) };

    public IndexScope Inside(Statement statement) =>
        statement is ForeachStatement loop ? With(loop.Counter, loop.Low, loop.High) : this;

    /// <summary>With the names that a sender's subscripts bind.</summary>
    public IndexScope Inside(RoleReference sender) =>
        sender.Subscripts.Aggregate(this, (scope, subscript) => scope.Inside(subscript));

    public IndexScope Inside(Subscript subscript) =>
        subscript.Binder is null ? this : With(subscript.Binder, subscript.Low, subscript.Last);

    /// <summary>These names, and those that their ranges depend on, outermost first.</summary>
    public ImmutableArray<string> Closure(IEnumerable<string> names)
    {
        HashSet<string> found = [.. names];
        foreach ((_, Arith low, Arith high) in Ranges.Reverse().Where(range => found.Contains(range.Name)))
        {
            found.UnionWith(low.Names().Concat(high.Names()));
        }

        return [.. Ranges.Select(range => range.Name).Where(found.Contains)];
    }
}

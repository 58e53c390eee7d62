namespace SessionExtract.Pabble;

/// <summary>The names that have a value at some place in a protocol, outermost first, each with its range.</summary>
internal sealed record Scope(ImmutableList<(string Name, Arith Low, Arith High)> Ranges)
{
    /// <summary>What else is known to hold, in SMT-LIB.</summary>
    public string Assumption { get; init; } = "true";

    public static Scope Of(Protocol protocol) =>
        new([.. protocol.Constants.Select(constant => (constant.Name, (Arith)constant.Low, (Arith)constant.Highest))]);

    public bool Has(string name) => Ranges.Exists(range => range.Name == name);

    public Scope With(string name, Arith low, Arith high) => this with { Ranges = Ranges.Add((name, low, high)) };

    public Scope Inside(Statement statement) =>
        statement is ForeachStatement loop ? With(loop.Counter, loop.Low, loop.High) : this;

    /// <summary>With the names that a sender's subscripts bind.</summary>
    public Scope Inside(Participant sender) =>
        sender.Subscripts.Aggregate(this, (scope, subscript) => scope.Inside(subscript));

    public Scope Inside(Subscript subscript) =>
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

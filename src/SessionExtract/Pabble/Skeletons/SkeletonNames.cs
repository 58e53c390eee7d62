namespace SessionExtract.Pabble.Skeletons;

/// <summary>Spells a protocol's names, expressions and sets of participants in C.</summary>
internal sealed class SkeletonNames(Protocol protocol)
{
    private const string Reserved = """
        alignas alignof asm auto bool break case char const constexpr continue default do double else enum extern false
        float for goto if inline int long nullptr register restrict return short signed sizeof static static_assert
        struct switch thread_local true typedef typeof union unsigned void volatile while linux unix NULL EOF BUFSIZ
        EXIT_FAILURE EXIT_SUCCESS SEEK_SET SEEK_CUR SEEK_END BYTE_ORDER FD_SET FD_CLR FD_ZERO FD_ISSET FD_SETSIZE
        WNOHANG WSTOPPED WEXITED stdin stdout stderr errno atoi calloc exit fprintf free main argc argv rank size refuse
        rank_in longest peer
        """;

    private static readonly HashSet<string> s_reserved =
    [
        .. Reserved.Split([' ', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries),
    ];
    private static readonly string[] s_reservedStarts = ["_", "MPI_", "PMPI_", "MPICH", "MPIX", "OMPI_"];
    private static readonly string[] s_reservedEnds = ["_MAX", "_MIN", "_WIDTH", "_ENDIAN", "_t"];

    private readonly Renaming _renaming = new(name =>
        s_reserved.Contains(name)
        || s_reservedStarts.Any(start => name.StartsWith(start, StringComparison.Ordinal))
        || s_reservedEnds.Any(end => name.EndsWith(end, StringComparison.Ordinal))
    );

    private readonly HashSet<string> _used = [];
    private readonly OrderedDictionary<string, string> _indices = [];

    /// <summary>The declarations of the process's own indices, for the roles that need them.</summary>
    public IEnumerable<string> IndexDeclarations => _indices.Select(index => $"const int {index.Key} = {index.Value};");

    public string this[string kind, string name] => _renaming[kind, name];

    /// <summary>Text for a C comment, which a final backslash or a trigraph would carry into the next line.</summary>
    public static string Comment(string text) =>
        Spelling.Comment(text).TrimEnd('\\', ' ').Replace("??/", "?? /", StringComparison.Ordinal);

    public bool IsUsed(string name) => _used.Contains(name);

    public string Variable(string name) => _renaming[name];

    public string Fresh(string wish) => _renaming.Fresh(wish);

    /// <summary>Names that start with <c>$</c> are the skeleton's own variables, and are not renamed.</summary>
    public string Expression(Arith expression)
    {
        _used.UnionWith(expression.Names());
        return Spaced(
            Widened(expression.Substitute(name => new Arith.Name(name[0] == '$' ? name[1..] : Variable(name))))
        );
    }

    public string Rank(RoleReference single) => Expression(protocol.RankOf(single));

    /// <summary>The condition under which this process is among <paramref name="who"/>.</summary>
    public string IsAmong(RoleReference who)
    {
        if (protocol.FindGroup(who.Name) is { } group)
        {
            return string.Join(
                " || ",
                group
                    .Members.Select(IsAmong)
                    .Select(test => group.Members.Length > 1 && test.Contains('&') ? $"({test})" : test)
            );
        }

        if (who.IsSingle)
        {
            return $"rank == {Rank(who)}";
        }

        // With one role, a bound that is the role's own needs no test.
        RoleReference role = protocol.FindRole(who.Name)!;
        bool alone = protocol.Roles.Length == 1;
        Arith first = protocol.FirstRankOf(who.Name);
        List<string> tests =
            first is Arith.Number { Value: 0 } || role.Subscripts.Length == 1 ? [] : [$"rank >= {Expression(first)}"];
        for (int axis = 0; axis < role.Subscripts.Length; axis++)
        {
            (Subscript range, Subscript whole) = (who.Subscripts[axis], role.Subscripts[axis]);
            bool implied = alone || axis > 0;
            bool testsLow = !implied || range.Low - whole.Low is not Arith.Number { Value: 0 };
            bool testsHigh = !implied || range.Last - whole.Last is not Arith.Number { Value: 0 };
            string index = testsLow || testsHigh ? Expression(OwnIndex(who.Name, axis)) : "";
            tests.AddRange(
                range.High is null && index.Length > 0
                    ? [$"{index} == {Expression(range.Low)}"]
                    :
                    [
                        .. testsLow ? [$"{index} >= {Expression(range.Low)}"] : Array.Empty<string>(),
                        .. testsHigh ? [AtMost(index, range.Last)] : Array.Empty<string>(),
                    ]
            );
        }

        return tests.Count == 0 ? "1" : string.Join(" && ", tests);
    }

    /// <summary><c>i &lt; N</c> reads better than <c>i &lt;= N - 1</c>.</summary>
    public string AtMost(string left, Arith right) =>
        right is Arith.Infix { Operator: ArithOperator.Subtract, Right: Arith.Number }
            ? $"{left} < {Expression(right + 1)}"
            : $"{left} <= {Expression(right)}";

    /// <summary>This process's index along one axis of a role, if it belongs to that role.</summary>
    public Arith OwnIndex(string role, int axis)
    {
        ImmutableArray<Arith> indices = protocol.IndicesAt(role, new Arith.Name("$rank") - protocol.FirstRankOf(role));
        if (indices[axis] is Arith.Name rank)
        {
            return rank;
        }

        string part = indices.Length switch
        {
            1 => "index",
            2 => axis == 0 ? "row" : "column",
            _ => $"index{axis}",
        };
        string name = this["index", protocol.Roles.Length == 1 ? $"my_{part}" : $"{role}_{part}"];
        _indices.TryAdd(name, Expression(indices[axis]));
        return new Arith.Name("$" + name);
    }

    private static string Spaced(Arith expression) =>
        Arith.Infix.Symbols.Aggregate(expression.ToString(), (text, symbol) =>
            text.Replace(symbol, $" {symbol} ", StringComparison.Ordinal)
        );

    // A stride may pass the largest int before a loop's bound shows that it is too long.
    private static Arith Widened(Arith expression) =>
        expression switch
        {
            Arith.Infix { Operator: ArithOperator.ShiftLeft, Left: Arith.Number { Value: >= 0 } first } shift =>
                shift with
                {
                    Left = new Arith.Name($"{first}L"),
                },
            Arith.Infix binary => binary with { Left = Widened(binary.Left), Right = Widened(binary.Right) },
            _ => expression,
        };
}

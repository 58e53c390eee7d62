namespace SessionExtract.Pabble;

/// <summary>A place in a protocol's text, counted from 1. A tree that was built rather than read has line 0.</summary>
internal readonly record struct TextPosition(int Line, int Column)
{
    public override string ToString() => $"{Line}:{Column}";
}

/// <summary>What can carry comments. Their text is free: the printer makes it safe.</summary>
internal abstract record Commented
{
    public TextPosition Position { get; init; }

    /// <summary>Comment lines above, without the slashes.</summary>
    public ImmutableArray<string> Comments { get; init; } = [];

    /// <summary>The comment at the end of the (last) line.</summary>
    public string? Remark { get; init; }
}

/// <summary>
/// A module with its one protocol. <see cref="Commented.Comments"/> stand above the protocol's header.
/// </summary>
/// <param name="Module">The module's name.</param>
/// <param name="Constants">The constants.</param>
/// <param name="Name">The protocol's name.</param>
/// <param name="Roles">Each with its ranges. Ranks number the participants in this order, row by row.</param>
/// <param name="Groups">The groups.</param>
/// <param name="Body">The statements.</param>
internal sealed record Protocol(
    string Module,
    ImmutableArray<Constant> Constants,
    string Name,
    ImmutableArray<RoleReference> Roles,
    ImmutableArray<Group> Groups,
    Block Body
) : Commented
{
    /// <summary>The file that it was read from, for messages; empty if there is none.</summary>
    public string File { get; init; } = "";

    /// <summary>Comment lines at the top of the file.</summary>
    public ImmutableArray<string> Preamble { get; init; } = [];

    /// <summary>Whose view this is, if the protocol is a local one.</summary>
    public RoleReference? LocalAt { get; init; }

    public RoleReference? FindRole(string name) => Roles.FirstOrDefault(role => role.Name == name);

    public Group? FindGroup(string name) => Groups.FirstOrDefault(group => group.Name == name);

    /// <summary>
    /// Whether <paramref name="participant"/> is everyone or a group. A message from or to one is a collective.
    /// </summary>
    public bool IsTeam(RoleReference participant) => participant.IsAll || FindGroup(participant.Name) is not null;

    /// <summary>The constants on which the number of participants depends.</summary>
    public ImmutableArray<Constant> SizingConstants()
    {
        HashSet<string> names = [.. Roles.SelectMany(role => role.Names())];
        return [.. Constants.Where(constant => names.Contains(constant.Name))];
    }

    public Exception Error(TextPosition position, string message) => new Problem(position, message).ToException(File);

    public override string ToString() => ProtocolPrinter.Print(this);
}

/// <summary>
/// <c>const N = 2..max;</c> has no <paramref name="High"/>; <c>const N = 4;</c> has both bounds equal.
/// </summary>
internal sealed record Constant(string Name, long Low, long? High) : Commented
{
    /// <summary>The largest value: <c>max</c> is the largest that MPI can count.</summary>
    public long Highest => High ?? Math.Max(Low, int.MaxValue);
}

/// <summary><c>group Even = {Rank[0], Rank[2], Rank[4..6]}</c></summary>
internal sealed record Group(string Name, ImmutableArray<RoleReference> Members)
{
    public TextPosition Position { get; init; }

    public override string ToString() => $"group {Name} = {{{string.Join(", ", Members)}}}";
}

/// <summary>A role with its subscripts, a group, or everyone.</summary>
internal sealed record RoleReference(string Name, ImmutableArray<Subscript> Subscripts)
{
    public static RoleReference All { get; } = new("__All", []);

    public TextPosition Position { get; init; }

    public bool IsAll => Name == All.Name;

    /// <summary>Whether no subscript is a range. A team has no subscripts, and so counts as single.</summary>
    public bool IsSingle => Subscripts.All(subscript => subscript is { High: null, Binder: null });

    /// <summary>One participant, such as <c>Rank[N-1]</c>.</summary>
    public static RoleReference At(string role, params IEnumerable<Arith> indices) =>
        new(role, [.. indices.Select(index => new Subscript(index))]);

    /// <summary>The names that its subscripts use.</summary>
    public IEnumerable<string> Names() =>
        Subscripts.SelectMany(subscript => subscript.Low.Names().Concat(subscript.Last.Names()));

    public RoleReference Map(Func<Arith, Arith> change) =>
        this with
        {
            Subscripts = [.. Subscripts.Select(subscript => subscript.Map(change))],
        };

    public override string ToString() => Name + string.Concat(Subscripts.Select(subscript => $"[{subscript}]"));
}

/// <summary>
/// <c>Low</c>, <c>Low..High</c> or <c>Binder:Low..High</c>. Ranges include both ends, and may be empty.
/// </summary>
internal sealed record Subscript(Arith Low, Arith? High = null, string? Binder = null)
{
    public Arith Last => High ?? Low;

    public Arith Extent => Last - Low + 1;

    public Subscript Map(Func<Arith, Arith> change) => new(change(Low), High is null ? null : change(High), Binder);

    public override string ToString() => (Binder is null ? "" : Binder + ":") + Low + (High is null ? "" : ".." + High);
}

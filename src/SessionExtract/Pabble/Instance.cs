using SessionExtract.Limits;

namespace SessionExtract.Pabble;

/// <summary>
/// A protocol with values for its constants, and for the counters in scope. Participants are numbered from 0: role
/// after role, row by row. A name without a value or an index out of range throws an <c>InputException</c> that points
/// into the protocol.
/// </summary>
internal sealed record Instance(Protocol Protocol, ImmutableDictionary<string, long> Values)
{
    /// <summary>
    /// How many participants there are; null if a role's bounds are undefined or the count overflows.
    /// </summary>
    public long? Size =>
        Protocol
            .Roles.Aggregate((Arith)0, (total, role) => new Arith.Infix(ArithOperator.Add, total, CountOf(role)))
            .Evaluate(Values);

    /// <summary>
    /// The choices of the sizing constants that give <paramref name="size"/> participants, assuming that larger
    /// constants never give fewer. Other constants get a value only if they have just one.
    /// </summary>
    public static IEnumerable<Instance> OfSize(Protocol protocol, long size)
    {
        ImmutableArray<Constant> sizing = protocol.SizingConstants();
        Instance least = protocol
            .Constants.Where(constant => constant.Low == constant.High || sizing.Contains(constant))
            .Aggregate(new Instance(protocol, []), (instance, constant) => instance.With(constant.Name, constant.Low));
        return least.Grow([.. sizing.Where(constant => constant.Low != constant.High)], size);
    }

    public Instance With(string name, long value) => this with { Values = Values.SetItem(name, value) };

    public long Evaluate(Arith expression, TextPosition position) =>
        expression.Evaluate(Values)
        ?? throw Protocol.Error(
            position,
            expression.Names().FirstOrDefault(name => !Values.ContainsKey(name)) is { } unbound
                ? $"'{unbound}' has no value"
                : $"'{expression}' is undefined{Describe(expression.Names())}"
        );

    /// <summary>The ranks of one participant, a range, a group or everyone, in the order written.</summary>
    public IEnumerable<long> Ranks(RoleReference participant) =>
        participant.IsAll ? Protocol.Roles.SelectMany(Ranks)
        : Protocol.FindGroup(participant.Name) is { } group ? group.Members.SelectMany(Ranks).Distinct()
        : Points(participant).Select(point => point.Rank);

    /// <summary>The messages of a statement that is no collective, by rising sender.</summary>
    public IEnumerable<(long Sender, long Receiver)> Pairs(MessageStatement message) =>
        Points(message.From)
            .SelectMany(sender => sender.Scope.Ranks(message.To).Select(receiver => (sender.Rank, receiver)));

    /// <summary>The values of <paramref name="names"/>, for a message: " when N = 4, i = 3".</summary>
    public string Describe(IEnumerable<string> names)
    {
        string values = string.Join(
            ", ",
            names.Distinct().Where(Values.ContainsKey).Select(name => $"{name} = {Values[name]}")
        );
        return values.Length == 0 ? "" : " when " + values;
    }

    // It is only evaluated, and so often that simplifying it would cost more than it saves.
    private static Arith UnsimplifiedExtent(Subscript axis) =>
        new Arith.Infix(ArithOperator.Add, new Arith.Infix(ArithOperator.Subtract, axis.Last, axis.Low), 1);

    private Arith CountOf(RoleReference role) =>
        role.Subscripts.Aggregate((Arith)1, (count, axis) =>
            axis.Last.Evaluate(Values) < axis.Low.Evaluate(Values)
                ? 0
                : new Arith.Infix(ArithOperator.Multiply, count, UnsimplifiedExtent(axis))
        );

    private IEnumerable<Instance> Grow(ImmutableArray<Constant> free, long size)
    {
        if (free is not [var constant, .. var rest])
        {
            return Size == size ? [this] : [];
        }

        // The last constant is found by bisection, the others by trying.
        (long low, long high) = (constant.Low, constant.Highest);
        while (rest.IsEmpty && low < high)
        {
            long middle = low + ((high - low) / 2);
            (low, high) = With(constant.Name, middle).Size < size ? (middle + 1, high) : (low, middle);
        }

        return Enumerable
            .Range(0, (int)Math.Clamp(constant.Highest - low, -1, Math.Min(size, ProtocolLimits.MostSideValues)) + 1)
            .Select(step => With(constant.Name, low + step))
            .TakeWhile(instance => instance.Size <= size)
            .SelectMany(instance => instance.Grow(rest, size));
    }

    /// <summary>
    /// Each rank that <paramref name="participant"/> covers, with the names that its subscripts bind there.
    /// </summary>
    private IEnumerable<(long Rank, Instance Scope)> Points(RoleReference participant)
    {
        TextPosition position = participant.Position;
        RoleReference role = Protocol.FindRole(participant.Name)
            ?? throw Protocol.Error(position, $"there is no role '{participant.Name}'");
        if (role.Subscripts.Length != participant.Subscripts.Length)
        {
            throw Protocol.Error(position, $"'{participant}' does not have the dimensions of '{role}'");
        }

        IEnumerable<(long Rank, Instance Scope)> Extend(long rank, Instance scope, Subscript subscript, Subscript axis)
        {
            (long least, long most) = (Evaluate(axis.Low, position), Evaluate(axis.Last, position));
            for (
                long index = scope.Evaluate(subscript.Low, position), last = scope.Evaluate(subscript.Last, position);
                index <= last;
                index++
            )
            {
                yield return index >= least && index <= most
                    ? (
                        (rank * (most - least + 1)) + index - least,
                        subscript.Binder is null ? scope : scope.With(subscript.Binder, index)
                    )
                    : throw Protocol.Error(
                        position,
                        $"'{participant}' is outside '{role}'{scope.Describe(role.Names().Concat(participant.Names()))}"
                    );
            }
        }

        IEnumerable<(long Rank, Instance Scope)> points = [(0, this)];
        foreach ((Subscript subscript, Subscript axis) in participant.Subscripts.Zip(role.Subscripts))
        {
            points = points.SelectMany(point => Extend(point.Rank, point.Scope, subscript, axis));
        }

        long offset = Protocol
            .Roles.TakeWhile(earlier => earlier.Name != role.Name)
            .Sum(earlier => Evaluate(CountOf(earlier), position));
        return points.Select(point => (offset + point.Rank, point.Scope));
    }
}

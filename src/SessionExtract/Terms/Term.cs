namespace SessionExtract.Terms;

/// <summary>
/// A value of the program, over the rank, N and unknowns. Terms are folded and normalised as they are made, and kept
/// once, so <c>==</c> on terms asks whether they are the same formula; <c>Term.Equal</c> builds the condition.
/// </summary>
internal sealed class Term
{
    internal const int SharedIds = 8;
    private const int SmallBelow = 16;
    private const int SmallAbove = 1024;

    private static readonly Term[] s_small = MakeSmall();

    private Term(Op op, long value, Term[] args, object? data = null, long[]? coefficients = null)
    {
        Op = op;
        Value = value;
        Args = args;
        Data = data;
        Coefficients = coefficients ?? [];
        int hash = ((int)op * 31) + (value.GetHashCode() * -1640531535) + (data?.GetHashCode() ?? 0);
        foreach (Term arg in args)
        {
            hash = (int.RotateLeft(hash, 7) ^ arg.Hash) * 16777619;
        }

        foreach (long coefficient in Coefficients)
        {
            hash = (hash * 31) + (int)coefficient;
        }

        Hash = hash;
    }

    public static Term Zero { get; } = Int(0);

    public static Term One { get; } = Int(1);

    public static Term False => Zero;

    public static Term True => One;

    public static Term Rank { get; } = new Term(Op.Rank, 0, []).Seal(1);

    public static Term Size { get; } = new Term(Op.Size, 0, []).Seal(2);

    /// <summary>In the arguments of a vector collective, the other member's rank in the communicator.</summary>
    public static Term Peer { get; } =
        new Term(Op.Variable, 0, [], new Symbol(SymbolKind.Counter, "peer") { Min = 0, Max = int.MaxValue }).Seal(3);

    public Op Op { get; }

    public long Value { get; }

    /// <summary>Never to be changed.</summary>
    public Term[] Args { get; }

    public long[] Coefficients { get; }

    public object? Data { get; }

    /// <summary>The order of creation: a term is younger than its parts. Integers have 0.</summary>
    public int Id { get; private set; }

    public int Hash { get; }

    public Traits Traits { get; private set; }

    /// <summary>A lower bound on an integer's value.</summary>
    public long Min { get; private set; }

    public long Max { get; private set; }

    /// <summary>Its size if nothing were shared, up to a cap.</summary>
    public int Weight { get; private set; }

    /// <summary>Of a condition, its number of tests if nothing were shared, up to a cap.</summary>
    public ushort Tests { get; private set; }

    public bool IsReal { get; private set; }

    /// <summary>Whether it is a decision diagram: 0, 1, a table of those, or a <see cref="Op.Decision"/>.</summary>
    public bool IsCondition => Op == Op.Decision || (Op is Op.Int or Op.Table && Min >= 0 && Max <= 1);

    public bool IsInt => Op == Op.Int;

    /// <summary>Whether it is one known value: a number, or a handle made of such.</summary>
    public bool IsGround => !Has(Traits.Open);

    public bool IsRanked => Has(Traits.Ranked);

    public double RealValue => BitConverter.Int64BitsToDouble(Value);

    /// <summary>Of a <see cref="Op.Variable"/> or an <see cref="Op.Apply"/>.</summary>
    public Symbol Symbol => (Symbol)Data!;

    public static implicit operator Term(long value) => Int(value);

    public static Term Int(long value) =>
        value is >= -SmallBelow and < SmallAbove ? s_small[value + SmallBelow] : TermStore.Current.Integer(value);

    public static Term Bool(bool value) => value ? One : Zero;

    public static Term Real(double value) => Make(Op.Real, BitConverter.DoubleToInt64Bits(value), []);

    public static Term Variable(Symbol symbol) => Make(Op.Variable, 0, [], symbol);

    public static Term Address(object target) => Make(Op.Address, 0, [], target);

    /// <summary>An MPI object. <paramref name="description"/> is compared by its <c>Equals</c>.</summary>
    public static Term Handle(object description, long id, params Term[] args) =>
        Lift(args, each => Handle(description, id, each)) ?? Make(Op.Handle, id, args, description);

    /// <summary>An unknown or a function. Over tables, a function is computed for each rank.</summary>
    public static Term Apply(Symbol symbol, params Term[] args) =>
        (symbol.Fold is { } fold ? Lift(args, fold) ?? fold(args) : null) ?? Make(Op.Apply, 0, args, symbol);

    /// <summary>One ground value for each rank.</summary>
    public static Term Table(Term[] values)
    {
        Debug.Assert(values.All(value => value.IsGround), "a table holds known values only");
        foreach (Term value in values)
        {
            if (value != values[0])
            {
                return Make(Op.Table, 0, values);
            }
        }

        return values[0];
    }

    /// <summary>Any one term for each rank, where N is fixed.</summary>
    public static Term PerRank(Term[] values)
    {
        if (Array.TrueForAll(values, value => value.IsGround))
        {
            return Table(values);
        }

        Term[] distinct = [.. values.Distinct()];
        Dictionary<Term, int> places = distinct.Index().ToDictionary(each => each.Item, each => each.Index);
        Term index = Table(Array.ConvertAll(values, value => Int(places[value])));
        return distinct.Length == 2 ? Term.Ite(index, distinct[1], distinct[0]) : Select(index, distinct, distinct[0]);
    }

    /// <summary><c>items[index]</c>, or <paramref name="otherwise"/> outside the list.</summary>
    public static Term Select(Term index, Term[] items, Term otherwise)
    {
        if (index.IsInt)
        {
            return index.Value >= 0 && index.Value < items.Length ? items[index.Value] : otherwise;
        }

        if (items.Length == 0)
        {
            return otherwise;
        }

        if (index.Min >= 0 && index.Max < items.Length)
        {
            otherwise = items[0];
        }

        if (Array.TrueForAll(items, item => item == otherwise))
        {
            return otherwise;
        }

        Term[] args = [index, otherwise, .. items];
        return Lift(args, each => Select(each[0], each[2..], each[1])) ?? Make(Op.Select, 0, args);
    }

    public bool Has(Traits traits) => (Traits & traits) != 0;

    /// <summary>Of a table, its entry; of a ground term, itself.</summary>
    public Term Entry(int rank) => Op == Op.Table ? Args[rank] : this;

    public override int GetHashCode() => Hash;

    public override bool Equals(object? obj) => ReferenceEquals(this, obj);

    public override string ToString() => TermPrinter.Print(this);

    internal static Term NewInteger(long value) => new Term(Op.Int, value, []).Seal(0);

    internal Term Seal(int id)
    {
        Id = id;
        long weight = 1;
        Traits = OwnTraits();
        foreach (Term arg in Args)
        {
            Traits |= arg.Traits;
            weight += arg.Weight;
        }

        Weight = Op == Op.Table ? 1 : (int)Math.Min(weight, 1 << 20);
        Tests = Op == Op.Decision ? (ushort)Math.Min(1 + Args[1].Tests + Args[2].Tests, ushort.MaxValue) : (ushort)0;
        IsReal = Op switch
        {
            Op.Real or (>= Op.RealAdd and <= Op.RealDivide) or Op.ToReal or Op.ToSingle => true,
            Op.Variable or Op.Apply => Symbol.IsReal,
            Op.Ite or Op.Select or Op.Table => Args[^1].IsReal,
            _ => false,
        };
        (Min, Max) = IsReal ? (long.MinValue, long.MaxValue) : Bounds.Of(this);
        return this;
    }

    internal static Term Make(Op op, long value, Term[] args, object? data = null, long[]? coefficients = null) =>
        TermStore.Current.Intern(new Term(op, value, args, data, coefficients));

    // Computes rank by rank, if some operand is a table and the others are ground.
    internal static Term? Lift(Term[] operands, Func<Term[], Term?> compute)
    {
        int ranks = 0;
        foreach (Term operand in operands)
        {
            if (operand.Op == Op.Table)
            {
                ranks = operand.Args.Length;
            }
            else if (!operand.IsGround)
            {
                return null;
            }
        }

        if (ranks == 0)
        {
            return null;
        }

        var results = new Term[ranks];
        for (int rank = 0; rank < ranks; rank++)
        {
            var entries = new Term[operands.Length];
            for (int i = 0; i < entries.Length; i++)
            {
                entries[i] = operands[i].Entry(rank);
            }

            if (compute(entries) is not { IsGround: true } result)
            {
                return null;
            }

            results[rank] = result;
        }

        return Table(results);
    }

    private static Term[] MakeSmall()
    {
        var small = new Term[SmallBelow + SmallAbove];
        for (int i = 0; i < small.Length; i++)
        {
            small[i] = NewInteger(i - SmallBelow);
        }

        return small;
    }

    private Traits OwnTraits() =>
        Op switch
        {
            Op.Rank => Traits.Ranked,
            Op.Size => Traits.Size,
            Op.Table => Traits.Ranked | Traits.Cases | Traits.Table,
            Op.Address => Traits.Address,
            Op.Decision or Op.Select => Traits.Cases,
            Op.Variable => Symbol.IsRanked ? Traits.Variable | Traits.Ranked : Traits.Variable,
            Op.Apply => Symbol.Kind switch
            {
                SymbolKind.Input => Traits.Input,
                SymbolKind.Function => Traits.Function,
                _ => Traits.Approximate,
            },
            _ => Traits.None,
        };
}

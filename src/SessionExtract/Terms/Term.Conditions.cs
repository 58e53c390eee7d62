namespace SessionExtract.Terms;

// Conditions are linear decision diagrams. A node tests `form <= bound`, where the form is a sum without a constant.
// Younger forms come first, the bounds of one form rise along the false edges, and tables are the leaves.
// Equal conditions are then one term, so a guard vanishes again where branches join.
internal sealed partial class Term
{
    private const long Huge = 1L << 61;

    private static readonly Symbol s_atMost = new(SymbolKind.Function, "atMost")
    {
        Min = 0,
        Max = 1,
        Fold = args => args[0].IsInt && args[1].IsInt ? Bool(args[0].Value <= args[1].Value) : null,
    };

    /// <summary>The condition that a value of any type is not zero.</summary>
    public static Term Truth(Term value) =>
        value.IsCondition ? value : Not(Equal(value, value.IsReal ? Real(0) : Zero));

    public static Term Not(Term condition) => Ite(condition, False, True);

    public static Term And(Term a, Term b) => Ite(a, b, False);

    public static Term Or(Term a, Term b) => Ite(a, True, b);

    /// <summary>Whether the diagrams alone show it; they relate only tests of the same form.</summary>
    public static bool Implies(Term a, Term b) => Ite(a, b, True) == True;

    public static Term Less(Term a, Term b) => Not(AtMost(b, a));

    public static Term AtMost(Term a, Term b)
    {
        if ((a.IsInt && b.IsInt) || a.Max <= b.Min || a.Min > b.Max)
        {
            return Bool(a.Max <= b.Min);
        }

        // The difference would overflow.
        if (a.Constant is > Huge or < -Huge || b.Constant is > Huge or < -Huge)
        {
            return Truth(Apply(s_atMost, a, b));
        }

        return Lift([a, b], each => AtMost(each[0], each[1])) ?? Compare(a - b, equal: false);
    }

    /// <summary>For numbers, pointers and handles.</summary>
    public static Term Equal(Term a, Term b)
    {
        if (a.IsReal || b.IsReal)
        {
            return RealEqual(a, b);
        }

        if (a == b || (a.IsGround && b.IsGround) || a.Max < b.Min || a.Min > b.Max)
        {
            return Bool(a == b);
        }

        return Lift([a, b], each => Equal(each[0], each[1])) ?? Compare(a - b, equal: true);
    }

    /// <summary>The condition <c>low &lt;= value &lt; limit</c>.</summary>
    public static Term Within(Term value, Term low, Term limit) => And(AtMost(low, value), Less(value, limit));

    /// <summary><c>condition ? then : otherwise</c>, for arms of any one type.</summary>
    public static Term Ite(Term condition, Term then, Term otherwise)
    {
        if (condition.IsInt || then == otherwise)
        {
            return condition == False ? otherwise : then;
        }

        Debug.Assert(condition.IsCondition, "use Truth first");
        if (then.IsCondition && otherwise.IsCondition)
        {
            return Blend(condition, then, otherwise);
        }

        if (
            condition.Op == Op.Table
            && Lift([condition, then, otherwise], each => each[0] == True ? each[1] : each[2]) is { } table
        )
        {
            return table;
        }

        return (then, otherwise) switch
        {
            ({ Op: Op.Ite }, _) when then.Args[0] == condition => Ite(condition, then.Args[1], otherwise),
            (_, { Op: Op.Ite }) when otherwise.Args[0] == condition => Ite(condition, then, otherwise.Args[2]),
            ({ Op: Op.Ite }, _) when then.Args[2] == otherwise => Ite(
                And(condition, Compacting.Of(then.Args[0])),
                then.Args[1],
                otherwise
            ),
            (_, { Op: Op.Ite }) when otherwise.Args[1] == then => Ite(
                Or(condition, Compacting.Of(otherwise.Args[0])),
                then,
                otherwise.Args[2]
            ),
            _ => Make(Op.Ite, 0, [condition, then, otherwise]),
        };
    }

    /// <summary>A simple condition that agrees with <paramref name="condition"/> wherever <paramref name="care"/> holds.</summary>
    public static Term Restrict(Term condition, Term care)
    {
        if (condition.IsInt || care.IsInt)
        {
            return condition;
        }

        if (condition == care)
        {
            return True;
        }

        var key = new TermStore.Key(condition, care, null);
        if (TermStore.Current.Results.TryGetValue(key, out Term? known))
        {
            return known;
        }

        Term top = First(condition, care);
        Term result;
        if (top.Op == Op.Table)
        {
            result = condition.Among(care);
        }
        else if (High(care, top) == False || Low(care, top) == False)
        {
            result =
                High(care, top) == False
                    ? Restrict(Low(condition, top), Low(care, top))
                    : Restrict(High(condition, top), High(care, top));
        }
        else if (Low(condition, top) == condition)
        {
            // Only the care set makes this test, so it is forgotten: what holds up to its bound now holds up to the next.
            Term rest = Low(care, top);
            bool goesOn = condition.Op == Op.Decision && condition.Args[0] == top.Args[0];
            Term below = goesOn ? Node(top.Args[0], condition.Value, High(care, top), False) : High(care, top);
            result = Restrict(condition, Or(below, rest));
        }
        else
        {
            Term high = Restrict(High(condition, top), High(care, top));
            result = Node(top.Args[0], top.Value, high, Restrict(Low(condition, top), Low(care, top)));
        }

        return TermStore.Current.Remember(key, result);
    }

    /// <summary>The ranks for which a condition can hold, as a table or a constant. Only where N is fixed.</summary>
    public static Term RanksOf(Term condition)
    {
        if (condition.Op != Op.Decision)
        {
            return condition;
        }

        var key = new TermStore.Key(condition, Rank, null);
        return !condition.Has(Traits.Table) ? True
            : TermStore.Current.Results.TryGetValue(key, out Term? known) ? known
            : TermStore.Current.Remember(key, Or(RanksOf(condition.Args[1]), RanksOf(condition.Args[2])));
    }

    // A table's one value among the ranks of a mask, or else the table.
    private Term Among(Term mask)
    {
        Term? only = null;
        for (int rank = 0; rank < Args.Length; rank++)
        {
            if (mask.Entry(rank) == True && (only ??= Args[rank]) != Args[rank])
            {
                return this;
            }
        }

        return only ?? this;
    }

    private static Term Compare(Term difference, bool equal)
    {
        if (difference.Min > 0 || difference.Max < 0 || difference.Max == (equal ? difference.Min : 0))
        {
            return Bool(equal ? difference.Min == 0 : difference.Max <= 0);
        }

        if (difference.Op == Op.Table)
        {
            return equal ? Equal(difference, Zero) : AtMost(difference, Zero);
        }

        if (
            difference.Constant is > Huge or < -Huge
            || Array.Exists(difference.Coefficients, each => each is > Huge or < -Huge)
        )
        {
            Term atMost = Truth(Apply(s_atMost, difference, Zero));
            return equal ? And(atMost, Truth(Apply(s_atMost, Zero, difference))) : atMost;
        }

        if (difference.Cases() is { Length: > 1 } cases)
        {
            return Case.Join(cases, each => Compare(each, equal));
        }

        if (equal && AreDistinctObjects(difference))
        {
            return False;
        }

        long scale = difference.Stride() * Math.Sign(difference.WeightAt(0));
        long constant = difference.Constant;
        Term form =
            difference.Op == Op.Sum
                ? SumOf(difference.Args, Array.ConvertAll(difference.Coefficients, each => each / scale), 0)
                : difference;
        if (equal)
        {
            return constant % scale != 0
                ? False
                : And(Test(form, -constant / scale), Not(Test(form, (-constant / scale) - 1)));
        }

        return scale > 0
            ? Test(form, FloorDivide(-constant, scale))
            : Not(Test(form, FloorDivide(constant - 1, -scale)));
    }

    // Pointers into different objects differ, as do handles from different calls, and none of them is a constant.
    private static bool AreDistinctObjects(Term difference)
    {
        Term[] parts = difference.Parts;
        if (Array.Exists(parts, part => part.Op == Op.Address))
        {
            return parts.Count(part => part.Op == Op.Address) > 1
                || !Array.Exists(parts, part => part.Op != Op.Address && part.Max == long.MaxValue);
        }

        return parts switch
        {
            [{ Op: Op.Handle }] => true,
            [{ Op: Op.Handle } a, { Op: Op.Handle } b] => a.Value != b.Value,
            _ => false,
        };
    }

    private static long FloorDivide(long a, long b) => (a / b) - (a % b < 0 ? 1 : 0);

    private static Term Test(Term form, long bound) =>
        form.Max <= bound ? True
        : form.Min > bound ? False
        : Node(form, bound, True, False);

    private static Term Node(Term form, long bound, Term high, Term low) =>
        high == low || (low.Op == Op.Decision && low.Args[0] == form && low.Args[1] == high)
            ? low
            : Make(Op.Decision, bound, [form, high, low]);

    private static Term Blend(Term condition, Term then, Term otherwise)
    {
        if (condition.IsInt || then == otherwise)
        {
            return condition == False ? otherwise : then;
        }

        if (then == True && otherwise == False)
        {
            return condition;
        }

        var key = new TermStore.Key(condition, then, otherwise);
        if (TermStore.Current.Results.TryGetValue(key, out Term? known))
        {
            return known;
        }

        Term top = First(First(condition, then), otherwise);
        Term result =
            top.Op == Op.Decision
                ? Node(
                    top.Args[0],
                    top.Value,
                    Blend(High(condition, top), High(then, top), High(otherwise, top)),
                    Blend(Low(condition, top), Low(then, top), Low(otherwise, top))
                )
                : Lift([condition, then, otherwise], each => each[0] == True ? each[1] : each[2])!;
        return TermStore.Current.Remember(key, result);
    }

    private static Term First(Term a, Term b) =>
        b.Op != Op.Decision ? (a.IsInt ? b : a)
        : a.Op != Op.Decision ? b
        : a.Args[0] != b.Args[0] ? (a.Args[0].Id > b.Args[0].Id ? a : b)
        : a.Value <= b.Value ? a
        : b;

    private static Term High(Term condition, Term top) =>
        condition.Op == Op.Decision && condition.Args[0] == top.Args[0] ? condition.Args[1] : condition;

    private static Term Low(Term condition, Term top) =>
        condition.Op == Op.Decision && condition.Args[0] == top.Args[0] && condition.Value == top.Value
            ? condition.Args[2]
            : condition;
}

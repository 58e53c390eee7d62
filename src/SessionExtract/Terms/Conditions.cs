namespace SessionExtract.Terms;

/// <summary>Makes conditions, as canonical decision diagrams over linear forms.</summary>
internal static class Conditions
{
    private const long Huge = 1L << 61;

    private static readonly Symbol s_atMost = new(SymbolKind.Function, "atMost")
    {
        Min = 0,
        Max = 1,
        Fold = args => args[0].IsInt && args[1].IsInt ? Term.Bool(args[0].Value <= args[1].Value) : null,
    };

    extension(Term)
    {
        /// <summary>The condition that a value of any type is not zero.</summary>
        public static Term Truth(Term value) =>
            value.IsCondition ? value : Not(Equal(value, value.IsReal ? Term.Real(0) : Term.Zero));

        public static Term Not(Term condition) => Ite(condition, Term.False, Term.True);

        public static Term And(Term a, Term b) => Ite(a, b, Term.False);

        public static Term Or(Term a, Term b) => Ite(a, Term.True, b);

        /// <summary>Whether the diagrams alone show it; they relate only tests of the same form.</summary>
        public static bool Implies(Term a, Term b) => Ite(a, b, Term.True) == Term.True;

        public static Term Less(Term a, Term b) => Not(AtMost(b, a));

        public static Term AtMost(Term a, Term b)
        {
            if ((a.IsInt && b.IsInt) || a.Max <= b.Min || a.Min > b.Max)
            {
                return Term.Bool(a.Max <= b.Min);
            }

            // The difference would overflow.
            if (a.Constant is > Huge or < -Huge || b.Constant is > Huge or < -Huge)
            {
                return Truth(Term.Apply(s_atMost, a, b));
            }

            return Term.Lift([a, b], each => AtMost(each[0], each[1])) ?? Compare(a - b, equal: false);
        }

        /// <summary>For numbers, pointers and handles.</summary>
        public static Term Equal(Term a, Term b)
        {
            if (a.IsReal || b.IsReal)
            {
                return Term.RealEqual(a, b);
            }

            if (a == b || (a.IsGround && b.IsGround) || a.Max < b.Min || a.Min > b.Max)
            {
                return Term.Bool(a == b);
            }

            return Term.Lift([a, b], each => Equal(each[0], each[1])) ?? Compare(a - b, equal: true);
        }

        /// <summary>The condition <c>low &lt;= value &lt; limit</c>.</summary>
        public static Term Within(Term value, Term low, Term limit) => And(AtMost(low, value), Less(value, limit));

        /// <summary><c>condition ? then : otherwise</c>, for arms of any one type.</summary>
        public static Term Ite(Term condition, Term then, Term otherwise)
        {
            if (condition.IsInt || then == otherwise)
            {
                return condition == Term.False ? otherwise : then;
            }

            Debug.Assert(condition.IsCondition, "use Truth first");
            if (then.IsCondition && otherwise.IsCondition)
            {
                return Blend(condition, then, otherwise);
            }

            if (
                condition.Op == Op.Table
                && Term.Lift([condition, then, otherwise], each => each[0] == Term.True ? each[1] : each[2])
                    is { } table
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
                _ => Term.Make(Op.Ite, 0, [condition, then, otherwise]),
            };
        }

        /// <summary>
        /// A simple condition that agrees with <paramref name="condition"/> wherever <paramref name="care"/> holds.
        /// </summary>
        public static Term Restrict(Term condition, Term care)
        {
            if (condition.IsInt || care.IsInt)
            {
                return condition;
            }

            if (condition == care)
            {
                return Term.True;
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
            else if (High(care, top) == Term.False || Low(care, top) == Term.False)
            {
                result =
                    High(care, top) == Term.False
                        ? Restrict(Low(condition, top), Low(care, top))
                        : Restrict(High(condition, top), High(care, top));
            }
            else if (Low(condition, top) == condition)
            {
                // Only the care set makes this test, so it is forgotten: what holds up to its bound now holds up to the
                // next.
                Term rest = Low(care, top);
                bool goesOn = condition.Op == Op.Decision && condition.Args[0] == top.Args[0];
                Term below = goesOn ? Node(top.Args[0], condition.Value, High(care, top), Term.False) : High(care, top);
                result = Restrict(condition, Or(below, rest));
            }
            else
            {
                Term high = Restrict(High(condition, top), High(care, top));
                result = Node(top.Args[0], top.Value, high, Restrict(Low(condition, top), Low(care, top)));
            }

            return TermStore.Current.Remember(key, result);
        }

        /// <summary>
        /// The ranks for which a condition can hold, as a table or a constant. Only where N is fixed.
        /// </summary>
        public static Term RanksOf(Term condition)
        {
            if (condition.Op != Op.Decision)
            {
                return condition;
            }

            var key = new TermStore.Key(condition, Term.Rank, null);
            return !condition.Has(Traits.Table) ? Term.True
                : TermStore.Current.Results.TryGetValue(key, out Term? known) ? known
                : TermStore.Current.Remember(key, Or(RanksOf(condition.Args[1]), RanksOf(condition.Args[2])));
        }
    }

    extension(Term self)
    {
        // A table's one value among the ranks of a mask, or else the table.
        public Term Among(Term mask)
        {
            Term? only = null;
            for (int rank = 0; rank < self.Args.Length; rank++)
            {
                if (mask.Entry(rank) == Term.True && (only ??= self.Args[rank]) != self.Args[rank])
                {
                    return self;
                }
            }

            return only ?? self;
        }
    }

    private static Term Compare(Term difference, bool equal)
    {
        if (difference.Min > 0 || difference.Max < 0 || difference.Max == (equal ? difference.Min : 0))
        {
            return Term.Bool(equal ? difference.Min == 0 : difference.Max <= 0);
        }

        if (difference.Op == Op.Table)
        {
            return equal ? Equal(difference, Term.Zero) : AtMost(difference, Term.Zero);
        }

        if (
            difference.Constant is > Huge or < -Huge
            || Array.Exists(difference.Coefficients, each => each is > Huge or < -Huge)
        )
        {
            Term atMost = Truth(Term.Apply(s_atMost, difference, Term.Zero));
            return equal ? And(atMost, Truth(Term.Apply(s_atMost, Term.Zero, difference))) : atMost;
        }

        if (difference.Cases() is { Length: > 1 } cases)
        {
            return Case.Join(cases, each => Compare(each, equal));
        }

        if (equal && AreDistinctObjects(difference))
        {
            return Term.False;
        }

        long scale = difference.Stride() * Math.Sign(difference.WeightAt(0));
        long constant = difference.Constant;
        Term form =
            difference.Op == Op.Sum
                ? IntegerArithmetic.SumOf(
                    difference.Args,
                    Array.ConvertAll(difference.Coefficients, each => each / scale),
                    0
                )
                : difference;
        if (equal)
        {
            return constant % scale != 0
                ? Term.False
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
        form.Max <= bound ? Term.True
        : form.Min > bound ? Term.False
        : Node(form, bound, Term.True, Term.False);

    public static Term Node(Term form, long bound, Term high, Term low) =>
        high == low || (low.Op == Op.Decision && low.Args[0] == form && low.Args[1] == high)
            ? low
            : Term.Make(Op.Decision, bound, [form, high, low]);

    private static Term Blend(Term condition, Term then, Term otherwise)
    {
        if (condition.IsInt || then == otherwise)
        {
            return condition == Term.False ? otherwise : then;
        }

        if (then == Term.True && otherwise == Term.False)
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
                : Term.Lift([condition, then, otherwise], each => each[0] == Term.True ? each[1] : each[2])!;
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

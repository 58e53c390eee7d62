using System.Numerics;
using SessionExtract.Ir;
using SessionExtract.Limits;

namespace SessionExtract.Terms;

/// <summary>Makes sums, products and the other integer terms, in a normal form.</summary>
internal static class IntegerArithmetic
{
    extension(Term)
    {
        public static Term operator +(Term a, Term b) =>
            a.IsInt && b.IsInt ? Term.Int(unchecked(a.Value + b.Value)) : Combine(a, b, 1);

        public static Term operator -(Term a, Term b) =>
            a.IsInt && b.IsInt ? Term.Int(unchecked(a.Value - b.Value)) : Combine(a, b, -1);

        public static Term operator -(Term a) => Term.Zero - a;

        public static Term operator *(Term a, Term b)
        {
            if (a.IsInt || b.IsInt)
            {
                return a.IsInt && b.IsInt ? Term.Int(unchecked(a.Value * b.Value))
                    : a.IsInt ? Combine(Term.Zero, b, a.Value)
                    : Combine(Term.Zero, a, b.Value);
            }

            if (a.Op != Op.Sum && b.Op == Op.Sum)
            {
                (a, b) = (b, a);
            }

            // Multiplying out lets `(i+1)*w - i*w` cancel.
            if (a.Op == Op.Sum && (a.Args.Length + 1) * (b.Parts.Length + 1) <= 12)
            {
                Term total = Combine(Term.Zero, b, a.Value);
                for (int i = 0; i < a.Args.Length; i++)
                {
                    total = Combine(total, a.Args[i] * b, a.Coefficients[i]);
                }

                return total;
            }

            return Binary(Op.Product, a.Id <= b.Id ? [a, b] : [b, a]);
        }

        /// <summary>C's division. A division by zero, which the program is assumed not to make, gives 0.</summary>
        public static Term operator /(Term a, Term b) =>
            (a, b) switch
            {
                ({ IsInt: true }, { IsInt: true }) => Term.Int(
                    b.Value == 0 ? 0
                    : b.Value == -1 ? unchecked(-a.Value)
                    : a.Value / b.Value
                ),
                (_, { IsInt: true, Value: > 0 }) when a.DividedExactly(b.Value) is { } exact => exact,
                _ when a == Term.Zero || (a.Min >= 0 && a.Max < b.Min) => Term.Zero,
                _ when a == b && b.Min > 0 => Term.One,
                ({ Op: Op.Rank }, { Op: Op.Size }) => Term.Zero,
                _ => Binary(Op.Quotient, [a, b]),
            };

        public static Term operator %(Term a, Term b) =>
            (a, b) switch
            {
                ({ IsInt: true }, { IsInt: true }) => Term.Int(b.Value is 0 or -1 ? 0 : a.Value % b.Value),
                (_, { IsInt: true, Value: > 0 }) when a.DividedExactly(b.Value) is not null => Term.Zero,
                _ when a == Term.Zero || a == b => Term.Zero,
                _ when a.Min >= 0 && (a.Max < b.Min || (b == Term.Size && (a - b).Max < 0)) => a,
                _ => Binary(Op.Remainder, [a, b]),
            };

        public static Term BitAnd(Term a, Term b) =>
            (a, b) switch
            {
                ({ IsInt: true }, { IsInt: true }) => Term.Int(a.Value & b.Value),
                ({ IsInt: true }, _) => BitAnd(b, a),
                ({ IsCondition: true }, { IsCondition: true }) => Term.And(a, b),
                (_, { IsInt: true, Value: 0 }) => Term.Zero,
                (_, { IsInt: true, Value: -1 }) => a,
                (_, { IsInt: true, Value: > 0 })
                    when a.Weight < TermLimits.MostMaskedWeight && a.Under(b.Value) is var rest && rest != a => BitAnd(
                    rest,
                    b
                ),
                ({ Min: >= 0 }, { IsInt: true, Value: > 0 and < long.MaxValue })
                    when BitOperations.IsPow2(b.Value + 1) => a % (b.Value + 1),
                _ => a == b ? a : Binary(Op.BitAnd, [a, b]),
            };

        public static Term BitOr(Term a, Term b) =>
            (a, b) switch
            {
                ({ IsInt: true }, { IsInt: true }) => Term.Int(a.Value | b.Value),
                ({ IsInt: true }, _) => BitOr(b, a),
                ({ IsCondition: true }, { IsCondition: true }) => Term.Or(a, b),
                _ => a == b || b == Term.Zero ? a : Binary(Op.BitOr, [a, b]),
            };

        public static Term BitXor(Term a, Term b) =>
            (a, b) switch
            {
                ({ IsInt: true }, { IsInt: true }) => Term.Int(a.Value ^ b.Value),
                ({ IsInt: true }, _) => BitXor(b, a),
                ({ IsCondition: true }, { IsCondition: true }) => Term.Ite(a, Term.Not(b), b),
                ({ Op: Op.BitXor, Args: [var own, var mask] }, _) when mask == b => own,
                _ => a == b ? Term.Zero
                : b == Term.Zero ? a
                : Binary(Op.BitXor, [a, b]),
            };

        public static Term ShiftLeft(Term a, Term b) =>
            b.IsInt ? a * (b.Value is >= 0 and < 64 ? 1L << (int)b.Value : 0)
            : a == Term.Zero ? a
            : Binary(Op.ShiftLeft, [a, b]);

        public static Term ShiftRight(Term a, Term b) =>
            (a, b) switch
            {
                ({ IsInt: true }, { IsInt: true }) => Term.Int(a.Value >> (int)Math.Clamp(b.Value, 0, 63)),
                ({ Min: >= 0 }, { IsInt: true, Value: >= 0 and < 63 }) => a / (1L << (int)b.Value),
                _ => Binary(Op.ShiftRight, [a, b]),
            };

        /// <summary>The value as an integer type of at most 32 bits stores it.</summary>
        public static Term Wrap(Term value, Scalar type)
        {
            (long min, long max) = Bounds.Of(type);
            if (value.Min >= min && value.Max <= max)
            {
                return value;
            }

            if (value.IsInt)
            {
                return Term.Int((unchecked(value.Value - min) & (max - min)) + min);
            }

            if (value.Op == Op.Wrap && ((Scalar)value.Value).Size >= type.Size)
            {
                return Wrap(value.Args[0], type);
            }

            return Term.Lift([value], each => Wrap(each[0], type)) ?? Term.Make(Op.Wrap, (long)type, [value]);
        }

        public static Term Least(Term a, Term b) => Term.Ite(Term.AtMost(a, b), a, b);

        public static Term Greatest(Term a, Term b) => Term.Ite(Term.AtMost(b, a), a, b);

        internal static long Gcd(long a, long b)
        {
            while (b != 0)
            {
                (a, b) = (b, b == -1 ? 0 : a % b);
            }

            return a == long.MinValue ? 1 : Math.Abs(a);
        }
    }

    extension(Term self)
    {
        /// <summary>What a sum adds to its parts; an integer's value; else 0.</summary>
        public long Constant => self.Op is Op.Int or Op.Sum ? self.Value : 0;

        /// <summary>The terms that it is a weighted sum of, which may be itself alone.</summary>
        public Term[] Parts =>
            self.Op switch
            {
                Op.Int => [],
                Op.Sum => self.Args,
                _ => [self],
            };

        // The bounds tell at once, but for those of a handle.
        private bool IsIntTable =>
            self.Op == Op.Table
            && self.Min > long.MinValue
            && self.Max < long.MaxValue
            && Array.TrueForAll(self.Args, entry => entry.IsInt);

        /// <summary>How often a sum holds <paramref name="part"/>.</summary>
        public long CoefficientOf(Term part) =>
            self == part ? 1
            : self.Op == Op.Sum && Array.IndexOf(self.Args, part) is >= 0 and var at ? self.Coefficients[at]
            : 0;

        /// <summary>The greatest number that divides every coefficient; 0 for an integer.</summary>
        public long Stride()
        {
            long stride = self.Op is Op.Int or Op.Sum ? 0 : 1;
            foreach (long coefficient in self.Coefficients)
            {
                stride = Gcd(stride, coefficient);
            }

            return stride;
        }

        // A term with the same bits under a mask, without the parts that cannot show there: a bit-field does not depend
        // on its neighbours.
        private Term Under(long mask) =>
            (self.Op, self.Args) switch
            {
                (Op.BitOr, [var a, var b]) => a.Under(mask) is var left
                && b.Under(mask) is var right
                && (left == Term.Zero || right == Term.Zero)
                    ? BitOr(left, right)
                    : self,
                (Op.BitAnd, [var a, { IsInt: true } kept]) => (kept.Value & mask) == 0 ? Term.Zero
                : (kept.Value & mask) == mask && a.Op is Op.Wrap or Op.BitOr ? a.Under(mask)
                : self,
                (Op.Int, _) => (self.Value & mask) == 0 ? Term.Zero : self,
                (Op.Wrap, [{ Op: Op.BitOr or Op.BitAnd } a])
                    when mask <= self.Max - self.Min && a.Under(mask) is var inner && inner != a => inner,
                (Op.Quotient, [{ Min: >= 0 } a, { IsInt: true } unit])
                    when long.IsPow2(unit.Value)
                        && mask <= long.MaxValue / unit.Value
                        && a.Under(mask * unit.Value) is var inner
                        && inner != a => ShiftRight(inner, long.Log2(unit.Value)),
                _ => self.Min >= 0 && self.Max < (mask & -mask) ? Term.Zero : self,
            };

        public long WeightAt(int index) => self.Op == Op.Sum ? self.Coefficients[index] : 1;

        private Term? DividedExactly(long divisor) =>
            divisor == 1 ? self
            : self.Op == Op.Sum && self.Value % divisor == 0 && self.Stride() % divisor == 0
                ? SumOf(self.Args, Array.ConvertAll(self.Coefficients, each => each / divisor), self.Value / divisor)
            : null;
    }

    public static Term Binary(Op op, Term[] args) =>
        Term.Lift(args, each => Term.Compute(op, each[0], each[1])) ?? Term.Make(op, 0, args);

    // a + factor * b
    public static Term Combine(Term a, Term b, long factor)
    {
        if (factor == 0 || b == Term.Zero)
        {
            return a;
        }

        if (
            (a.IsInt || a.Op == Op.Table)
            && (b.IsInt || b.Op == Op.Table)
            && Term.Lift([a, b], each =>
                each[0].IsInt && each[1].IsInt ? Term.Int(unchecked(each[0].Value + (factor * each[1].Value))) : null
            )
                is { } table
        )
        {
            return table;
        }

        (Term[] left, Term[] right) = (a.Parts, b.Parts);
        var parts = new Term[left.Length + right.Length];
        long[] coefficients = new long[parts.Length];
        int count = 0;
        Term? tables = null;
        for (int i = 0, j = 0; i < left.Length || j < right.Length; )
        {
            Term part = j == right.Length || (i < left.Length && left[i].Id <= right[j].Id) ? left[i] : right[j];
            long weight = i < left.Length && left[i] == part ? a.WeightAt(i++) : 0;
            weight = unchecked(weight + (j < right.Length && right[j] == part ? factor * b.WeightAt(j++) : 0));
            if (weight != 0 && part.IsIntTable)
            {
                tables = tables is null && weight == 1 ? part : Combine(tables ?? Term.Zero, part, weight);
            }
            else if (weight != 0)
            {
                (parts[count], coefficients[count]) = (part, weight);
                count++;
            }
        }

        long constant = unchecked(a.Constant + (factor * b.Constant));
        if (tables is not null)
        {
            tables += constant;
            constant = tables.Constant;
            if (!tables.IsInt)
            {
                int at = count++;
                for (; at > 0 && parts[at - 1].Id > tables.Id; at--)
                {
                    (parts[at], coefficients[at]) = (parts[at - 1], coefficients[at - 1]);
                }

                (parts[at], coefficients[at]) = (tables, 1);
            }
        }

        return SumOf(
            count == parts.Length ? parts : parts[..count],
            count == parts.Length ? coefficients : coefficients[..count],
            constant
        );
    }

    public static Term SumOf(Term[] parts, long[] coefficients, long constant) =>
        parts.Length == 0 ? Term.Int(constant)
        : parts.Length == 1 && coefficients[0] == 1 && constant == 0 ? parts[0]
        : Term.Make(Op.Sum, constant, parts, null, coefficients);
}

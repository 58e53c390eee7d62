using SessionExtract.Evaluation.Memory;
using SessionExtract.Evaluation.Models;
using SessionExtract.Ir;
using SessionExtract.Terms;

namespace SessionExtract.Libraries.C;

/// <summary>Mathematical functions: computed on known values, and otherwise functions of their arguments.</summary>
internal static class Mathematics
{
    // Those that never round.
    private static readonly string[] s_exact = "fabs fmin fmax copysign floor ceil trunc nearbyint rint round".Split(
        ' '
    );

    public static void AddTo(CLibrary table)
    {
        (string, Func<double, double>)[] unary =
        [
            ("sqrt", Math.Sqrt),
            ("cbrt", Math.Cbrt),
            ("exp", Math.Exp),
            ("exp2", x => Math.Pow(2, x)),
            ("log", Math.Log),
            ("log2", Math.Log2),
            ("log10", Math.Log10),
            ("sin", Math.Sin),
            ("cos", Math.Cos),
            ("tan", Math.Tan),
            ("asin", Math.Asin),
            ("acos", Math.Acos),
            ("atan", Math.Atan),
            ("sinh", Math.Sinh),
            ("cosh", Math.Cosh),
            ("tanh", Math.Tanh),
            ("asinh", Math.Asinh),
            ("acosh", Math.Acosh),
            ("atanh", Math.Atanh),
            ("fabs", Math.Abs),
        ];
        foreach ((string name, Func<double, double> compute) in unary)
        {
            AddReal(table, name, 1, args => args[0].Op == Op.Real ? Term.Real(compute(args[0].RealValue)) : null);
        }

        (string, Func<double, double, double>)[] binary =
        [
            ("pow", Math.Pow),
            ("atan2", Math.Atan2),
            ("fmod", (x, y) => x % y),
            ("remainder", Math.IEEERemainder),
            ("hypot", double.Hypot),
            ("fmin", double.MinNumber),
            ("fmax", double.MaxNumber),
            ("copysign", Math.CopySign),
            ("fdim", (x, y) => Math.Max(x - y, 0)),
            ("ldexp", Scale),
            ("scalbn", Scale),
        ];
        foreach ((string name, Func<double, double, double> compute) in binary)
        {
            AddReal(table, name, 2, args =>
                args is [{ Op: Op.Real } x, { Op: Op.Real } y] ? Term.Real(compute(x.RealValue, y.RealValue)) : null
            );
        }

        foreach (string name in "expm1 log1p erf erfc tgamma lgamma logb".Split(' '))
        {
            table.Add(Purity.Pure, Variants(name), (call, x) =>
                call.Context.Approximate($"the result of '{name}'", Scalar.F64, call.Source.Span, x)
            );
        }

        AddRounding(table, "floor", MidpointRounding.ToNegativeInfinity);
        AddRounding(table, "ceil", MidpointRounding.ToPositiveInfinity);
        AddRounding(table, "trunc", MidpointRounding.ToZero);
        AddRounding(table, "nearbyint", MidpointRounding.ToEven);
        AddRounding(table, "rint", MidpointRounding.ToEven, toInteger: true);
        AddRounding(table, "round", MidpointRounding.AwayFromZero, toInteger: true);
        AddTest(table, "isnan", double.IsNaN);
        AddTest(table, "isinf", double.IsInfinity);
        AddTest(table, "isfinite", double.IsFinite);
        AddTest(table, "isnormal", double.IsNormal);
        AddTest(table, "signbit", double.IsNegative);
        AddIntegers(table);
    }

    private static double Scale(double x, double exponent) => Math.ScaleB(x, (int)exponent);

    private static string Variants(string name) => $"{name} {name}f {name}l";

    private static Term AsReal(Term value) => value.IsReal ? value : Term.ToReal(value);

    private static Symbol AddReal(CLibrary table, string name, int arity, Func<Term[], Term?> fold)
    {
        var symbol = new Symbol(SymbolKind.Function, name) { IsReal = true, Fold = fold };
        bool isExact = s_exact.Contains(name);
        Term Compute(Invocation call) =>
            Term.Apply(symbol, [.. Enumerable.Range(0, arity).Select(i => AsReal(call[i]))]);
        table.Add(Purity.Pure, name, Compute);
        table.Add(Purity.Pure, $"{name}l", call =>
            isExact ? Compute(call) : LongDoubles.Of(Compute(call), [.. call.Arguments.Take(arity).Select(AsReal)])
        );
        table.Add(Purity.Pure, $"{name}f", call => Term.ToSingle(Compute(call)));
        return symbol;
    }

    private static void AddRounding(CLibrary table, string name, MidpointRounding mode, bool toInteger = false)
    {
        Symbol symbol = AddReal(table, name, 1, args => args[0].Op switch
            {
                Op.Real => Term.Real(Math.Round(args[0].RealValue, mode)),
                Op.ToReal => args[0],
                _ => null,
            });
        if (toInteger)
        {
            table.Add(Purity.Pure, $"{Variants("l" + name)} {Variants("ll" + name)}", (_, x) =>
                Term.ToInt(Term.Apply(symbol, AsReal(x)))
            );
        }
    }

    private static void AddTest(CLibrary table, string name, Func<double, bool> test)
    {
        var symbol = new Symbol(SymbolKind.Function, name)
        {
            Min = 0,
            Max = 1,
            Fold = args => args[0].Op == Op.Real ? Term.Bool(test(args[0].RealValue)) : null,
        };
        table.Add(Purity.Pure, name, (_, x) => Term.Apply(symbol, AsReal(x)));
    }

    private static void AddIntegers(CLibrary table)
    {
        table.Add(Purity.Pure, "abs labs llabs imaxabs", (call, x) => Term.Ite(Term.Less(x, 0), -x, x));
        table.AddProcedure(Purity.Uniform, "div ldiv lldiv imaxdiv", call =>
        {
            Scalar type = call.Name == "div" ? Scalar.I32 : Scalar.I64;
            (Term result, Term dividend, Term divisor) = call;
            call.Store(result, type, dividend / divisor);
            call.Store(result + type.Size, type, dividend % divisor);
        });
        (string, Func<long, int, long>)[] counts =
        [
            ("popcount", (x, _) => long.PopCount(x)),
            ("parity", (x, _) => long.PopCount(x) & 1),
            ("ctz", (x, _) => long.TrailingZeroCount(x)),
            ("clz", (x, width) => long.LeadingZeroCount(x) - 64 + width),
            ("ffs", (x, _) => x == 0 ? 0 : long.TrailingZeroCount(x) + 1),
        ];
        foreach ((string name, Func<long, int, long> count) in counts)
        {
            Func<Invocation, Term, Term?> Counter(int width)
            {
                var symbol = new Symbol(SymbolKind.Function, name)
                {
                    Min = 0,
                    Max = 64,
                    Fold = args =>
                        args[0].IsInt
                            ? Term.Int(count(width == 64 ? args[0].Value : unchecked((uint)args[0].Value), width))
                            : null,
                };
                return (_, x) => Term.Apply(symbol, x);
            }

            table.Add(Purity.Pure, $"__builtin_{name} {name}", Counter(32));
            table.Add(Purity.Pure, $"__builtin_{name}l __builtin_{name}ll {name}l {name}ll", Counter(64));
        }
    }
}

using System.Buffers.Binary;
using SessionExtract.Interleaving.States;
using SessionExtract.Interleaving.Stepping;
using SessionExtract.Ir;

namespace SessionExtract.Libraries.Posix;

/// <summary>Functions of numbers and characters. Those whose last digits depend on the library are not known.</summary>
internal static class MathCalls
{
    private static readonly Dictionary<string, Func<double, double>> s_rounded = new()
    {
        ["sin"] = Math.Sin,
        ["cos"] = Math.Cos,
        ["tan"] = Math.Tan,
        ["asin"] = Math.Asin,
        ["acos"] = Math.Acos,
        ["atan"] = Math.Atan,
        ["sinh"] = Math.Sinh,
        ["cosh"] = Math.Cosh,
        ["tanh"] = Math.Tanh,
        ["exp"] = Math.Exp,
        ["exp2"] = double.Exp2,
        ["expm1"] = double.ExpM1,
        ["log"] = Math.Log,
        ["log10"] = Math.Log10,
        ["log1p"] = double.LogP1,
        ["cbrt"] = Math.Cbrt,
    };

    public static void AddTo(PosixTable table)
    {
        void Real(string names, Func<double, double, double>? function, bool isExact = true)
        {
            foreach (string name in names.Split(' '))
            {
                table.AddComputing($"{name} {name}f {name}l", call =>
                    call.Result =
                        function is not null
                        && Array.TrueForAll(call.Arguments, value => value.IsKnown)
                        && (isExact || call.Context.MayInvent())
                            ? Word.OfReal(function(call.Arguments[0].Real, call.Arguments[^1].Real))
                            : Word.Unknown
                );
            }
        }

        void Whole(string names, Func<long, long> function) =>
            table.AddComputing(names, call =>
                call.Result = call.Arguments[0].IsKnown ? function(call[0]) : Word.Unknown
            );

        // Any value but 0 may stand for true, and programs test no more than that.
        void Class(string name, Func<char, bool> holds) =>
            Whole(name, code => code is >= 0 and < 128 && holds((char)code) ? 1 : 0);

        Real("fabs", (x, _) => Math.Abs(x));
        Real("sqrt", (x, _) => Math.Sqrt(x));
        Real("floor", (x, _) => Math.Floor(x));
        Real("ceil", (x, _) => Math.Ceiling(x));
        Real("trunc", (x, _) => Math.Truncate(x));
        Real("round", (x, _) => Math.Round(x, MidpointRounding.AwayFromZero));
        Real("fmin", double.MinNumber);
        Real("fmax", double.MaxNumber);
        Real("fmod", (x, y) => x % y);
        Real("pow", Math.Pow);
        Real("log2", (x, _) => Math.Log2(x));
        Real("copysign", Math.CopySign);
        Real("rint nearbyint", (x, _) => Math.Round(x));
        Real("atan2", Math.Atan2, isExact: false);
        Real("hypot", double.Hypot, isExact: false);
        foreach ((string name, Func<double, double> function) in s_rounded)
        {
            Real(name, (x, _) => function(x), isExact: false);
        }

        Real("erf erfc tgamma lgamma fma ldexp lrint lround llround", null);
        table.AddComputing("difftime isnan isinf __builtin_isnan __builtin_isfinite __builtin_isinf_sign", call =>
            call.Result = Word.Unknown
        );
        table.AddComputing("abs labs llabs", call =>
            call.Result = call.Arguments[0].IsKnown
                ? call.Arguments[0] with
                {
                    Bits = long.Max(call[0], -call[0]),
                }
                : Word.Unknown
        );
        table.Add("div ldiv", call =>
        {
            Scalar type = call.Name == "div" ? Scalar.I32 : Scalar.I64;
            foreach (
                (int index, BinaryOp op) in (ReadOnlySpan<(int, BinaryOp)>)
                    [(0, BinaryOp.Divide), (1, BinaryOp.Remainder)]
            )
            {
                call.Memory.Store(
                    call[0] + (index * type.Size),
                    type,
                    WordArithmetic.Apply(op, type, type, call.Arguments[1], call.Arguments[2])
                );
            }
        });
        Whole("toupper", code => code is >= 'a' and <= 'z' ? code - 'a' + 'A' : code);
        Whole("tolower", code => code is >= 'A' and <= 'Z' ? code - 'A' + 'a' : code);
        Whole("htons ntohs", value => BinaryPrimitives.ReverseEndianness((ushort)value));
        Whole("htonl ntohl", value => BinaryPrimitives.ReverseEndianness((uint)value));
        Class("isdigit", char.IsAsciiDigit);
        Class("isxdigit", char.IsAsciiHexDigit);
        Class("isalpha", char.IsAsciiLetter);
        Class("isalnum", char.IsAsciiLetterOrDigit);
        Class("isupper", char.IsAsciiLetterUpper);
        Class("islower", char.IsAsciiLetterLower);
        Class("isspace", letter => letter is ' ' or (>= '\t' and <= '\r'));
        Class("isprint", letter => letter is >= ' ' and <= '~');
        Class("ispunct", letter => letter is > ' ' and <= '~' && !char.IsAsciiLetterOrDigit(letter));
    }
}

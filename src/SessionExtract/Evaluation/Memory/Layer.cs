using SessionExtract.Ir;
using SessionExtract.Terms;

namespace SessionExtract.Evaluation.Memory;

/// <summary>What a write leaves at an offset, given what was there.</summary>
internal delegate Term Patch(Term offset, Scalar type, Func<Term> old);

/// <summary>The contents of an object as a formula of the offset, worked out only where it is read.</summary>
internal sealed class Layer(int depth, Func<Term, Scalar, Term> read)
{
    private Dictionary<Term, Stored>? _read;

    public int Depth => depth;

    public static Layer Zeroes() => new(0, (_, type) => Values.Zero(type));

    public static Layer Of(Unknowns unknowns) => new(0, (offset, type) => unknowns.Value(type, offset));

    public Term Read(Term offset, Scalar type)
    {
        if (depth == 0)
        {
            return read(offset, type);
        }

        // Joins share what lies below them, which would otherwise be read once for each path.
        _read ??= [];
        if (_read.GetValueOrDefault(offset) is { } known && known.Type == type)
        {
            return known.Value;
        }

        TermStore.Current.Spend(2);
        Term value = read(offset, type);
        _read[offset] = new Stored(type, value);
        return value;
    }
}

internal sealed record Stored(Scalar Type, Term Value);

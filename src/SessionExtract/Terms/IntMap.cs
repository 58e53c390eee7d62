using System.Numerics;

namespace SessionExtract.Terms;

/// <summary>
/// An immutable map from non-negative integers (a Patricia trie). Unlike the library's maps, two versions can be
/// compared in the time of their difference, which is what joining two branches needs.
/// </summary>
internal sealed class IntMap<T>
    where T : class
{
    // A leaf has a value and no bit; a fork has the keys that share `_key` above its bit.
    private readonly long _key;
    private readonly long _bit;
    private readonly T? _value;
    private readonly IntMap<T>? _left;
    private readonly IntMap<T>? _right;

    private IntMap(long key, T? value) => (_key, _value) = (key, value);

    private IntMap(long prefix, long bit, IntMap<T> left, IntMap<T> right) =>
        (_key, _bit, _left, _right) = (prefix, bit, left, right);

    internal static IntMap<T> Empty { get; } = new(-1, null);

    public bool IsEmpty => _key < 0;

    private long Last => _bit == 0 ? _key : _key | _bit | (_bit - 1);

    public T? this[long key]
    {
        get
        {
            IntMap<T> node = this;
            while (node._bit != 0)
            {
                node = (key & node._bit) == 0 ? node._left! : node._right!;
            }

            return node._key == key ? node._value : null;
        }
    }

    /// <summary>Sets a key, or removes it if the value is null.</summary>
    public IntMap<T> With(long key, T? value)
    {
        if (_bit == 0 && (_key == key || _key < 0))
        {
            return value is null ? Empty
                : ReferenceEquals(value, _value) ? this
                : new IntMap<T>(key, value);
        }

        if (key < _key || key > Last)
        {
            long bit = 1L << BitOperations.Log2((ulong)(key ^ _key));
            var leaf = new IntMap<T>(key, value);
            return value is null
                ? this
                : new IntMap<T>(key & ~(bit | (bit - 1)), bit, key < _key ? leaf : this, key < _key ? this : leaf);
        }

        return (key & _bit) == 0 ? Fork(_left!.With(key, value), _right!) : Fork(_left!, _right!.With(key, value));
    }

    /// <summary>Removes the keys from <paramref name="low"/> up to, but without, <paramref name="high"/>.</summary>
    public IntMap<T> Without(long low, long high) =>
        _key < 0 || Last < low || _key >= high ? this
        : _key >= low && Last < high ? Empty
        : Fork(_left!.Without(low, high), _right!.Without(low, high));

    /// <summary>The keys in a range, rising; it stops at one more than <paramref name="most"/>.</summary>
    public List<long> Keys(long low = 0, long high = long.MaxValue, int most = int.MaxValue)
    {
        var keys = new List<long>();
        Collect(low, high, most, keys);
        return keys;
    }

    /// <summary>The values, by rising key.</summary>
    public List<T> Values()
    {
        var values = new List<T>();
        Find(0, long.MaxValue, value =>
        {
            values.Add(value);
            return false;
        });
        return values;
    }

    /// <summary>
    /// The first value in a range of keys that passes a test, or with <paramref name="fromTop"/> the last.
    /// </summary>
    public T? Find(long low, long high, Func<T, bool>? test = null, bool fromTop = false) =>
        _key < 0 || Last < low || _key >= high ? null
        : _bit == 0 ? (test is null || test(_value!) ? _value : null)
        : (fromTop ? _right : _left)!.Find(low, high, test, fromTop)
            ?? (fromTop ? _left : _right)!.Find(low, high, test, fromTop);

    /// <summary>The keys at which two maps differ, rising.</summary>
    public List<long> Differences(IntMap<T> other)
    {
        var keys = new List<long>();
        Compare(this, other, keys);
        return keys;
    }

    private static void Compare(IntMap<T> a, IntMap<T> b, List<long> keys)
    {
        if (ReferenceEquals(a, b))
        {
            return;
        }

        if (a._bit < b._bit)
        {
            (a, b) = (b, a);
        }

        if (a._key < 0 || b._key < a._key || b._key > a.Last)
        {
            (a._key < b._key ? a : b).Collect(0, long.MaxValue, int.MaxValue, keys);
            (a._key < b._key ? b : a).Collect(0, long.MaxValue, int.MaxValue, keys);
        }
        else if (a._bit == 0)
        {
            if (!ReferenceEquals(a._value, b._value))
            {
                keys.Add(a._key);
            }
        }
        else
        {
            bool level = a._bit == b._bit;
            Compare(
                a._left!,
                level ? b._left!
                    : (b._key & a._bit) == 0 ? b
                    : Empty,
                keys
            );
            Compare(
                a._right!,
                level ? b._right!
                    : (b._key & a._bit) != 0 ? b
                    : Empty,
                keys
            );
        }
    }

    private IntMap<T> Fork(IntMap<T> left, IntMap<T> right) =>
        left._key < 0 ? right
        : right._key < 0 ? left
        : left == _left && right == _right ? this
        : new IntMap<T>(_key, _bit, left, right);

    private void Collect(long low, long high, int most, List<long> keys)
    {
        if (_key < 0 || Last < low || _key >= high || keys.Count > most)
        {
            return;
        }

        if (_bit == 0)
        {
            keys.Add(_key);
        }

        _left?.Collect(low, high, most, keys);
        _right?.Collect(low, high, most, keys);
    }
}

using System.Text;
using SessionExtract.Interleaving.States;
using SessionExtract.Ir;

namespace SessionExtract.Interleaving.Stepping;

/// <summary>Numbers the functions and variables as they are met, and keeps each static as it starts out.</summary>
internal sealed class ProgramImage
{
    private readonly Dictionary<object, int> _numbers = [];
    private readonly List<object?> _statics = [null];
    private readonly Dictionary<Function, int> _localCounts = [];

    public int NumberOf(Function function) =>
        _numbers.TryGetValue(function, out int number) ? number : Add(function, function);

    public int NumberOfStatic(Variable variable) =>
        variable.Storage == Storage.External ? NumberOfExternal(variable.Name, variable.Type.Size)
        : _numbers.TryGetValue(variable, out int number) ? number
        : Add(
            variable,
            variable.Text is { } text
                ? Literal(text, variable.Type.Size)
                : StoredObject.Blank($"'{variable.Name}'", variable.Type.Size, isZero: true, stamp: 0)
        );

    /// <summary>A variable of the C library, which its models know by name.</summary>
    public int NumberOfExternal(string name, long size) =>
        _numbers.TryGetValue(name, out int number)
            ? number
            : Add(name, StoredObject.Blank($"'{name}'", size, isZero: false, stamp: 0));

    /// <summary>The number under which an agent keeps its own copy of a static.</summary>
    public int NumberOfCopy(Variable variable, int agent) =>
        _numbers.TryGetValue((variable, agent), out int number) ? number : Add((variable, agent), variable);

    public int IndexOfLocal(Function function, Variable variable)
    {
        if (!_numbers.TryGetValue(variable, out int index))
        {
            _numbers[variable] = index = LocalCount(function);
            _localCounts[function] = index + 1;
        }

        return index;
    }

    public int LocalCount(Function function) => _localCounts.GetValueOrDefault(function);

    public StoredObject? Pristine(int number) => At(number) as StoredObject;

    public Function? FunctionAt(long address) =>
        Addresses.OffsetOf(address) == 0 ? At(Addresses.NumberOf(address)) as Function : null;

    private static StoredObject Literal(string text, long size)
    {
        var literal = StoredObject.Blank("a string literal", Math.Max(size, text.Length + 1), isZero: true, stamp: 0);
        var known = ByteRun.Known(Encoding.Latin1.GetBytes(text));
        literal.Bytes.Write(0, known.Bytes, known.Marks);
        return literal;
    }

    private object? At(int number) => number > 0 && number < _statics.Count ? _statics[number] : null;

    private int Add(object key, object thing)
    {
        _statics.Add(thing);
        return _numbers[key] = _statics.Count - 1;
    }
}

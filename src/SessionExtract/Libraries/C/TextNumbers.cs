using SessionExtract.Ir;
using SessionExtract.Terms;

namespace SessionExtract.Libraries.C;

/// <summary>Numbers the texts that name something, from 1: equal numbers mean equal texts.</summary>
internal sealed class TextNumbers
{
    private static readonly Reading s_identity = new("{0} as a name", Scalar.I64) { Min = 1 };

    private readonly Dictionary<object, long> _numbers = [];
    private readonly List<object> _texts = [];

    public Term Of(string text) => Number(text);

    public Term Of(CString text, PossibleText wording)
    {
        if (wording.IsKnown)
        {
            return Of(wording.Text);
        }

        Term identity = text.Read(wording, s_identity, Of);
        return identity is { Op: Op.Apply, Args: [], Symbol.Kind: SymbolKind.Input } ? Number(identity) : identity;
    }

    public Term Of(CString text) =>
        Case.Join(text.Alternatives.ConvertAll(each => new Case(each.Guard, Of(text, each))), each => each);

    /// <summary>The known text with a number, if it is one.</summary>
    public string? TextOf(long number) => Find(number) as string;

    /// <summary>What a person would call the text with a number; null if it has no name.</summary>
    public string? NameOf(Term number) =>
        (number.IsInt ? Find(number.Value) : null) switch
        {
            string text => $"\"{text}\"",
            Term input => input.Symbol.Name[..^(s_identity.Pattern.Length - "{0}".Length)],
            _ => null,
        };

    private object? Find(long number) => number >= 1 && number <= _texts.Count ? _texts[(int)number - 1] : null;

    private long Number(object text)
    {
        if (_numbers.TryAdd(text, _texts.Count + 1))
        {
            _texts.Add(text);
        }

        return _numbers[text];
    }
}

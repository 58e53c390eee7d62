using SessionExtract.Evaluation.Models;
using SessionExtract.Terms;

namespace SessionExtract.Libraries.C;

/// <summary>Texts that <c>strlen</c> was asked about. Each has room up to its end, in whatever object.</summary>
internal sealed class MeasuredTexts
{
    private readonly Dictionary<Term, (Term Length, Term Path)> _lengths = [];

    public Term Measure(Invocation call, Term text)
    {
        Term length = new CString(call, text).Length;
        _lengths[text] = (length, call.Paths.Path);
        return length;
    }

    /// <summary>The condition that so many bytes from a pointer are known to exist.</summary>
    public Term HasRoom(Invocation call, Term text, Term bytes) =>
        _lengths.TryGetValue(text, out (Term Length, Term Path) known)
            ? Term.And(Term.Restrict(known.Path, call.Paths.Path), Term.AtMost(bytes, known.Length + 1))
            : Term.False;
}

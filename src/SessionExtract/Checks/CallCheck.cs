using SessionExtract.Findings;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Checks;

/// <summary>
/// A rule that one call can break by itself, as a model finds it. It becomes a <see cref="Check"/> in the tree.
/// </summary>
/// <param name="Message">
/// With <c>{rank}</c> for "rank 3", and <c>{0}</c>, <c>{1}</c>… for <paramref name="Values"/>.
/// </param>
internal readonly record struct CallCheck(FindingCode Code, Term Broken, string Message, params Term[] Values)
{
    public Check At(CallSite site, string function, bool onlyIfKnown) =>
        new()
        {
            Site = site,
            Function = function,
            Broken = Broken,
            Code = Code,
            Message = Message,
            Values = [.. Values],
            OnlyIfKnown = onlyIfKnown,
        };
}

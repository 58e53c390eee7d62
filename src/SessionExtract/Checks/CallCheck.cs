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
    /// <summary>If the rule is a limit of the platform: what the report says of a program that may exceed it.</summary>
    public string? Proviso { get; init; }

    /// <summary>See <see cref="Check.LetsRunGoOn"/>.</summary>
    public bool LetsRunGoOn { get; init; }

    /// <summary>See <see cref="Check.Subject"/>.</summary>
    public Term? Subject { get; init; }

    /// <summary>See <see cref="Check.IsGap"/>.</summary>
    public bool IsGap { get; init; }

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
            Proviso = Proviso,
            LetsRunGoOn = LetsRunGoOn,
            Subject = Subject,
            IsGap = IsGap,
        };
}

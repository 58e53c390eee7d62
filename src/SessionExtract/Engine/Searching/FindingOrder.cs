using SessionExtract.Findings;

namespace SessionExtract.Engine.Searching;

/// <summary>A fault that needs absurd or missing arguments ranks below one that ordinary runs meet.</summary>
internal static class FindingOrder
{
    /// <summary>The certain faults of an ordinary run, and then the other ones of an unusual run.</summary>
    public static ImmutableArray<Finding> CommonFirst(ImmutableArray<Finding> ordinary, ImmutableArray<Finding> unusual)
    {
        ImmutableArray<Finding> common = ordinary.RemoveAll(finding => !finding.Certain);
        return common.AddRange(
            unusual.Where(rare =>
                !common.Any(each => each.Code == rare.Code && each.Calls[0].Site == rare.Calls[0].Site)
            )
        );
    }
}

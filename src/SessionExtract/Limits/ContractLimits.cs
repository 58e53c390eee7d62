namespace SessionExtract.Limits;

/// <summary>What ends the expansion of macros within a written contract, even if they name each other.</summary>
internal static class ContractLimits
{
    /// <summary>Macros within macros. Published contracts nest three deep.</summary>
    public const int MacroDepth = 8;

    /// <summary>A contract this long is expanded no further. The longest published one has a twentieth of it.</summary>
    public const int Characters = 100_000;
}

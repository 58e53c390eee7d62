namespace SessionExtract.Summaries;

/// <summary>The runs that one pass of the function layer speaks for.</summary>
/// <param name="Arguments">The program's arguments after its name; null for any.</param>
/// <param name="IsAlone">Whether there is one rank. Otherwise there are two or more.</param>
internal sealed record Occasion(ImmutableArray<string>? Arguments, bool IsAlone)
{
    public static Occasion Any { get; } = new(null, IsAlone: false);

    /// <summary>Whether an option is surely not among the arguments, nor the end of one.</summary>
    public bool Lacks(string option) =>
        Arguments is { } words
        && option.StartsWith('-')
        && System.Text.Ascii.IsValid(option)
        && !option.Contains('\0', StringComparison.Ordinal)
        && !words.Any(word => word.EndsWith(option, StringComparison.Ordinal));
}

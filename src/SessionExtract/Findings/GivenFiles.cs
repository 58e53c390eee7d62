namespace SessionExtract.Findings;

/// <summary>A file that the user has given.</summary>
/// <param name="Text">Its bytes, one to a character; null if it is a folder, or too large to follow.</param>
internal sealed record GivenFile(string? Text)
{
    /// <summary>There is no file of the name.</summary>
    public static GivenFile Missing { get; } = new((string?)null) { Exists = false };

    public bool Exists { get; private init; } = true;
}

/// <summary>What the program finds when it reads, as far as the user has fixed that.</summary>
internal sealed record GivenFiles
{
    /// <summary>The options that gave them, as a report lists them among its assumptions.</summary>
    public ImmutableArray<string> Assumptions { get; init; } = [];

    /// <summary>The name of the file that <see cref="StandardInput"/> comes from.</summary>
    public string? InputName { get; init; }

    /// <summary>
    /// Finds a file by the name that the program uses; it gives null for a name that the user has left open.
    /// </summary>
    public Func<string, GivenFile?>? Find { get; init; }

    /// <summary>Rank 0's standard input, one byte to a character. That of the other ranks is then empty.</summary>
    public string? StandardInput { get; init; }
}

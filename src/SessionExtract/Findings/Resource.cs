namespace SessionExtract.Findings;

/// <summary>Text files that are embedded in the library.</summary>
internal static class Resource
{
    public static string Text(string name)
    {
        using var reader = new StreamReader(
            typeof(Resource).Assembly.GetManifestResourceStream(name)
                ?? throw new UnreachableException($"no resource {name}")
        );
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }
}

namespace SessionExtract.Ir;

/// <summary>A stretch of one source line. Inside a macro it is the place where the macro is used.</summary>
/// <param name="File">The path as the user wrote it, or as it was included.</param>
/// <param name="Line">Counted from 1.</param>
/// <param name="Column">Counted from 1, in characters.</param>
/// <param name="Length">How many characters to underline: for a call, the callee's name.</param>
internal sealed record SourceSpan(string File, int Line, int Column, int Length)
{
    public static SourceSpan None { get; } = new("", 0, 0, 0);

    public override string ToString() => $"{File}:{Line}:{Column}";
}

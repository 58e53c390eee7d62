namespace SessionExtract.Limits;

/// <summary>Limits on the files that describe a build.</summary>
internal static class InputLimits
{
    /// <summary>
    /// Several times the compilation database of the largest projects; it ends the reading of a device.
    /// </summary>
    public const int DatabaseBytes = 256 << 20;

    /// <summary>
    /// Compilers refuse far deeper nesting too, so a response file that is this deep includes itself.
    /// </summary>
    public const int ResponseFileDepth = 16;
}

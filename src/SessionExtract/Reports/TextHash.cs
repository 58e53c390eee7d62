using System.Globalization;
using System.Text;

namespace SessionExtract.Reports;

/// <summary>
/// The 64-bit FNV-1a hash, which users' files hold and which so must never change. .NET's cryptographic hashes would
/// need OpenSSL on the user's machine.
/// </summary>
internal static class TextHash
{
    private const ulong OffsetBasis = 0xcbf29ce484222325;
    private const ulong Prime = 0x100000001b3;

    public static string Of(string text) =>
        Encoding
            .UTF8.GetBytes(text)
            .Aggregate(OffsetBasis, (hash, next) => (hash ^ next) * Prime)
            .ToString("x16", CultureInfo.InvariantCulture);
}

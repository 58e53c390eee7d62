using SessionExtract.Evaluation.Models;
using SessionExtract.Ir;
using SessionExtract.Terms;

namespace SessionExtract.Libraries.C;

/// <summary><c>errno</c>, which is followed only in programs that read it.</summary>
internal static class Errno
{
    public const int NoSuchFile = 2;
    public const int OutOfRange = 34;

    private const string Location = "__errno_location";

    public static void AddTo(CLibrary table) => table.Add(Purity.Pure, Location, AddressOf);

    public static bool IsRead(Invocation call) =>
        call.StateOf<ErrnoUse>().IsRead ??= call.Setting.Effects.Uses(name => name == Location);

    public static void Set(Invocation call, Term value)
    {
        if (IsRead(call))
        {
            call.Memory.Store(AddressOf(call), Scalar.I32, value);
        }
    }

    /// <summary>Lets a call that may have failed leave any error.</summary>
    public static void MakeUnknown(Invocation call, bool ranked)
    {
        if (IsRead(call))
        {
            Set(call, call.Approximations("'errno'", ranked).Value(Scalar.I32));
        }
    }

    private static Term AddressOf(Invocation call) => call.Regions.Hidden("errno").Address;

    private sealed class ErrnoUse
    {
        public bool? IsRead { get; set; }
    }
}

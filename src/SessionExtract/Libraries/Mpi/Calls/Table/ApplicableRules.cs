using SessionExtract.Findings;
using SessionExtract.Libraries.Mpi.Handles;

namespace SessionExtract.Libraries.Mpi.Calls.Table;

/// <summary>Which rules a call of a function can break. The ledger has a check for each.</summary>
internal static class ApplicableRules
{
    private static readonly FindingCode[] s_ofBuffers =
    [
        FindingCode.BufferType,
        FindingCode.BufferOverflow,
        FindingCode.BufferRace,
    ];
    private static readonly FindingCode[] s_ofWaiting = [FindingCode.Deadlock, FindingCode.BufferingDeadlock];

    public static IEnumerable<FindingCode> Of(MpiFunction function)
    {
        bool Takes(params Parameter[] any) =>
            any.Any(wanted => function.Parameters.Any(each => each.Name == wanted.Name));
        bool isMessage = Takes(Arg.Peer, Arg.Source, Arg.Destination, Arg.Message);
        bool hasData = Takes(Arg.Buffer, Arg.SendBuffer, Arg.ReceiveBuffer);
        bool isOneSided = function.Operation.Family == CollectiveFamily.Window;
        bool isCollective =
            !isMessage
            && !Takes(Arg.Target)
            && function.Support == Support.Modelled
            && (Takes(Arg.Comm, Arg.File) || function.Operation.IsLast || function.Operation == MpiCollective.WinFence);
        (bool Applies, FindingCode[] Codes)[] rules =
        [
            (function.Support == Support.Unsupported, [FindingCode.Unsupported]),
            (!function.IsAlwaysAllowed || function.Support == Support.Modelled, [FindingCode.CallOrder]),
            (function.Parameters.Length > 0, [FindingCode.InvalidArgument]),
            (hasData, s_ofBuffers),
            (hasData && (isMessage || isCollective || Takes(Arg.Target)), [FindingCode.TypeMismatch]),
            (hasData && (isMessage || Takes(Arg.Target)), [FindingCode.Truncation]),
            (isMessage || Takes(Arg.Root, Arg.Target, Arg.Ranks), [FindingCode.InvalidRank]),
            (isMessage, [FindingCode.UnreceivedMessage, FindingCode.MessageRace]),
            (isCollective, [FindingCode.CollectiveMismatch]),
            (isMessage || isCollective || isOneSided || Takes(Arg.Request, Arg.Requests), s_ofWaiting),
            (function.Form != CallForm.Blocking, [FindingCode.RequestLeak]),
            (isOneSided, [FindingCode.RmaEpoch]),
            (hasData && Takes(Arg.Target), [FindingCode.RmaRace]),
            (function is { Support: Support.Modelled, IsAlwaysAllowed: true }, [FindingCode.MissingFinalize]),
        ];
        return rules.Where(rule => rule.Applies).SelectMany(rule => rule.Codes);
    }
}

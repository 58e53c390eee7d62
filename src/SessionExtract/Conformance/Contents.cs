using SessionExtract.Pabble;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Conformance;

/// <summary>What an operation carries and computes, in the words of a protocol.</summary>
internal static class Contents
{
    public static bool IsAnySource(Term? peer) => peer is { IsInt: true, Value: -32002 };

    /// <summary>The root's place among the members, if the meeting has one.</summary>
    public static int? RootOf(Meeting meeting) =>
        meeting.Parts[0].Peer is { IsInt: true, Value: >= 0 } root && root.Value < meeting.Parts.Length ? (int)root.Value : null;

    /// <summary>Such as <c>MPI_SUM</c>; null for an operator of the program's own.</summary>
    public static string? OperatorOf(Term? handle) => handle is { IsInt: true, Value: 0x58000003 } ? "MPI_SUM" : null;

    /// <summary>The buffer that tells what an operation carries.</summary>
    public static Message? DataOf(Message? sent, Message? received) => sent ?? received;

    /// <summary>The C type of the elements in one word; null if they are mixed or unknown.</summary>
    public static string? TypeOf(Message data) => data.Datatype is { IsInt: true, Value: 0x4c000405 } ? "int" : null;

    /// <summary>The payload of a statement.</summary>
    public static string PayloadOf(Message? data) => data is null ? "" : TypeOf(data) ?? "data";

    public static bool Carries(Interaction interaction, string payload) => PayloadOf(interaction.Data) == payload;

    /// <summary>Whether a statement names this collective. <paramref name="stated"/> is null if it gives one member's part as a message.</summary>
    public static bool IsCalled(Interaction interaction, MessageStatement statement, Pabble.Collective? stated) =>
        statement.Label == LabelOf(interaction.Function!, interaction.Operator)
        || (stated is not null && stated.Function == interaction.Function && (stated.Operator is null || stated.Operator == interaction.Operator));

    /// <summary>The label of a collective: <c>Bcast</c>, <c>MPI_SUM</c> for a reduction to a root, <c>Allreduce_MPI_MAX</c>.</summary>
    public static string LabelOf(string function, string? operation) =>
        operation is null ? function : function == "Reduce" ? operation : $"{function}_{operation}";
}

using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Pabble;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Conformance;

/// <summary>What an operation carries and computes, in the words of a protocol.</summary>
internal static class MessageContents
{
    public static bool IsAnySource(Term? peer) => peer is { IsInt: true, Value: MpiConstants.AnySource };

    /// <summary>The root's place among the members, if the meeting has one.</summary>
    public static int? RootOf(Meeting meeting)
    {
        // In an inter-communicator the root says MPI_ROOT.
        int named = meeting
            .Parts.Select(part => part.Peer is { IsInt: true, Value: MpiConstants.Root })
            .ToList()
            .IndexOf(true);
        return named >= 0 ? named
            : meeting.Parts[0].Peer is { IsInt: true, Value: >= 0 } root && root.Value < meeting.Parts.Length
                ? (int)root.Value
            : null;
    }

    /// <summary>Such as <c>MPI_SUM</c>; null for an operator of the program's own.</summary>
    public static string? OperatorOf(Term? handle) =>
        handle is not null && Operators.Predefined(handle) is not null ? Operators.Name(handle) : null;

    /// <summary>
    /// The buffer that tells what an operation carries. One that means nothing on this rank has no address.
    /// </summary>
    public static Message? DataOf(Message? sent, Message? received) =>
        sent is null || (received is not null && sent.Address == Term.Zero && received.Address != Term.Zero)
            ? received
            : sent;

    /// <summary>The predefined datatype of all the elements; null if they are mixed or unknown.</summary>
    public static BasicType? ElementOf(Message data) =>
        (data.Datatype.IsInt ? data.Datatype : Layouts.Element(data.Datatype)) is { IsInt: true } element
            ? BasicType.Of(element.Value)
            : null;

    /// <summary>
    /// The C type of the elements in one word, or else <c>struct</c>. One that an unknown selects is
    /// <c>int_or_double</c>.
    /// </summary>
    public static string PayloadOf(Message? data) =>
        data is null ? ""
        : ElementOf(data) is { } element ? NameOf(element)
        : data.Datatype.Cases() is { Length: > 1 } cases
            ? string.Join("_or_", cases.Select(each => PayloadOf(data with { Datatype = each.Value })).Distinct())
        : "struct";

    /// <summary>
    /// Whether <paramref name="payload"/> describes the data. A name that MPI does not know stands for any derived
    /// datatype.
    /// </summary>
    public static bool Carries(Interaction interaction, string payload)
    {
        if (interaction.Data is not { } data || payload.Length == 0)
        {
            return payload.Length == 0 && (interaction.Data is null || interaction.Data.Count == Term.Zero);
        }

        BasicType? element = ElementOf(data);
        return (element is not null && payload == NameOf(element))
            || (PayloadType.Find(payload) is { } stated ? stated.Mpi == element?.Name : !data.Datatype.IsInt);
    }

    /// <summary>
    /// Whether a statement names this collective. <paramref name="stated"/> is null if it gives one member's part as a
    /// message.
    /// </summary>
    public static bool IsCalled(Interaction interaction, MessageStatement statement, Pabble.StatedCollective? stated)
    {
        // An operator's name that MPI does not know stands for the program's own.
        string? operation =
            stated?.Operator is { } named && named.StartsWith("MPI_", StringComparison.Ordinal) ? named : null;
        return statement.Label == LabelOf(interaction.Function!, interaction.Operator)
            || (
                stated?.Function == interaction.Function
                && (stated!.Operator is null || operation == interaction.Operator)
            );
    }

    /// <summary>
    /// The label of a collective: <c>Bcast</c>, <c>MPI_SUM</c> for a reduction to a root, <c>Allreduce_MPI_MAX</c>.
    /// </summary>
    public static string LabelOf(string function, string? operation) =>
        operation is null ? function
        : function == "Reduce" ? operation
        : $"{function}_{operation}";

    private static string NameOf(BasicType type) => type.Name == "MPI_2INT" ? "_2int" : type.CName.Replace(' ', '_');
}

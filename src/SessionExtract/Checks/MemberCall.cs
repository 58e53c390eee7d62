using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Checks;

/// <summary>
/// One member's call of a collective, with its terms substituted. A message is what goes to, or comes from, one other
/// member; where it means nothing on this member, its address is null.
/// </summary>
internal sealed record MemberCall(
    Collective Node,
    int WorldRank,
    Term Communicator,
    Term? Root,
    Term? Operator,
    Message? Sent,
    Message? Received,
    ImmutableArray<Term> Arguments,
    Func<Cell, Term?> Payload
);

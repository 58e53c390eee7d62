using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Libraries.Mpi.Handles;

internal enum ObjectKind
{
    Communicator,
    Group,
    Datatype,
    Operator,
    Window,
    File,
    Request,
    PersistentRequest,

    /// <summary>The request of a receive that stands for a send as well.</summary>
    ExchangeRequest,
    Message,
    Session,
}

/// <summary>
/// The call that makes an MPI object. It describes the object's handle, whose first argument tells it from the others
/// made there, and whose second says what it is: a <see cref="Layouts">layout</see>, a <see cref="Groups">group</see>
/// or a <see cref="Communicators">channel</see>.
/// </summary>
internal sealed record Origin(ObjectKind Kind, string Function, CallSite Site)
{
    public string Noun => NounOf(Kind);

    public static string NounOf(ObjectKind kind) =>
        kind == ObjectKind.PersistentRequest ? "persistent request" : kind.ToString().ToLowerInvariant();

    public static Origin? Of(Term handle) => handle.Op == Op.Handle ? handle.Data as Origin : null;

    public override int GetHashCode() => (Site.Span.Line * 64) + Site.Span.Column;

    public override string ToString() => $"the {Noun} from {Path.GetFileName(Site.Span.File)}:{Site.Span.Line}";
}

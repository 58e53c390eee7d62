using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Solver;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Proof.Matching;

/// <summary>Recognises the receive that takes the message which a probe has just found.</summary>
internal static class ProbedReceive
{
    /// <param name="probing">A probe.</param>
    /// <param name="step">The next communication in the text.</param>
    /// <param name="alive">The condition that the rank has not ended in between.</param>
    /// <param name="reasoner">Compares the guards.</param>
    public static bool Follows(ProofStep probing, ProofStep step, Term alive, Reasoner reasoner)
    {
        var probe = (Probe)probing.Node;

        // A second wildcard could take another sender's message. From one sender, any tag finds the same one again.
        bool Names(Term given, Term sought, OutputKind kind) =>
            probe.Outputs.FirstOrDefault(each => each.Kind == kind)?.Variable is { } found && given.Mentions(found)
                ? step.Close(given.Replace(found, sought)) == probing.Close(sought)
                : step.Close(given) == probing.Close(sought)
                    && (
                        kind == OutputKind.Tag
                        || reasoner.Implies(step.Guard, Term.Not(Term.Equal(step.Close(given), MpiConstants.AnySource)))
                    );

        return step.Node is Post { IsSend: false, IsBlocking: true } receive
            && step.Loops.SequenceEqual(probing.Loops)
            && step.Close(receive.Communicator) == probing.Close(probe.Communicator)
            && Names(receive.Peer, probe.Peer, OutputKind.Source)
            && Names(receive.Tag, probe.Tag, OutputKind.Tag)
            && reasoner.Implies(alive, Term.Ite(probing.Guard, step.Guard, Term.Not(step.Guard)));
    }
}

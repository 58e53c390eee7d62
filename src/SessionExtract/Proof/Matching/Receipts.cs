using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Solver;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Proof.Matching;

/// <summary>Ties the values that the steps of an outline deliver to the receives that they come from.</summary>
/// <param name="gaps">Gets the places where that fails.</param>
internal sealed class Receipts(
    TreeReading reading,
    TreeFacts facts,
    Reasoner reasoner,
    List<(Term Guard, string Reason)> gaps
)
{
    private readonly Dictionary<Term, ProofStep> _postings = [];
    private ProofStep? _probe;

    public List<ReceivedValue> Received { get; } = [];

    /// <summary>Notes a step that a later wait or receive may finish.</summary>
    public void Begin(ProofStep step)
    {
        if (step.Node is Posting posting)
        {
            _postings[step.Close(posting.Request)] = step;
        }
        else if (step.Node is Probe && step.Guard != Term.False && !reading.IsFarmed(step.Node))
        {
            _probe = step;
        }
    }

    /// <summary>
    /// A probe and the blocking receive that comes next, for the message that it has found, are one receive.
    /// </summary>
    public ProofStep FollowProbe(ProofStep step, Term alive)
    {
        if (_probe is not { Node: Probe probe })
        {
            return step;
        }

        if (!ProbedReceive.Follows(_probe, step, alive, reasoner))
        {
            EndProbe();
            return step;
        }

        var merged = new ProofStep(step.Node, step.Place, step.Guard, step.Loops, step.Close)
        {
            Peer = _probe.Close(probe.Peer),
            Tag = _probe.Close(probe.Tag),
        };
        foreach (Output output in probe.Outputs.Where(each => each.Kind != OutputKind.Flag))
        {
            Note(output, merged, facts.Result(_probe, output));
        }

        _probe = null;
        return merged;
    }

    public void EndProbe()
    {
        if (_probe is not null)
        {
            gaps.Add(
                (_probe.Guard, $"{_probe} is not followed at once by a blocking receive of the message that it finds")
            );
            _probe = null;
        }
    }

    public Term Value(ProofStep step, Output output)
    {
        ValueGuess? guess = reading.Guesses.GetValueOrDefault(output.Variable);
        Term standIn = facts.Result(step, output, isNatural: guess is { Formula: null });
        ProofStep? receive =
            step.Node is Wait { Mode: WaitMode.All } && output.Request < step.Waited.Length
                ? _postings.GetValueOrDefault(step.Waited[output.Request].Value)
                : step;
        bool isOwn =
            receive?.Node is Post { IsSend: false }
            && receive.Loops.SequenceEqual(step.Loops)
            && Term.Implies(step.Guard, receive.Guard);
        if (isOwn)
        {
            Note(output, receive!, standIn);
        }
        else if (guess is not null && step.Node is not Probe)
        {
            gaps.Add((step.Guard, $"what {step} receives has no formula"));
        }

        Term? peer =
            step.Node is Probe probe ? step.Close(probe.Peer)
            : isOwn ? receive!.Peer
            : null;
        return guess?.Formula is { } formula && peer is not null
            ? Term.Ite(Term.Restrict(Term.Equal(peer, MpiConstants.ProcNull), step.Guard), standIn, formula)
            : standIn;
    }

    private void Note(Output output, ProofStep receive, Term standIn)
    {
        if (!reading.IsFarmed(receive.Node))
        {
            Received.Add(new ReceivedValue(output, receive, standIn));
        }

        Term range = output.Kind switch
        {
            OutputKind.Source when receive.Team.IsWhole => Term.Within(standIn, 0, Term.Size),
            OutputKind.Tag or OutputKind.Bytes => Term.AtMost(0, standIn),
            _ => Term.True,
        };
        facts.Learn(standIn, Term.Or(Term.Equal(receive.Peer, MpiConstants.ProcNull), range));
    }
}

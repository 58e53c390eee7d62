using SessionExtract.Pabble;
using SessionExtract.Terms;

namespace SessionExtract.Synthesis.Parametric;

/// <summary>Writes a farm as the dialogue of its hub with each worker.</summary>
/// <param name="hub">The hub, which makes all choices.</param>
/// <param name="worker">The worker in the loop over all of them.</param>
internal sealed class DialogueWriter(Dialogue dialogue, RoleReference hub, RoleReference worker, ProtocolNames naming)
{
    // The sets of states that are being written, each with its label once something has jumped back to it.
    private readonly List<(int[] States, bool MayEnd, string? Label)> _open = [];

    /// <summary>The farm, for a hub that is the first rank or the last; else null.</summary>
    public static List<Statement>? Write(
        IEnumerable<Dialogue> dialogues,
        Term hub,
        RoleShape shape,
        ProtocolPlace place,
        ProtocolNames naming
    )
    {
        if (shape.Axes.Length > 1 || (hub != Term.Zero && hub != shape.Size - 1))
        {
            return null;
        }

        (Term first, string name) = (hub == Term.Zero ? 1 : 0, naming.Counter("w", place.Names.InScope));
        (RoleReference server, RoleReference worker) = (
            ProtocolNames.Rank(place.Names.Write(hub)!),
            ProtocolNames.Rank(new Arith.Name(name))
        );
        return
        [
            .. dialogues
                .Where(dialogue => dialogue.Turns.Length > 0)
                .Select(dialogue => new ForeachStatement(
                    name,
                    first.Value,
                    place.Names.Write(first + shape.Size - 2)!,
                    new Block([.. new DialogueWriter(dialogue, server, worker, naming).From(dialogue.Starts)])
                    {
                        Remark = dialogue.IsInAnyOrder ? "in any order, and interleaved" : null,
                    }
                )),
        ];
    }

    // Messages that look alike are one statement, so a worker may be in any of several states behind it.
    private List<Statement> From(IEnumerable<int> among)
    {
        int[] states = [.. among.Intersect(dialogue.Turns.Select(turn => turn.From)).Order()];
        bool mayEnd = among.Intersect(dialogue.Ends).Any();
        if (
            _open.FindLastIndex(each => each.States.SequenceEqual(states) && (mayEnd || !each.MayEnd))
            is >= 0
                and var at
        )
        {
            _open[at] = _open[at] with { Label = _open[at].Label ?? naming.Fresh("Loop") };
            var jump = new ContinueStatement(_open[at].Label!);
            return mayEnd == _open[at].MayEnd ? [jump] : [new ChoiceStatement(hub, [new Block([jump]), new Block([])])];
        }

        _open.Add((states, mayEnd, null));
        List<Block> branches =
        [
            .. dialogue
                .Turns.Where(turn => states.Contains(turn.From))
                .GroupBy(turn => (Message(turn).Signature, turn.IsFromHub))
                .Select(alike => new Block([
                    Message(alike.First()) with
                    {
                        Remark = string.Join(", ", alike.Select(turn => Message(turn).Remark).Distinct()),
                    },
                    .. From(alike.Select(turn => turn.To)),
                ])),
        ];
        if (mayEnd && branches.Count > 0)
        {
            branches.Add(new Block([]));
        }

        List<Statement> statements =
            branches.Count > 1
                ? [new ChoiceStatement(hub, [.. branches])]
                : [.. branches.SelectMany(each => each.Statements)];
        string? label = _open[^1].Label;
        _open.RemoveAt(_open.Count - 1);
        return label is null ? statements : [new RecStatement(label, new Block([.. statements]))];
    }

    private MessageStatement Message(DialogueTurn turn) =>
        ProtocolNames.Message(turn.Send, turn.Data, turn.IsFromHub ? hub : worker, turn.IsFromHub ? worker : hub) with
        {
            Length = naming.Length(turn.Send, new Arith.Name(ProtocolNames.Size)),
        };
}

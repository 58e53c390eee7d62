using SessionExtract.Pabble;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Synthesis.Parametric;

/// <summary>Writes a transfer whose variables all have names as one statement.</summary>
internal sealed class MessageWriter(GuardTests tests, ProtocolNames naming, RoleShape shape)
{
    public MessageStatement? Write(Transfer transfer, DivisionCanceller division, ProtocolPlace place)
    {
        tests.Open = null;
        List<RoleReference> ranks = [];
        foreach (
            Term whole in transfer.Ranks.Select(rank =>
                transfer.Origin is { } origin ? (tests.Chosen(division.Apply(rank), place) + origin) % shape.Size : rank
            )
        )
        {
            // A reader of the protocol does not know what a choice says about N, so a rank must exist in any branch.
            ProtocolPlace blind = place with { Context = Algebra.Possibly(place.Context, place.Hides) };
            if (
                blind.Context != place.Context
                && !whole.Has(Traits.Unknown)
                && !tests.Ensure(Term.Within(whole, 0, shape.Size), blind)
            )
            {
                tests.Open = null;
                return null;
            }

            (Term rank, List<Arith> indices) = (whole, []);
            for (int axis = shape.Axes.Length - 1; axis >= 0; axis--)
            {
                // Counted from a root, a rank keeps its remainder: a case for each lap would split every loop.
                Term index =
                    transfer.Origin is not null && shape.Axes.Length == 1
                        ? rank
                        : tests.Chosen(division.Apply(axis == 0 ? rank : rank % shape.Axes[axis]), place);
                if (place.Names.Write(index) is not { } written)
                {
                    tests.Open = index.Cases() is [var first, _, ..] ? tests.OpenTest(first.Guard, place) : null;
                    return null;
                }

                indices.Insert(0, written);
                if (axis > 0)
                {
                    rank = tests.Chosen(division.Apply(rank / shape.Axes[axis]), place);
                }
            }

            ranks.Add(RoleReference.At(ProtocolNames.Role, indices));
        }

        MessageStatement message = transfer.Node is Post send
            ? ProtocolNames.Message(send, transfer.Data, ranks[0], ranks[1])
            : ProtocolNames.Collective(
                (Trees.Collective)transfer.Node,
                transfer.Operator,
                transfer.Data,
                RoleReference.All,
                ranks.FirstOrDefault()
            );
        if (transfer is { Node: Collective, Ranks.Length: 2 })
        {
            message = message with
            {
                From = ranks[0],
                To = ranks[1],
                Remark = $"{message.Remark}, a collective in each communicator",
            };
        }

        return message with
        {
            Remark = transfer.InAnyOrder ? $"{message.Remark}, in any order" : message.Remark,
            Length = naming.Length(transfer.Node, place.Names.Write(shape.Size)!),
            Sets = transfer
                .Values.Select(value =>
                    place.Names.Names.GetValueOrDefault(value) as Arith.Name ?? naming.Variable(value)
                )
                .FirstOrDefault(name => name is not null)
                ?.Text,
        };
    }
}

namespace SessionExtract.Pabble;

/// <summary>The part of well-formedness that needs no arithmetic: names, dimensions and jumps.</summary>
internal sealed class NameCheck(Protocol protocol)
{
    private readonly List<Problem> _problems = [];

    public static List<Problem> Run(Protocol protocol)
    {
        var check = new NameCheck(protocol);
        check.Declarations();
        check.Block(protocol.Body, IndexScope.Of(protocol), []);
        return check._problems;
    }

    private void Declarations()
    {
        HashSet<string> constants = [];
        foreach (Constant constant in protocol.Constants)
        {
            Require(
                constants.Add(constant.Name),
                constant.Position,
                $"the constant '{constant.Name}' is declared twice"
            );
            Require(
                constant.Low <= constant.Highest,
                constant.Position,
                $"'{constant.Name}' has no value in {constant.Low}..{constant.High}"
            );
        }

        HashSet<string> members = [RoleReference.All.Name];
        var scope = IndexScope.Of(protocol);
        foreach (RoleReference role in protocol.Roles)
        {
            Require(members.Add(role.Name), role.Position, $"'{role.Name}' is declared twice");
            Subscripts(role, scope, mayBind: false);
        }

        Use(protocol.LocalAt ?? RoleReference.All, scope, mayBind: false);
        foreach (Group group in protocol.Groups)
        {
            Require(members.Add(group.Name), group.Position, $"'{group.Name}' is declared twice");
            foreach (RoleReference member in group.Members)
            {
                Require(
                    !protocol.IsTeam(member),
                    member.Position,
                    $"a group lists roles, and '{member.Name}' is not one"
                );
                Use(member, scope, mayBind: false);
            }
        }
    }

    private void Block(Block block, IndexScope scope, ImmutableList<string> labels)
    {
        Statement? previous = null;
        foreach (Statement statement in block.Statements)
        {
            Require(previous is not ContinueStatement, statement.Position, "nothing after 'continue' is ever reached");
            Statement(statement, scope, labels);
            foreach (Block inner in statement.Blocks)
            {
                Block(
                    inner,
                    scope.Inside(statement),
                    statement switch
                    {
                        RecStatement rec => labels.Add(rec.Label),
                        ParStatement => [],
                        _ => labels,
                    }
                );
            }

            previous = statement;
        }
    }

    private void Statement(Statement statement, IndexScope scope, ImmutableList<string> labels)
    {
        switch (statement)
        {
            case MessageStatement message:
                Use(message.From, scope, mayBind: true);
                Use(message.To, scope.Inside(message.From), mayBind: false);
                if (StatedCollective.Of(protocol, message)?.Root is { } root)
                {
                    Require(root.IsSingle, root.Position, $"the root must be one participant, and '{root}' is a range");
                }

                break;
            case LocalStatement local:
                Use(local.Condition ?? RoleReference.All, scope, mayBind: true);
                Use(local.Peer, scope.Inside(local.Condition ?? RoleReference.All), mayBind: false);
                break;
            case ForeachStatement loop:
                Bound(loop.Low.Names().Concat(loop.High.Names()), scope, loop.Position);
                Unused(loop.Counter, scope, loop.Position);
                break;
            case ChoiceStatement { Chooser: var chooser }:
                Use(chooser, scope, mayBind: true);
                Require(
                    chooser.IsSingle && !protocol.IsTeam(chooser),
                    chooser.Position,
                    $"one participant must choose, and '{chooser}' may be several"
                );
                break;
            case RecStatement rec:
                Require(!labels.Contains(rec.Label), rec.Position, $"this is already inside a 'rec {rec.Label}'");
                break;
            case ContinueStatement jump:
                Require(
                    labels.Contains(jump.Label),
                    jump.Position,
                    $"there is no 'rec {jump.Label}' that this can continue"
                );
                break;
        }
    }

    private void Use(RoleReference participant, IndexScope scope, bool mayBind)
    {
        RoleReference? role = protocol.FindRole(participant.Name);
        (int wanted, int given) = (role?.Subscripts.Length ?? 0, participant.Subscripts.Length);
        if (role is null && !protocol.IsTeam(participant))
        {
            _problems.Add(new Problem(participant.Position, $"there is no role or group '{participant.Name}'"));
            return;
        }

        Require(
            wanted == given,
            participant.Position,
            $"'{participant}' has {given} {(given == 1 ? "dimension" : "dimensions")}, "
                + $"but '{role?.ToString() ?? participant.Name}' has {wanted}"
        );
        Subscripts(participant, scope, mayBind);
    }

    private void Subscripts(RoleReference participant, IndexScope scope, bool mayBind)
    {
        foreach (Subscript subscript in participant.Subscripts)
        {
            Bound(subscript.Low.Names().Concat(subscript.Last.Names()), scope, participant.Position);
            if (subscript.Binder is { } binder)
            {
                Require(mayBind, participant.Position, $"only a sender can bind an index such as '{binder}'");
                Unused(binder, scope, participant.Position);
            }

            scope = scope.Inside(subscript);
        }
    }

    private void Bound(IEnumerable<string> names, IndexScope scope, TextPosition position)
    {
        foreach (string name in names)
        {
            Require(
                scope.Has(name),
                position,
                $"'{name}' is unbound: no constant, counter or sender's index has this name"
            );
        }
    }

    private void Unused(string name, IndexScope scope, TextPosition position) =>
        Require(!scope.Has(name), position, $"'{name}' is already bound here");

    private void Require(bool holds, TextPosition position, string message)
    {
        if (!holds)
        {
            _problems.Add(new Problem(position, message));
        }
    }
}

namespace SessionExtract.Pabble;

/// <summary>Renumbers participants for the reference toolchain's code generator, which counts from 1.</summary>
internal static class RankBase
{
    /// <summary>The same protocol with every role's indices starting at 1. Its participants keep their ranks.</summary>
    public static Protocol FromOne(Protocol protocol)
    {
        RoleReference Renumber(RoleReference participant, Func<string, Arith?> bound) =>
            protocol.FindRole(participant.Name) is not { } role
                ? participant
                : participant with
                {
                    Subscripts =
                    [
                        .. participant.Subscripts.Zip(role.Subscripts, (subscript, axis) =>
                            subscript.Map(index => index.Substitute(bound) - axis.Low + 1)
                        ),
                    ],
                };

        RoleReference Unbound(RoleReference participant) => Renumber(participant, _ => null);

        MessageStatement Message(MessageStatement message)
        {
            // A bound index moves with its range, so what uses it must move it back.
            Arith? Former(string name) =>
                message
                    .From.Subscripts.Zip(protocol.FindRole(message.From.Name)?.Subscripts ?? [])
                    .FirstOrDefault(pair => pair.First.Binder == name)
                    .Second
                    is { } axis
                    ? new Arith.Name(name) + axis.Low - 1
                    : null;

            Arith? length = message.Length?.Substitute(Former).Simplify();
            return message with
            {
                From = Renumber(message.From, Former),
                To = Renumber(message.To, Former),
                Length = length,
            };
        }

        // That generator crashes on a collective directly inside a loop.
        HashSet<string> labels = [.. protocol.Body.Descendants().OfType<RecStatement>().Select(rec => rec.Label)];
        Statement Shield(Statement statement)
        {
            bool isCollective =
                statement is MessageStatement message && StatedCollective.Of(protocol, message) is not null;
            return isCollective
                ? new RecStatement(Spelling.Fresh("Once", label => !labels.Add(label)), new Block([statement]))
                : statement;
        }

        return protocol with
        {
            Roles = [.. protocol.Roles.Select(Unbound)],
            Groups = [.. protocol.Groups.Select(group => group with { Members = [.. group.Members.Select(Unbound)] })],
            Body = protocol.Body.Rewrite(statement =>
                [
                    statement switch
                    {
                        MessageStatement message => Message(message),
                        ChoiceStatement choice => choice with { Chooser = Unbound(choice.Chooser) },
                        ForeachStatement loop => loop with
                        {
                            Body = loop.Body with { Statements = [.. loop.Body.Statements.Select(Shield)] },
                        },
                        _ => statement,
                    },
                ]
            ),
        };
    }
}

using SessionExtract.Findings;
using SessionExtract.Terms;

namespace SessionExtract.Pabble;

/// <summary>What one role, or one of its participants, sees of a global protocol.</summary>
internal sealed class Projection(Protocol protocol, RoleReference role, RoleReference? self, IndexSolver solver)
{
    /// <param name="protocol">A global protocol.</param>
    /// <param name="roleName">May be null if there is one role.</param>
    /// <param name="indices">
    /// Empty for the whole role. One number for a role of several dimensions counts row by row from 0.
    /// </param>
    /// <exception cref="InputException">The protocol is ill-formed, or has no such role or participant.</exception>
    public static Protocol Project(Protocol protocol, string? roleName, ImmutableArray<Arith> indices)
    {
        WellFormedness.Require(protocol);
        string roles = string.Join(", ", protocol.Roles.Select(role => role.Name));
        RoleReference role =
            roleName is not null
                ? protocol.FindRole(roleName)
                    ?? throw new InputException($"there is no role '{roleName}'; the protocol has {roles}")
            : protocol.Roles is [var only] ? only
            : throw new InputException($"name one of the roles: {roles}");

        using var solver = new IndexSolver();
        var scope = IndexScope.Of(protocol);
        RoleReference? self = indices.IsEmpty ? null : RoleReference.At(role.Name, Locate(protocol, role, indices));
        if (self is not null)
        {
            scope = scope with { Assumption = solver.Among(protocol, self, role) };
            if (solver.Never(scope, Term.True))
            {
                throw new InputException($"'{self}' is never within '{role}'");
            }
        }

        return protocol with
        {
            LocalAt = self ?? role,
            Body = new Projection(protocol, role, self, solver).Block(protocol.Body, scope),
        };
    }

    private static ImmutableArray<Arith> Locate(Protocol protocol, RoleReference role, ImmutableArray<Arith> indices)
    {
        if (
            indices.SelectMany(index => index.Names()).FirstOrDefault(name => !IndexScope.Of(protocol).Has(name)) is
            { } unknown
        )
        {
            throw new InputException($"the protocol has no constant '{unknown}'");
        }

        Dictionary<string, long> known = protocol
            .Constants.Where(constant => constant.Low == constant.High)
            .ToDictionary(constant => constant.Name, constant => constant.Low);
        return indices.Length == role.Subscripts.Length ? indices
            : indices is [var place] && role.Subscripts.Length > 1
                ?
                [
                    .. protocol
                        .IndicesAt(role.Name, place)
                        .Select(index => index.Evaluate(known) is { } value ? value : index),
                ]
            : throw new InputException($"'{role}' has {role.Subscripts.Length} dimensions, not {indices.Length}");
    }

    private static bool Interacts(Statement statement) =>
        statement is LocalStatement || statement.Blocks.Any(block => block.Statements.Any(Interacts));

    private static bool Continues(Block block, string exceptLabel) =>
        block.Descendants().Any(statement => statement is ContinueStatement jump && jump.Label != exceptLabel);

    private Block Block(Block block, IndexScope scope) =>
        block with
        {
            Statements = [.. block.Statements.SelectMany(statement => Statement(statement, scope))],
        };

    private IEnumerable<Statement> Statement(Statement statement, IndexScope scope)
    {
        if (statement is MessageStatement message)
        {
            return Message(message, scope);
        }

        return statement.MapBlocks(block => Block(block, scope.Inside(statement))) switch
        {
            ContinueStatement jump => [jump],
            var compound when compound.Blocks.All(block => block.Statements.IsEmpty) => [],
            RecStatement rec when !Interacts(rec) && !Continues(rec.Body, rec.Label) => [],
            ForeachStatement loop => OwnTurn((ForeachStatement)statement, loop.Body, scope) ?? [loop],
            ParStatement par when par.Branches.RemoveAll(branch => branch.Statements.IsEmpty) is var rest => rest
                is [var only]
                ? only.Statements
                : [par with { Branches = rest }],
            var compound => [compound],
        };
    }

    private IEnumerable<Statement> Message(MessageStatement message, IndexScope scope)
    {
        if (Ranges.Invert(message) is not var (receivers, source))
        {
            return Statement(Ranges.AsLoops(message, scope), scope);
        }

        // The order, and the missing condition between everyone and everyone, are the reference toolchain's.
        bool sendsFirst = protocol.IsTeam(message.To) && protocol.FindGroup(message.From.Name) is null;
        bool conditional = !role.Subscripts.IsEmpty && !(message.From.IsAll && message.To.IsAll);
        LocalStatement? Side(RoleReference who, bool sends, RoleReference peer) =>
            who.IsAll || IsOfRole(who)
                ? AtSelf(
                    new LocalStatement(conditional ? who : null, message.Label, message.Payload, sends, peer)
                    {
                        Remark = message.Remark,
                    },
                    scope
                )
                : null;

        (LocalStatement? receive, LocalStatement? send) = (
            Side(receivers, sends: false, source),
            Side(message.From, sends: true, message.To)
        );
        LocalStatement?[] sides = sendsFirst ? [send, receive] : [receive, send];
        return sides.OfType<Statement>().Select((side, i) => i == 0 ? side with { Comments = message.Comments } : side);
    }

    private bool IsOfRole(RoleReference who) =>
        who.Name == role.Name || protocol.FindGroup(who.Name)?.Members.Any(IsOfRole) == true;

    /// <summary>
    /// For one participant: nothing if the condition never holds, and no condition if it always does.
    /// </summary>
    private LocalStatement? AtSelf(LocalStatement local, IndexScope scope)
    {
        if (self is null || local.Condition is not { } condition)
        {
            return local;
        }

        Arith? OwnIndex(string name) =>
            condition.Subscripts.Zip(self.Subscripts).FirstOrDefault(pair => pair.First.Binder == name).Second?.Low;
        Term applies = solver.Among(protocol, self, condition);
        return solver.Never(scope, applies)
            ? null
            : local with
            {
                Condition = solver.Always(scope, applies)
                    ? null
                    : condition with
                    {
                        Subscripts = [.. condition.Subscripts.Select(range => range with { Binder = null })],
                    },
                Peer = local.Peer.Map(index => index.Substitute(OwnIndex).Simplify()),
            };
    }

    /// <summary>
    /// The one pass of a loop that concerns this participant, as in a fan-out; null if there may be none or several.
    /// </summary>
    private ImmutableArray<Statement>? OwnTurn(ForeachStatement global, Block projected, IndexScope scope)
    {
        var counter = new Arith.Name(global.Counter);
        Arith? Turn(Statement statement) =>
            (statement as LocalStatement)?.Condition is { IsSingle: true } condition
                ? condition
                    .Subscripts.Zip(self!.Subscripts, (index, own) => own.Low - (index.Low - counter))
                    .FirstOrDefault(turn => turn.Names().All(scope.Has))
                : null;

        return
            self is not null
            && projected.Descendants().Where(statement => statement.Blocks.IsEmpty).Select(Turn).Distinct().ToList()
                is [{ } only]
            && solver.Always(scope, solver.Within(only, global.Low, global.High))
            ? Block(
                global.Body.MapIndices(index => index.Substitute(global.Counter, only).Simplify()),
                scope
            ).Statements
            : null;
    }
}

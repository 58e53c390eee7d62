namespace SessionExtract.Pabble;

/// <summary>Prints a protocol in the dialect that the reference toolchain reads.</summary>
internal sealed class ProtocolPrinter
{
    private readonly CodeWriter _out = new("  ");

    public static string Print(Protocol protocol) => Print(protocol, leastN: null).Text;

    public static PrintedProtocol Print(Protocol protocol, int? leastN)
    {
        var printer = new ProtocolPrinter();
        Protocol placed = printer.Module(protocol);
        return new PrintedProtocol(placed, printer._out.ToString(), leastN);
    }

    /// <summary>A statement's first line, without braces or comments: enough to name it in a message.</summary>
    public static string Head(Statement statement) =>
        statement switch
        {
            MessageStatement message => $"{message.Signature} from {message.From} to {message.To}",
            LocalStatement local =>
                $"{(local.Condition is null ? "" : $"if {local.Condition} ")}{local.Label}({local.Payload}) "
                    + $"{(local.Sends ? "to" : "from")} {local.Peer}",
            ForeachStatement loop => $"foreach ({loop.Counter}:{loop.Low}..{loop.High})",
            ChoiceStatement choice => $"choice at {choice.Chooser}",
            RecStatement rec => $"rec {rec.Label}",
            ContinueStatement jump => $"continue {jump.Label}",
            ParStatement => "par",
            _ => throw new UnreachableException($"no case for {statement.GetType()}"),
        };

    // module name; const… (global protocol name | local protocol name at Role) (role …, group …) block
    private Protocol Module(Protocol protocol)
    {
        _out.Comments(protocol.Preamble);
        _out.Line($"module {protocol.Module};");
        _out.Blank();
        foreach (Constant constant in protocol.Constants)
        {
            string high =
                constant.High is null ? "..max"
                : constant.High == constant.Low ? ""
                : $"..{constant.High}";
            _out.Comments(constant.Comments);
            _out.Line($"const {constant.Name} = {constant.Low}{high};", constant.Remark);
        }

        _out.Blank();
        _out.Comments(protocol.Comments);
        string name = protocol.LocalAt is null
            ? $"global protocol {protocol.Name}"
            : $"local protocol {protocol.Name} at {protocol.LocalAt}";
        IEnumerable<string> members = protocol
            .Roles.Select(role => $"role {role}")
            .Concat(protocol.Groups.Select(group => group.ToString()));
        Block body = Block($"{name}({string.Join(", ", members)})", protocol.Body, mustBeKept: false);
        _out.Line("}", protocol.Remark);
        return protocol with { Body = body };
    }

    // What is printed is given back, with the position of each statement.
    private Block Block(string head, Block block, bool mustBeKept)
    {
        _out.Line(head + " {", block.Remark, aligned: false);
        _out.Depth++;
        ImmutableArray<Statement> placed = [.. block.Statements.Select(Statement)];

        _out.Comments(block.ClosingComments);
        if (mustBeKept && block.Statements.IsEmpty)
        {
            // The reference toolchain drops an empty branch without a word.
            _out.Line("Done() from __self to __self;");
        }

        _out.Depth--;
        return block with { Statements = placed };
    }

    private Statement Statement(Statement statement)
    {
        _out.Comments(statement.Comments);
        statement = statement with { Position = _out.Next };
        if (statement.Blocks.IsEmpty)
        {
            _out.Line(
                Head(statement) + ";",
                statement is MessageStatement message ? MessageRemark.Write(message) : statement.Remark
            );
            return statement;
        }

        string head = Head(statement);
        Statement placed = statement.MapBlocks(block =>
        {
            Block printed = Block(head, block, mustBeKept: statement is ChoiceStatement);
            head = statement is ParStatement ? "} and" : "} or";
            return printed;
        });
        _out.Line("}", statement.Remark, aligned: false);
        return placed;
    }
}

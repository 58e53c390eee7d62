namespace SessionExtract.Pabble;

/// <summary>Prints a protocol in the dialect that the reference toolchain reads.</summary>
internal sealed class ProtocolPrinter
{
    private readonly CodeWriter _out = new("  ");

    public static string Print(Protocol protocol)
    {
        var printer = new ProtocolPrinter();
        printer.Module(protocol);
        return printer._out.ToString();
    }

    /// <summary>A statement's first line, without braces or comments: enough to name it in a message.</summary>
    public static string Head(Statement statement) =>
        statement switch
        {
            MessageStatement message => $"{message.Signature} from {message.From} to {message.To}",
            LocalStatement local =>
                $"{(local.Condition is null ? "" : $"if {local.Condition} ")}{local.Label}({local.Payload}) {(local.Sends ? "to" : "from")} {local.Peer}",
            ForeachStatement loop => $"foreach ({loop.Counter}:{loop.Low}..{loop.High})",
            ChoiceStatement choice => $"choice at {choice.Chooser}",
            RecStatement rec => $"rec {rec.Label}",
            ContinueStatement jump => $"continue {jump.Label}",
            ParStatement => "par",
            _ => throw new UnreachableException($"no case for {statement.GetType()}"),
        };

    // module name; const… (global protocol name | local protocol name at Role) (role …, group …) block
    private void Module(Protocol protocol)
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
        Block($"{name}({string.Join(", ", members)})", protocol.Body, mustBeKept: false);
        _out.Line("}", protocol.Remark);
    }

    private void Block(string head, Block block, bool mustBeKept)
    {
        _out.Line(head + " {", block.Remark, aligned: false);
        _out.Depth++;
        foreach (Statement statement in block.Statements)
        {
            Statement(statement);
        }

        _out.Comments(block.ClosingComments);
        if (mustBeKept && block.Statements.IsEmpty)
        {
            // The reference toolchain drops an empty branch without a word.
            _out.Line("Done() from __self to __self;");
        }

        _out.Depth--;
    }

    private void Statement(Statement statement)
    {
        _out.Comments(statement.Comments);
        ImmutableArray<Block> blocks = statement.Blocks;
        if (blocks.IsEmpty)
        {
            _out.Line(
                Head(statement) + ";",
                statement is MessageStatement message ? MessageRemark.Write(message) : statement.Remark
            );
            return;
        }

        for (int i = 0; i < blocks.Length; i++)
        {
            Block(
                i == 0 ? Head(statement)
                    : statement is ParStatement ? "} and"
                    : "} or",
                blocks[i],
                statement is ChoiceStatement
            );
        }

        _out.Line("}", statement.Remark, aligned: false);
    }
}

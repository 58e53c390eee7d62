using System.Globalization;
using SessionExtract.Findings;
using SessionExtract.Limits;

namespace SessionExtract.Pabble;

/// <summary>Reads a global or local protocol, in our dialect or the published one. It checks syntax only.</summary>
internal sealed class ProtocolReader
{
    private readonly Tokens _in;
    private bool _isLocal;
    private bool _declaresAll;
    private int _nesting;
    private int _operators;

    private ProtocolReader(string file, string text) => _in = new Tokens(file, text);

    /// <exception cref="InputException">The first syntax error, with its line and column.</exception>
    public static Protocol Read(string file, string text) =>
        text.Length <= ProtocolLimits.MostCharacters
            ? new ProtocolReader(file, text).Module() with
            {
                File = file,
            }
            : throw new InputException($"{file}: a protocol may have at most {ProtocolLimits.MostCharacters >> 20} MB");

    /// <summary>The expression that is all of <paramref name="text"/>, or null.</summary>
    public static Arith? TryReadExpression(string text)
    {
        try
        {
            var reader = new ProtocolReader("", text);
            Arith expression = reader.Expression();
            return reader._in.Next.Kind == TokenKind.End && reader._in.Comments().IsEmpty ? expression : null;
        }
        catch (InputException)
        {
            return null;
        }
    }

    // [module a.b;] (import…; | type…; | constant)* (global protocol name | local protocol name at Role) (members)
    // block
    private Protocol Module()
    {
        ImmutableArray<string> preamble = _in.Comments();
        string? module = _in.Accept("module") || _in.Accept("package") ? ModuleName() : null;
        List<Constant> constants = [];
        while (_in.Next.Text is "const" or "range" or "import" or "from" or "type")
        {
            if (_in.Next.Text is "const" or "range")
            {
                constants.Add(Constant());
            }
            else
            {
                SkipImport();
            }
        }

        TextPosition position = _in.Next.Position;
        _isLocal = _in.Accept("local");
        if (!_isLocal && !_in.Accept("global"))
        {
            throw _in.Expected("'global protocol'");
        }

        _in.Expect("protocol");
        string name = _in.Identifier("the protocol's name");
        RoleReference? localAt = null;
        if (_isLocal)
        {
            _in.Expect("at");
            localAt = Participant();
        }

        (ImmutableArray<RoleReference> roles, ImmutableArray<Group> groups) = Members();
        ImmutableArray<string> comments = _in.Comments();
        Block body = Block();
        string? remark = _in.Remark();
        if (_in.Next.Kind != TokenKind.End)
        {
            throw _in.Expected("the end of the file after its one protocol");
        }

        body = body with { ClosingComments = [.. body.ClosingComments, .. _in.Comments()] };
        return new Protocol(module ?? name, [.. constants], name, roles, groups, body)
        {
            Position = position,
            Preamble = preamble,
            Comments = comments,
            Remark = remark,
            LocalAt = localAt,
        };
    }

    private string ModuleName()
    {
        string name = string.Join('.', Separated(".", () => _in.Identifier("the module's name")));
        _in.Accept(";");
        return name;
    }

    // Imports and type declarations only introduce payload names, which need no introduction here.
    private void SkipImport()
    {
        while (!_in.Accept(";") && _in.Next.Text is not ("const" or "global" or "local" or ""))
        {
            _in.Take();
        }
    }

    // const name = number [.. (number | max)];
    private Constant Constant()
    {
        TextPosition position = _in.Take().Position;
        string name = _in.Identifier("the constant's name");
        _in.Expect("=");
        long low = Number();
        long? high =
            !_in.Accept("..") ? low
            : _in.Accept("max") || _in.Accept("inf") ? null
            : Number();
        if (_in.Next.Text is not ("const" or "range" or "global" or "local"))
        {
            _in.Expect(";");
        }

        return new Constant(name, low, high)
        {
            Position = position,
            Comments = _in.CommentsWithin(),
            Remark = _in.Remark(),
        };
    }

    // (role Participant | group name = {Participant, …}), …
    private (ImmutableArray<RoleReference> Roles, ImmutableArray<Group> Groups) Members()
    {
        List<RoleReference> roles = [];
        List<Group> groups = [];
        _in.Expect("(");
        do
        {
            _declaresAll |= _in.Peek(1).Text == "All";
            if (roles.Count > 0 && _in.Accept("group"))
            {
                TextPosition position = _in.Next.Position;
                string name = _in.Identifier("the group's name");
                _in.Expect("=");
                _in.Expect("{");
                groups.Add(new Group(name, Separated(",", Participant)) { Position = position });
                _in.Expect("}");
            }
            else
            {
                _in.Expect("role");
                roles.Add(Participant());
            }
        } while (_in.Accept(","));

        _in.Expect(")");
        return ([.. roles], [.. groups]);
    }

    // { statement* }
    private Block Block()
    {
        Enter();
        _in.Expect("{");
        string? remark = _in.Remark();
        List<Statement> statements = [];
        List<string> comments = [.. _in.Comments()];
        while (!_in.Accept("}"))
        {
            TextPosition position = _in.Next.Position;
            Statement statement = Statement() with { Position = position };
            comments.AddRange(_in.CommentsWithin());
            statement = statement with { Comments = [.. comments], Remark = _in.Remark() };
            if (statement is MessageStatement { From.Name: "__self", To.Name: "__self" } work)
            {
                // This is no interaction: it marks computation, or keeps an empty branch.
                comments.AddRange(new[] { work.Label == "Done" ? null : work.Signature, work.Remark }.OfType<string>());
            }
            else
            {
                statements.Add(statement is MessageStatement message ? MessageRemark.Read(message) : statement);
                comments.Clear();
            }

            comments.AddRange(_in.Comments());
        }

        _nesting--;
        return new Block([.. statements]) { Remark = remark, ClosingComments = [.. comments] };
    }

    private Statement Statement()
    {
        Token first = _in.Next;
        if (_in.Accept("foreach"))
        {
            return Foreach();
        }

        if (_in.Accept("choice"))
        {
            _in.Expect("at");
            return new ChoiceStatement(Participant(), Separated("or", Block));
        }

        if (_in.Accept("par"))
        {
            return new ParStatement(Separated("and", Block));
        }

        if (_in.Accept("rec"))
        {
            return new RecStatement(_in.Identifier("a label"), Block());
        }

        if (_in.Accept("allreduce"))
        {
            (string operation, string payload, Arith? length) = Signature();
            _in.Accept(";");
            string label = operation.Length == 0 ? "Allreduce" : $"Allreduce_{operation}";
            return new MessageStatement(label, payload, Pabble.RoleReference.All, Pabble.RoleReference.All)
            {
                Length = length,
            };
        }

        if (first.Text is "oneof" or "repeat" or "do" or "interruptible")
        {
            throw _in.Error(first.Position, $"'{first.Text}' is not supported");
        }

        Statement statement =
            _in.Accept("continue") ? new ContinueStatement(_in.Identifier("a label"))
            : _isLocal && !IsComputation() ? Local()
            : Message();
        _in.Expect(";");
        return statement;
    }

    // label() from __self to __self
    private bool IsComputation() => _in.Peek(3).Text == "from" && _in.Peek(4).Text == "__self";

    // foreach (name:low..high) block
    private ForeachStatement Foreach()
    {
        _in.Expect("(");
        string counter = _in.Identifier("a counter");
        _in.Expect(":");
        Arith low = Expression();
        Arith high = _in.Accept("..") ? Expression() : low;
        if (_in.Next.Text == "except")
        {
            throw _in.Error(_in.Next.Position, "'except' is not supported: split the range in two");
        }

        _in.Expect(")");
        return new ForeachStatement(counter, low, high, Block());
    }

    // signature from Participant to Participant
    private MessageStatement Message()
    {
        (string label, string payload, Arith? length) = Signature();
        _in.Expect("from");
        RoleReference from = Participant();
        _in.Expect("to");
        return new MessageStatement(label, payload, from, Participant()) { Length = length };
    }

    // [if Participant] signature (from | to) Participant
    private LocalStatement Local()
    {
        RoleReference? condition = _in.Accept("if") ? Participant() : null;
        (string label, string payload, _) = Signature();
        bool sends = _in.Accept("to");
        return sends || _in.Accept("from")
            ? new LocalStatement(condition, label, payload, sends, Participant())
            : throw _in.Expected("'to' or 'from'");
    }

    // [label] ([annotation:]type[[length]], …)
    private (string Label, string Payload, Arith? Length) Signature()
    {
        string label = _in.Next.Text == "(" ? "" : _in.Identifier("a statement");
        _in.Expect("(");
        ImmutableArray<(string Type, Arith? Length)> items = _in.Next.Text == ")" ? [] : Separated(",", PayloadItem);
        _in.Expect(")");
        return items is [var only]
            ? (label, only.Type, only.Length)
            : (
                label,
                string.Join(
                    ", ",
                    items.Select(item => item.Length is null ? item.Type : $"{item.Type}[{item.Length}]")
                ),
                null
            );
    }

    private (string Type, Arith? Length) PayloadItem()
    {
        string type = _in.Identifier("a type");
        if (_in.Accept(":"))
        {
            type = _in.Identifier("a type");
        }

        if (!_in.Accept("["))
        {
            return (type, null);
        }

        Arith length = Expression();
        _in.Expect("]");
        return (type, length);
    }

    // name ([[binder:]low[..high]])*
    private RoleReference Participant()
    {
        TextPosition position = _in.Next.Position;
        string name = _in.Identifier("a role");
        List<Subscript> subscripts = [];
        while (_in.Accept("["))
        {
            Enter();
            string? binder = _in.Peek(1).Text == ":" ? _in.Identifier("a name") : null;
            if (binder is not null)
            {
                _in.Take();
            }

            subscripts.Add(new Subscript(Expression(), _in.Accept("..") ? Expression() : null, binder));
            _in.Expect("]");
        }

        _nesting -= subscripts.Count;
        return new RoleReference(name == "All" && !_declaresAll ? Pabble.RoleReference.All.Name : name, [.. subscripts])
        {
            Position = position,
        };
    }

    private Arith Expression()
    {
        _operators = 0;
        return Operations(isSum: true);
    }

    // sum: product ((+ | -) product)*        product: atom ((* | / | % | << | >>) atom)*
    private Arith Operations(bool isSum)
    {
        Arith left = isSum ? Operations(isSum: false) : Atom();
        while (
            Arith.Infix.Symbols.IndexOf(_in.Next.Text) is >= 0 and var index && isSum == (_in.Next.Text is "+" or "-")
        )
        {
            if (++_operators > ProtocolLimits.MostOperators)
            {
                throw _in.Error(
                    _in.Next.Position,
                    $"an expression may have at most {ProtocolLimits.MostOperators} operators"
                );
            }

            _in.Take();
            left = new Arith.Infix((ArithOperator)index, left, isSum ? Operations(isSum: false) : Atom());
        }

        return left;
    }

    // number | name | (sum)
    private Arith Atom()
    {
        if (_in.Next.Text == "-")
        {
            throw _in.Error(_in.Next.Position, "Pabble has no unary minus: subtract from 0");
        }

        if (!_in.Accept("("))
        {
            return _in.Next.Kind == TokenKind.Number ? Number() : new Arith.Name(_in.Identifier("an expression"));
        }

        Enter();
        Arith inner = Operations(isSum: true);
        _in.Expect(")");
        _nesting--;
        return inner;
    }

    private long Number()
    {
        Token token = _in.Next.Kind == TokenKind.Number ? _in.Take() : throw _in.Expected("a number");
        return long.TryParse(token.Text, CultureInfo.InvariantCulture, out long value)
            ? value
            : throw _in.Error(token.Position, "this number is too large");
    }

    private ImmutableArray<T> Separated<T>(string separator, Func<T> item)
    {
        List<T> items = [item()];
        while (_in.Accept(separator))
        {
            items.Add(item());
        }

        return [.. items];
    }

    private void Enter()
    {
        if (++_nesting > ProtocolLimits.MostNesting)
        {
            throw _in.Error(_in.Next.Position, $"a protocol may nest at most {ProtocolLimits.MostNesting} deep");
        }
    }
}

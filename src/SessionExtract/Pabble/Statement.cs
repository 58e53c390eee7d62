namespace SessionExtract.Pabble;

/// <summary>Statements in braces.</summary>
internal sealed record Block(ImmutableArray<Statement> Statements)
{
    /// <summary>The comment after the opening brace, such as a branch's C condition.</summary>
    public string? Remark { get; init; }

    /// <summary>Comment lines after the last statement.</summary>
    public ImmutableArray<string> ClosingComments { get; init; } = [];

    /// <summary>The statements at every depth, in the order of the text.</summary>
    public IEnumerable<Statement> Descendants() =>
        Statements.SelectMany(statement =>
            statement.Blocks.SelectMany(block => block.Descendants()).Prepend(statement)
        );

    /// <summary>Replaces every statement, inner ones first, by any number of others.</summary>
    public Block Rewrite(Func<Statement, IEnumerable<Statement>> change) =>
        this with
        {
            Statements =
            [
                .. Statements.SelectMany(statement => change(statement.MapBlocks(block => block.Rewrite(change)))),
            ],
        };

    /// <summary>Changes the subscripts and loop bounds of a global protocol's statements, at every depth.</summary>
    public Block MapIndices(Func<Arith, Arith> change) =>
        Rewrite(statement =>
            [
                statement switch
                {
                    MessageStatement message => message with
                    {
                        From = message.From.Map(change),
                        To = message.To.Map(change),
                    },
                    ForeachStatement loop => loop with { Low = change(loop.Low), High = change(loop.High) },
                    ChoiceStatement choice => choice with { Chooser = choice.Chooser.Map(change) },
                    _ => statement,
                },
            ]
        );
}

internal abstract record Statement : Commented
{
    public ImmutableArray<Block> Blocks =>
        this switch
        {
            ForeachStatement loop => [loop.Body],
            RecStatement rec => [rec.Body],
            ChoiceStatement choice => choice.Branches,
            ParStatement par => par.Branches,
            _ => [],
        };

    public Statement MapBlocks(Func<Block, Block> change) =>
        this switch
        {
            ForeachStatement loop => loop with { Body = change(loop.Body) },
            RecStatement rec => rec with { Body = change(rec.Body) },
            ChoiceStatement choice => choice with { Branches = [.. choice.Branches.Select(change)] },
            ParStatement par => par with { Branches = [.. par.Branches.Select(change)] },
            _ => this,
        };
}

/// <summary><c>Label(Payload) from From to To;</c>, a collective if either end is everyone or a group.</summary>
/// <param name="Label">A tag's name, or a collective's (see <c>StatedCollective</c>). It may be empty.</param>
/// <param name="Payload">A C type in one word, or empty. Hand-written protocols may list several, with commas.</param>
/// <param name="From">The sender, whose subscripts may bind names for the receiver's.</param>
/// <param name="To">The receiver.</param>
internal sealed record MessageStatement(string Label, string Payload, RoleReference From, RoleReference To) : Statement
{
    /// <summary>
    /// How many elements are sent, if known. Kept in the trailing comment, and so free to use undeclared names.
    /// </summary>
    public Arith? Length { get; init; }

    /// <summary>The name whose value this collective gives to everyone. Kept in the trailing comment.</summary>
    public string? Sets { get; init; }

    public string Signature => $"{Label}({Payload})";
}

/// <summary><c>foreach (Counter:Low..High) { … }</c> counts up by one, and includes both ends.</summary>
internal sealed record ForeachStatement(string Counter, Arith Low, Arith High, Block Body) : Statement;

/// <summary><c>choice at Chooser { … } or { … }</c>. A branch may be empty.</summary>
internal sealed record ChoiceStatement(RoleReference Chooser, ImmutableArray<Block> Branches) : Statement;

/// <summary><c>rec Label { … }</c> runs once, and again after each <c>continue Label;</c>.</summary>
internal sealed record RecStatement(string Label, Block Body) : Statement;

internal sealed record ContinueStatement(string Label) : Statement;

/// <summary><c>par { … } and { … }</c></summary>
internal sealed record ParStatement(ImmutableArray<Block> Branches) : Statement;

/// <summary>
/// <c>if Condition Label(Payload) to Peer;</c> or <c>… from Peer;</c>, found only in local protocols.
/// </summary>
internal sealed record LocalStatement(
    RoleReference? Condition,
    string Label,
    string Payload,
    bool Sends,
    RoleReference Peer
) : Statement;

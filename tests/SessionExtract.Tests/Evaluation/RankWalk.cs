using SessionExtract.Api;
using SessionExtract.Evaluation;
using SessionExtract.FrontEnd;
using SessionExtract.Ir;
using SessionExtract.Libraries;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Tests;

internal sealed record Setting(int Rank, int Size, params string[] Arguments)
{
    public override string ToString() => $"rank {Rank} of {Size} with '{string.Join(' ', Arguments)}'";
}

/// <summary>
/// Walks a tree as one rank, plainly and without the simulation, and collects the tags that it sends.
/// </summary>
internal sealed class RankWalk(Setting setting) : Substitution
{
    private const int MostPasses = 100_000;

    private readonly Dictionary<Term, Term> _variables = [];

    public List<Term> Tags { get; } = [];

    /// <summary>Whether it reached an exit, rather than a guard that it could not decide.</summary>
    public bool IsComplete { get; private set; }

    public static RankWalk Of(CommTree tree, Setting setting)
    {
        var walk = new RankWalk(setting);
        walk.Run(tree.Root);
        return walk;
    }

    /// <summary>
    /// Gives a test a program's traverser, with the stack and the store of terms that an analysis has.
    /// </summary>
    public static T With<T>(string source, Func<TreeBuilder, T> test, string path = "main.c")
    {
        CProgram program = CFrontEnd.LoadText(source, path);
        return Worker
            .Run(
                () =>
                {
                    using var store = TermStore.Open();
                    store.WorkLimit = 10_000_000;
                    return Tuple.Create(test(new TreeBuilder(program, KnownLibraries.Models())));
                },
                default
            )!
            .Item1;
    }

    protected override Term? Rewrite(Term term) =>
        term.Op switch
        {
            Op.Rank => setting.Rank,
            Op.Size => setting.Size,
            Op.Table => term.Args[setting.Rank],
            Op.Variable => _variables.GetValueOrDefault(term),
            Op.Apply when term.Symbol is { Kind: SymbolKind.Input, Meaning: ArgumentPart part } => Input(part),
            _ => null,
        };

    // A term may test the variables of a loop that this rank never entered, but its value must not depend on them.
    private Term Evaluate(Term term) =>
        Apply(term) is var value && (!value.Has(Traits.Variable) || value.Has(Traits.Approximate))
            ? value
            : throw new InvalidOperationException($"{value} has variables that are not bound");

    private Term? Input(ArgumentPart part) =>
        (part.Aspect, setting.Arguments.ElementAtOrDefault(part.Index - 1) ?? "") switch
        {
            (ArgumentAspect.Count, _) => setting.Arguments.Length + 1,
            (ArgumentAspect.Character, var word) => word.ElementAtOrDefault(part.Position),
            (ArgumentAspect.Length, var word) => word.Length - part.Position,
            (ArgumentAspect.Number, var word) => Term.Int(long.TryParse(word, out long number) ? number : 0),
            _ => null,
        };

    private bool Run(Node node)
    {
        switch (node)
        {
            case Sequence sequence:
                return sequence.Items.All(Run);
            case When guard:
                return Evaluate(guard.Condition) is var condition
                    && (condition == Term.False || (condition == Term.True && Run(guard.Body)));
            case Iteration loop:
                return Run(loop);
            case Post post:
                Tags.Add(Evaluate(post.Tag));
                return true;
            default:
                IsComplete = node is Exit;
                return node is not (Exit or Unsupported);
        }
    }

    private bool Run(Iteration loop)
    {
        Term? trips = loop is Foreach counted ? Evaluate(counted.Trips) : null;
        Bind(loop, 0, each => each.Initial);
        for (int pass = 0; pass < MostPasses && trips is null or { IsInt: true }; pass++)
        {
            if (pass >= trips?.Value)
            {
                return true;
            }

            if (!Run(loop.Body))
            {
                return false;
            }

            if (loop is Repeat repeat && Evaluate(repeat.Again) is var again && again != Term.True)
            {
                return again == Term.False;
            }

            Bind(loop, pass + 1, each => each.Next);
        }

        return trips is null or { IsInt: true }
            ? throw new InvalidOperationException($"the loop on line {loop.Site.Span.Line} does not end")
            : false;
    }

    private void Bind(Iteration loop, int pass, Func<Carried, Term> value)
    {
        foreach ((Carried each, Term next) in loop.Carried.Select(each => (each, Apply(value(each)))).ToList())
        {
            _variables[each.Variable] = next;
        }

        _variables[loop.Counter] = pass;
        Forget();
    }
}

using SessionExtract.Terms;

namespace SessionExtract.Libraries.Mpi.Calls;

/// <summary>
/// How ranks are placed on nodes, as two inputs. Launchers either fill one node after the other, of which the last may
/// get fewer, or deal the ranks out in turn.
/// </summary>
internal sealed class NodeLayout
{
    private Symbol? _inTurn;
    private Symbol? _width;

    /// <summary>
    /// The condition that ranks are dealt out in turn; and the number of nodes if they are, or else of ranks on a node.
    /// </summary>
    public (Term InTurn, Term Width) Of(MpiCall call)
    {
        call.Assume("ranks are placed on any number of nodes either in blocks of one size or in turn");
        _inTurn ??= new Symbol(SymbolKind.Input, "ranks are dealt to nodes in turn")
        {
            Min = 0,
            Max = 1,
            Origin = call.Site.Span,
        };
        _width ??= new Symbol(SymbolKind.Input, "the ranks on a node (or the nodes, if dealt in turn)")
        {
            Min = 1,
            Max = call.Setting.Size.Max,
            Origin = call.Site.Span,
            NeedsSize = true,
        };
        return (Term.Truth(Term.Apply(_inTurn)), Term.Least(Term.Apply(_width), call.Setting.Size));
    }

    /// <summary>The width as a choice among its values, which makes each run settle it before it is needed.</summary>
    public static Term AsChoice(MpiCall call, Term width) =>
        call.Setting.Options.Size is { } size
            ? Term.Select(width - 1, [.. Enumerable.Range(1, size).Select(each => Term.Int(each))], size)
            : width;
}

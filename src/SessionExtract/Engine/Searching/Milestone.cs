using SessionExtract.Engine.Scripts;
using SessionExtract.Engine.States;
using SessionExtract.Terms;

namespace SessionExtract.Engine.Searching;

/// <summary>A world at the heads of loops, which later ones of the same shape are compared with.</summary>
/// <param name="World">The world.</param>
/// <param name="Terms">Its live terms.</param>
/// <param name="Symbols">The symbols that make it stand for many worlds.</param>
/// <param name="Round">How often it has been widened.</param>
internal sealed record Milestone(World World, List<Term> Terms, ImmutableArray<Term> Symbols, int Round)
{
    public Vertex? Vertex { get; set; }

    public Loop? Loop { get; set; }
}

using SessionExtract.Ir;
using SessionExtract.Summaries.Calls;
using SessionExtract.Summaries.Pointers;
using SessionExtract.Summaries.Values;

namespace SessionExtract.Summaries.Flow;

/// <summary>
/// The fields and globals in which a program keeps the rank. They are taken to hold it where the store itself cannot be
/// followed: in one of many objects, or in what a library is handed.
/// </summary>
internal sealed class RankPlaces
{
    private readonly Dictionary<(string Name, long Offset), Difference> _places = [];

    public RankPlaces(IEnumerable<Routine> routines)
    {
        foreach ((Call call, List<Callee> callees) in routines.SelectMany(routine => routine.Targets))
        {
            if (callees is not [{ Effect: { } effect }])
            {
                continue;
            }

            int rank = effect.Roles.IndexOf(ArgumentRole.Rank);
            (string, long)? place = call.Arguments.ElementAtOrDefault(rank)?.Value switch
            {
                Member member => (member.Field.Name, member.Field.Offset),
                AddressOf { Variable.Storage: Storage.Static } global => (global.Variable.Name, -1),
                _ => null,
            };
            if (place is { } key)
            {
                Formula among = call.Arguments[0].Value is IntLiteral literal
                    ? new Formula.Literal(literal.Value)
                    : new Formula.Unnamed();
                _places.TryAdd(key, new Difference(effect.Own, call.Span, among));
            }
        }
    }

    public Difference? SourceOf(MemoryCell cell) =>
        _places.Count == 0 ? null
        : cell.Leaf?.Field is { } field ? _places.GetValueOrDefault((field.Name, field.Offset))
        : cell.Object.Kind == MemoryKind.Static ? _places.GetValueOrDefault((cell.Object.Name, -1))
        : null;
}

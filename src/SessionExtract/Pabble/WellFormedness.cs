namespace SessionExtract.Pabble;

/// <summary>Whether a protocol makes sense for every value of its constants.</summary>
internal static class WellFormedness
{
    /// <summary>The problems in the order of the text. Values are examined only once all names are right.</summary>
    public static ImmutableArray<Problem> Check(Protocol protocol) => Check(protocol, branchesMustDiffer: true);

    /// <summary>
    /// Throws for the first problem that would make a translation of this global protocol meaningless.
    /// </summary>
    public static void Require(Protocol protocol)
    {
        if (protocol.LocalAt is not null)
        {
            throw protocol.Error(protocol.Position, "this is a local protocol, and a global one is needed");
        }

        if (Check(protocol, branchesMustDiffer: false).FirstOrDefault(problem => problem.Certain) is { } first)
        {
            throw first.ToException(protocol.File);
        }
    }

    private static ImmutableArray<Problem> Check(Protocol protocol, bool branchesMustDiffer)
    {
        List<Problem> problems = NameCheck.Run(protocol);
        if (problems.Count == 0)
        {
            problems = ValueCheck.Run(protocol, branchesMustDiffer);
        }

        return [.. problems.Distinct().OrderBy(problem => (problem.Position.Line, problem.Position.Column))];
    }
}

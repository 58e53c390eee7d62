namespace SessionExtract.Tests.Differential;

/// <summary>
/// Generates C expressions from what is in scope at the place that a <see cref="CommunicatingProgram"/> has reached.
/// </summary>
internal sealed class RankExpressions(Dice dice, bool hasInput, int slipOdds)
{
    public GeneratedTeam Team { get; set; } = GeneratedTeam.World;

    /// <summary>The counters of the enclosing loops.</summary>
    public List<string> Counters { get; } = [];

    private string Me => Team.Rank;

    private string Np => Team.Size;

    public string Root() =>
        Slip(dice.Pick("0", "0", $"{Np} - 1", $"{Uniform()} % {Np}"), dice.OneIn(2) ? null : Team.Outer?.Rank);

    /// <summary>A number that is equal on the ranks of the team.</summary>
    public string Uniform() => dice.Pick([$"{dice.Below(3)}", "u", Np, hasInput ? "(input & 3)" : "2", .. Counters]);

    /// <summary>A condition that differs between ranks.</summary>
    public string Own() =>
        dice.Pick($"{Me} == 0", $"{Me} % 2", $"{Me} < {Np} / 2", $"{Me} == {Np} - 1", "v > 1", $"{Me} > {Uniform()}");

    public string Condition() =>
        dice.OneIn(slipOdds) ? Own()
        : hasInput && dice.OneIn(3) ? $"input {dice.Pick("> 1", "== 2", "% 2", "!= u")}"
        : $"{Slip(dice.Pick(["u", Np, .. Counters, .. Counters]))} "
            + $"{dice.Pick("> 1", "== 2", "% 2", "< 3", "% 3 == 0")}";

    /// <summary>
    /// Mostly <paramref name="right"/>; else <paramref name="wrong"/>, or a value that is rarely off by one.
    /// </summary>
    public string Slip(string right, string? wrong = null)
    {
        if (!dice.OneIn(slipOdds))
        {
            return right;
        }

        string Rare() =>
            dice.Pick([
                $"{Np} == {dice.Between(2, 5)}",
                $"{Np} > 4",
                $"{Me} == {dice.Below(5)}",
                "u == 2",
                "v == 2",
                hasInput ? dice.Pick("input == 3", "input > 12") : "1",
                .. Counters.SelectMany(i => new[] { $"{i} == 2", $"{i} == 13" }),
            ]);
        return wrong ?? $"({right} {dice.Pick("+", "+", "-")} ({Rare()}{(dice.OneIn(2) ? $" && {Rare()}" : "")}))";
    }
}

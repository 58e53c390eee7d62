using SessionExtract.Checks;
using SessionExtract.Findings;
using SessionExtract.Interleaving.States;

namespace SessionExtract.Interleaving.Stepping;

/// <summary>
/// Follows what a program does about calls that fail. A status that it tests and handles is control flow. One that it
/// ignores, only prints, or dies of, is a fault of the call.
/// </summary>
internal sealed class FailureWatch(AgentTurn turn)
{
    private ImmutableList<CallFailure> Failures
    {
        get => turn.Agent.Failures;
        set => turn.Agent.Failures = value;
    }

    public void Add(CallFailure failure) =>
        Failures = Failures.Exists(old => old.Mark == failure.Mark && IsIgnoredMisuse(old))
            ? Failures
            : Failures.RemoveAll(old => old.Mark == failure.Mark).Add(failure);

    /// <summary>The program looks at a value. It expects a failure if it compares it with that very status.</summary>
    public void Test(Word value, bool isExpected)
    {
        if (value.Mark > Word.Plain && Failures.Find(failure => failure.Mark == value.Mark) is { } tested)
        {
            // What follows a timeout is still its consequence, even if the program tells it from other errors.
            Failures =
                isExpected && tested.Kind != FailureKind.EarlyTimeout
                    ? Failures.Remove(tested)
                    : Failures.Replace(tested, tested with { IsTested = true });
        }
    }

    /// <summary>A call has succeeded, so the program has got over the failures that it has seen.</summary>
    public void Succeed()
    {
        if (!Failures.IsEmpty)
        {
            Failures = Failures.FindAll(IsIgnoredMisuse).ConvertAll(failure => failure with { IsRecent = false });
        }
    }

    /// <summary>The program prints something.</summary>
    public void Print()
    {
        if (Failures.Find(failure => failure is { Kind: FailureKind.Misuse, IsTested: true }) is { } printed)
        {
            Report(printed, "");
        }
    }

    /// <summary>An agent will do nothing more.</summary>
    public void Finish(Agent agent)
    {
        foreach (CallFailure ignored in agent.Failures.FindAll(IsIgnoredMisuse))
        {
            Report(ignored, "the program does not look at the status");
        }
    }

    /// <summary>The program gives up. Ends the run if a failed call is the reason.</summary>
    public void GiveUp()
    {
        CallFailure? cause = Failures.Find(failure => failure.Kind == FailureKind.EarlyTimeout)
            ?? Failures.Find(failure => failure.Kind == FailureKind.Misuse)
            ?? Failures.Find(failure => failure is { IsRecent: true, IsTested: true });
        if (cause is null)
        {
            return;
        }

        if (cause.Kind != FailureKind.EarlyTimeout)
        {
            Report(cause, "", new Involved(turn.Agent.Site, $"{turn.Agent.Name} then gives up here"));
        }

        throw new RunEndException(null);
    }

    private static bool IsIgnoredMisuse(CallFailure failure) =>
        failure is { Kind: FailureKind.Misuse, IsTested: false };

    private void Report(CallFailure failure, string note, params Involved[] after) =>
        turn.Report(
            turn.Describe(
                failure.Code,
                failure.Message,
                [new(failure.Site, note), .. failure.Other is { } other ? [other] : Array.Empty<Involved>(), .. after]
            ) with
            {
                Help = Rule.Of(FindingCode.FailedCall).Help,
            }
        );
}

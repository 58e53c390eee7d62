using SessionExtract.Terms;

namespace SessionExtract.Proof;

/// <summary>Runs a part of the work that the analysis can do without.</summary>
internal static class Budget
{
    /// <summary>The result; or the default, with the reason, if it takes more steps than given or is beyond the argument.</summary>
    public static T? Try<T>(long steps, Func<T> work, out string? obstacle)
    {
        TermStore store = TermStore.Current;
        long outer = store.WorkLimit;
        store.WorkLimit = Math.Min(outer, store.Work + steps);
        obstacle = null;
        try
        {
            return work();
        }
        catch (Exception stop) when (stop is BudgetException or NoProofException)
        {
            obstacle = stop is BudgetException && !store.Cancellation.IsCancellationRequested ? "the search for one used up its budget of steps" : stop.Message;
            return default;
        }
        finally
        {
            store.WorkLimit = outer;
        }
    }
}

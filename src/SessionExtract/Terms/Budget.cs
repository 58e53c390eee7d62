using SessionExtract.Limits;

namespace SessionExtract.Terms;

/// <summary>Gives a piece of work a share of the steps.</summary>
internal static class Budget
{
    /// <exception cref="OutOfStepsException">It took more.</exception>
    public static T Within<T>(long work, Func<T> compute)
    {
        TermStore store = TermStore.Current;
        long outer = store.WorkLimit;
        store.WorkLimit = Math.Min(outer, store.Work + work);
        try
        {
            return compute();
        }
        finally
        {
            store.WorkLimit = outer;
        }
    }

    /// <summary>Null if it took more. The end of an enclosing budget, or of the time, is passed on.</summary>
    public static T? Try<T>(long work, Func<T?> compute)
        where T : class
    {
        TermStore store = TermStore.Current;
        try
        {
            return Within(work, compute);
        }
        catch (GaveUpException problem) when (problem is not StoppedException)
        {
            store.Spend(0);
            return null;
        }
    }
}

namespace SessionExtract.Limits;

/// <summary>A piece of the analysis ends without its result. The message says why, for the user.</summary>
internal abstract class GaveUpException(string message) : Exception(message);

/// <summary>It has used up its share of the steps. A cheaper way to the result may still fit.</summary>
internal sealed class OutOfStepsException() : GaveUpException("the analysis used up its budget of steps");

/// <summary>Its terms, or the heap, have outgrown their limit.</summary>
internal sealed class TooLargeException() : GaveUpException("the analysis used up its budget of memory");

/// <summary>The user, or the end of the time, has cancelled it. Nothing more is tried.</summary>
internal sealed class StoppedException() : GaveUpException("the analysis was stopped before it had finished");

/// <summary>The program has a shape that this way of following it does not cover, whatever the budget.</summary>
internal sealed class BeyondReachException(string message) : GaveUpException(message);

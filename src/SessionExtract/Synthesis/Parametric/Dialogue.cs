using SessionExtract.Trees;

namespace SessionExtract.Synthesis.Parametric;

/// <summary>
/// One message of a <see cref="Dialogue"/>, with the numbers of the worker's states before and after it.
/// </summary>
internal sealed record DialogueTurn(int From, int To, Post Send, Message Data, bool IsFromHub);

/// <summary>What passes between the hub of a farm and one worker, in one of the hub's loops, as an automaton.</summary>
internal sealed record Dialogue(int[] Starts, int[] Ends, DialogueTurn[] Turns, bool IsInAnyOrder);

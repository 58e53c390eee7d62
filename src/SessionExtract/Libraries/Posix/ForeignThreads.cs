using SessionExtract.Interleaving.States;
using SessionExtract.Interleaving.Stepping;
using SessionExtract.Ir;

namespace SessionExtract.Libraries.Posix;

/// <summary>
/// The threads of a runtime whose source is not given, such as that of an embedded operating system. They are known by
/// how they are used, and the report says what was taken for what.
/// </summary>
/// <param name="needsThread">Whether a function can only be meant to run as a thread.</param>
internal sealed class ForeignThreads(Func<Function, bool> needsThread)
{
    /// <summary>Waits for the threads that the agent has started in this way. Returns whether all have ended.</summary>
    public static bool Await(AgentCall call) =>
        call.Find<NumberRecord>(KeyOf(call)) is null
        || ThreadCalls.AwaitAll(
            call,
            call.State.Agents.FindAll(agent => agent.Parent == call.Agent.Index && agent.Process == call.Agent.Process)
        );

    /// <summary>A function that the program declares, and no file defines.</summary>
    public void CallUndefined(AgentCall call)
    {
        long header = Mixer.Of(call.Function.Span.File);
        int at = Array.FindIndex(call.Arguments, value =>
            value.IsKnown && call.Context.Image.FunctionAt(value.Bits) is { } function && needsThread(function)
        );
        if (at >= 0)
        {
            call.Context.Assumptions.Add(
                $"'{call.Name}' has no body; it starts the function that it is given as a thread, "
                    + "which may run to its end"
            );
            int argument = call
                .Source.Arguments.ToList()
                .FindIndex(at + 1, each => each is { Value.Type: Scalar.Pointer, Target: null });
            ThreadCalls.Spawn(call, call.Arguments[at], argument < 0 ? Word.Unknown : call.Arguments[argument]);
            call.Keep(KeyOf(call), new NumberRecord(header));
            call.Result = Word.Unknown;
        }
        else if (call.Arguments is [] && call.Find<NumberRecord>(KeyOf(call))?.Value == header && IsInHeader(call))
        {
            call.Context.Assumptions.Add(
                $"'{call.Name}' has no body; it waits for the threads that its library has started"
            );
            Await(call);
            call.Result = Word.Unknown;
        }
        else
        {
            OutsideCalls.CallUndefined(call);
        }
    }

    // Two declarations in the program's own file need not be of one library.
    private static bool IsInHeader(AgentCall call) => call.Function.Span.File != call.Source.Span.File;

    private static long KeyOf(AgentCall call) => AgentCall.Key("foreign threads", call.Agent.Index);
}

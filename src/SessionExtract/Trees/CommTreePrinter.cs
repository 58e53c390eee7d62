using System.Text;

namespace SessionExtract.Trees;

/// <summary>Prints a <see cref="CommTree"/>, a node to a line.</summary>
internal static class CommTreePrinter
{
    public static string Print(CommTree tree)
    {
        var text = new StringBuilder(tree.Size is { } size ? $"for N = {size}\n" : "for every N\n");
        Print(tree.Root, 0, text);
        return text.ToString();
    }

    public static string Describe(Node node) =>
        node switch
        {
            When guard => $"when {guard.Condition}",
            Foreach loop => $"foreach {loop.Counter} below {loop.Trips}{Variables(loop)}",
            Repeat loop => $"repeat {loop.Counter} while {loop.Again}{Variables(loop)}",
            Post post => $"post {post.Kind} {post.Request}: peer {post.Peer}, tag {post.Tag}, {Data(post)}",
            Collective each => $"collective {each.Kind.Name} {each.Request}: "
                + $"{(each.Root is null ? "" : $"root {each.Root}, ")}{Data(each)}",
            Wait { EmptiesBuffer: true } => "wait for the attached buffer",
            Wait wait => $"{(wait.IsPoll ? "test" : "wait")} {wait.Mode.ToString().ToLowerInvariant()} of "
                + $"{string.Join(", ", wait.Requests)}",
            Probe probe => $"{(probe.IsPoll ? "poll" : "probe")}: peer {probe.Peer}, tag {probe.Tag}",
            Abandon abandon => $"abandon {abandon.Request}",
            Cancel cancel => $"cancel {cancel.Request}",
            Check check => $"check {check.Code} if {check.Broken}",
            Touch touch => $"touch {touch.Kind} {touch.Address}, {touch.Bytes} bytes"
                + string.Concat(touch.Repetitions.Select(each => $", {each.Count} times {each.Stride} apart")),
            Exit exit => $"exit {exit.Kind} {exit.Status}",
            Unsupported hole => $"unsupported: {hole.Reason}",
            Leaf leaf => $"{leaf.Function} {string.Join(", ", leaf.Steering)}",
            _ => throw new UnreachableException($"no line for {node}"),
        };

    private static void Print(Node node, int depth, StringBuilder text)
    {
        if (node is not Sequence)
        {
            text.Append(' ', 2 * depth++).Append(Describe(node));
            if (node is Communication { Outputs.Length: > 0 } binder)
            {
                text.Append(" -> ").AppendJoin(", ", binder.Outputs.Select(output => output.Variable));
            }

            text.Append(node is Leaf leaf ? $"  @{leaf.Site.Span.File}:{leaf.Site.Span.Line}\n" : "\n");
        }

        foreach (Node child in node.Children)
        {
            Print(child, depth, text);
        }
    }

    private static string Variables(Iteration loop) =>
        string.Concat(loop.Carried.Select(each => $", {each.Variable} = {each.Initial} then {each.Next}"));

    private static string Data(Posting posting) =>
        $"on {Handle(posting.Communicator)}"
        + (posting.Sent is { } sent ? $", sends {sent.Count} x {Handle(sent.Datatype)}" : "")
        + string.Concat(posting.Payload.Select(cell => $" [{cell.Key.Offset}: {cell.Value}]"))
        + (posting.Received is { } received ? $", receives {received.Count} x {Handle(received.Datatype)}" : "");

    private static string Handle(Terms.Term handle) => handle.IsInt ? $"0x{handle.Value:x}" : handle.ToString();
}

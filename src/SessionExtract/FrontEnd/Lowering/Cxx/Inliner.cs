using SessionExtract.Ir;
using SessionExtract.Limits;

namespace SessionExtract.FrontEnd.Lowering.Cxx;

/// <summary>
/// Replaces calls of the standard library, and of the lowering's helpers, by their bodies. All that they do then has
/// the place of the user's call, and <c>v[i]</c> is to later stages what <c>p[i]</c> is.
/// </summary>
/// <param name="methods">The program's own, which are inlined too if they only give a value or a reference.</param>
internal sealed class Inliner(HashSet<Function> inlined, HashSet<Function> methods)
{
    private readonly HashSet<Function> _started = [];
    private readonly Dictionary<Function, int> _sizes = [];

    /// <summary>The functions that were too large, or that call themselves.</summary>
    public HashSet<Function> StillCalled { get; } = [];

    public void Expand(Function function)
    {
        if (function.Body is not { } body || !_started.Add(function))
        {
            return;
        }

        List<Register> registers = [.. body.Registers];
        List<BasicBlock> blocks = [];
        foreach (BasicBlock block in body.Blocks)
        {
            Instruction[] instructions = [.. block.Instructions];
            Terminator terminator = block.Terminator;
            block.Instructions.Clear();
            blocks.Add(block);
            foreach (Instruction instruction in instructions)
            {
                if (instruction is Call call && BodyFor(call) is { } callee)
                {
                    new InlinedCall(call, callee, registers, blocks).Append();
                }
                else
                {
                    blocks[^1].Instructions.Add(instruction);
                }
            }

            blocks[^1].Terminator = terminator;
        }

        foreach ((int index, BasicBlock block) in blocks.Index())
        {
            block.Index = index;
        }

        function.Body = new FunctionBody(body.Parameters, [.. registers], [.. blocks]);
        _sizes[function] = blocks.Sum(block => block.Instructions.Count + 1);
    }

    private static bool IsAccessor(FunctionBody body) =>
        body.Blocks is [{ Terminator: Return { Value: not null } } only]
        && only.Instructions.TrueForAll(each => each is Assign);

    private FunctionBody? BodyFor(Call call)
    {
        if (
            call.Callee is not FunctionAddress { Function: var callee }
            || !(inlined.Contains(callee) || methods.Contains(callee))
        )
        {
            return null;
        }

        Expand(callee);
        if (methods.Contains(callee) && !(_sizes.ContainsKey(callee) && IsAccessor(callee.Body!)))
        {
            return null;
        }

        if (
            _sizes.GetValueOrDefault(callee, int.MaxValue) <= FrontEndLimits.InlinedInstructions
            && callee.Body!.Parameters.Length == call.Arguments.Length
        )
        {
            return callee.Body;
        }

        StillCalled.Add(callee);
        return null;
    }
}

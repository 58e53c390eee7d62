using SessionExtract.Ir;

namespace SessionExtract.FrontEnd.Lowering.Cxx;

/// <summary>
/// Our vectors grow in place, so a pointer to their elements would stay good where a real one dangles. Wherever a
/// vector may move, this has a function's own pointers into containers looked at, if it passes them on.
/// </summary>
internal static class KeptPointers
{
    public static void Watch(FunctionBody body, Func<string, Function> intrinsic)
    {
        Instruction[] code = [.. body.Blocks.SelectMany(block => block.Instructions)];
        if (!Array.Exists(code, MayMove))
        {
            return;
        }

        ILookup<Register, Expr> values = code.OfType<Assign>().ToLookup(each => each.Target, each => each.Value);

        // The library's own fields have no names, and neither have its registers.
        bool IsIntoContainer(Expr pointer, HashSet<Register> seen) =>
            Origin(pointer) switch
            {
                Load { Address: Member { Field.Name: "" } } => true,
                Read { Register: var from } => seen.Add(from) && values[from].Any(each => IsIntoContainer(each, seen)),
                _ => false,
            };
        Read[] kept =
        [
            .. code.OfType<Call>()
                .Where(call =>
                    call.Callee is FunctionAddress { Function: { IsSystem: false } or { Name: ['M', 'P', 'I', ..] } }
                )
                .SelectMany(call => call.Arguments.Select(argument => Origin(argument.Value)))
                .OfType<Read>()
                .Distinct()
                .Where(read =>
                    read is { Type: Scalar.Pointer, Register.Name: not ("" or ['_', '_', ..]) }
                    && IsIntoContainer(read, [])
                ),
        ];
        foreach (List<Instruction> instructions in body.Blocks.Select(block => block.Instructions))
        {
            for (int at = instructions.Count - 1; at >= 0; at--)
            {
                if (instructions[at] is Call { Arguments: [var storage, var moves] } call && MayMove(call))
                {
                    instructions.InsertRange(
                        at + 1,
                        kept.Select(pointer =>
                            Build.Call(
                                intrinsic("__vector_outlived"),
                                call.Span,
                                pointer,
                                storage.Value,
                                moves.Value
                            ) with
                            {
                                Result = pointer.Register,
                            }
                        )
                    );
                }
            }
        }
    }

    private static bool MayMove(Instruction instruction) =>
        instruction is Call { Callee: FunctionAddress { Function.Name: "__vector_may_move" } };

    private static Expr Origin(Expr pointer) =>
        pointer switch
        {
            Element element => Origin(element.Base),
            Member member => Origin(member.Base),
            _ => pointer,
        };
}

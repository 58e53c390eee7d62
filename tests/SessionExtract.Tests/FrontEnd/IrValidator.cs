using SessionExtract.Ir;

namespace SessionExtract.Tests.FrontEnd;

/// <summary>Checks what the IR's documentation promises to the later stages.</summary>
internal sealed class IrValidator(CProgram program, Function function, FunctionBody body)
{
    private SourceSpan _span = function.Span;

    public static void Check(CProgram program)
    {
        foreach (Function function in program.Functions.Append(program.Initializer))
        {
            if (function.Body is { } body)
            {
                new IrValidator(program, function, body).CheckBody();
            }
        }
    }

    private void CheckBody()
    {
        body.Parameters.ToList().ForEach(Check);
        foreach ((int index, BasicBlock block) in body.Blocks.Index())
        {
            Require(block.Index == index, "blocks are numbered in order");
            block.Instructions.ForEach(Check);
            _span = block.Terminator.Span;
            switch (block.Terminator)
            {
                case Jump jump:
                    Check(jump.Target);
                    break;
                case Branch branch:
                    Require(_span.Line > 0, "a branch has a place");
                    Check(branch.Condition);
                    Check(branch.Then);
                    Check(branch.Else);
                    break;
                case Return { Value: { } value }:
                    Check(value);
                    break;
            }
        }
    }

    private void Check(BasicBlock block) =>
        Require(body.Blocks.ElementAtOrDefault(block.Index) == block, "a target is in the function");

    private void Check(Register register) =>
        Require(body.Registers.ElementAtOrDefault(register.Index) == register, "a register belongs to the function");

    private void Check(Instruction instruction)
    {
        _span = instruction.Span;
        switch (instruction)
        {
            case Assign assign:
                Check(assign.Target);
                Check(assign.Value, assign.Target.Type);
                break;
            case Store store:
                Check(store.Address, Scalar.Pointer);
                Check(store.Value);
                break;
            case Copy copy:
                Check(copy.Target, Scalar.Pointer);
                Check(copy.Source, Scalar.Pointer);
                break;
            case Clear clear:
                Check(clear.Target, Scalar.Pointer);
                break;
            case Declare declare:
                Require(declare.Variable.Storage == Storage.Local, "only locals are declared");
                break;
            case Call call:
                Require(_span.Line > 0, "a call has a place");
                Check(call.Callee, Scalar.Pointer);
                call.Arguments.ToList().ForEach(argument => Check(argument.Value));
                break;
        }
    }

    private void Check(Expr expr, Scalar? expected = null)
    {
        Require(expected is null || expr.Type == expected, $"a {expr.Type} is not a {expected}");
        switch (expr)
        {
            case IntLiteral or RealLiteral:
                Require(expr.Type.IsFloat == expr is RealLiteral, "a literal fits its type");
                break;
            case Read read:
                Check(read.Register);
                break;
            case FunctionAddress address:
                Require(program.Functions.Contains(address.Function), "every function is listed");
                break;
            case Load load:
                Check(load.Address, Scalar.Pointer);
                break;
            case Member member:
                Check(member.Base, Scalar.Pointer);
                break;
            case Element element:
                Require(!element.Index.Type.IsFloat && element.Index.Type != Scalar.Pointer, "an index is an integer");
                Check(element.Base, Scalar.Pointer);
                Check(element.Index);
                Check(element.Scale, Scalar.I64);
                break;
            case Unary unary:
                Check(unary.Operand, unary.Op == UnaryOp.Not ? null : unary.Type);
                break;
            case Binary binary:
                bool isDifference = binary is { Op: BinaryOp.Subtract, Left.Type: Scalar.Pointer };
                Require(
                    binary.Type
                        == (
                            binary.Op >= BinaryOp.Less ? Scalar.I32
                            : isDifference ? Scalar.I64
                            : binary.Left.Type
                        ),
                    "result type"
                );
                Check(binary.Left);
                Check(
                    binary.Right,
                    binary.Op is BinaryOp.ShiftLeft or BinaryOp.ShiftRight or >= BinaryOp.LogicalAnd
                        ? null
                        : binary.Left.Type
                );
                break;
            case Cast cast:
                Check(cast.Operand);
                break;
            case Conditional conditional:
                Check(conditional.Condition);
                Check(conditional.Then);
                Check(conditional.Else, conditional.Type);
                break;
            case Unmodelled unmodelled:
                unmodelled.Operands.ToList().ForEach(operand => Check(operand));
                break;
        }
    }

    private void Require(bool holds, string rule)
    {
        if (!holds)
        {
            throw new InvalidOperationException($"{_span}: in '{function}', a rule of the IR is broken: {rule}");
        }
    }
}

using SessionExtract.Ir;

namespace SessionExtract.FrontEnd.Lowering.Cxx;

/// <summary>
/// Copies a body to the end of its caller's blocks, with registers and locals of its own and the call's place.
/// </summary>
internal sealed class InlinedCall(Call call, FunctionBody callee, List<Register> registers, List<BasicBlock> blocks)
{
    private readonly SourceSpan _span = call.Span;
    private readonly Dictionary<Register, Expr> _values = [];
    private readonly Dictionary<Variable, Variable> _locals = [];

    /// <summary>Afterwards the last block is the one in which the caller goes on.</summary>
    public void Append()
    {
        PassArguments();

        // Nothing jumps to an entry, so it can be the caller's own block. An only return, at the end, needs no jump
        // either.
        BasicBlock[] copies = [blocks[^1], .. callee.Blocks.Skip(1).Select(_ => new BasicBlock())];
        bool fallsOut =
            callee.Blocks.Count(block => block.Terminator is Return) == 1 && callee.Blocks[^1].Terminator is Return;
        BasicBlock end = fallsOut ? copies[^1] : new BasicBlock();
        foreach ((BasicBlock block, BasicBlock copy) in callee.Blocks.Zip(copies))
        {
            copy.Instructions.AddRange(block.Instructions.Select(Rewrite));
            if (block.Terminator is Return { Value: { } value } && call.Result is { } result)
            {
                copy.Instructions.Add(new Assign(result, Fold.Convert(Rewrite(value), result.Type), _span));
            }

            copy.Terminator = block.Terminator switch
            {
                Jump jump => new Jump(copies[jump.Target.Index], _span),
                Branch branch => new Branch(
                    Rewrite(branch.Condition),
                    copies[branch.Then.Index],
                    copies[branch.Else.Index],
                    _span
                ),
                _ => new Jump(end, _span),
            };
        }

        blocks.AddRange(copies.Skip(1));
        if (!fallsOut)
        {
            blocks.Add(end);
        }

        end.Instructions.AddRange(_locals.Values.Select(local => new Release(local, _span)));
    }

    /// <summary>Whether the callee cannot change a value, which is also cheap to repeat.</summary>
    private static bool IsStable(Expr value) =>
        value is IntLiteral or RealLiteral or AddressOf or FunctionAddress or Read
        || (value is Member member && IsStable(member.Base));

    private void PassArguments()
    {
        HashSet<Register?> assigned =
        [
            .. callee
                .Blocks.SelectMany(block => block.Instructions)
                .Select(each => (each as Assign)?.Target ?? (each as Call)?.Result),
        ];
        foreach ((Register parameter, Argument argument) in callee.Parameters.Zip(call.Arguments))
        {
            Expr value = Fold.Convert(argument.Value, parameter.Type);
            if (IsStable(value) && !assigned.Contains(parameter))
            {
                _values[parameter] = value;
            }
            else
            {
                blocks[^1].Instructions.Add(new Assign(Rewrite(parameter), value, _span));
            }
        }
    }

    private Expr ValueOf(Register register)
    {
        if (!_values.TryGetValue(register, out Expr? value))
        {
            registers.Add(new Register(registers.Count, "", register.Type));
            _values[register] = value = new Read(registers[^1]);
        }

        return value;
    }

    private Register Rewrite(Register register) => ((Read)ValueOf(register)).Register;

    private Variable Rewrite(Variable variable)
    {
        if (variable.Storage != Storage.Local)
        {
            return variable;
        }

        _locals.TryAdd(variable, new Variable("", variable.Type, Storage.Local, _span));
        return _locals[variable];
    }

    private Instruction Rewrite(Instruction instruction) =>
        instruction switch
        {
            Assign i => new Assign(Rewrite(i.Target), Rewrite(i.Value), _span),
            Store i => new Store(Rewrite(i.Address), Rewrite(i.Value), _span),
            Copy i => new Copy(Rewrite(i.Target), Rewrite(i.Source), i.Type, _span),
            Clear i => new Clear(Rewrite(i.Target), i.Type, _span),
            Declare i => new Declare(Rewrite(i.Variable), i.Size is null ? null : Rewrite(i.Size), _span),
            Release i => new Release(Rewrite(i.Variable), _span),
            Call i => i with
            {
                Result = i.Result is null ? null : Rewrite(i.Result),
                Callee = Rewrite(i.Callee),
                Arguments = [.. i.Arguments.Select(argument => argument with { Value = Rewrite(argument.Value) })],
                Span = _span,
            },
            Untranslated i => i with { Span = _span },
            _ => throw new UnreachableException($"no case for {instruction}"),
        };

    private Expr Rewrite(Expr expr) =>
        expr switch
        {
            IntLiteral or RealLiteral or FunctionAddress => expr,
            Read e => ValueOf(e.Register),
            AddressOf e => new AddressOf(Rewrite(e.Variable)),
            Load e => new Load(Rewrite(e.Address), e.Type, _span),
            Element e => new Element(Rewrite(e.Base), Rewrite(e.Index), Rewrite(e.Scale), e.Length),
            Member e => new Member(Rewrite(e.Base), e.Field),
            Unary e => Fold.Apply(e.Op, Rewrite(e.Operand), e.Type),
            Binary e => Fold.Apply(e.Op, Rewrite(e.Left), Rewrite(e.Right), e.Type),
            Cast e => Fold.Convert(Rewrite(e.Operand), e.Type),
            Conditional e => new Conditional(Rewrite(e.Condition), Rewrite(e.Then), Rewrite(e.Else)),
            Unmodelled e => new Unmodelled(e.What, [.. e.Operands.Select(Rewrite)], e.Type, _span),
            _ => throw new UnreachableException($"no case for {expr}"),
        };
}

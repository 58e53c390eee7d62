using SessionExtract.Ir;

namespace SessionExtract.FrontEnd.Lowering.Cxx;

/// <summary>What becomes of an exception that reaches the end of a function.</summary>
internal enum EscapeRule
{
    GoesToCaller,
    EndsProgram,
    IsNotFollowed,
}

/// <summary>Where an exception may start: after a call, or else at the end of the block.</summary>
/// <param name="Alive">What it would have to leave.</param>
/// <param name="Start">For a throw in the standard library, where it begins to make its exception.</param>
internal sealed record ThrowPoint(
    BasicBlock Block,
    Call? Call,
    Lifetime? Alive,
    SourceSpan Span,
    BasicBlock? Start = null
);

/// <summary>
/// Turns exceptions into ordinary control flow. Within a function an exception is two registers, and it jumps through
/// the cleanups to a handler. Between functions it is two globals, which the caller tests. Where no <c>try</c> can be
/// waiting, a throw aborts at once, as with g++; so a program without handlers pays nothing.
/// </summary>
internal sealed class Unwinding(Dictionary<Function, BodyBuilder> bodies, Linker linker)
{
    private readonly AddressOf _pendingType = Global(Scalar.I32);
    private readonly AddressOf _pendingObject = Global(Scalar.Pointer);

    /// <summary>The functions whose exceptions some caller may catch.</summary>
    private readonly HashSet<Function> _awaited = [];
    private readonly HashSet<Function> _throwing = [];

    public void Connect()
    {
        FindAwaited();
        for (int known = -1; known < _throwing.Count; )
        {
            known = _throwing.Count;
            _throwing.UnionWith(
                _awaited.Where(function =>
                    bodies[function].ThrowPoints.Exists(point => !IsInTry(point) && MayThrow(point))
                )
            );
        }

        foreach ((Function function, BodyBuilder body) in bodies)
        {
            body.ResolveJumps();
            Dictionary<Lifetime, BasicBlock> pads = [];

            // Backwards, so that splitting a block leaves its earlier calls where they were.
            foreach (ThrowPoint point in Enumerable.Reverse(body.ThrowPoints).Where(MayThrow))
            {
                Connect(
                    point,
                    body,
                    IsInTry(point) || _awaited.Contains(function) ? Pad(point.Alive, body, pads, point.Span) : null
                );
            }
        }
    }

    private static AddressOf Global(Scalar type) =>
        new(new Variable("", new ScalarType("exception", type), Storage.Static, Build.Nowhere));

    private static bool IsInTry(ThrowPoint point)
    {
        Lifetime? alive = point.Alive;
        while (alive is { Handler: null })
        {
            alive = alive.Outer;
        }

        return alive is not null;
    }

    private IEnumerable<Function> Callees(ThrowPoint point) =>
        point.Call?.Callee switch
        {
            null => [],
            FunctionAddress direct => [direct.Function],
            _ => linker.ThreadedCalls.AddressTaken,
        };

    private bool MayThrow(ThrowPoint point) => point.Call is null || Callees(point).Any(_throwing.Contains);

    private void FindAwaited()
    {
        Stack<Function> pending = new([
            .. bodies.Values.SelectMany(body => body.ThrowPoints).Where(IsInTry).SelectMany(Callees),
            .. bodies.Keys.Where(function => bodies[function].Escape == EscapeRule.IsNotFollowed),
        ]);
        while (pending.TryPop(out Function? function))
        {
            if (
                bodies.GetValueOrDefault(function) is { Escape: not EscapeRule.EndsProgram } body
                && _awaited.Add(function)
            )
            {
                body.ThrowPoints.SelectMany(Callees).ToList().ForEach(pending.Push);
            }
        }
    }

    /// <param name="pad">Where the exception goes; null if it ends the program.</param>
    private void Connect(ThrowPoint point, BodyBuilder body, BasicBlock? pad)
    {
        SourceSpan span = point.Span;
        BasicBlock thrown = point.Block;
        if (point.Call is { } call)
        {
            int index = point.Block.Instructions.FindIndex(each => ReferenceEquals(each, call));
            if (index < 0)
            {
                return;
            }

            // Code that a later stage skips may leave anything in the global.
            var none = new Store(_pendingType, new IntLiteral(0, Scalar.I32), span);
            var type = new Load(_pendingType, Scalar.I32, span);
            point.Block.Instructions.Insert(index, none);
            BasicBlock next = body.Split(point.Block, index + 2);
            thrown = body.Start();
            point.Block.Terminator = new Branch(type, thrown, next, span);
            body.Emit(new Assign(body.ExceptionType, type, span));
            body.Emit(new Assign(body.ExceptionObject, new Load(_pendingObject, Scalar.Pointer, span), span));
            body.Emit(none);
        }
        else if (pad is null && point.Start is { } start)
        {
            thrown = start;
            thrown.Instructions.Clear();
        }

        if (pad is null)
        {
            thrown.Instructions.Add(Build.Call(linker.Intrinsic("abort"), span));
        }

        thrown.Terminator = pad is null ? new Return(null, span) : new Jump(pad, span);
    }

    /// <summary>
    /// The block that ends what is alive, from the inside out, until a handler or the function's end.
    /// </summary>
    private BasicBlock Pad(Lifetime? alive, BodyBuilder body, Dictionary<Lifetime, BasicBlock> pads, SourceSpan span)
    {
        if (alive is null)
        {
            return Leave(body, span);
        }

        if ((alive.Handler ?? pads.GetValueOrDefault(alive)) is { } known)
        {
            return known;
        }

        BasicBlock pad = pads[alive] = body.Start();
        pad.Instructions.AddRange(alive.Ending(span, isUnwinding: true));
        pad.Terminator = new Jump(Pad(alive.Outer, body, pads, span), span);
        return pad;
    }

    private BasicBlock Leave(BodyBuilder body, SourceSpan span)
    {
        BasicBlock end = body.Start();
        if (body.Escape == EscapeRule.IsNotFollowed)
        {
            body.Emit(new Untranslated("an exception that leaves a destructor is not supported", span));
        }

        body.Emit(new Store(_pendingType, new Read(body.ExceptionType), span));
        body.Emit(new Store(_pendingObject, new Read(body.ExceptionObject), span));
        end.Terminator = new Return(null, span);
        return end;
    }
}

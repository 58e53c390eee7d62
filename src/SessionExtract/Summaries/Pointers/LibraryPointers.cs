using SessionExtract.Ir;
using SessionExtract.Summaries.Calls;
using SessionExtract.Summaries.Values;

namespace SessionExtract.Summaries.Pointers;

/// <summary>What calls of functions without a body do to pointers.</summary>
internal sealed class LibraryPointers(PointsTo pointers, InclusionSolver solver)
{
    /// <summary>The pointers that libraries may have kept.</summary>
    private readonly PointerSet _escaped = new();

    /// <summary>The effect of a function of which nothing is known.</summary>
    public static CallEffect Unknown { get; } =
        new(ResultRole.Unknown, []) { Rest = ArgumentRole.Escapes, IsOpaque = true };

    public void Constrain(Routine routine, Call call, Function function, CallEffect effect, PointerSet?[] arguments)
    {
        PointerSet Made(MemoryKind kind)
        {
            if (!routine.Made.TryGetValue(call, out MemoryObject? made))
            {
                routine.Made[call] = made = pointers.Memory.Add(
                    new MemoryObject(kind, $"{function.Name}(...)", call.Span) { Owner = routine }
                );
            }

            return pointers.Only(made.First);
        }

        PointerSet? result = call.Result is { Type: Scalar.Pointer } register ? PointsTo.Of(routine, register) : null;
        if (effect.State is { } state)
        {
            PointerSet kept = pointers.Memory.StateOf(state).Content;
            solver.Include(effect.ChangesState ? arguments.FirstOrDefault() : null, kept);
            solver.Include(result is null ? null : kept, result!);
        }

        for (int i = 0; i < arguments.Length; i++)
        {
            PointerSet? argument = arguments[i];
            bool holdsPointer = call.Arguments[i].Target is ScalarType { Scalar: Scalar.Pointer };
            switch (effect.RoleOf(i))
            {
                case ArgumentRole.Input
                or ArgumentRole.Update
                or ArgumentRole.Output
                or ArgumentRole.CopyTarget
                    when result is not null && effect.Result is ResultRole.Computed or ResultRole.Memory:
                    solver.Include(argument, result);
                    solver.Include(holdsPointer ? pointers.Loaded(argument) : null, result);
                    break;
            }

            switch (effect.RoleOf(i))
            {
                case ArgumentRole.Allocated:
                    pointers.Store(argument, Made(MemoryKind.Heap));
                    break;
                case ArgumentRole.Output or ArgumentRole.Update when holdsPointer:
                    pointers.Store(argument, arguments[0] == argument ? Made(MemoryKind.Heap) : arguments[0]);
                    break;
                case ArgumentRole.UnknownOutput or ArgumentRole.Escapes when holdsPointer:
                    pointers.Store(argument, Made(MemoryKind.Foreign));
                    pointers.Store(argument, effect.RoleOf(i) == ArgumentRole.Escapes ? _escaped : null);
                    break;
                case ArgumentRole.Escapes when call.Arguments[i].Target is not { Size: 1 }:
                    solver.Include(argument, _escaped);
                    break;
                case ArgumentRole.Located:
                    solver.Include(argument, pointers.Memory.Located);
                    break;
                case ArgumentRole.CopyTarget:
                    Copy(argument, arguments.ElementAtOrDefault(effect.Roles.IndexOf(ArgumentRole.CopySource)));
                    break;
                case ArgumentRole.StartsList:
                    pointers.Store(argument, pointers.VariadicsOf(routine).Content);
                    break;
                case ArgumentRole.Received or ArgumentRole.Shared:
                    solver.Watch(argument, cell => cell.TakesMessages = true);
                    break;
                case ArgumentRole.Exposed:
                    var doubt = new Doubt($"memory that is handed to '{function.Name}'", call.Span);
                    solver.Watch(argument, start => MemoryMap.Watch(start.Object, cell => cell.Lost = doubt));
                    break;
                case ArgumentRole.NewSubset or ArgumentRole.NewCommunicator:
                    Made(MemoryKind.Communicator);
                    break;
            }

            if (effect.RoleOf(i) is ArgumentRole.Callback or ArgumentRole.Escapes)
            {
                CallBack(routine, call, argument, arguments);
                solver.Watch(argument, start =>
                    MemoryMap.Watch(start.Object, cell => CallBack(routine, call, cell.Content, arguments))
                );
            }
        }

        if (result is not null)
        {
            solver.Include(
                effect is { Result: ResultRole.Unknown, Rest: ArgumentRole.Escapes } ? _escaped : null,
                result
            );
            solver.Include(
                effect.Result switch
                {
                    ResultRole.Memory or ResultRole.Filled => Made(MemoryKind.Heap),
                    ResultRole.Computed => pointers.Only(pointers.Memory.Constants),
                    ResultRole.NextInList => pointers.Loaded(arguments[0]),
                    _ => Made(MemoryKind.Foreign),
                },
                result
            );
        }
    }

    private void CallBack(Routine routine, Call call, PointerSet? callback, PointerSet?[] arguments) =>
        solver.Watch(callback, cell =>
        {
            if (cell.Object.Function is { } function)
            {
                var given = new PointerSet();
                Array.ForEach(arguments, argument => solver.Include(argument == callback ? null : argument, given));
                pointers.CallBack(routine, call, function, given);
            }
        });

    /// <summary>
    /// Pointers keep their distance from the start. Raw bytes, which have no fields, mix with every distance.
    /// </summary>
    private void Copy(PointerSet? target, PointerSet? source)
    {
        Dictionary<long, PointerSet> byDistance = [];
        (PointerSet all, PointerSet raw) = (new(), new());
        PointerSet At(long distance) => byDistance.GetValueOrDefault(distance) ?? (byDistance[distance] = new());

        WatchFrom(source, (cell, distance) =>
        {
            solver.Include(cell.Content, all);
            solver.Include(cell.Content, IsRaw(cell) ? raw : At(distance));
        });
        WatchFrom(target, (cell, distance) =>
        {
            solver.Include(raw, cell.Content);
            solver.Include(IsRaw(cell) ? all : At(distance), cell.Content);
        });

        // A target without a type must have the source's fields, or a copy of the copy would lose them.
        WatchFrom(source, (cell, distance) =>
        {
            if (cell.Leaf is { Field: not null } leaf)
            {
                solver.Watch(target, start => pointers.Memory.At(start, leaf with { Offset = distance }));
            }
        });
    }

    private static bool IsRaw(MemoryCell cell) =>
        cell is { IsInArray: true, Object.Cells.Count: 1, Leaf.Type.Size: <= 1 };

    private void WatchFrom(PointerSet? starts, Action<MemoryCell, long> watcher) =>
        solver.Watch(starts, start => MemoryMap.Watch(start.Object, cell =>
            {
                bool isInSameArray =
                    cell == start || start.Leaf is not { Field.Type: ArrayType { Element: ScalarType } };
                if (cell.Offset >= start.Offset && isInSameArray && cell.Object.Kind != MemoryKind.Constant)
                {
                    watcher(cell, cell.Offset - start.Offset);
                }
            }));
}

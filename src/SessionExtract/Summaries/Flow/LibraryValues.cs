using SessionExtract.Ir;
using SessionExtract.Summaries.Calls;
using SessionExtract.Summaries.Pointers;
using SessionExtract.Summaries.Values;

namespace SessionExtract.Summaries.Flow;

/// <summary>What one call of a function without a body does to values.</summary>
internal sealed class LibraryValues(CallFact call, Function function, CallEffect effect, RoutineState after)
{
    private RankVariation? _inputs;

    private SourceSpan Span => call.Call.Span;

    /// <summary>How all that the call reads varies.</summary>
    private RankVariation Inputs =>
        _inputs ??= Enumerable
            .Range(0, call.Arguments.Length)
            .Aggregate(State is null ? RankVariation.None : call.Before.Read(State).Variation, (all, i) =>
                all.Join(Input(i))
            );

    private MemoryCell? State => effect.State is { } name ? after.Memory.StateOf(name) : null;

    /// <summary>Changes the state, and gives the result.</summary>
    public RankValue Apply()
    {
        if (call.Caller.Made.GetValueOrDefault(call.Call) is { Kind: MemoryKind.Heap } made)
        {
            RankValue content = effect.Result == ResultRole.Filled ? RankValue.Agreed.With(Inputs) : RankValue.Agreed;
            made.Cells.ForEach(cell => after.Write(cell, content, isCertain: true, isWhole: made.IsUnique));
        }

        for (int i = 0; i < call.Arguments.Length; i++)
        {
            if (Written(i) is { } value)
            {
                Fill(i, value);
                FillLocated(i, value);
            }

            if (effect.RoleOf(i) == ArgumentRole.Escapes)
            {
                // A pointer to 'const' does not protect what the pointers behind it lead to.
                Blur(Behind(call.Pointees(i)), Unknown($"what '{function.Name}' writes"));
            }
        }

        if (effect.ChangesState)
        {
            after.Write(State!, RankValue.Agreed.With(Inputs.Join(after.Control)), isCertain: true, isWhole: false);
        }

        if (effect.SpoilsState)
        {
            Blur([State!], Unknown($"what '{function.Name}' does to {effect.State}"));
        }

        return call.Call.Result is null
            ? RankValue.Agreed
            : effect.Result switch
            {
                ResultRole.Success or ResultRole.Never => RankValue.Of(0),
                ResultRole.Computed when effect.ComparesTexts && (LacksOption(0, 1) || LacksOption(1, 0)) =>
                    RankValue.Address,
                ResultRole.Computed => RankValue.Agreed.With(Inputs),
                ResultRole.Common => RankValue.Agreed.With(Communicator().Variation.Loosened()),
                ResultRole.Own => Own(among: null),
                ResultRole.Memory or ResultRole.Filled when effect.Roles.Contains(ArgumentRole.Path) =>
                    RankValue.Agreed.With(Inputs),
                ResultRole.Memory or ResultRole.Filled => RankValue.Address.With(Reallocated()),
                _ => Unknown($"the result of '{function.Name}'"),
            };
    }

    /// <summary>Whether one text is an argument of the program, and the other an option that was not given.</summary>
    private bool LacksOption(int text, int option) =>
        call.Arguments.Length == 2
        && Operands.TextOf(call.Call.Arguments[option].Value) is { } name
        && after.Program.Occasion.Lacks(name)
        && call.Pointees(text) is [{ Object.Kind: MemoryKind.Outside, IsWritten: false, Lost: null }];

    private RankVariation Reallocated() =>
        effect.Result == ResultRole.Memory
            ? call.ArgumentFor(effect, ArgumentRole.Input)?.Variation ?? RankVariation.None
            : RankVariation.None;

    private RankValue? Written(int argument)
    {
        switch (effect.RoleOf(argument))
        {
            case ArgumentRole.Output or ArgumentRole.Update when !call.Call.Arguments[argument].IsReadOnly:
                return RankValue.Agreed.With(Inputs);
            case ArgumentRole.OwnOutput:
                return Own(among: null);
            case ArgumentRole.UnknownOutput or ArgumentRole.Escapes when !call.Call.Arguments[argument].IsReadOnly:
                return Unknown($"what '{function.Name}' writes") with { MayBeReplaced = true };
            case ArgumentRole.Received:
                return Unknown($"what '{function.Name}' receives") with { MayBeReplaced = true };
            case ArgumentRole.Starts or ArgumentRole.Completes:
                return Unknown("the state of a request");
            case ArgumentRole.Rank or ArgumentRole.Members when after.Program.Occasion.IsAlone:
                return RankValue.Of(effect.RoleOf(argument) == ArgumentRole.Rank ? 0 : 1);
            case ArgumentRole.Rank:
                return Own(Members()) with { Formula = new Formula.RankIn(Members()) };
            case ArgumentRole.Members:
                bool isAll = Members() == new Formula.Literal(after.Table.Constants.Everyone.Value);
                return new RankValue(isAll ? new Formula.AllRanks() : Formula.AsNatural(null), Inputs);
            case ArgumentRole.Partial:
                return Own(Members());
            case ArgumentRole.Shared or ArgumentRole.CommonOutput:
                return new RankValue(null, Communicator().Variation.Loosened(), MayBeReplaced: true);
            case ArgumentRole.NewCommunicator:
                return Communicator() with
                {
                    Formula = new Formula.Duplicate(Members(), call.Caller.Made[call.Call].First),
                };
            case ArgumentRole.NewSubset:
                MemoryCell marker = call.Caller.Made[call.Call].First;
                marker.Object.MayHaveOneMember |=
                    call.ArgumentAt(1) is { Formula: Formula.RankIn } or { Variation.Difference.PicksOne: true };
                Formula? parent =
                    Members() is { IsExact: true } and (Formula.OnEntry or Formula.Made) && !effect.JoinsGroups
                        ? Members()
                        : null;
                return new RankValue(new Formula.Made(marker, parent), RankVariation.On(marker, Reliance.Within));
            case ArgumentRole.Allocated:
                return RankValue.Address;
            case ArgumentRole.CopyTarget:
                return Copy(argument) ? null : RankValue.Agreed.With(Inputs);
            default:
                return null;
        }
    }

    private RankValue Communicator() => call.Communicator(effect);

    private Formula Members() => Communicator().Formula?.Original ?? new Formula.Unnamed();

    private RankValue Own(Formula? among) =>
        new(null, RankVariation.Differing(new Difference(effect.Own, Span, among)));

    private RankValue Unknown(string what) => new(null, RankVariation.Unknown(new Doubt(what, Span)));

    private RankVariation Input(int argument)
    {
        switch (effect.RoleOf(argument))
        {
            case ArgumentRole.Input
                when Operands.TextOf(call.Call.Arguments[argument].Value) is { } name
                    && effect.IsOwnName?.Invoke(name) == true:
                return Unknown($"'{name}'").Variation;
            case ArgumentRole.Path when !after.Files.IsCommon(call.Call, argument):
                return Unknown($"the file that '{function.Name}' opens").Variation;
            case ArgumentRole.Input
            or ArgumentRole.Update
            or ArgumentRole.CopySource
            or ArgumentRole.Path when call.Call.Arguments[argument].Value is { Type: Scalar.Pointer } pointer:
                IEnumerable<MemoryCell> cells = call.Pointees(argument).SelectMany(start => Reached(argument, start));
                if (call.Call.Arguments[argument].InnerTarget is { Size: 1 })
                {
                    // As 'strsep' and 'getopt' do, it reads the texts behind the pointers.
                    cells = cells.Concat(cells.SelectMany(cell => cell.Content.Cells));
                }

                return call.Before.VariationOfAddress(pointer).Join(call.Before.ReadAny(cells));
            case ArgumentRole.Escapes
                when call.Call.Arguments[argument].Value is { Type: Scalar.Pointer } other
                    && Operands.TextOf(other) is null:
                return Unknown($"what '{function.Name}' reads").Variation;
            case ArgumentRole.Input or ArgumentRole.Update or ArgumentRole.Bytes:
                return call.Arguments[argument].Variation;
            case ArgumentRole.Communicator:
                return call.Arguments[argument].Variation.Loosened();
            case ArgumentRole.Callback:
                return call
                    .Targets.Where(callee => callee.IsCallback)
                    .Aggregate(RankVariation.None, (all, callee) => all.Join(ResultOf(callee)));
            default:
                return RankVariation.None;
        }
    }

    private RankVariation ResultOf(Callee callback) =>
        after.Program.EffectOf(callback.Routine!)?.Result is { } result
            ? call.BindingFor(callback).Restate(result).Variation.Loosened()
            : RankVariation.None;

    private void Fill(int argument, RankValue value)
    {
        Expr pointer = call.Call.Arguments[argument].Value;
        List<MemoryCell> starts = call.Pointees(argument);
        if (starts.Count == 0)
        {
            return;
        }

        RankVariation variation = value.Variation.Join(after.Control).Join(call.Before.VariationOfAddress(pointer));
        value = value.With(variation.AssignedTo(Operands.PlaceName(pointer), Span));
        long? bytes = BytesOf(argument);
        foreach (MemoryCell start in starts)
        {
            foreach (MemoryCell cell in Reached(argument, start))
            {
                after.Write(cell, value, isCertain: starts.Count == 1, IsCovered(cell, start, bytes));
            }
        }
    }

    /// <summary>A datatype that is made of addresses leads from one variable to others.</summary>
    private void FillLocated(int argument, RankValue value)
    {
        List<MemoryCell> located = after.Memory.Located.Cells;
        if (
            located.Count > 0
            && effect.RoleOf(argument) is ArgumentRole.Received or ArgumentRole.Shared or ArgumentRole.Partial
            && (
                ConstantAt(effect.Describing(argument).Datatype) is not { } handle
                || after.Table.Datatype(handle) is null
            )
            && (call.Pointees(argument) is [] || call.Pointees(argument).Exists(located.Contains))
        )
        {
            after.Steps.Take(located.Count);
            Blur(located.Except(call.Pointees(argument)), value);
        }
    }

    private void Blur(IEnumerable<MemoryCell> cells, RankValue value)
    {
        foreach (MemoryCell cell in cells)
        {
            after.Write(cell, value.Under(after.Control), isCertain: false, isWhole: false);
        }
    }

    /// <summary>Copies field by field, if both ends are known. Returns whether they are.</summary>
    private bool Copy(int target)
    {
        int source = effect.Roles.IndexOf(ArgumentRole.CopySource);
        if (
            source >= call.Arguments.Length
            || BytesOf(target) is not { } bytes
            || (call.Pointees(target), call.Pointees(source)) is not ([var to], [var from])
            || !Reached(target, to)
                .Select(cell => cell.Offset - to.Offset)
                .SequenceEqual(Reached(source, from).Select(cell => cell.Offset - from.Offset))
        )
        {
            return false;
        }

        RankVariation where = after
            .Control.Join(call.Before.VariationOfAddress(call.Call.Arguments[target].Value))
            .Join(call.Before.VariationOfAddress(call.Call.Arguments[source].Value));
        foreach ((MemoryCell written, MemoryCell read) in Reached(target, to).Zip(Reached(source, from)))
        {
            RankValue value = call.Before.Read(read).Under(where);
            bool isAlike = written.Leaf?.Type.Size == read.Leaf?.Type.Size;
            read.IsCopied = true;
            after.Write(
                written,
                isAlike ? value : value with { Formula = null },
                isCertain: true,
                IsCovered(written, to, bytes)
            );
        }

        return true;
    }

    private HashSet<MemoryCell> Behind(List<MemoryCell> starts)
    {
        HashSet<MemoryCell> found = [];
        Stack<MemoryCell> open = new(starts.SelectMany(start => start.Object.Cells));
        while (open.TryPop(out MemoryCell? cell))
        {
            after.Steps.Take(cell.Content.Cells.Count);
            foreach (
                MemoryCell next in cell
                    .Content.Cells.Where(next => !found.Contains(next))
                    .SelectMany(next => next.Object.Cells)
                    .Where(found.Add)
            )
            {
                open.Push(next);
            }
        }

        return found;
    }

    private static bool IsCovered(MemoryCell cell, MemoryCell start, long? bytes) =>
        cell.IsSingle
            ? cell.Offset + (cell.Leaf?.Type.Size ?? 1) <= start.Offset + bytes
            : cell.Object is { IsUnique: true, Type.Size: > 0 and long size } && start.Offset == 0 && bytes >= size;

    /// <summary>
    /// The cells that the call may touch through an argument that points at <paramref name="start"/>.
    /// </summary>
    private IEnumerable<MemoryCell> Reached(int argument, MemoryCell start)
    {
        if (start.Object.Cells.Count == 1)
        {
            return [start];
        }

        CType? pointee = call.Call.Arguments[argument].Target;
        long? bytes = BytesOf(argument)
            ?? (pointee is RecordType || (pointee is not null && start.IsInArray) ? Math.Max(pointee.Size, 1) : null);
        return start.Object.Cells.Where(cell => cell.Offset >= start.Offset && !(cell.Offset >= start.Offset + bytes));
    }

    /// <summary>How many bytes the call touches through an argument, if that is a constant.</summary>
    private long? BytesOf(int argument)
    {
        switch (effect.RoleOf(argument))
        {
            case ArgumentRole.Sent or ArgumentRole.Received or ArgumentRole.Shared or ArgumentRole.Partial:
                (int count, int datatype) = effect.Describing(argument);
                return ConstantAt(datatype) is { } handle
                    ? ConstantAt(count) * after.Table.Datatype(handle)?.Size
                    : null;
            case var _ when effect.Roles.Contains(ArgumentRole.Bytes):
                return ConstantAt(effect.Roles.IndexOf(ArgumentRole.Bytes));
            case ArgumentRole.Escapes:
                return null;
            case ArgumentRole.CommonOutput:
                return call.Call.Arguments[argument].Target?.Size;
            default:
                // A pointer to a character is a string, of any length.
                return call.Call.Arguments[argument].Target is { Size: > 1 } pointee and not ArrayType
                    ? pointee.Size
                    : null;
        }
    }

    private long? ConstantAt(int argument) =>
        call.ArgumentAt(argument)?.Formula switch
        {
            Formula.Literal literal => literal.Value,
            Formula.OnEntry { Cell: { Object.Kind: MemoryKind.Parameter } cell } => call.Caller.Constant(
                call.Caller.Body.Parameters[call.Caller.Parameters.IndexOf(cell)]
            ),
            _ => null,
        };
}

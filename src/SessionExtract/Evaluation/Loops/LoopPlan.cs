using SessionExtract.Evaluation.Control;
using SessionExtract.Evaluation.Memory;
using SessionExtract.Ir;
using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Evaluation.Loops;

/// <summary>
/// A guess at all that a loop changes, from which the state at its head in any pass follows. If a pass from that state
/// changes nothing else, the guess holds by induction.
/// </summary>
internal sealed class LoopPlan
{
    private int _passes;

    public List<Slot> Slots { get; } = [];

    public List<Sweep> Sweeps { get; private set; } = [];

    /// <summary>The stretches that it writes in no regular way.</summary>
    public List<Write> IrregularWrites { get; private set; } = [];

    /// <summary>The objects from before the loop that a pass frees, each with whether every pass does.</summary>
    public Dictionary<Region, bool> Frees { get; } = [];

    /// <summary>Whether ranks may leave it in different passes.</summary>
    public bool Diverges { get; private set; }

    public static Term? Read(State state, Slot slot) =>
        slot.Register is { } register
            ? state.Registers[register.Index]
            : (state.Memory[slot.Region!.Id] ?? slot.Region.Initial).Read(slot.Offset, slot.Type);

    /// <summary>
    /// Whether what it leaves in a region may differ between ranks. One such write taints all, as they may overlap.
    /// </summary>
    public bool IsRanked(Region region) =>
        IrregularWrites.Exists(smear => smear.Region == region && smear.IsRanked)
        || Sweeps.Exists(sweep => sweep.Region == region && sweep.IsRanked);

    /// <summary>Makes an earlier visit's plan the first guess for this one.</summary>
    public LoopPlan Restart(LoopPass pass, Func<Register, Term> unset)
    {
        _passes = 1;
        Frees.Clear();
        Slots.RemoveAll(slot => slot.Region is not null && !pass.IsOuter(slot.Region));
        Slots.ForEach(slot => slot.Start(Read(pass.Entry, slot) ?? unset(slot.Register!)));
        Sweeps.RemoveAll(sweep => !pass.IsOuter(sweep.Region));
        IrregularWrites.RemoveAll(smear => !pass.IsOuter(smear.Region));
        return this;
    }

    /// <summary>Takes in a pass that started from <paramref name="head"/>; true if the plan had to change.</summary>
    public bool Absorb(LoopPass pass, State head, ImmutableArray<Register> registers, Func<Register, Term> unset)
    {
        State back = pass.Back!;
        bool changed = pass.Again.IsRanked && !Diverges && pass.Shape.MayCommunicate;
        Diverges |= changed;
        foreach (
            long index in head
                .Registers.Differences(back.Registers)
                .Where(index => pass.Shape.Live.Contains((int)index))
        )
        {
            Register register = registers[(int)index];
            if (!Slots.Exists(slot => slot.Register == register))
            {
                Slots.Add(
                    new Slot(register.Name, register.Type, register, null, 0).Start(
                        pass.Entry.Registers[index] ?? unset(register)
                    )
                );
            }
        }

        bool Update(Slot slot) =>
            slot.Absorb(Read(head, slot) ?? slot.Initial, Read(back, slot)?.Given(back.Path) ?? slot.Initial, pass);
        changed |= Slots.Where(slot => slot.Register is not null).Aggregate(false, (any, slot) => Update(slot) || any);

        // While a counter is still a number, `a[i]` looks like one cell.
        if (_passes++ == 0 && changed)
        {
            return true;
        }

        changed |= AbsorbWrites(pass);
        foreach (Region freed in pass.Freed.Where(region => pass.IsOuter(region) && !Frees.ContainsKey(region)))
        {
            Frees[freed] = back.Memory[freed.Id]?.Freed.Given(back.Path) == Term.True;
            changed = true;
        }

        return Slots.Where(slot => slot.Region is not null).Aggregate(false, (any, slot) => Update(slot) || any)
            || changed;
    }

    private static void AddIrregular(List<Write> smears, Write write, bool ranked)
    {
        int at = smears.FindIndex(each =>
            each.Region == write.Region
            && each.Type == write.Type
            && each.IsText == write.IsText
            && (
                smears.Count > EvaluationLimits.MostCellsPerObject || (each.Low <= write.High && write.Low <= each.High)
            )
        );
        Write old = at < 0 ? write : smears[at];
        long stride = Term.Gcd(Term.Gcd(old.Stride, write.Stride), old.Phase - write.Phase);
        Write merged = new(
            write.Region,
            Math.Min(old.Low, write.Low),
            Math.Max(old.High, write.High),
            write.Type,
            Term.True,
            old.IsRanked || ranked
        )
        {
            Stride = stride,
            Phase = stride == 0 ? old.Phase : ((old.Phase % stride) + stride) % stride,
            IsText = write.IsText,
        };
        if (at < 0)
        {
            smears.Add(merged);
        }
        else
        {
            smears[at] = merged;
        }
    }

    /// <summary>
    /// Whether a write is to a member of a single struct, outside its arrays. There are never many of those.
    /// </summary>
    private static bool IsField(Write write)
    {
        (CType? type, long offset) = (write.Region.Type, write.Low);
        bool isSingle = type is RecordType && write.Region.Size == Term.Int(type.Size);
        while (
            isSingle
            && type is RecordType record
            && record.Fields.LastOrDefault(field => field.Offset <= offset) is { } member
        )
        {
            (type, offset) = (member.Type, offset - member.Offset);
        }

        return isSingle && type is ScalarType;
    }

    private bool AbsorbWrites(LoopPass pass)
    {
        bool free = _passes <= EvaluationLimits.FreePlanRounds;
        List<Sweep> sweeps = free ? [] : [.. Sweeps];
        List<Write> smears = free ? [] : [.. IrregularWrites];
        var cells = new List<Write>();

        // A wait for any may clear each of its requests.
        int most = pass
            .Walk.Output.Select(each =>
                each.Node is Wait { Mode: not WaitMode.All } wait
                    ? Math.Min(wait.Requests.Length, EvaluationLimits.MostRequestCells)
                    : 0
            )
            .Append(EvaluationLimits.MostCellsPerObject)
            .Max();
        foreach (
            IGrouping<Region, Write> writes in pass
                .Writes.Where(write => pass.IsOuter(write.Region))
                .GroupBy(write => write.Region)
        )
        {
            bool few =
                writes
                    .Where(write => write.Offset is { IsInt: true } && !IsField(write))
                    .Select(write => write.Low)
                    .Distinct()
                    .Count() <= most;

            foreach (Write write in writes.SelectMany(each => Sweep.Pieces(each, pass)))
            {
                bool ranked = write.IsRanked || pass.IsRanked || Term.Restrict(write.Path, pass.Entry.Path).IsRanked;
                if (write.Offset is { IsInt: true } && (few || IsField(write)))
                {
                    cells.Add(write);
                }
                else if (
                    write.Type is { IsFloat: false }
                    && Sweep.Of(write with { IsRanked = ranked }, pass) is { } sweep
                    && (free || sweeps.Contains(sweep))
                )
                {
                    if (!sweeps.Contains(sweep))
                    {
                        sweeps.Add(sweep);
                    }
                }
                else
                {
                    pass.Scope.MarkEscaped(write.Value ?? Term.Zero);
                    AddIrregular(smears, write, ranked || (pass.Entry.Memory[write.Region.Id]?.IsRanked ?? false));
                }
            }
        }

        bool IsAt(Slot slot, Write cell) =>
            slot.Region == cell.Region && slot.Offset == cell.Low && slot.Type.Size == cell.Type!.Value.Size;
        bool changed = !sweeps.SequenceEqual(Sweeps) || !smears.SequenceEqual(IrregularWrites);
        changed |=
            free && Slots.RemoveAll(slot => slot.Region is not null && !cells.Exists(cell => IsAt(slot, cell))) > 0;
        foreach (Write cell in cells.Where(cell => !Slots.Exists(slot => IsAt(slot, cell))))
        {
            var slot = new Slot(cell.Region.NameAt(cell.Low), cell.Type!.Value, null, cell.Region, cell.Low);
            Slots.Add(slot.Start(Read(pass.Entry, slot)!));
        }

        (Sweeps, IrregularWrites) = (sweeps, smears);
        return changed;
    }
}

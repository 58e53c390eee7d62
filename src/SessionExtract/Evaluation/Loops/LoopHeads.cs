using SessionExtract.Evaluation.Control;
using SessionExtract.Evaluation.Memory;
using SessionExtract.Ir;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Evaluation.Loops;

/// <summary>Turns the state at a loop's entry into that at its head in any pass.</summary>
internal sealed class LoopHeads(
    CurrentPaths paths,
    RegionTable regions,
    ProgramMemory memory,
    ExpressionEvaluator expressions
)
{
    /// <summary>Turns the state at a loop's entry into that after some passes.</summary>
    /// <param name="plan">What the loop changes.</param>
    /// <param name="pass">
    /// The pass that is about to be run or, if <paramref name="confirmed"/>, that has confirmed the plan.
    /// </param>
    /// <param name="passes">How many passes are complete.</param>
    /// <param name="confirmed">Whether the pass's writes are known, so that arrays can be filled by formula.</param>
    /// <param name="finals">Values for the loop's variables, if they are not to stay.</param>
    public void SetHead(LoopPlan plan, LoopPass pass, Term passes, bool confirmed, Dictionary<Term, Term> finals)
    {
        Unknowns Lost(Region region, bool ranked) =>
            new(
                paths.Scope,
                SymbolKind.Approximation,
                $"what a loop writes to '{region.Name}'",
                ranked,
                pass.Shape.Span
            )
            {
                Imprecision = pass.Imprecision.And(pass.OwnInputsIn(region)),
            };

        foreach (IGrouping<Region, Sweep> sweeps in plan.Sweeps.GroupBy(sweep => sweep.Region))
        {
            bool ranked = plan.IsRanked(sweeps.Key) || passes.IsRanked;
            Unknowns unknowns = Lost(sweeps.Key, ranked || memory.ContentOf(sweeps.Key).IsRanked);
            var stores = new List<(Sweep Sweep, Write? Write)>();
            foreach (
                Write write in confirmed
                    ? pass.Writes.Where(each => each.Region == sweeps.Key).SelectMany(each => Sweep.Pieces(each, pass))
                    : []
            )
            {
                if (Sweep.Of(write, pass) is { } sweep && !sweep.Type.IsFloat)
                {
                    stores.Add((sweep, WithRows(write, pass)));
                }
            }

            if (!confirmed)
            {
                stores.AddRange(sweeps.Select(sweep => (sweep, (Write?)null)));
                if (stores is [var only] && !plan.IrregularWrites.Exists(smear => smear.Region == sweeps.Key))
                {
                    pass.Earlier[only.Sweep] = unknowns;
                }
            }

            if (stores.Count > 0)
            {
                FillBySweeps(stores, pass, passes, ranked, unknowns);
            }
        }

        foreach (Write smear in plan.IrregularWrites)
        {
            memory.MakeUnknown(smear with { Path = paths.Path }, Lost(smear.Region, plan.IsRanked(smear.Region)));
        }

        foreach ((Region region, bool surely) in plan.Frees)
        {
            Content content = memory.ContentOf(region);
            Term happens = surely
                ? Term.True
                : Term.Truth(
                    pass.Approximations($"whether a loop frees '{region.Name}'", ranked: true).Value(Scalar.Bool)
                );
            paths.Memory = paths.Memory.With(
                region.Id,
                content.WithFreed(Term.Or(content.Freed, Term.And(Term.Less(0, passes), happens)))
            );
        }

        var final = new Replacement(new Dictionary<Term, Term>(finals) { [pass.Counter] = passes });
        foreach (Slot slot in plan.Slots.Where(slot => slot.Growth != Growth.None))
        {
            Term value =
                slot.Growth == Growth.General && confirmed
                    ? final.Apply(slot.Head(pass.Counter, pass))
                    : slot.Head(passes, pass);
            if (slot.Register is { } register)
            {
                paths.Registers = paths.Registers.With(
                    register.Index,
                    confirmed ? expressions.Named(value, register.Name) : value
                );
            }
            else
            {
                memory.StoreAt(slot.Region!, slot.Offset, slot.Type, Term.True, value);
            }
        }
    }

    // Each cell holds what the last pass to reach it wrote, if that is a formula of the pass.
    private void FillBySweeps(
        List<(Sweep Sweep, Write? Write)> stores,
        LoopPass pass,
        Term passes,
        bool ranked,
        Unknowns unknowns
    )
    {
        Term known = Term.And(pass.Entry.Path, pass.Again);
        var formulas = stores.ConvertAll(each =>
            each.Write is { } write
            && Term.Restrict(write.Path, known) is var guard
            && pass.IsFormula(guard)
            && pass.IsFormula(write.Value!)
                ? new Case(guard, write.Value!)
                : null
        );
        foreach (Write? write in stores.Where((_, i) => formulas[i] is null).Select(each => each.Write))
        {
            paths.Scope.MarkEscaped(write?.Value ?? Term.Zero);
        }

        Sweep first = stores[0].Sweep;
        bool alike = stores.TrueForAll(each => each.Sweep.Type == first.Type);
        Term[] ends =
        [
            .. stores.SelectMany(each =>
                new[] { each.Sweep.Start, each.Sweep.Start + (each.Sweep.Stride * Term.Greatest(passes - 1, 0)) }
            ),
        ];
        (long low, long high) = (
            Math.Max(ends.Min(end => end.Min), 0),
            ends.Max(end => ProgramMemory.Limit(end, sizeof(long)))
        );
        var all = new Write(first.Region, low, high, alike ? first.Type : null, paths.Path, ranked);
        if (formulas.Contains(null) && stores.Exists(each => each.Sweep.Type == Scalar.Pointer))
        {
            memory.ContentOf(first.Region).Pointers.ToList().ForEach(paths.Scope.MarkEscaped);
        }

        memory.Overlay(
            all,
            (at, type, old) =>
            {
                (Term? value, Term latest, Term certain) = (null, -1, Term.False);
                for (int i = 0; i < stores.Count; i++)
                {
                    (Sweep sweep, Case? formula) = (stores[i].Sweep, formulas[i]);
                    if (
                        sweep.Type.Size != type.Size
                        && Values.MayAlias(sweep.Type, type)
                        && stores[i].Write?.Reaches(at, type) != Term.False
                    )
                    {
                        return Content.Choose(
                            Term.Within(at, all.Low - type.Size, all.High),
                            () => unknowns.Value(type, at),
                            old
                        );
                    }

                    (Term which, Term hit) =
                        sweep.Type.Size == type.Size ? sweep.Invert(at, passes) : (Term.Zero, Term.False);
                    if (hit != Term.False && formula is not null)
                    {
                        hit = Term.And(hit, formula.Guard.Replace(pass.Counter, which));
                    }

                    if (hit != Term.False)
                    {
                        Term written = formula is null
                            ? unknowns.Value(type, at)
                            : Values.Reinterpret(formula.Value.Replace(pass.Counter, which), sweep.Type, type);
                        Term wins = value is null ? Term.True : Term.And(hit, Term.AtMost(latest, which));
                        (value, latest, certain) = (
                            Term.Ite(wins, written, value ?? written),
                            Term.Ite(Term.And(hit, wins), which, latest),
                            Term.Or(certain, hit)
                        );
                    }
                }

                return Content.Choose(certain, () => value!, old);
            },
            formulas.OfType<Case>().Select(formula => formula.Value)
        );
    }

    // A loop that stores a new allocation in each cell of an array makes the rows of a matrix.
    private Write WithRows(Write write, LoopPass pass)
    {
        if (
            write.Type != Scalar.Pointer
            || Place.Of(write.Value!.Given(write.Path))
                is not [{ Region: { Kind: RegionKind.Heap, RowIndex: null } row } start]
            || pass.IsOuter(row)
            || !pass.IsFormula(start.Offset)
            || pass.Back?.Memory[row.Id] is not { } content
            || content.Freed != Term.False
        )
        {
            return write;
        }

        content.Pointers.ToList().ForEach(paths.Scope.MarkEscaped);
        bool ranked = content.IsRanked || pass.IsRanked;
        Layer held =
            content == row.Initial && content.Read(0, Scalar.I64) == Term.Zero
                ? Layer.Zeroes()
                : Layer.Of(
                    new Unknowns(paths.Scope, SymbolKind.Approximation, "an element of a row", ranked, pass.Shape.Span)
                    {
                        Imprecision = pass.Imprecision,
                    }
                );
        Region rows = regions.NewRows(
            row,
            pass.Counter,
            row.Size is { } size && pass.IsFormula(size) ? size : null,
            held,
            ranked
        );
        pass.Outlive(rows);
        return write with { Value = rows.Address + (pass.Counter * Touch.PassDistance) + start.Offset };
    }
}

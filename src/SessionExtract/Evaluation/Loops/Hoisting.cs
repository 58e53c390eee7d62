using SessionExtract.Evaluation.Control;
using SessionExtract.Ir;
using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Evaluation.Loops;

/// <summary>
/// Lifts the accesses and the checks out of a loop that does not communicate, so that the tree needs no loop for them.
/// </summary>
/// <param name="passes">How many complete passes the loop makes.</param>
internal sealed class Hoisting(CurrentPaths paths, LoopPass pass, Term passes, FinalValues values)
{
    private Term? _somePass;

    private Term SomePass =>
        _somePass ??= Term.Apply(
            new Symbol(SymbolKind.Input, "a pass of the loop")
            {
                Min = 0,
                Max = Math.Clamp(passes.Max - 1, 1, pass.Counter.Max),
                Meaning = SymbolMark.SomePass,
                Origin = pass.Shape.Span,
            }
        );

    public void Run()
    {
        foreach ((Term guard, Node node) in passes.Max <= 0 ? [] : pass.Walk.Output)
        {
            Term always = Term.Restrict(guard, pass.Again);
            if (
                node is Touch touch
                && pass.IsInvariant(always)
                && !passes.Has(Traits.Approximate)
                && Evenly(touch) is { } lifted
            )
            {
                Add(Term.And(always, Term.Less(0, passes)), lifted);
            }
            else if (node is Touch or Check { Subject: null } && always != Term.False)
            {
                Add(Term.True, InSomePass((Leaf)node, always));
            }
            else if (node is Check check && pass.IsInvariant(always) && check.Details.All(pass.IsInvariant))
            {
                Add(Term.And(always, Term.Less(0, passes)), check);
            }
        }
    }

    private void Add(Term guard, Node node)
    {
        if (Term.And(paths.Guard, guard) is var reached && reached != Term.False)
        {
            paths.Walk.Output.Add(new Guarded(reached, node));
        }
    }

    // An access that moves by the same distance in every pass.
    private Touch? Evenly(Touch touch)
    {
        Term first = touch.Address.Replace(pass.Counter, 0);
        Term stride = touch.Address.Replace(pass.Counter, 1) - first;
        if (
            touch.Address != first + (stride * pass.Counter)
            || !touch.Details.Skip(1).Append(first).Append(stride).All(pass.IsInvariant)
        )
        {
            return null;
        }

        bool joins = touch.Repetitions.IsEmpty && stride == touch.Bytes;
        return new Touch
        {
            Site = touch.Site,
            Function = touch.Function,
            Kind = touch.Kind,
            Address = first,
            Bytes = joins ? touch.Bytes * passes : touch.Bytes,
            Condition = touch.Condition,
            Repetitions =
                joins || stride == Term.Zero
                    ? touch.Repetitions
                    : touch.Repetitions.Add(new Repetition(stride, passes)),
        };
    }

    // The counter becomes an unknown, which a solver can choose. The loop's other variables become approximations.
    private Leaf InSomePass(Leaf leaf, Term guard)
    {
        Dictionary<Term, Term> standIns = values.InPass(SomePass);
        standIns[pass.Counter] = SomePass;
        var replacement = new Replacement(standIns);
        Term happens =
            guard.Weight > EvaluationLimits.MostHoistedGuardWeight
                ? Term.Truth(pass.Approximations("a condition in a loop", ranked: false).Value(Scalar.Bool))
                : guard;
        Term condition = Term.And(Term.Less(SomePass, passes), replacement.Apply(happens));
        return leaf is Touch touch
            ? touch.Under(condition, replacement.Apply)
            : ((Check)leaf).Under(condition, replacement.Apply);
    }
}

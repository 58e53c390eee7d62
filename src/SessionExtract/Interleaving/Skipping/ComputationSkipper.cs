using SessionExtract.Interleaving.States;
using SessionExtract.Interleaving.Stepping;
using SessionExtract.Ir;
using SessionExtract.Limits;

namespace SessionExtract.Interleaving.Skipping;

/// <summary>
/// Passes over code that only computes, and makes all that it may write unknown. Every run comes out at the same place,
/// so a fault behind it is still certain.
/// </summary>
internal sealed class ComputationSkipper(AgentInterpreter interpreter)
{
    private SearchContext Context => interpreter.Turn.Context;

    private AgentFrame Frame => interpreter.Turn.Agent.Frame;

    /// <summary>At a branch on a value that is not known: where its arms meet, if they have been skipped.</summary>
    public BasicBlock? SkipArms()
    {
        QuietStretch? stretch = Context.Stretches.After(Frame.Function.Body!, Frame.Block);
        var estimate = new EffectEstimate(interpreter);
        Context.MetComputation |= stretch is not null;
        if (stretch is null || !Context.Setting.IsCoarse || !estimate.Cover(stretch))
        {
            return null;
        }

        Apply(stretch, estimate);
        return stretch.End;
    }

    /// <summary>At a jump back to the head of a loop: goes on to its last passes, if many are left.</summary>
    public void SkipPasses(BasicBlock head)
    {
        if (Context.Stretches.LoopAt(Frame.Function.Body!, head) is not { } loop)
        {
            return;
        }

        var estimate = new EffectEstimate(interpreter);
        (Word now, Word bound) = (estimate.Value(loop.Counter).Exact, estimate.Value(loop.Bound).Exact);
        long step = estimate.Value(loop.Next).Exact is { IsKnown: true } next ? next.Bits - now.Bits : 0;
        long left = now.IsKnown && bound.IsKnown && step > 0 ? (bound.Bits - now.Bits) / step : 0;
        Context.MetComputation |= left > InterleavingLimits.LongestCoarseLoop;
        if (
            left <= (Context.Setting.IsCoarse ? InterleavingLimits.LongestCoarseLoop : InterleavingLimits.LongestLoop)
            || left % InterleavingLimits.PassesAtEnds != 0
            || !estimate.Cover(loop.Body)
            || estimate.Value(loop.Bound).Exact != bound
            || !HasFixedStep(loop.Next, estimate)
        )
        {
            return;
        }

        Apply(loop.Body, estimate);
        long value = now.Bits + ((left - InterleavingLimits.PassesAtEnds) * step);
        if (loop.Counter is Load counter)
        {
            interpreter.Memory.Store(interpreter.Evaluate(counter.Address), counter.Type, value);
        }
        else
        {
            Frame.Registers[((Read)loop.Counter).Register.Index] = value;
        }
    }

    /// <summary>Makes an access whose index is not known. Returns false if not even its object is.</summary>
    public bool Graze(Expr address, Scalar type, AccessMode mode)
    {
        var estimate = new EffectEstimate(interpreter);
        if (estimate.Covered(estimate.Value(address), type.Size) is not var (from, to))
        {
            return false;
        }

        Context.Assumptions.Add("an index whose value is not followed stays within its array");
        interpreter.Memory.Graze(from, to, mode);
        return true;
    }

    private static bool HasFixedStep(Expr next, EffectEstimate estimate) =>
        next is Cast cast
            ? HasFixedStep(cast.Operand, estimate)
            : IrParts.Of(next).Skip(1).All(operand => estimate.Value(operand).Exact.IsKnown);

    private void Apply(QuietStretch stretch, EffectEstimate estimate)
    {
        Context.Assumptions.Add("code that only computes, and was skipped, ends and stays within its arrays");
        if (estimate.ReadsElsewhere && interpreter.Turn.State.Agents.Count > interpreter.Turn.State.ProcessCount)
        {
            Context.Bounds.TryAdd(
                "skipped reads",
                $"what the computation at {Frame.ShownSpan} reads was not compared with what other threads write"
            );
        }

        foreach ((long from, long to) in estimate.Reads)
        {
            interpreter.Memory.Graze(from, to, AccessMode.Read);
        }

        foreach ((long from, long to) in estimate.Writes)
        {
            interpreter.Memory.Graze(from, to, AccessMode.Write);
        }

        foreach ((Register register, RoughValue value) in estimate.Registers)
        {
            // A temporary may have been left as it was, but then nothing reads it.
            Frame.Registers[register.Index] = value.Exact;
        }

        foreach (Variable local in stretch.Locals)
        {
            interpreter.Memory.Remove(interpreter.NumberOfLocal(local));
        }
    }
}

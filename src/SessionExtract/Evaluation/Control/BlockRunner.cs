using SessionExtract.Evaluation.Calls;
using SessionExtract.Evaluation.Loops;
using SessionExtract.Evaluation.Memory;
using SessionExtract.Ir;
using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Evaluation.Control;

/// <summary>Runs a function's blocks in order. Both arms of an undecided branch run, each under its guard.</summary>
internal sealed class BlockRunner(
    RegionTable regions,
    CurrentPaths paths,
    ProgramMemory memory,
    ExpressionEvaluator expressions,
    CallCosts costs,
    CallEvaluator calls,
    LoopUnroller unroller
)
{
    public void Run(Step[] steps)
    {
        foreach ((BasicBlock block, LoopShape? loop) in steps)
        {
            if (loop is not null)
            {
                unroller.RunLoop(loop);
            }
            else if (paths.Walk.Pending.Remove(block.Index, out State? state))
            {
                paths.Current = state;
                Run(block, state);
            }
        }
    }

    private void Run(BasicBlock block, State entry)
    {
        TermStore.Current.Spend(EvaluationLimits.WorkPerStep * (block.Instructions.Count + 1));
        if (costs.GivesUp(block))
        {
            paths.PassGuardOn(entry, keepsFact: false);
            return;
        }

        foreach (Instruction instruction in block.Instructions)
        {
            Execute(instruction);
            if (!paths.IsAlive)
            {
                paths.PassGuardOn(entry, keepsFact: true);
                return;
            }
        }

        paths.Walk.Visited.Add(block.Index);
        paths.Span = block.Terminator.Span;
        switch (block.Terminator)
        {
            case Jump jump:
                paths.Go(jump.Target.Index, paths.Current);
                break;
            case Branch branch:
                Fork(block, branch);
                break;
            case Return leave:
                Term? result = leave.Value is null ? null : expressions.Evaluate(leave.Value);
                paths.Go(
                    paths.Frame.End,
                    paths.Current with
                    {
                        Registers = IntMap<Term>.Empty.With(paths.Frame.ResultRegister, result),
                    }
                );
                break;
            default:
                throw new UnreachableException($"no case for {block.Terminator}");
        }
    }

    private void Fork(BasicBlock block, Branch branch)
    {
        (Term value, long? gap) = expressions.Test(branch.Condition);
        Term condition = Compacting.Of(Term.Restrict(Term.Truth(value), paths.Path));
        unroller.NoteBranch(block, branch, condition, gap);
        if (!condition.IsInt && paths.Walk.IsCut is { } isCut && isCut(branch.Then.Index) != isCut(branch.Else.Index))
        {
            paths.Exclude(Term.And(paths.Guard, isCut(branch.Else.Index) ? Term.Not(condition) : condition));
            condition = Term.Bool(isCut(branch.Else.Index));
        }

        State state = paths.Current;
        (State then, State otherwise) = condition.IsInt
            ? (state, state)
            : (CurrentPaths.Narrow(state, condition), CurrentPaths.Narrow(state, Term.Not(condition)));
        if (condition.IsInt || then.Guard == Term.False || otherwise.Guard == Term.False)
        {
            paths.Go(
                condition == Term.False || then.Guard == Term.False ? branch.Else.Index : branch.Then.Index,
                state
            );
            return;
        }

        paths.Go(branch.Then.Index, then);
        paths.Go(branch.Else.Index, otherwise);
    }

    private void Execute(Instruction instruction)
    {
        paths.Span = instruction.Span;
        switch (instruction)
        {
            case Assign assign:
                paths.Registers = paths.Registers.With(
                    assign.Target.Index,
                    expressions.Named(expressions.Evaluate(assign.Value), assign.Target.Name)
                );
                break;
            case Store store:
                Term address = expressions.Followed(store.Address, store.Span);
                Term value = expressions.Evaluate(store.Value);
                if (value.Has(Traits.Approximate) || address.Has(Traits.Approximate))
                {
                    expressions.Computed++;
                }

                memory.Store(
                    address,
                    store.Value.Type,
                    value.IsGround ? value : expressions.Named(value, Syntax.NameOf(store.Address)),
                    store.Span,
                    region => expressions.Extent(store.Address, region)
                );
                break;
            case Copy copy:
                memory.Copy(
                    expressions.Followed(copy.Target, copy.Span),
                    expressions.Followed(copy.Source, copy.Span),
                    copy.Type.Size,
                    copy.Span
                );
                break;
            case Clear clear:
                memory.Fill(
                    expressions.Evaluate(clear.Target),
                    clear.Type.Size,
                    new Filling((_, type) => Values.Zero(type), IsRanked: false),
                    clear.Span
                );
                break;
            case Declare declare:
                Declare(declare);
                break;
            case Release release:
                memory.End(regions.RegionOf(release.Variable), release.Span);
                break;
            case Call call:
                calls.Call(call);
                break;
            case Untranslated other:
                paths.Emit(
                    new Unsupported
                    {
                        Site = paths.At(other.Span),
                        Function = "",
                        Reason = other.Reason,
                        Help = other.Help,
                    }
                );
                paths.Stop();
                break;
            default:
                throw new UnreachableException($"no case for {instruction}");
        }
    }

    private void Declare(Declare declare)
    {
        Region region = regions.RegionOf(declare.Variable);
        if (declare.Size is not null)
        {
            region.Size = expressions.Evaluate(declare.Size);
        }

        paths.Memory = paths.Memory.With(
            region.Id,
            paths.Scope.Counters.Length == 0
                ? region.Initial
                : new Content(Layer.Of(Unknowns.Unset(paths.Scope, region.Name, declare.Span)), paths.Scope)
        );
    }
}

using SessionExtract.Ir;
using SessionExtract.Summaries.Calls;
using SessionExtract.Summaries.Flow;
using SessionExtract.Summaries.Pointers;

namespace SessionExtract.Summaries.Rules;

/// <summary>
/// Proves that every path from the start of a request waits for it before anything else can touch its handle. The
/// handle must lie at a fixed place of a declared variable, and the wait must be in the same function.
/// </summary>
internal sealed class CompletionProof(ProgramFlow flow, CallFact start, MemoryCell cell, long offset)
{
    private enum RequestFate
    {
        Pending,
        Completed,
        InDoubt,
    }

    public static bool Holds(ProgramFlow flow, CallFact start, int argument) =>
        start.Pointees(argument) is [{ Object: { IsUnique: true, IsScrambled: false }, Lost: null } cell]
        && Operands.FixedOffset(start.Call.Arguments[argument].Value) is { } offset
        && new CompletionProof(flow, start, cell, offset).Holds();

    private bool Holds()
    {
        FlowFacts facts = flow.FactsOf(start.Caller);
        ImmutableArray<BasicBlock> blocks = start.Caller.Body.Blocks;
        int next = blocks[start.Block].Instructions.FindIndex(each => ReferenceEquals(each, start.Call)) + 1;
        HashSet<int> entered = [];
        Stack<(int Block, int From)> open = new([(start.Block, next)]);
        while (open.TryPop(out (int Block, int From) at))
        {
            BasicBlock block = blocks[at.Block];
            flow.Steps.Take(block.Instructions.Count);
            RequestFate fate = block
                .Instructions.Skip(at.From)
                .Select(instruction => After(instruction, facts.Calls[at.Block]))
                .FirstOrDefault(each => each != RequestFate.Pending);
            bool returns = block.Terminator is Return && !flow.Stops(start.Caller, block);
            if (fate == RequestFate.InDoubt || (fate == RequestFate.Pending && returns))
            {
                return false;
            }

            foreach (
                int successor in fate == RequestFate.Pending ? facts.Shape.Successors[at.Block].Where(entered.Add) : []
            )
            {
                open.Push((successor, 0));
            }
        }

        return true;
    }

    private RequestFate After(Instruction instruction, List<CallFact>? facts) =>
        instruction switch
        {
            Call call => After(call, facts?.Find(fact => ReferenceEquals(fact.Call, call))),
            Store store when Reaches(store.Address) && !IsBeside(store) => RequestFate.InDoubt,
            Copy copy when Reaches(copy.Target) || Reaches(copy.Source) => RequestFate.InDoubt,
            Clear clear when Reaches(clear.Target) => RequestFate.InDoubt,
            Release release when start.Caller.Locals.GetValueOrDefault(release.Variable) == cell.Object =>
                RequestFate.InDoubt,
            Untranslated => RequestFate.InDoubt,
            _ => RequestFate.Pending,
        };

    private RequestFate After(Call call, CallFact? fact)
    {
        List<Callee> callees = start.Caller.TargetsOf(call);
        if (callees is not [{ Effect: { IsOpaque: false, IsLast: false } effect }])
        {
            // A function that communicates may be the one that finalises.
            bool IsHarmless(Callee callee) =>
                callee.Routine is { } routine
                && flow.InvolvementOf(routine) == Involvement.None
                && flow.EffectOf(routine) is { } known
                && known.Writes[cell.Id] is null;
            return callees.Count > 0 && callees.TrueForAll(IsHarmless) ? RequestFate.Pending : RequestFate.InDoubt;
        }

        foreach ((int i, Argument argument) in call.Arguments.Index().Where(each => Reaches(each.Item.Value)))
        {
            ArgumentRole role = effect.RoleOf(i);
            long? count =
                role == ArgumentRole.Completes && effect.Roles.Contains(ArgumentRole.Count)
                    ? fact?.ArgumentFor(effect, ArgumentRole.Count)?.Constant
                    : 1;
            if (
                !(role == ArgumentRole.Completes || (role == ArgumentRole.Starts && effect.Communicates))
                || (Operands.FixedOffset(argument.Value), count * cell.Leaf?.Type.Size) is not ({ } first, { } bytes)
            )
            {
                return RequestFate.InDoubt;
            }

            if (first <= offset && offset < first + bytes)
            {
                return effect.WaitsForAll ? RequestFate.Completed : RequestFate.InDoubt;
            }
        }

        return RequestFate.Pending;
    }

    private bool IsBeside(Store store) =>
        Operands.FixedOffset(store.Address) is { } first
        && (first + store.Value.Type.Size <= offset || first >= offset + cell.Leaf?.Type.Size);

    private bool Reaches(Expr address) => start.Before.Targets(address).Exists(target => target.Object == cell.Object);
}

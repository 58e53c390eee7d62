using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Summaries.Calls;
using SessionExtract.Summaries.Flow;
using SessionExtract.Summaries.Values;

namespace SessionExtract.Summaries.Rules;

/// <summary>
/// Compares a buffer's C type with its datatype, and looks for negative counts, in whichever caller knows them.
/// </summary>
internal sealed class BufferRule(ProgramFlow flow, AnswerSheet sheet)
{
    private readonly HashSet<(SourceSpan, CallFact, CType?, Formula?, Formula?, Guard)> _seen = [];

    public void Check()
    {
        foreach ((CallFact call, CallEffect effect) in flow.LibraryCalls)
        {
            foreach (int i in Enumerable.Range(0, Math.Min(effect.Roles.Length, call.Arguments.Length)))
            {
                if (
                    effect.Roles[i]
                        is ArgumentRole.Sent
                            or ArgumentRole.Received
                            or ArgumentRole.Shared
                            or ArgumentRole.Partial
                    && call.ArgumentAt(effect.Describing(i).Datatype) is { } datatype
                    && call.Arguments[i].Formula is not Formula.Literal
                )
                {
                    CheckType(
                        new CallPath(call),
                        i,
                        call.Call.Arguments[i].Target,
                        call.Arguments[i].Formula,
                        datatype.Formula,
                        call.Before.Guard
                    );
                }
                else if (
                    (effect.Roles[i] is ArgumentRole.CommonCount && !effect.Roles.Contains(ArgumentRole.Count))
                    || (effect.Roles[i] is ArgumentRole.Count && effect.Collective is null)
                )
                {
                    CheckCount(call, call.Arguments[i]);
                }
            }
        }
    }

    private static CType? ElementOf(CType? type) => type is ArrayType array ? ElementOf(array.Element) : type;

    private static long? CountOf(CallFact call, int buffer) =>
        call.Targets is [{ Effect: { } effect }] ? call.ArgumentAt(effect.Describing(buffer).Count)?.Constant : null;

    private void CheckCount(CallFact call, RankValue count)
    {
        if (count.Constant is < 0 and long value)
        {
            ImmutableArray<Involved> calls = new CallPath(call).Described($"the count is {value}");
            var finding = new Finding(
                FindingCode.InvalidArgument,
                0,
                $"'{call.Name}' is called with a negative count, {value}",
                calls
            );
            sheet.Suspect(call, SiteQuestion.Count, call.Call.Span, finding);
        }
    }

    /// <param name="held">What the buffer points at; null for <c>void</c>.</param>
    private void CheckType(CallPath path, int argument, CType? held, Formula? buffer, Formula? datatype, Guard guard)
    {
        flow.Steps.Take();
        if (guard == Guard.Never)
        {
            sheet.Answer(path.Last, SiteQuestion.BufferType, SiteState.Proved);
            return;
        }

        if (!_seen.Add((path.Last.Call.Span, path.Outer, held, buffer, datatype, guard)))
        {
            return;
        }

        Routine routine = path.Outer.Caller;
        ElementType? wanted = datatype is Formula.Literal literal ? flow.Table.Datatype(literal.Value) : null;
        int parameter = held is null && buffer is Formula.OnEntry input ? routine.Parameters.IndexOf(input.Cell) : -1;
        if (wanted is { Scalar: null, Size: 1 })
        {
            sheet.Answer(path.Last, SiteQuestion.BufferType, SiteState.Proved);
        }
        else if (wanted is { Scalar: { } scalar } && ElementOf(held) is ScalarType element)
        {
            Compare(path, argument, element, wanted, scalar);
        }
        else if (
            !routine.IsEntry
            && (held is not null || parameter >= 0)
            && (wanted is not null ? held is null : datatype is { HasInputs: true })
        )
        {
            foreach ((CallFact call, Callee callee) in flow.CallersOf(routine))
            {
                CallBinding binding = call.BindingFor(callee);
                CType? passed = callee.IsCallback ? null : call.Call.Arguments.ElementAtOrDefault(parameter)?.Target;
                CheckType(
                    new CallPath(call, path),
                    argument,
                    held ?? passed,
                    parameter < 0 ? null : binding.Restate(buffer),
                    binding.Restate(datatype),
                    binding.Restate(guard)
                );
            }
        }
        else
        {
            string reason = wanted is null
                ? "its datatype is not a predefined one that is known here"
                : "its buffer is not of one known C type";
            sheet.Answer(path.Last, SiteQuestion.BufferType, SiteState.Open, reason);
        }
    }

    private void Compare(CallPath path, int argument, ScalarType held, ElementType wanted, Scalar scalar)
    {
        if (held.Scalar == scalar)
        {
            // The pointer may have been made from the address of something else.
            bool isTrue = path
                .Last.Pointees(argument)
                .TrueForAll(cell =>
                    cell.Leaf is null
                    || (
                        (cell.IsInArray || cell.Object.Cells.Count == 1 || CountOf(path.Last, argument) == 1)
                        && cell.Leaf.Type is ScalarType declared
                        && declared.Scalar == scalar
                    )
                );
            sheet.Answer(
                path.Last,
                SiteQuestion.BufferType,
                isTrue ? SiteState.Proved : SiteState.Open,
                isTrue ? "" : "its buffer may lie in an object of another type"
            );
            return;
        }

        // Characters often stand for bytes, and the sign alone rarely does harm.
        string misfit = $"{wanted.Name}, but its buffer holds '{held.Name}'";
        if (
            CountOf(path.Last, argument) == 0
            || held.Size == 1
            || scalar.Size == 1
            || (held.Size == scalar.Size && held.Scalar.IsFloat == scalar.IsFloat)
        )
        {
            sheet.Answer(path.Last, SiteQuestion.BufferType, SiteState.Open, $"it is called with {misfit}");
            return;
        }

        ImmutableArray<Involved> calls = path.Described($"the buffer holds '{held.Name}'");
        var finding = new Finding(FindingCode.BufferType, 0, $"'{path.Last.Name}' is called with {misfit}", calls);
        sheet.Suspect(path.Last, SiteQuestion.BufferType, path.Outer.Call.Span, finding);
    }
}

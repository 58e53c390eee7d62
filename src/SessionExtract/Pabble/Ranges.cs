namespace SessionExtract.Pabble;

/// <summary>
/// The two readings of a message whose ends are ranges: as a shift, and as a loop over single messages.
/// </summary>
internal static class Ranges
{
    /// <summary>
    /// The receivers' view of a shift: <c>R[i:a..b] to R[i+1]</c> has receivers <c>R[i:a+1..b+1]</c> and source
    /// <c>R[i-1]</c>. A message between single participants is a shift too. Null if a receiver cannot compute its one
    /// sender in this way.
    /// </summary>
    public static (RoleReference Receivers, RoleReference Source)? Invert(MessageStatement message)
    {
        (RoleReference senders, RoleReference to) = (message.From, message.To);
        if (senders.IsSingle && to.IsSingle)
        {
            return (to, senders);
        }

        HashSet<string?> binders = [.. senders.Subscripts.Select(subscript => subscript.Binder)];
        if (!to.IsSingle || senders.Subscripts.Length != to.Subscripts.Length || senders.Names().Any(binders.Contains))
        {
            return null;
        }

        List<Subscript> receivers = [];
        List<Subscript> source = [];
        foreach ((Subscript sender, Subscript receiver) in senders.Subscripts.Zip(to.Subscripts))
        {
            Arith? index = sender.Binder is null ? null : new Arith.Name(sender.Binder);
            Arith offset = index is null ? receiver.Low : receiver.Low - index;
            if (offset.Names().Any(binders.Contains) || (index is null && sender.High is not null))
            {
                return null;
            }

            receivers.Add(index is null ? receiver : sender.Map(bound => bound + offset));
            source.Add(index is null ? sender : new Subscript(index - offset));
        }

        return (to with { Subscripts = [.. receivers] }, senders with { Subscripts = [.. source] });
    }

    /// <summary>
    /// The same messages, one at a time, in loops. A shift toward lower indices counts down, so that in either
    /// direction a participant receives before it sends, as in the shift's projection.
    /// </summary>
    public static Statement AsLoops(MessageStatement message, IndexScope scope)
    {
        List<(string Counter, Arith Low, Arith High)> loops = [];
        Dictionary<string, Arith> indices = [];
        scope = scope.Inside(message.From);
        Arith Bound(Arith index) =>
            index.Names().Any(indices.ContainsKey) ? index.Substitute(indices.GetValueOrDefault).Simplify() : index;

        Subscript Single(Subscript written, Subscript? target)
        {
            Subscript range = written.Map(Bound);
            if (range is { Binder: null, High: null })
            {
                return range;
            }

            var counter = new Arith.Name(range.Binder ?? Spelling.Fresh("k", scope.Has));
            scope = scope.With(counter.Text, range.Low, range.Last);
            bool countsDown =
                range.Binder is not null && target is not null && target.Low - counter is Arith.Number { Value: < 0 };
            loops.Add(countsDown ? (counter.Text, 0, range.Last - range.Low) : (counter.Text, range.Low, range.Last));
            if (countsDown)
            {
                indices[counter.Text] = range.Last - counter;
            }

            return new Subscript(Bound(counter));
        }

        Statement result = message with
        {
            From = message.From with
            {
                Subscripts =
                [
                    .. message.From.Subscripts.Select(
                        (range, i) => Single(range, message.To.Subscripts.ElementAtOrDefault(i))
                    ),
                ],
            },
            To = message.To with { Subscripts = [.. message.To.Subscripts.Select(range => Single(range, null))] },
            Length = message.Length is null ? null : Bound(message.Length),
            Comments = [],
        };
        for (int i = loops.Count - 1; i >= 0; i--)
        {
            result = new ForeachStatement(loops[i].Counter, loops[i].Low, loops[i].High, new Block([result]))
            {
                Position = message.Position,
            };
        }

        return result with
        {
            Comments = message.Comments,
        };
    }
}

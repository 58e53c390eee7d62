using SessionExtract.Conformance;
using SessionExtract.Limits;
using SessionExtract.Terms;

namespace SessionExtract.Synthesis.Observed;

/// <summary>Rolls repeats into loops. What comes out has the same interactions in the same order.</summary>
internal static class LoopRoller
{
    public static Draft[] Roll(IEnumerable<Draft> drafts)
    {
        Draft[] rolled = [.. drafts];
        for (int period = 1; period <= ProtocolLimits.LongestPeriod && 2 * period <= rolled.Length; period++)
        {
            if (Roll(rolled, period) is { } shorter)
            {
                (rolled, period) = (shorter, 0);
            }
        }

        return rolled;
    }

    /// <summary>
    /// Rolls the passes of a loop. <paramref name="loopFrom"/> names a loop that starts with the pass at an index.
    /// </summary>
    public static Draft[] Roll(List<Draft[]> passes, Func<int, FixedLoop> loopFrom)
    {
        var result = new List<Draft>();
        int written = 0;
        for (int at = 0; at + 1 < passes.Count; at++)
        {
            if (BodyOf(passes[at], passes[at + 1]) is not { } body)
            {
                continue;
            }

            (int first, int end) = (at, at + 2);
            while (end < passes.Count && Predicts(body, end - at, passes[end]))
            {
                end++;
            }

            // The first passes often look different, because their own loops are too short to have been rolled.
            while (first > written && Predicts(body, first - 1 - at, passes[first - 1]))
            {
                first--;
            }

            if (end - first > 2 || Draft.HashOf(passes[at]) == Draft.HashOf(passes[at + 1]) || IsRange(body))
            {
                result.AddRange(passes[written..first].SelectMany(pass => pass));
                result.Add(Loop(loopFrom(first), body, first - at, end - first));
                (written, at) = (end, end - 1);
            }
        }

        return Roll([.. result, .. passes[written..].SelectMany(pass => pass)]);
    }

    // Null if nothing repeats with this period.
    private static Draft[]? Roll(Draft[] drafts, int period)
    {
        TermStore.Current.Spend(drafts.Length / 8);
        List<Draft>? result = null;
        int written = 0;
        for (int at = 0; at + (2 * period) <= drafts.Length; at++)
        {
            ReadOnlySpan<Draft> Pass(int pass) => drafts.AsSpan(at + (pass * period), period);

            // Building a body costs far more than seeing that no third pass goes on from the two.
            bool isPromising =
                period == 1
                || AreInLine(Pass(0), Pass(1), Pass(0))
                || (at + (3 * period) <= drafts.Length && AreInLine(Pass(0), Pass(1), Pass(2)))
                || (at - period >= written && AreInLine(Pass(1), Pass(0), Pass(-1)));
            if (!isPromising || BodyOf(Pass(0), Pass(1)) is not { } body)
            {
                continue;
            }

            (int first, int end) = (0, 2);
            while (at + ((end + 1) * period) <= drafts.Length && Predicts(body, end, Pass(end)))
            {
                end++;
            }

            while (at + ((first - 1) * period) >= written && Predicts(body, first - 1, Pass(first - 1)))
            {
                first--;
            }

            if (
                end - first > 2
                || IsRange(body)
                || (Draft.SizeOf(body) > 2 && Draft.HashOf(Pass(0).ToArray()) == Draft.HashOf(Pass(1).ToArray()))
            )
            {
                (result ??= []).AddRange(drafts[written..(at + (first * period))]);
                result.Add(Loop(new FixedLoop(), body, first, end - first));
                written = at + (end * period);
                at = written - 1;
            }
        }

        return result is null ? null : [.. result, .. drafts[written..]];
    }

    // Whether the third pass may be one more step from the first two. Past a draft of another shape, they no longer
    // line up.
    private static bool AreInLine(ReadOnlySpan<Draft> first, ReadOnlySpan<Draft> second, ReadOnlySpan<Draft> third)
    {
        static long Lead(Draft draft) =>
            draft.Blocks is [[var inner, ..], ..] ? Lead(inner)
            : draft.Numbers is [.., var last] ? last.Start
            : 0;
        for (int i = 0; i < first.Length; i++)
        {
            if (
                first[i].Shape != second[i].Shape
                || Lead(third[i]) - Lead(second[i]) != Lead(second[i]) - Lead(first[i])
            )
            {
                return false;
            }

            if (third[i].Shape != second[i].Shape)
            {
                break;
            }
        }

        return true;
    }

    // Any two numbers lie on a line, so two passes that differ make a loop only if they are a message between
    // neighbouring ranks.
    private static bool IsRange(Draft[] body) =>
        body is [{ Kind: DraftMessage, Numbers: [var sender, var receiver] }]
        && (sender.Steps[0], receiver.Steps[0]) is (1, 1) or (-1, -1) or (0, 1) or (1, 0);

    private static Draft Loop(FixedLoop loop, Draft[] body, int first, int count) =>
        new(
            loop,
            [count],
            first == 0 ? body : Array.ConvertAll(body, draft => draft.InPass(first).SteppingTo(draft.InPass(first + 1)))
        );

    private static Draft[]? BodyOf(ReadOnlySpan<Draft> pass, ReadOnlySpan<Draft> next)
    {
        bool alike = pass.Length == next.Length && pass.Length > 0;
        for (int i = 0; alike && i < pass.Length; i++)
        {
            alike = pass[i].Shape == next[i].Shape;
        }

        return alike ? [.. pass.ToArray().Zip(next.ToArray(), (a, b) => a.SteppingTo(b))] : null;
    }

    private static bool Predicts(Draft[] body, int pass, ReadOnlySpan<Draft> actual)
    {
        Draft[] predicted = Array.ConvertAll(body, draft => draft.InPass(pass));
        Draft[] found = actual.ToArray();
        return Draft.HashOf(predicted) == Draft.HashOf(found)
            || (
                Array.Exists(body, draft => draft.Kind is FixedLoop)
                && Unrolled(predicted) is { } hash
                && hash == Unrolled(found)
            );
    }

    // A fingerprint of the drafts with their loops written out; null if they are too long.
    private static ulong? Unrolled(Draft[] drafts)
    {
        (ulong hash, int left) = (0, ProtocolLimits.MostUnrolledPasses);
        var counters = new List<long>();
        long Value(SteppedNumber number) =>
            number.Start + number.Steps.Index().Sum(step => step.Item * counters[^(step.Index + 1)]);
        void Visit(Draft draft)
        {
            if (draft.Kind is not FixedLoop)
            {
                hash = draft.Numbers.Aggregate(Hashing.Mix(hash, draft.Kind.Key), (sum, number) =>
                    Hashing.Mix(sum, Value(number))
                );
                foreach (Draft[] block in draft.Blocks)
                {
                    Array.ForEach(block, Visit);
                    hash = Hashing.Mix(hash, 0);
                }

                return;
            }

            for (long pass = 0, count = Value(draft.Numbers[0]); pass < count && --left > 0; pass++)
            {
                counters.Add(pass);
                Array.ForEach(draft.Blocks[0], Visit);
                counters.RemoveAt(counters.Count - 1);
            }
        }

        Array.ForEach(drafts, Visit);
        return left > 0 ? hash : null;
    }
}

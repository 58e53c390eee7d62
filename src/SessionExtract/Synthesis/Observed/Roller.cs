using SessionExtract.Conformance;
using SessionExtract.Terms;

namespace SessionExtract.Synthesis.Observed;

/// <summary>Rolls repeats into loops. What comes out has the same interactions in the same order.</summary>
internal static class Roller
{
    private const int LongestPeriod = 48;
    private const int MostUnrolled = 20_000;

    public static Piece[] Roll(IEnumerable<Piece> pieces)
    {
        Piece[] rolled = [.. pieces];
        for (int period = 1; period <= LongestPeriod && 2 * period <= rolled.Length; period++)
        {
            if (Roll(rolled, period) is { } shorter)
            {
                (rolled, period) = (shorter, 0);
            }
        }

        return rolled;
    }

    /// <summary>Rolls the passes of a loop. <paramref name="loopFrom"/> names a loop that starts with the pass at an index.</summary>
    public static Piece[] Roll(List<Piece[]> passes, Func<int, Times> loopFrom)
    {
        var result = new List<Piece>();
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

            if (end - first > 2 || Piece.HashOf(passes[at]) == Piece.HashOf(passes[at + 1]) || IsRange(body))
            {
                result.AddRange(passes[written..first].SelectMany(pass => pass));
                result.Add(Loop(loopFrom(first), body, first - at, end - first));
                (written, at) = (end, end - 1);
            }
        }

        return Roll([.. result, .. passes[written..].SelectMany(pass => pass)]);
    }

    // Null if nothing repeats with this period.
    private static Piece[]? Roll(Piece[] pieces, int period)
    {
        TermStore.Current.Spend(pieces.Length / 8);
        List<Piece>? result = null;
        int written = 0;
        for (int at = 0; at + (2 * period) <= pieces.Length; at++)
        {
            ReadOnlySpan<Piece> Pass(int pass) => pieces.AsSpan(at + (pass * period), period);

            // Building a body costs far more than seeing that no third pass goes on from the two.
            bool isPromising =
                period == 1
                || AreInLine(Pass(0), Pass(1), Pass(0))
                || (at + (3 * period) <= pieces.Length && AreInLine(Pass(0), Pass(1), Pass(2)))
                || (at - period >= written && AreInLine(Pass(1), Pass(0), Pass(-1)));
            if (!isPromising || BodyOf(Pass(0), Pass(1)) is not { } body)
            {
                continue;
            }

            (int first, int end) = (0, 2);
            while (at + ((end + 1) * period) <= pieces.Length && Predicts(body, end, Pass(end)))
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
                || (Piece.SizeOf(body) > 2 && Piece.HashOf(Pass(0).ToArray()) == Piece.HashOf(Pass(1).ToArray()))
            )
            {
                (result ??= []).AddRange(pieces[written..(at + (first * period))]);
                result.Add(Loop(new Times(), body, first, end - first));
                written = at + (end * period);
                at = written - 1;
            }
        }

        return result is null ? null : [.. result, .. pieces[written..]];
    }

    // Whether the third pass may be one more step from the first two. Past a piece of another shape, they no longer line up.
    private static bool AreInLine(ReadOnlySpan<Piece> first, ReadOnlySpan<Piece> second, ReadOnlySpan<Piece> third)
    {
        static long Lead(Piece piece) =>
            piece.Blocks is [[var inner, ..], ..] ? Lead(inner)
            : piece.Numbers is [.., var last] ? last.Start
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

    // Any two numbers lie on a line, so two passes that differ make a loop only if they are a message between neighbouring ranks.
    private static bool IsRange(Piece[] body) =>
        body is [{ Kind: Act, Numbers: [var sender, var receiver] }]
        && (sender.Steps[0], receiver.Steps[0]) is (1, 1) or (-1, -1) or (0, 1) or (1, 0);

    private static Piece Loop(Times loop, Piece[] body, int first, int count) =>
        new(
            loop,
            [count],
            first == 0 ? body : Array.ConvertAll(body, piece => piece.InPass(first).Towards(piece.InPass(first + 1)))
        );

    private static Piece[]? BodyOf(ReadOnlySpan<Piece> pass, ReadOnlySpan<Piece> next)
    {
        bool alike = pass.Length == next.Length && pass.Length > 0;
        for (int i = 0; alike && i < pass.Length; i++)
        {
            alike = pass[i].Shape == next[i].Shape;
        }

        return alike ? [.. pass.ToArray().Zip(next.ToArray(), (a, b) => a.Towards(b))] : null;
    }

    private static bool Predicts(Piece[] body, int pass, ReadOnlySpan<Piece> actual)
    {
        Piece[] predicted = Array.ConvertAll(body, piece => piece.InPass(pass));
        Piece[] found = actual.ToArray();
        return Piece.HashOf(predicted) == Piece.HashOf(found)
            || (
                Array.Exists(body, piece => piece.Kind is Times)
                && Unrolled(predicted) is { } hash
                && hash == Unrolled(found)
            );
    }

    // A fingerprint of the pieces with their loops written out; null if they are too long.
    private static ulong? Unrolled(Piece[] pieces)
    {
        (ulong hash, int left) = (0, MostUnrolled);
        var counters = new List<long>();
        long Value(Linear number) =>
            number.Start + number.Steps.Index().Sum(step => step.Item * counters[^(step.Index + 1)]);
        void Visit(Piece piece)
        {
            if (piece.Kind is not Times)
            {
                hash = piece.Numbers.Aggregate(Hashing.Mix(hash, piece.Kind.Key), (sum, number) =>
                    Hashing.Mix(sum, Value(number))
                );
                foreach (Piece[] block in piece.Blocks)
                {
                    Array.ForEach(block, Visit);
                    hash = Hashing.Mix(hash, 0);
                }

                return;
            }

            for (long pass = 0, count = Value(piece.Numbers[0]); pass < count && --left > 0; pass++)
            {
                counters.Add(pass);
                Array.ForEach(piece.Blocks[0], Visit);
                counters.RemoveAt(counters.Count - 1);
            }
        }

        Array.ForEach(pieces, Visit);
        return left > 0 ? hash : null;
    }
}

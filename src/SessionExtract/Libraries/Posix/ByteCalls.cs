using System.Text;
using SessionExtract.Interleaving.States;
using SessionExtract.Interleaving.Stepping;
using SessionExtract.Ir;

namespace SessionExtract.Libraries.Posix;

/// <summary>Allocation, bytes, strings and numerals.</summary>
internal static class ByteCalls
{
    public static void AddTo(PosixTable table)
    {
        table.Add("malloc alloca", call => call.Result = Allocate(call, call[0], isZero: false));
        table.Add("calloc", call => call.Result = Allocate(call, call[0] * call[1], isZero: true));
        table.Add("posix_memalign", call =>
            call.Memory.Store(call[0], Scalar.Pointer, Allocate(call, call[2], isZero: false))
        );
        table.Add("aligned_alloc memalign", call => call.Result = Allocate(call, call[1], isZero: false));
        table.Add("realloc", Reallocate);
        table.Add("free", Free);
        table.Add("memset", call => call.Memory.Fill(call.Result = call[0], call[2], call.Arguments[1]));
        table.Add("bzero", call => call.Memory.Fill(call[0], call[1], 0));
        table.Add("memcpy memmove", call =>
            call.Memory.Write(call.Result = call[0], call.Memory.Read(call[1], call[2]))
        );
        table.Add("memcmp", CompareBytes);
        table.Add("strlen", call => call.Result = LengthOf(call, call.Memory.BlottedText(call[0])));
        table.Add("strcmp strcasecmp", call => CompareText(call, long.MaxValue));
        table.Add("strncmp strncasecmp", call => CompareText(call, call[2]));
        table.Add("strcpy", call => WriteText(call, call.Result = call[0], call.Memory.BlottedText(call[1])));
        table.Add("strncpy", CopyPadded);
        table.Add("strcat", call => Append(call, long.MaxValue));
        table.Add("strncat", call => Append(call, call[2]));
        table.Add("strdup", Duplicate);
        table.Add("strchr", call =>
            Search(call, text => (text + '\0').IndexOf((char)(byte)call[1], StringComparison.Ordinal))
        );
        table.Add("atoi atol atoll", call => call.Result = Parse(call.Memory.Text(call[0]), 10).Value);
        table.Add("strtol strtoll strtoul strtoull", ParseWithEnd);
        table.Add("strrchr", call => Search(call, text => (text + '\0').LastIndexOf((char)(byte)call[1])));
        table.Add("strstr", call =>
            Search(call, text =>
                call.Memory.Text(call[1]) is { } part ? text.IndexOf(part, StringComparison.Ordinal) : null
            )
        );
        table.Add("strcspn", call =>
            call.Result = (call.Memory.Text(call[0]), call.Memory.Text(call[1])) is ({ } text, { } stops)
                ? text.TakeWhile(letter => !stops.Contains(letter, StringComparison.Ordinal)).Count()
                : Word.Unknown
        );
        table.Add("strspn", call =>
            call.Result = (call.Memory.Text(call[0]), call.Memory.Text(call[1])) is ({ } text, { } letters)
                ? text.TakeWhile(letter => letters.Contains(letter, StringComparison.Ordinal)).Count()
                : Word.Unknown
        );
        table.Add("strpbrk", call =>
            Search(call, text => call.Memory.Text(call[1]) is { } letters ? text.AsSpan().IndexOfAny(letters) : null)
        );
        table.Add("strnlen", call =>
            call.Result = call.Memory.Text(call[0], call[1]) is { } text ? text.Length : Word.Unknown
        );
    }

    public static Word LengthOf(AgentCall call, string? text)
    {
        if (text?.Contains(ByteRun.Blot, StringComparison.Ordinal) == true)
        {
            call.Context.Bounds.TryAdd("blots", "text that is not followed, such as a time, was taken to be short");
        }

        return text is null ? Word.Unknown : text.Length;
    }

    /// <summary>Writes a string with its final zero. If it is not known, neither is the rest of the object.</summary>
    public static void WriteText(AgentCall call, Word address, string? text, long most = long.MaxValue)
    {
        if (most == 0)
        {
            return;
        }

        if (text is null)
        {
            OutsideCalls.Overwrite(call, address, Math.Min(most, call.Memory.Room(address).Bytes));
            return;
        }

        call.Memory.Write(address, ByteRun.Of(text[..(int)Math.Min(text.Length, most - 1)]));
    }

    private static long Allocate(AgentCall call, long size, bool isZero) =>
        call.Memory.Allocate($"the memory from '{call.Name}'", size, isZero);

    private static void Free(AgentCall call)
    {
        if (call[0] != 0)
        {
            call.Memory.Free(call[0], "freed");
        }
    }

    private static void Reallocate(AgentCall call)
    {
        call.Result = Allocate(call, call[1], isZero: false);
        if (call[0] != 0)
        {
            call.Memory.Write(
                call.Result,
                call.Memory.Read(call[0], Math.Min(call[1], call.Memory.Room(call[0]).Bytes))
            );
            Free(call);
        }
    }

    private static void CompareBytes(AgentCall call)
    {
        (ByteRun left, ByteRun right) = (call.Memory.Read(call[0], call[2]), call.Memory.Read(call[1], call[2]));
        call.Result =
            left.Marks.Contains((byte)0) || right.Marks.Contains((byte)0)
                ? Word.Unknown
                : Math.Sign(left.Bytes.SequenceCompareTo(right.Bytes));
    }

    private static void CompareText(AgentCall call, long most) =>
        call.Result = (call.Memory.Text(call[0], most), call.Memory.Text(call[1], most)) is ({ } left, { } right)
            ? Math.Sign(
                call.Name.Contains("case", StringComparison.Ordinal)
                    ? string.CompareOrdinal(left.ToLowerInvariant(), right.ToLowerInvariant())
                    : string.CompareOrdinal(left, right)
            )
            : Word.Unknown;

    private static void CopyPadded(AgentCall call)
    {
        string? text = call.Memory.Text(call[1], call[2]);
        call.Memory.Fill(call.Result = call[0], call[2], text is null ? Word.Unknown : 0);
        call.Memory.Write(call[0], ByteRun.Known(Encoding.Latin1.GetBytes(text ?? "")));
    }

    private static void Append(AgentCall call, long most) =>
        WriteText(
            call,
            call.Result = call[0],
            (call.Memory.BlottedText(call[0]), call.Memory.BlottedText(call[1], most)) is ({ } start, { } rest)
                ? start + rest
                : null
        );

    private static void Duplicate(AgentCall call)
    {
        string? text = call.Memory.BlottedText(call[0]);
        call.Result = Allocate(call, text?.Length + 1 ?? call.Memory.Room(call[0]).Bytes, isZero: false);
        WriteText(call, call.Result, text);
    }

    private static void Search(AgentCall call, Func<string, int?> find) =>
        call.Result =
            call.Memory.Text(call[0]) is not { } text || find(text) is not { } at ? Word.Unknown
            : at >= 0 ? call[0] + at
            : 0;

    private static void ParseWithEnd(AgentCall call)
    {
        (call.Result, int length) = Parse(call.Memory.Text(call[0]), (int)call[2]);
        if (call[1] != 0)
        {
            call.Memory.Store(call[1], Scalar.Pointer, call.Result.IsKnown ? call[0] + length : Word.Unknown);
        }
    }

    private static (Word Value, int Length) Parse(string? text, int radix)
    {
        if (text is null)
        {
            return default;
        }

        string rest = text.TrimStart().ToLowerInvariant();
        bool isNegative = rest.StartsWith('-');
        rest = isNegative || rest.StartsWith('+') ? rest[1..] : rest;
        if (radix is 0 or 16 && rest.StartsWith("0x", StringComparison.Ordinal))
        {
            (rest, radix) = (rest[2..], 16);
        }

        radix =
            radix != 0 ? radix
            : rest.StartsWith('0') ? 8
            : 10;
        int[] digits =
        [
            .. rest.Select(c => "0123456789abcdefghijklmnopqrstuvwxyz".IndexOf(c, StringComparison.Ordinal))
                .TakeWhile(digit => digit >= 0 && digit < radix),
        ];
        double size = digits.Aggregate(0.0, (sum, digit) => (sum * radix) + digit);
        long value = digits.Aggregate(0L, (sum, digit) => (sum * radix) + digit);
        return size >= long.MaxValue
            ? default
            : (isNegative ? -value : value, digits.Length == 0 ? 0 : text.Length - rest.Length + digits.Length);
    }
}

using System.Runtime.InteropServices;
using SessionExtract.Evaluation;
using SessionExtract.Evaluation.Memory;
using SessionExtract.Evaluation.Models;
using SessionExtract.Ir;
using SessionExtract.Limits;
using SessionExtract.Terms;

namespace SessionExtract.Libraries.C;

/// <summary>The <c>scanf</c> family.</summary>
internal static class Scanning
{
    public static void AddTo(CLibrary table)
    {
        table.Add(Purity.Uniform, "sscanf vsscanf", (call, source) => FromString(call, source));
        table.Add(Purity.None, "fscanf vfscanf", (call, stream) => FromStream(call, stream, 1));
        table.Add(Purity.None, "scanf vscanf", call => FromStream(call, Streams.StandardInput(call), 0));
    }

    private static Term? FromString(Invocation call, Term source) => WithFormat(call, 1, format =>
        {
            var text = new CString(call, source);
            List<Item> items = Items(call, format, 2);
            return text.Branch(
                known => Scan(call, known, 0, items).Result,
                open => ScanOpen(call, format, items, reading => text.Read(open, reading), null)
            );
        });

    private static Term? FromStream(Invocation call, Term stream, int formatAt) => WithFormat(call, formatAt, format =>
        {
            var state = new StreamState(call, stream);
            List<Item> items = Items(call, format, formatAt + 1);
            return state.Use(
                (text, at) => Scan(call, text, at, items),
                () =>
                {
                    Portion start = state.Peek();
                    return ScanOpen(
                        call,
                        format,
                        items,
                        reading => start.Read(reading),
                        start.Text.File is null ? null : state
                    );
                }
            );
        });

    private static Term? WithFormat(Invocation call, int at, Func<string, Term> scan)
    {
        if (new CString(call, call[at]).Known is { } format)
        {
            return scan(format);
        }

        call.MakeArgumentsUnknown();
        return null;
    }

    private static List<Item> Items(Invocation call, string format, int first)
    {
        Func<Scalar, Term> next = Variadics.Reader(call, first);
        return Directive
            .Parse(format)
            .ConvertAll(each => new Item(
                each,
                each.Letter == '\0' || each.Width.StartsWith('*') ? null : next(Scalar.Pointer)
            ));
    }

    private static KnownRead Scan(Invocation call, string text, int start, List<Item> items)
    {
        (int at, int assigned) = (start, 0);
        KnownRead End(int result) => new(result, at, at == text.Length);
        KnownRead Failure() => End(assigned == 0 && at == text.Length ? -1 : assigned);
        foreach ((Directive directive, Term? target) in items)
        {
            foreach (char wanted in Preceding(directive))
            {
                if (Characters.IsSpace(wanted))
                {
                    while (at < text.Length && Characters.IsSpace(text[at]))
                    {
                        at++;
                    }
                }
                else if (at < text.Length && text[at] == wanted)
                {
                    at++;
                }
                else
                {
                    return Failure();
                }
            }

            if (directive.Letter is '\0' or 'n')
            {
                call.Store(target ?? 0, directive.Type, at - start);
                continue;
            }

            int most = WidthOf(directive)
                ?? (directive.Letter is 's' or '[' ? text.Length : LibraryLimits.MostFieldWidth);
            int length = Convert(call, directive, text.AsMemory(at, Math.Min(most, text.Length - at)), target ?? 0);
            if (length == 0)
            {
                return Failure();
            }

            (at, assigned) = (at + length, assigned + (target is null ? 0 : 1));
        }

        return End(assigned);
    }

    // The text that must match before a directive's item, in which a space stands for any white space.
    private static string Preceding(Directive directive) =>
        directive.Letter switch
        {
            '\0' => directive.IsEscape ? " %" : directive.Text,
            'c' or '[' or 'n' => "",
            _ => " ",
        };

    private static int? WidthOf(Directive directive) =>
        Numerals.Parse(directive.Width.TrimStart('*'), Scalar.I32, 10).Value.Value is > 0 and var width ? (int)width
        : directive.Letter == 'c' ? 1
        : null;

    // Stores the item at the start of a text, and gives its length.
    private static int Convert(Invocation call, Directive directive, ReadOnlyMemory<char> text, Term target)
    {
        if (directive.Letter is not ('s' or 'c' or '['))
        {
            (Term value, int length) = Numerals.Parse(
                text.ToString(),
                directive.Type,
                directive.Letter == 'i' ? 0 : directive.Radix
            );
            call.Store(
                length > 0 ? target : 0,
                directive.Type,
                directive.Type == Scalar.F32 ? Term.ToSingle(value) : value
            );
            return length;
        }

        bool Belongs(char each) =>
            directive.Letter == 'c'
            || (directive.Letter == 's' ? !Characters.IsSpace(each) : IsInSet(each, directive.Text));
        string word = string.Concat(MemoryMarshal.ToEnumerable(text).TakeWhile(Belongs));
        int bytes = word.Length + (word.Length == 0 || directive.Letter == 'c' ? 0 : 1);
        call.Memory.Fill(
            target,
            bytes,
            new Filling(Text.Layer(word).Read, IsRanked: false) { Element = Scalar.I8 },
            call.Source.Span
        );
        return word.Length;
    }

    private static bool IsInSet(char character, string set)
    {
        string members = set.StartsWith('^') ? set[1..] : set;
        bool Matches(int at) =>
            members[at] == '-' && at > 0 && at + 1 < members.Length
                ? character >= members[at - 1] && character <= members[at + 1]
                : members[at] == character;
        return Enumerable.Range(0, members.Length).Any(Matches) != set.StartsWith('^');
    }

    /// <summary>Scans an open text. In a file, each item is read where the one before it ends.</summary>
    private static Term ScanOpen(
        Invocation call,
        string format,
        List<Item> items,
        Func<Reading, Term> read,
        StreamState? file
    )
    {
        string source = $"{call.Name}({{0}}, \"{format.ReplaceLineEndings("\\n")}\")";
        int wanted = items.Count(item => item is { Target: not null, Directive.Letter: not 'n' });
        bool isOneNumber = items is [{ Target: not null } only] && IsPlainNumber(only.Directive);
        var converted = new Reading(source, Scalar.I32)
        {
            Min = -1,
            Max = wanted,
            Aspect = isOneNumber ? ArgumentAspect.Conversion : ArgumentAspect.Other,
        };
        Term count = call.Source.Result is null ? wanted : read(converted);
        (int before, int number, bool isFirst) = (0, 0, true);
        foreach ((int index, (Directive directive, Term? target)) in items.Index())
        {
            // White space changes nothing before an item that skips it anyway.
            if (
                IsSpace(directive)
                && items.ElementAtOrDefault(index + 1) is { } next
                && Preceding(next.Directive) == " "
            )
            {
                continue;
            }

            Portion? portion = directive.Letter == 'n' ? null : file?.Take(MannerOf(directive));
            if (target is not null)
            {
                Reading reading = ReadingOf(directive, $"item {++number} of {source}", isFirst || portion is not null);
                if (reading.Aspect == ArgumentAspect.Number && (call.Name is "sscanf" or "vsscanf"))
                {
                    reading = reading with { Label = null };
                }

                Term value = portion is null ? read(reading) : portion.Read(reading);
                call.Paths.If(Term.AtMost(directive.Letter == 'n' ? before : ++before, count), () =>
                    StoreItem(call, directive, target, value, reading.Type)
                );
            }

            isFirst = false;
        }

        return count;
    }

    // An item that starts where it is read is the same reading, whichever call makes it.
    private static Reading ReadingOf(Directive directive, string label, bool startsThere) =>
        directive.Letter switch
        {
            'n' => new Reading(label, directive.Type) { Min = 0, IsDependent = true },
            's' or '[' or 'c' => new Reading(startsThere ? $"{MannerOf(directive)} of {{0}}" : label, Scalar.I64)
            {
                Label = label,
            },
            _ when startsThere && IsPlainNumber(directive) => Numerals.ReadingOf(directive.Type, directive.Radix) with
            {
                Label = label,
            },
            _ => new Reading(label, directive.Type) { IsDependent = directive.Width.Length > 0 },
        };

    private static bool IsSpace(Directive directive) =>
        directive.Letter == '\0' && directive.Text.All(Characters.IsSpace);

    private static bool IsPlainNumber(Directive directive) =>
        (directive.IsReal || directive.IsInteger) && directive is { Letter: not 'n', Width: "" };

    // Directives of one manner take the same characters.
    private static string MannerOf(Directive directive) =>
        directive.Letter switch
        {
            '\0' => IsSpace(directive) ? " " : directive.Text,
            _ when directive.IsReal => $"%{WidthOf(directive)}f",
            'u' => $"%{WidthOf(directive)}d",
            _ => $"%{WidthOf(directive)}{directive.Letter}{directive.Text}",
        };

    private static void StoreItem(Invocation call, Directive directive, Term target, Term value, Scalar type)
    {
        // Any values cover those that a failure would leave, unless the ranks had different ones before.
        bool isText = directive.Letter is 's' or '[' or 'c';
        if (
            call.Source.Result is null
            && !value.IsRanked
            && !Streams.IsOnFirstRank(call)
            && call.Load(target, isText ? Scalar.I8 : directive.Type).IsRanked
        )
        {
            call.Assume($"each '{call.Name}' whose result is ignored finds all its items");
        }

        if (isText)
        {
            Layer text = call.StateOf<Words>().Text.Layer([value]);
            Term? room = directive.Letter == 'c' ? Term.Int(WidthOf(directive)!.Value) : null;
            Strings.Write(call, target, new Filling(text.Read, value.IsRanked), room);
        }
        else
        {
            call.Store(target, directive.Type, Values.Convert(value, type, directive.Type));
        }
    }

    private sealed record Item(Directive Directive, Term? Target);

    /// <summary>The words that are scanned from open texts, each with an unknown as its key.</summary>
    private sealed class Words
    {
        public OpenText Text { get; } = new("a word that is read", SymbolKind.Input, SourceSpan.None);
    }
}

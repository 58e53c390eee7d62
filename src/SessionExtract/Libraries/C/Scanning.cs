using SessionExtract.Evaluation;
using SessionExtract.Evaluation.Memory;
using SessionExtract.Evaluation.Models;
using SessionExtract.Ir;
using SessionExtract.Terms;

namespace SessionExtract.Libraries.C;

/// <summary>The <c>scanf</c> family.</summary>
internal static class Scanning
{
    public static void AddTo(CLibrary table)
    {
        table.Add(Purity.Uniform, "sscanf vsscanf", (call, source) => WithFormat(call, 1, format =>
            {
                var text = new CString(call, source);
                List<Item> items = Items(call, format, 2);
                return text.Branch(
                    known => Scan(call, known, items),
                    open => ScanOpen(call, format, items, reading => text.Read(open, reading))
                );
            }));
        table.Add(Purity.None, "fscanf vfscanf", (call, stream) => FromStream(call, stream, 1));
        table.Add(Purity.None, "scanf vscanf", call => FromStream(call, Streams.StandardInput(call), 0));
    }

    private static Term? FromStream(Invocation call, Term stream, int formatAt) => WithFormat(call, formatAt, format =>
        {
            Portion portion = Streams.Take(call, stream, format, 1);
            return ScanOpen(call, format, Items(call, format, formatAt + 1), portion.Read);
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

    private static Term Scan(Invocation call, string text, List<Item> items)
    {
        (int at, int assigned) = (0, 0);
        void SkipSpace() => at += text.Skip(at).TakeWhile(Characters.IsSpace).Count();
        Term Failure() => assigned == 0 && at == text.Length ? -1 : assigned;
        foreach ((Directive directive, Term? target) in items)
        {
            foreach (
                char wanted in directive.Letter == '\0' ? directive.Text
                : directive.Letter is 'c' or '[' or 'n' ? ""
                : " "
            )
            {
                if (Characters.IsSpace(wanted))
                {
                    SkipSpace();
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
                call.Store(target ?? 0, directive.Type, at);
                continue;
            }

            int length = Convert(
                call,
                directive,
                string.Concat(text.Skip(at).Take(WidthOf(directive) ?? text.Length)),
                target ?? 0
            );
            if (length == 0)
            {
                return Failure();
            }

            (at, assigned) = (at + length, assigned + (target is null ? 0 : 1));
        }

        return assigned;
    }

    private static int? WidthOf(Directive directive) =>
        Numerals.Parse(directive.Width.TrimStart('*'), Scalar.I32, 10).Value.Value is > 0 and var width ? (int)width
        : directive.Letter == 'c' ? 1
        : null;

    // Stores the item at the start of a text, and gives its length.
    private static int Convert(Invocation call, Directive directive, string text, Term target)
    {
        if (directive.Letter is not ('s' or 'c' or '['))
        {
            (Term value, int length) = Numerals.Parse(
                text,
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
        string word = string.Concat(text.TakeWhile(Belongs));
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

    // A program that does not look at the count trusts its input, and any values cover those that a failure would
    // leave.
    private static Term ScanOpen(Invocation call, string format, List<Item> items, Func<Reading, Term> read)
    {
        string source = $"{call.Name}({{0}}, \"{format.ReplaceLineEndings("\\n")}\")";
        Item[] stored = [.. items.Where(item => item.Target is not null)];
        int wanted = stored.Count(item => item.Directive.Letter != 'n');
        Term count = call.Source.Result is null
            ? wanted
            : read(new Reading(source, Scalar.I32) { Min = -1, Max = wanted });
        int before = 0;
        foreach ((int index, (Directive directive, Term? target)) in stored.Index())
        {
            var reading = new Reading($"item {index + 1} of {source}", directive.Type);
            call.Paths.If(Term.AtMost(directive.Letter == 'n' ? before : ++before, count), () =>
            {
                if (directive.Letter is 's' or '[' or 'c')
                {
                    Term word = read(reading with { Type = Scalar.I64 });
                    Layer text = call.StateOf<Words>().Text.Layer([word]);
                    Term? room = directive.Letter == 'c' ? Term.Int(WidthOf(directive)!.Value) : null;
                    Strings.Write(call, target!, new Filling(text.Read, word.IsRanked), room);
                    return;
                }

                reading =
                    directive.Letter == 'n' ? reading with { Min = 0, IsDependent = true }
                    : items[0].Directive == directive
                    && index == 0
                    && directive.Width.Length == 0
                    && call.Name.Contains("ss", StringComparison.Ordinal)
                        ? Numerals.ReadingOf(directive.Type, directive.Radix)
                    : reading with { IsDependent = directive.Width.Length > 0 };
                call.Store(target!, directive.Type, Values.Convert(read(reading), reading.Type, directive.Type));
            });
        }

        return count;
    }

    private sealed record Item(Directive Directive, Term? Target);

    /// <summary>The words that are scanned from open texts, each with an unknown as its key.</summary>
    private sealed class Words
    {
        public OpenText Text { get; } = new("a word that is read", SymbolKind.Input, SourceSpan.None);
    }
}

using SessionExtract.Evaluation;
using SessionExtract.Evaluation.Memory;
using SessionExtract.Evaluation.Models;
using SessionExtract.Ir;
using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Libraries.C;

/// <summary>The functions on strings: exact on known text.</summary>
internal static class Strings
{
    private const long Unlimited = ProgramArguments.Spacing;

    public static void AddTo(CLibrary table)
    {
        table.Add(Purity.Pure, "strlen", (call, text) => call.StateOf<MeasuredTexts>().Measure(call, text));
        table.Add(Purity.Pure, "strnlen", (call, text, limit) => Term.Least(new CString(call, text).Length, limit));
        table.Add(Purity.Pure, "strcmp strcoll", call => Compare(call, Unlimited, each => each));
        table.Add(Purity.Pure, "strncmp", (call, _, _, limit) => Compare(call, limit, each => each));
        table.Add(Purity.Pure, "strcasecmp", call => Compare(call, Unlimited, Characters.Lower));
        table.Add(Purity.Pure, "strncasecmp", (call, _, _, limit) => Compare(call, limit, Characters.Lower));
        table.Add(Purity.Pure, "strdup", call => Duplicate(call, null));
        table.Add(Purity.Pure, "strndup", (call, _, limit) => Duplicate(call, limit));
        table.Add(Purity.Uniform, "strcpy", (call, target, source) => Copy(call, target, new CString(call, source)));
        table.Add(Purity.Uniform, "stpcpy", (call, target, text) =>
            new CString(call, text) is var source ? Copy(call, target, source) + source.Length : null
        );
        table.Add(Purity.Uniform, "strncpy", CopyPadded);
        table.Add(Purity.Uniform, "strcat", call => Append(call, null));
        table.Add(Purity.Uniform, "strncat", (call, _, _, limit) => Append(call, limit));
        table.Add(Purity.Pure, "strchr index", call =>
            Find(call, Character(call), (text, wanted) => (text + '\0').IndexOf(wanted[0]))
        );
        table.Add(Purity.Pure, "strrchr rindex", call =>
            Find(call, Character(call), (text, wanted) => (text + '\0').LastIndexOf(wanted[0]))
        );
        table.Add(Purity.Pure, "strstr", call =>
            Find(call, Pattern(call), (text, wanted) => text.IndexOf(wanted, StringComparison.Ordinal))
        );
        table.Add(Purity.Pure, "strcasestr", call =>
            Find(call, Pattern(call), (text, wanted) => text.IndexOf(wanted, StringComparison.OrdinalIgnoreCase))
        );
        table.Add(Purity.Pure, "strpbrk", call =>
            Find(call, Pattern(call), (text, wanted) => text.AsSpan().IndexOfAny(wanted))
        );
        table.Add(Purity.Pure, "strspn", call =>
            Search(call, Pattern(call), 0, (text, wanted) => text.TakeWhile(wanted.Contains).Count())
        );
        table.Add(Purity.Pure, "strcspn", call =>
            Search(call, Pattern(call), 0, (text, wanted) => text.TakeWhile(each => !wanted.Contains(each)).Count())
        );
        table.Add(
            Purity.Uniform,
            "strtok",
            (call, text) => Token(call, text, call.Regions.Hidden("strtok").Address, skipsEmpty: true),
            state: "strtok"
        );
        table.Add(Purity.Uniform, "strtok_r", (call, text, _, saved) => Token(call, text, saved, skipsEmpty: true));
        table.Add(Purity.Uniform, "strsep", (call, saved) => Token(call, 0, saved, skipsEmpty: false));
        table.Add(Purity.Pure, "strerror strsignal", (call, number) =>
            OpenText.Allocate(call, "an error message", number.IsRanked)
        );
    }

    /// <summary>Writes known text, and its final zero.</summary>
    public static void Write(Invocation call, Term target, string text) =>
        call.Memory.Fill(
            target,
            text.Length + 1,
            new Filling(Text.Layer(text).Read, IsRanked: false) { Element = Scalar.I8 },
            call.Source.Span
        );

    /// <summary>
    /// Writes a string whose length is not known, but at most <paramref name="most"/> bytes if that is given.
    /// </summary>
    public static void Write(Invocation call, Term target, Filling text, Term? most = null)
    {
        // What follows a string's end in its own array is taken to be of no use; what follows it elsewhere may be
        // another string.
        most ??= CString.Room(target)
            ?? call.Approximations("the length of a string", text.IsRanked).Value(Scalar.U16) + 1;
        call.Touches.Record(TouchKind.Write, target, Term.Least(most, 1), call.Source.Span);

        // Text that fills a whole array leaves nothing of what was there, not even for a position that is open.
        bool fillsAll =
            Place.Of(target)
                is [{ Region: { Type: null or ArrayType { Element.Size: 1 } or ScalarType { Size: 1 } } array } place]
            && place.Offset == Term.Zero
            && array.Size == most;
        call.Memory.Fill(target, most, text with { IsText = !fillsAll });
    }

    /// <summary>Copies as much of a string as there is room for, and gives its whole length.</summary>
    public static Term CopyCut(Invocation call, Term target, CString source, Term? room)
    {
        Term length = source.Length;
        if (room is null || length.Max < room.Value)
        {
            Copy(call, target, source);
        }
        else
        {
            Layer cut = Text.Layer(at => Content.Choose(Term.Less(at, room - 1), () => source[at], () => 0));
            Write(
                call,
                target,
                new Filling(cut.Read, source.IsRanked),
                source.IsKnownInEachCase ? Term.Least(length + 1, room) : room
            );
        }

        return length;
    }

    private static Sought Character(Invocation call)
    {
        (_, Term wanted) = call;
        return new(wanted.IsInt ? $"{(char)(byte)wanted.Value}" : null, wanted.IsRanked);
    }

    private static Sought Pattern(Invocation call)
    {
        (_, Term wanted) = call;
        return new CString(call, wanted) is var text ? new Sought(text.Known, text.IsRanked) : null!;
    }

    private static Term Compare(Invocation call, Term limit, Func<Term, Term> normalise)
    {
        (Term first, Term second) = call;
        long most = limit is { IsInt: true, Value: >= 0 } ? Math.Min(limit.Value, Unlimited) : Unlimited;
        (CString left, CString right) = (new(call, first, most), new(call, second, most));
        if (left.Address == right.Address)
        {
            return 0;
        }

        call.StateOf<ProgramArguments>().NoteComparison(call, left, right);

        // Character by character, so that the tests of one unknown string against several words exclude each other.
        (Term going, Term less, Term differ) = (Term.True, Term.False, Term.False);
        bool ends = left.IsKnownInEachCase || right.IsKnownInEachCase;
        for (
            int i = 0;
            i < Unlimited && (ends || i < most) && (going.IsInt || (ends && i < LibraryLimits.MostCharactersCompared));
            i++
        )
        {
            if (!(limit is { IsInt: true, Value: < 0 }))
            {
                going = Term.And(going, Term.Less(i, limit));
            }

            if (Term.Restrict(going, call.Paths.Path) == Term.False)
            {
                // Nearly all programs ask only whether they are equal, which is far simpler than their order.
                Term isLess =
                    less.Weight > LibraryLimits.MostOrderWeight
                        ? Term.Truth(call.Approximations("the order of two strings", less.IsRanked).Value(Scalar.Bool))
                        : less;
                return Term.Ite(Compacting.Of(differ), Term.Ite(isLess, -1, 1), 0);
            }

            (Term a, Term b) = (normalise(left[i]), normalise(right[i]));
            less = Term.Or(less, Term.And(going, Bytes.Precedes(a, b)));
            differ = Term.Or(differ, Term.And(going, Term.Not(Term.Equal(a, b))));
            going = Term.And(going, Term.And(Term.Equal(a, b), Term.And(Term.Truth(a), Term.Truth(b))));
        }

        return call.Approximations(
                $"the result of '{call.Name}'",
                left.IsRanked || right.IsRanked || limit.IsRanked,
                call.Arguments
            )
            .Value(Scalar.I32);
    }

    private static Term Duplicate(Invocation call, Term? limit)
    {
        Term text = call[0];
        var source = new CString(call, text);
        Layer copy = Text.Layer(at => limit is null ? source[at] : Term.Ite(Term.Less(at, limit), source[at], 0));
        Term bytes = (limit is null ? source.Length : Term.Least(source.Length, limit)) + 1;
        return Allocation.Allocate(call, bytes, copy, source.IsRanked || limit?.IsRanked == true);
    }

    private static Term Copy(Invocation call, Term target, CString source)
    {
        if (source.Known is { } known)
        {
            Write(call, target, known);
        }
        else
        {
            Write(
                call,
                target,
                source.Filling,
                source.IsKnownInEachCase || CString.Room(target) is null ? source.Length + 1 : null
            );
        }

        return target;
    }

    private static Term CopyPadded(Invocation call)
    {
        (Term target, Term text, Term room) = call;
        var source = new CString(
            call,
            text,
            room is { IsInt: true, Value: >= 0 and < Unlimited } ? room.Value : Unlimited
        );
        Term? length = source.IsKnownInEachCase ? source.Length : null;
        Layer padded = Text.Layer(at => length is null ? source[at] : Term.Ite(Term.Less(at, length), source[at], 0));
        call.Memory.Fill(
            target,
            room,
            new Filling(padded.Read, source.IsRanked) { IsText = !room.IsInt },
            call.Source.Span
        );
        return target;
    }

    private static Term Append(Invocation call, Term? limit)
    {
        (Term target, Term text) = call;
        Term end = target + new CString(call, target).Length;
        var source = new CString(call, text);
        if (limit is null || (limit.IsInt && source.Known?.Length <= limit.Value))
        {
            Copy(call, end, source);
            return target;
        }

        Term length = Term.Least(source.Length, limit);
        Write(
            call,
            end,
            new Filling(
                Text.Layer(at => Term.Ite(Term.Less(at, length), source[at], 0)).Read,
                source.IsRanked || limit.IsRanked
            ),
            length + 1
        );
        return target;
    }

    private static Term Find(Invocation call, Sought sought, Func<string, string, int> position)
    {
        Term text = call[0];
        Term found = Search(call, sought, -1, position);
        return Term.Ite(Term.Less(found, 0), 0, text + found);
    }

    private static Term Search(Invocation call, Sought sought, int least, Func<string, string, int> position)
    {
        Term pointer = call[0];
        var text = new CString(call, pointer);
        var reading = new Reading($"{call.Name}({{0}}, \"{sought.Text}\")", Scalar.I32)
        {
            Min = least,
            Max = Unlimited,
            IsDependent = true,
        };
        return sought.Text is { } wanted
            ? text.Read(reading, known => position(known, wanted))
            : Position(call, text.IsRanked || sought.IsRanked, least);
    }

    private static Term Position(Invocation call, bool ranked, int least) =>
        new Unknowns(call.Paths.Scope, SymbolKind.Approximation, $"what '{call.Name}' finds", ranked, call.Source.Span)
        {
            Min = least,
            Max = Unlimited,
            Imprecision = Imprecision.Of(call.Arguments, asIndex: true),
        }.Value(Scalar.I32);

    private static Term Token(Invocation call, Term given, Term saved, bool skipsEmpty)
    {
        Term start = Term.Ite(Term.Truth(given), given, call.Load(saved, Scalar.Pointer));
        Sought delimiters = Pattern(call);
        Term result = 0;
        call.Paths.If(Term.Truth(start), () =>
        {
            var text = new CString(call, start);
            Term Known(string known)
            {
                int first = skipsEmpty ? known.TakeWhile(delimiters.Text!.Contains).Count() : 0;
                int end = known.IndexOfAny([.. delimiters.Text!], first);
                call.Memory.Store(
                    saved,
                    Scalar.Pointer,
                    end >= 0 ? text.Address + end + 1
                        : skipsEmpty ? text.Address + known.Length
                        : 0
                );
                call.Store(end >= 0 ? text.Address + end : 0, Scalar.I8, 0);
                return skipsEmpty && first == known.Length ? 0 : text.Address + first;
            }

            Term Open()
            {
                bool ranked = text.IsRanked || delimiters.IsRanked;
                (Term first, Term next) = (Position(call, ranked, skipsEmpty ? -1 : 0), Position(call, ranked, -1));
                Write(
                    call,
                    text.Address,
                    new Filling(OpenText.Layer(call, "a token", SymbolKind.Approximation, ranked).Read, ranked)
                );
                call.Memory.Store(saved, Scalar.Pointer, Term.Ite(Term.Less(next, 0), 0, text.Address + next));
                return Term.Ite(Term.Less(first, 0), 0, text.Address + first);
            }

            result = delimiters.Text is null ? Open() : text.Branch(Known, _ => Open());
        });
        return Term.Ite(Term.Truth(start), result, 0);
    }

    private sealed record Sought(string? Text, bool IsRanked);
}

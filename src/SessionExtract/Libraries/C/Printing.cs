using SessionExtract.Evaluation;
using SessionExtract.Evaluation.Memory;
using SessionExtract.Evaluation.Models;
using SessionExtract.Ir;
using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Libraries.C;

/// <summary>Output, and formatting into strings.</summary>
internal static class Printing
{
    public static void AddTo(CLibrary table)
    {
        table.Add(
            Purity.Pure,
            "printf fprintf dprintf vprintf vfprintf vdprintf puts fputs perror warn warnx syslog",
            Print
        );
        table.Add(Purity.Pure, "putchar putc fputc putchar_unlocked putc_unlocked", (call, character) => character);
        table.Add(Purity.Pure, "fflush setbuf setvbuf setlinebuf flockfile funlockfile", _ => Term.Zero);
        table.Add(Purity.Pure, "fwrite", (call, data, size, count) =>
        {
            call.Touches.Record(TouchKind.Read, data, size * count, call.Source.Span);
            call.Assume(FileSystem.WritingSucceeds);
            return count;
        });
        table.Add(Purity.Uniform, "sprintf vsprintf", (call, target) => Format(call, target, null, 1));
        table.Add(Purity.Uniform, "snprintf vsnprintf", (call, target, room) => Format(call, target, room, 2));
        table.Add(Purity.Uniform, "asprintf vasprintf", (call, result) =>
        {
            Term target = Allocation.Allocate(call, null);
            call.Store(result, Scalar.Pointer, target);
            return Format(call, target, ProgramArguments.Spacing, 1);
        });
    }

    private static Term Print(Invocation call)
    {
        foreach ((Argument argument, Term value) in call.Source.Arguments.Zip(call.Arguments))
        {
            if (
                argument.Value is AddressOf { Variable.Text: { } format }
                && format.Contains("%n", StringComparison.Ordinal)
            )
            {
                call.MakeArgumentsUnknown();
            }
            else if (argument.Target?.Size == 1)
            {
                call.Touches.Record(TouchKind.Read, value, 1, call.Source.Span);
            }
        }

        return call.Source.Result is null
            ? Term.Zero
            : call.Approximations($"the result of '{call.Name}'", ranked: true).Value(Scalar.U16);
    }

    private static Term Format(Invocation call, Term target, Term? room, int formatAt)
    {
        var format = new CString(call, call[formatAt]);
        Func<Scalar, Term> next = Variadics.Reader(call, formatAt + 1);
        if (format.Known == "%s" && room is null or { IsInt: true, Value: > 0 })
        {
            return Strings.CopyCut(call, target, new CString(call, next(Scalar.I64)), room);
        }

        var draft = new Printout(call);
        Directive.Parse(format.Known ?? "").ForEach(directive => draft.Add(directive, next));
        if (format.Known is null || !draft.IsFollowed)
        {
            bool differs = format.Known is null || draft.IsRanked || room?.IsRanked == true;
            Layer unknown = OpenText.Layer(call, $"what '{call.Name}' writes", SymbolKind.Approximation, differs);
            Strings.Write(call, target, new Filling(unknown.Read, differs), room);
            return call.Approximations($"the result of '{call.Name}'", differs, call.Arguments).Value(Scalar.U16);
        }

        if (draft.Known is { } known && room is null or { IsInt: true })
        {
            if (room != Term.Zero)
            {
                bool isCut = room is { Value: > 0 } && room.Value <= known.Length;
                Strings.Write(call, target, isCut ? known[..(int)(room!.Value - 1)] : known);
            }

            return known.Length;
        }

        FormattedText text = draft.Family();
        Term[] key = [room ?? ProgramArguments.Spacing, .. draft.Values];
        Layer characters = Text.Layer(at => text.Read(Reading.Character, [.. key, at]));
        Strings.Write(call, target, new Filling(characters.Read, draft.IsRanked || key[0].IsRanked), room);
        return call.Source.Result is null ? Term.Zero : text.Length(key);
    }

    /// <summary>One call's format with its arguments. What is known of them becomes plain text.</summary>
    private sealed class Printout(Invocation call)
    {
        private readonly List<FormatPiece> _pieces = [];
        private bool _hasOpenString;

        /// <summary>The open values, as the key of a <see cref="FormattedText"/> holds them.</summary>
        public List<Term> Values { get; } = [];

        /// <summary>Whether the text is a function of <see cref="Values"/>.</summary>
        public bool IsFollowed { get; private set; } = true;

        public bool IsRanked { get; private set; }

        public string? Known => Values.Count == 0 ? string.Concat(_pieces.Select(each => each.Directive.Text)) : null;

        public FormattedText Family()
        {
            Dictionary<string, FormattedText> formats = call.StateOf<FormattedTexts>();
            string signature = $"{_hasOpenString} {string.Join(' ', _pieces)}";
            Func<long, string?>? strings = _hasOpenString ? null : call.StateOf<TextNumbers>().TextOf;
            return formats.GetValueOrDefault(signature)
                ?? (formats[signature] = new FormattedText([.. _pieces], strings, call.Source.Span));
        }

        public void Add(Directive directive, Func<Scalar, Term> next)
        {
            if (directive.Letter == '\0')
            {
                AddText(directive.Text);
                return;
            }

            Term Amount(string? digits) =>
                digits == "*" ? next(Scalar.I32)
                : digits is null ? -1
                : Numerals.Parse(digits, Scalar.I32, 10).Value;
            (Term width, Term precision) = (Amount(directive.Width), Amount(directive.Precision));
            Term value = next(directive.IsReal ? Scalar.F64 : Scalar.I64);
            if (directive.Letter == 'n')
            {
                Unknowns count = call.Approximations("a count of characters", ranked: true);
                call.Store(value, directive.Type, count.Value(directive.Type));
                return;
            }

            CString? source = directive.Letter == 's' ? new CString(call, value) : null;
            bool isNumber =
                (directive.IsInteger || directive.IsReal || directive.Letter == 'c')
                && value.IsReal == directive.IsReal
                && !value.Has(Traits.Address);
            IsRanked |= width.IsRanked || precision.IsRanked || (source?.IsRanked ?? (value.IsRanked || !isNumber));
            IsFollowed &=
                (isNumber || source is not null)
                && width is { IsInt: true, Value: > -LibraryLimits.MostFieldWidth and < LibraryLimits.MostFieldWidth }
                && precision is { IsInt: true, Value: < LibraryLimits.MostFieldWidth };
            if (IsFollowed)
            {
                Add(new FormatPiece(directive, (int)width.Value, (int)Math.Max(precision.Value, -1)), value, source);
            }
        }

        private void Add(FormatPiece piece, Term value, CString? source)
        {
            string? text =
                source is null ? piece.Spell(value)
                : source.Known is { } known ? piece.Spell(known)
                : null;
            if (text is not null)
            {
                AddText(text);
                return;
            }

            _pieces.Add(piece);
            _hasOpenString |= source is { IsKnownInEachCase: false };
            Values.AddRange(source is null ? [value] : [call.StateOf<TextNumbers>().Of(source), source.Length]);
        }

        private void AddText(string text)
        {
            if (_pieces is [.., { IsText: true } last])
            {
                _pieces[^1] = FormatPiece.Of(last.Directive.Text + text);
            }
            else
            {
                _pieces.Add(FormatPiece.Of(text));
            }
        }
    }

    private sealed class FormattedTexts : Dictionary<string, FormattedText>;
}

using SessionExtract.Evaluation.Memory;
using SessionExtract.Evaluation.Models;
using SessionExtract.Ir;
using SessionExtract.Limits;
using SessionExtract.Terms;

namespace SessionExtract.Libraries.C;

/// <summary>
/// One call of <c>getopt</c> or <c>getopt_long</c>, with the GNU extensions. It is run exactly if the arguments are
/// known.
/// </summary>
internal sealed class OptionParsing
{
    // The layout of 'struct option'.
    private const int OptionSize = 32;
    private const int TakesAt = 8;
    private const int FlagAt = 16;
    private const int ValueAt = 24;

    private readonly Invocation _call;
    private readonly string _letters;
    private readonly List<LongOption> _options;
    private string[] _words = [];
    private int _index;

    private OptionParsing(Invocation call, string letters, List<LongOption> options) =>
        (_call, _letters, _options) = (call, letters, options);

    private enum Takes
    {
        Nothing,
        Value,
        OptionalValue,
    }

    private Term Argc => _call[0];

    private Term Argv => _call[1];

    private Term LongIndex => _call[4];

    private string Letters => _letters.TrimStart('+', '-');

    private int Missing => Letters.StartsWith(':') ? ':' : '?';

    /// <summary>Where the next letter is, within a word like <c>-abc</c>; 0 between words.</summary>
    private Term Cursor => _call.Regions.Hidden("getopt").Address;

    public static void AddTo(CLibrary table) => table.Add(Purity.None, "getopt getopt_long getopt_long_only", Next);

    public static void Start(Invocation call)
    {
        Set(call, "optind", 1);
        Set(call, "opterr", 1);
        Set(call, "optopt", '?');
        Set(call, "optarg", 0);
    }

    private static void Set(Invocation call, string name, Term value) =>
        call.Memory.Store(call.Regions.External(name).Address, name == "optarg" ? Scalar.Pointer : Scalar.I32, value);

    private static Term Next(Invocation call)
    {
        (_, _, Term spelling) = call;
        Term index = call.Load(call.Regions.External("optind").Address, Scalar.I32);
        var letters = new CString(call, spelling);
        if (letters.Known is null || LongOptions(call) is not { } options)
        {
            return Approximate(call, index, ranked: true);
        }

        var parsing = new OptionParsing(call, letters.Known, options);
        return parsing.TryExactly(index) ?? parsing.Choose(index);
    }

    private static List<LongOption>? LongOptions(Invocation call)
    {
        (_, _, _, Term table) = call;
        var options = new List<LongOption>();
        for (
            Term row = table;
            table != Term.Zero && call.Load(row, Scalar.Pointer) is var name && name != Term.Zero;
            row += OptionSize
        )
        {
            if (
                new CString(call, name).Known is not { } known
                || call.Load(row + TakesAt, Scalar.I32) is not { IsInt: true } takes
                || options.Count > LibraryLimits.MostOptions
            )
            {
                return null;
            }

            options.Add(
                new LongOption(
                    known,
                    (Takes)takes.Value,
                    call.Load(row + FlagAt, Scalar.Pointer),
                    call.Load(row + ValueAt, Scalar.I32)
                )
            );
        }

        return options;
    }

    private static Term Approximate(Invocation call, Term index, bool ranked)
    {
        Unknowns unknowns = call.Approximations($"what '{call.Name}' finds", ranked, index);
        Set(call, "optind", unknowns.Value(Scalar.I32, 0));
        Set(call, "optopt", unknowns.Value(Scalar.I32, 1));
        Set(call, "optarg", unknowns.Value(Scalar.Pointer));
        (Term table, Term longIndex) = (call[3], call[4]);
        call.Store(longIndex, Scalar.I32, unknowns.Value(Scalar.I32, 2));
        foreach (Term flag in Region.In(table).SelectMany(rows => call.Memory.ContentOf(rows).Pointers).ToArray())
        {
            Term target = Region.In(flag).All(region => region.Type is not ArrayType { Element.Size: 1 }) ? flag : 0;
            call.Memory.Store(target, Scalar.I32, unknowns.Value(Scalar.I32, flag));
        }

        return unknowns.Value(Scalar.I32, 3);
    }

    // Any option may come next, or none; its value is some argument.
    private Term Choose(Term index)
    {
        bool ranked = index.IsRanked || Argc.IsRanked || Argv.IsRanked || (_call.Memory.Snapshot(Argv).IsRanked);
        ProgramArguments arguments = _call.StateOf<ProgramArguments>();
        if (
            arguments.AddressOf(0) is null
            || !Region.In(_call.Load(Argv, Scalar.Pointer)).SequenceEqual(Region.In(arguments.AddressOf(0)!))
        )
        {
            return Approximate(
                _call,
                index,
                ranked
                    || !Argc.IsInt
                    || Enumerable.Range(1, _words.Length).Any(at => new CString(_call, Word(at - 1)).IsRanked)
            );
        }

        // An option may have to fit the number of processes.
        _call.Context.Notes.ExampleArguments.AddRange(
            Examples(_call.Setting.Options.Size is { } size ? [3, 0, size] : [3, 0])
        );
        Term Any(string name, long min, long max) =>
            new Unknowns(_call.Paths.Scope, SymbolKind.Input, name, ranked, _call.Source.Span)
            {
                Min = min,
                Max = max,
                Meaning = new ArgumentPart(ArgumentAspect.Option),
            }.Value(Scalar.I32);

        Term[] results =
        [
            -1,
            '?',
            Missing,
            .. _letters.StartsWith('-') ? [Term.One] : Array.Empty<Term>(),
            .. Letters.Where(each => each != ':').Select(each => Term.Int(each)),
        ];
        Term choice = Any($"{_call.Name}()", 0, results.Length + _options.Count - 1);
        Term value = arguments.AddressOf(Any("the place of an option's value", 1, int.MaxValue))!;
        bool mayLack =
            Letters.Contains("::", StringComparison.Ordinal)
            || _options.Exists(option => option.Takes == Takes.OptionalValue);
        Set(
            _call,
            "optarg",
            mayLack ? Term.Ite(Term.Truth(Any("whether an option has a value", 0, 1)), value, 0) : value
        );
        Set(_call, "optind", Term.Least(Any("optind", 1, int.MaxValue), Argc));
        Set(_call, "optopt", Any("optopt", 0, byte.MaxValue));
        Term result = Term.Select(choice, results, 0);
        for (int i = 0; i < _options.Count; i++)
        {
            (int number, Term chosen) = (i, Term.Equal(choice, results.Length + i));
            _call.Paths.If(chosen, () => result = Term.Ite(chosen, Accept(number), result));
        }

        return result;
    }

    private IEnumerable<string> Examples(int[] values) =>
        Letters
            .Where(char.IsAsciiLetterOrDigit)
            .Select(letter =>
                (Word: $"-{letter}", HasValue: Letters.Contains($"{letter}:", StringComparison.Ordinal), Joint: "")
            )
            .Concat(
                _options.Select(option =>
                    (Word: $"--{option.Name}", HasValue: option.Takes != Takes.Nothing, Joint: "=")
                )
            )
            .SelectMany(option =>
                option.HasValue ? values.Select(value => option.Word + option.Joint + value) : [option.Word]
            )
            .Prepend("");

    private Term Word(int index) => _call.Load(Argv + (index * sizeof(long)), Scalar.Pointer);

    private Term? TryExactly(Term index)
    {
        if (Argc is not { IsInt: true, Value: >= 1 and < LibraryLimits.MostOptions } count)
        {
            return null;
        }

        _words =
        [
            .. Enumerable.Range(0, (int)count.Value).Select(at => at == 0 ? "" : new CString(_call, Word(at)).Known!),
        ];
        Term cursor = _call.Load(Cursor, Scalar.I32);
        if (index is not { IsInt: true, Value: >= 0 } || !cursor.IsInt || _words.Contains(null))
        {
            return null;
        }

        int start = _index = (int)Math.Clamp(index.Value, 1, _words.Length);
        bool IsOperand(int at) => at < _words.Length && _words[at] is not ['-', _, ..];
        while (IsOperand(_index) && _letters is not ['+' or '-', ..])
        {
            _index++;
        }

        int found = _index;
        Set(_call, "optarg", 0);
        _call.Memory.Store(Cursor, Scalar.I32, 0);
        Term result =
            found == _words.Length ? -1
            : IsOperand(found) ? (_letters[0] == '-' ? TakeValue(0, 1) : -1)
            : Option(index == Term.Zero || cursor.Value >= _words[found].Length ? 0 : (int)cursor.Value);

        // The option moves ahead of the operands that were passed over, so that those end up last.
        Term[] moved =
        [
            .. Enumerable.Range(found, _index - found).Concat(Enumerable.Range(start, found - start)).Select(Word),
        ];
        foreach ((int at, Term word) in found > start ? moved.Index() : [])
        {
            _call.Memory.Store(Argv + ((start + at) * sizeof(long)), Scalar.Pointer, word);
        }

        Set(_call, "optind", start + _index - found);
        return result;
    }

    private Term Option(int cursor)
    {
        string word = _words[_index];
        if (word == "--")
        {
            _index++;
            return -1;
        }

        bool single = _call.Name == "getopt_long_only" && (word.Length > 2 || !Letters.Contains(word[1]));
        if (
            cursor == 0
            && _call.Name != "getopt"
            && (word[1] == '-' || single)
            && Long(word, word[1] == '-' ? 2 : 1) is { } result
        )
        {
            return result;
        }

        cursor = Math.Max(cursor, 1);
        char letter = word[cursor++];
        int at = letter == ':' ? -1 : Letters.IndexOf(letter);
        var takes = (Takes)(at < 0 ? 0 : Letters.Skip(at + 1).Take(2).TakeWhile(each => each == ':').Count());
        if (cursor < word.Length && takes != Takes.Nothing)
        {
            return TakeValue(cursor, letter);
        }

        if (cursor == word.Length)
        {
            _index++;
        }

        _call.Memory.Store(Cursor, Scalar.I32, cursor == word.Length ? 0 : cursor);
        return at < 0 ? Refuse(letter, '?')
            : takes != Takes.Value ? letter
            : _index < _words.Length ? TakeValue(0, letter)
            : Refuse(letter, Missing);
    }

    // Null if a word with one hyphen is to be read as letters after all.
    private Term? Long(string word, int hyphens)
    {
        string name = word[hyphens..].Split('=')[0];
        List<LongOption> matches = _options.Find(each => each.Name == name) is { } exact
            ? [exact]
            : _options.FindAll(each => each.Name.StartsWith(name, StringComparison.Ordinal));
        if (matches.Count == 0 && hyphens == 1 && Letters.Contains(word[1]))
        {
            return null;
        }

        bool attached = hyphens + name.Length < word.Length;
        if (
            matches.DistinctBy(each => each with { Name = "" }).ToList() is not [var option]
            || (attached && option.Takes == Takes.Nothing)
        )
        {
            _index++;
            return Refuse(matches is [var only] ? only.Value : 0, '?');
        }

        int number = _options.IndexOf(option);
        _index += attached ? 0 : 1;
        return attached ? TakeValue(hyphens + name.Length + 1, Accept(number))
            : option.Takes != Takes.Value ? Accept(number)
            : _index < _words.Length ? TakeValue(0, Accept(number))
            : Refuse(option.Value, Missing);
    }

    private Term Accept(int number)
    {
        LongOption option = _options[number];
        _call.Store(LongIndex, Scalar.I32, number);
        _call.Store(option.Flag, Scalar.I32, option.Value);
        return Term.Ite(Term.Truth(option.Flag), 0, option.Value);
    }

    private Term TakeValue(int from, Term result)
    {
        Set(_call, "optarg", Word(_index++) + from);
        return result;
    }

    private Term Refuse(Term option, int result)
    {
        Set(_call, "optopt", option);
        return result;
    }

    private sealed record LongOption(string Name, Takes Takes, Term Flag, Term Value);
}

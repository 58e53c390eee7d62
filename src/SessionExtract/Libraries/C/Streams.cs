using SessionExtract.Evaluation;
using SessionExtract.Evaluation.Memory;
using SessionExtract.Evaluation.Models;
using SessionExtract.Ir;
using SessionExtract.Terms;

namespace SessionExtract.Libraries.C;

/// <summary>What one call reads from a stream.</summary>
internal sealed record Portion(OpenText Text, Term[] Key)
{
    public bool IsRanked => Array.Exists(Key, each => each.IsRanked);

    public Term Read(Reading reading) => Text.Read(reading, [.. Key, 0]);
}

/// <summary>
/// Files and standard input. All ranks see the same files, so what is read is a function of the file's name and of all
/// that was read from the stream before: a stream holds a number for each. Standard input differs between ranks.
/// </summary>
internal static class Streams
{
    public const string WritingSucceeds = "files can be created and written";

    private const int NameAt = 0;
    private const int HistoryAt = 8;

    private static readonly Reading s_name = new("the file named by {0}", Scalar.I64);
    private static readonly Reading s_opens = new("{0} can be opened", Scalar.Bool);
    private static readonly Reading s_ended = new("the end of {0}", Scalar.Bool);

    public static void AddTo(CLibrary table)
    {
        table.Add(Purity.Pure, "fopen fopen64", Open);
        table.Add(Purity.Pure, "fclose ferror clearerr", _ => Term.Zero);
        table.Add(Purity.None, "fgets", (call, target, room, stream) => Line(call, stream, target, room));
        table.Add(Purity.None, "gets", (call, target) => Line(call, StandardInput(call), target, null));
        table.Add(Purity.None, "getline", (call, result, size, stream) => WholeLine(call, result, size, stream));
        table.Add(Purity.None, "getdelim", (call, result, size, _, stream) => WholeLine(call, result, size, stream));
        table.Add(Purity.None, "fgetc getc getc_unlocked", (call, stream) => Character(call, stream));
        table.Add(Purity.None, "getchar", call => Character(call, StandardInput(call)));
        table.Add(Purity.None, "fread", Block);
        table.Add(Purity.None, "feof", (call, stream) =>
            Take(call, stream, "", 0).Read(s_ended with { IsDependent = true })
        );
        table.Add(Purity.None, "ftell ftello", (call, stream) =>
            Take(call, stream, "", 0)
                .Read(new Reading("the position in {0}", Scalar.I64) { Min = 0, IsDependent = true })
        );
        table.AddProcedure(Purity.None, "fseek fseeko", Seek);
        table.AddProcedure(Purity.None, "rewind", (call, stream) =>
            call.Memory.Store(stream + HistoryAt, Scalar.I64, 0)
        );
        table.Add(Purity.None, "chdir fchdir", Move, state: "chdir");
        table.Add(Purity.None, "access stat lstat stat64", Inquire);
    }

    public static void Start(Invocation call)
    {
        foreach (string name in (string[])["stdin", "stdout", "stderr"])
        {
            call.Memory.Store(
                call.Regions.External(name).Address,
                Scalar.Pointer,
                call.Regions.Hidden($"*{name}").Address
            );
        }
    }

    public static Term StandardInput(Invocation call) =>
        call.Load(call.Regions.External("stdin").Address, Scalar.Pointer);

    /// <summary>
    /// Moves on in a stream, by <paramref name="amount"/> reads in the way that <paramref name="manner"/> names.
    /// </summary>
    public static Portion Take(Invocation call, Term stream, string manner, Term amount)
    {
        Files files = call.StateOf<Files>();
        bool isStandard = stream == call.Regions.Hidden("*stdin").Address;
        Term name = isStandard ? 0 : call.Load(stream + NameAt, Scalar.I64);
        if (Term.Equal(name, 0) != Term.False)
        {
            var text = new OpenText(
                isStandard ? "stdin" : "a stream",
                isStandard ? SymbolKind.Input : SymbolKind.Approximation,
                call.Source.Span
            );
            return new Portion(text, [Term.Rank, .. call.Paths.Scope.Counters]);
        }

        Term history = call.Load(stream + HistoryAt, Scalar.I64);
        call.Memory.Store(stream + HistoryAt, Scalar.I64, history + (amount * files.StepOf(manner)));
        return new Portion(files.Contents(call), [name, history]);
    }

    // From the start of a file, what was read before no longer matters.
    private static void Seek(Invocation call)
    {
        (Term stream, Term offset, Term whence) = call;
        call.Paths.If(Term.Equal(whence, 0), () => call.Memory.Store(stream + HistoryAt, Scalar.I64, 0));
        Take(call, stream, "seek", (offset * 4) + whence);
    }

    private static Term Directory(Invocation call) => call.Load(call.Regions.Hidden("chdir").Address, Scalar.I64);

    private static Term Move(Invocation call)
    {
        Term path = call[0];
        bool ranked = call.Name == "fchdir" || new CString(call, path).IsRanked || Directory(call).IsRanked;
        Unknowns unknowns = call.Approximations("the working directory", ranked);
        call.Memory.Store(call.Regions.Hidden("chdir").Address, Scalar.I64, unknowns.Value(Scalar.U32) + 1);
        return -unknowns.Value(Scalar.Bool);
    }

    private static Term Open(Invocation call)
    {
        (Term path, Term access) = call;
        Files files = call.StateOf<Files>();
        var name = new CString(call, path);
        Term stream = Allocation.Allocate(call, null, Layer.Zeroes());
        if (new CString(call, access).Known is not { } mode)
        {
            return Term.Ite(
                Term.Truth(call.Approximations("whether a file can be opened", ranked: true).Value(Scalar.Bool)),
                stream,
                0
            );
        }

        if (!mode.StartsWith('r') || mode.Contains('+'))
        {
            files.Written.Add(name.Known);
        }

        if (!mode.StartsWith('r'))
        {
            call.Assume(WritingSucceeds);
            return stream;
        }

        // A file that the program writes is no input, and ranks may see it at different times.
        Term number =
            name.Known is { } known && files.Written.Contains(known)
            || (name.Known is null && files.Written.Contains(null))
                ? call.Approximations("a file that the program writes", ranked: true).Value(Scalar.U32) + 1
            : Directory(call) != Term.Zero
                ? call.Approximations("a file in another directory", name.IsRanked || Directory(call).IsRanked)
                    .Value(Scalar.U32) + 1
            : name.Map(files.NumberOf, open => files.NumberOf(name.Read(open, s_name with { Min = 1 })));
        call.Memory.Store(stream + NameAt, Scalar.I64, number);
        Term opens = Term.Truth(files.Contents(call).Read(s_opens, [number, 0, 0]));
        call.Paths.If(Term.Not(opens), () => Host.MakeErrnoUnknown(call, number.IsRanked));
        return Term.Ite(opens, stream, 0);
    }

    private static Term Line(Invocation call, Term stream, Term target, Term? room)
    {
        Portion line = Take(call, stream, "line", room ?? 1);
        Term read = call.Source.Result is null ? Term.True : Term.Not(Term.Truth(line.Read(s_ended)));
        Strings.Write(call, target, new Filling(line.Text.Layer(line.Key).Read, line.IsRanked), room);
        return Term.Ite(read, target, 0);
    }

    private static Term WholeLine(Invocation call, Term result, Term size, Term stream)
    {
        Portion line = Take(call, stream, call.Name, 1);
        Term length = line.Read(
            new Reading("strlen({0})", Scalar.I64)
            {
                Min = 1,
                Max = int.MaxValue,
                IsDependent = true,
            }
        );
        call.Store(result, Scalar.Pointer, Allocation.Allocate(call, null, line.Text.Layer(line.Key), line.IsRanked));
        call.Store(
            size,
            Scalar.U64,
            call.Approximations("the size of a line's buffer", line.IsRanked).Value(Scalar.U32)
        );
        return Term.Ite(Term.Truth(line.Read(s_ended)), -1, length);
    }

    private static Term Character(Invocation call, Term stream) =>
        Take(call, stream, "character", 1)
            .Read(new Reading("a character of {0}", Scalar.I32) { Min = -1, Max = byte.MaxValue });

    private static Term Block(Invocation call)
    {
        (Term target, Term size, Term count, Term stream) = call;
        Portion block = Take(call, stream, "block", size * count);
        Term Value(Term at, Scalar type) =>
            block.Text.Read(
                new Reading($"{type.ToString().ToLowerInvariant()} data of {{0}}", type),
                [.. block.Key, at]
            );
        Scalar? element = (call.Source.Arguments.FirstOrDefault()?.Target as ScalarType)?.Scalar;
        call.Memory.Fill(
            target,
            size * count,
            new Filling(Value, block.IsRanked) { Element = element },
            call.Source.Span
        );
        return Term.Least(
            block.Read(new Reading("the items left in {0}", Scalar.I64) { Min = 0, Max = 1L << 48 }),
            count
        );
    }

    private static Term Inquire(Invocation call)
    {
        (Term path, Term result) = call;
        bool ranked = new CString(call, path).IsRanked || Directory(call).IsRanked;
        Unknowns answers = call.Approximations($"what '{call.Name}' finds", ranked);
        if (call.Name != "access" && call.Source.Arguments.ElementAtOrDefault(1)?.Target is { } status)
        {
            call.Memory.Fill(
                result,
                status.Size,
                new Filling((at, type) => answers.Value(type, at), ranked),
                call.Source.Span
            );
        }

        Host.MakeErrnoUnknown(call, ranked);
        return -answers.Value(Scalar.Bool, -1);
    }

    private sealed class Files
    {
        private readonly List<object> _names = [];
        private readonly List<string> _manners = [];
        private OpenText? _contents;

        /// <summary>The names of the files that have been opened for writing; null for one that is not known.</summary>
        public HashSet<string?> Written { get; } = [];

        public OpenText Contents(Invocation call) =>
            _contents ??= new OpenText("a file", SymbolKind.Input, call.Source.Span)
            {
                Naming = key =>
                    _names.ElementAtOrDefault((int)key[0].Value - 1) switch
                    {
                        string name => $"\"{name}\"",
                        Term name => name.Symbol.Name,
                        _ => "a file",
                    },
            };

        public Term NumberOf(string name) => Number(_names, name);

        public Term NumberOf(Term name) =>
            name is { Op: Op.Apply, Args: [], Symbol.Kind: SymbolKind.Input } ? Number(_names, name) : name;

        // Steps that are far from multiples of each other keep different histories apart.
        public long StepOf(string manner) => Number(_manners, manner) is var number ? 1009 + (number * number * 30) : 0;

        private static long Number<T>(List<T> known, T item)
        {
            if (!known.Contains(item))
            {
                known.Add(item);
            }

            return known.IndexOf(item) + 1;
        }
    }
}

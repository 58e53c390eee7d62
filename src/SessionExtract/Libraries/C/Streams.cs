using SessionExtract.Evaluation;
using SessionExtract.Evaluation.Memory;
using SessionExtract.Evaluation.Models;
using SessionExtract.Ir;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Libraries.C;

/// <summary>
/// Reading from files and from standard input. What is read is a function of the file and the position in it, so ranks
/// that read the same place agree. Standard input and devices differ between ranks.
/// </summary>
internal static class Streams
{
    private const int FromStart = 0;
    private const int FromEnd = 2;
    private const long LargestFile = 1L << 48;

    private static readonly Reading s_opens = new("{0} can be opened", Scalar.Bool);
    private static readonly Reading s_ended = new("the end of {0}", Scalar.Bool);
    private static readonly Reading s_size = new("the size of {0}", Scalar.I64)
    {
        Min = 0,
        Max = LargestFile,
        IsDependent = true,
    };

    public static void AddTo(CLibrary table)
    {
        table.Add(Purity.Pure, "fopen fopen64", (call, path, mode) =>
            Open(call, path, mode, Allocation.Allocate(call, null, Layer.Zeroes()))
        );
        table.Add(Purity.None, "freopen", Reopen);
        table.AddProcedure(Purity.Pure, "fclose", (call, stream) => call.StateOf<FileUses>().Close(call, stream));
        table.Add(Purity.Pure, "ferror clearerr", _ => Term.Zero);
        table.Add(Purity.None, "fgets", (call, target, room, stream) => Line(call, stream, target, room));
        table.Add(Purity.None, "gets", (call, target) => Line(call, StandardInput(call), target, null));
        table.Add(Purity.None, "getline", call => WholeLine(call, '\n', call[2]));
        table.Add(Purity.None, "getdelim", call => WholeLine(call, call[2], call[3]));
        table.Add(Purity.None, "fgetc getc getc_unlocked", (call, stream) => Character(call, stream));
        table.Add(Purity.None, "getchar", call => Character(call, StandardInput(call)));
        table.Add(Purity.None, "ungetc", PutBack);
        table.Add(Purity.None, "fread", Block);
        table.Add(Purity.None, "feof", (call, stream) => HasEnded(new StreamState(call, stream)));
        table.Add(Purity.None, "ftell ftello", (call, stream) => Tell(call, new StreamState(call, stream)));
        table.AddProcedure(Purity.None, "fseek fseeko", (call, stream, offset, whence) =>
            Seek(call, stream, offset, whence)
        );
        table.AddProcedure(Purity.None, "rewind", (call, stream) => Seek(call, stream, 0, FromStart));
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

        if (call.Setting.Options.Files?.StandardInput is not null)
        {
            new StreamState(call, StandardInput(call)).File = Term.Ite(
                Term.Equal(call.Setting.Rank, 0),
                Files.GivenInput,
                Files.Empty
            );
        }
    }

    public static Term StandardInput(Invocation call) =>
        call.Load(call.Regions.External("stdin").Address, Scalar.Pointer);

    public static Term StandardInputAtStart(Invocation call) => call.Regions.Hidden("*stdin").Address;

    /// <summary>Whether rank 0 alone makes a call, so that no other rank need agree with what it finds.</summary>
    public static bool IsOnFirstRank(Invocation call) =>
        Term.Implies(call.Paths.Path, Term.Equal(call.Setting.Rank, 0));

    private static Term Reopen(Invocation call, Term path, Term mode, Term stream)
    {
        var state = new StreamState(call, stream);
        (state.File, state.History, state.Offset, state.HasEnded) = (Files.Unknown, 0, 0, 0);
        return path == Term.Zero ? stream : Open(call, path, mode, stream);
    }

    private static Term Open(Invocation call, Term path, Term access, Term stream)
    {
        Region? region = Place.Of(stream)[0].Region;
        string? mode = new CString(call, access).Known;
        if (mode is null || !mode.StartsWith('r') || mode.Contains('+'))
        {
            FileSystem.Change(call, path, region);
        }

        if (mode is null || mode.Contains('x'))
        {
            Unknowns outcome = call.Approximations("whether a file can be opened", ranked: true);
            return Term.Ite(Term.Truth(outcome.Value(Scalar.Bool)), stream, 0);
        }

        if (!mode.StartsWith('r'))
        {
            call.Assume(FileSystem.WritingSucceeds);
            return stream;
        }

        var numbers = new List<Case>();
        var outcomes = new List<Case>();
        Files files = Files.Of(call);
        foreach ((Term guard, FileName name) in FileName.Of(call, path))
        {
            Term number = name.IsOwn ? name.Number : FileSystem.Read(call, name, region);
            Term opens = files.Given(number) is { } given
                ? Term.Bool(given.Exists)
                : Term.Truth(files.Contents(number).Read(s_opens, [number, 0, 0]));
            bool isRandom = name.Known is "/dev/urandom" or "/dev/random";
            numbers.Add(
                new Case(
                    guard,
                    isRandom ? Files.Random
                        : name.IsOwn ? Files.Unknown
                        : number
                )
            );
            outcomes.Add(new Case(guard, opens));
        }

        Term succeeds = Term.Truth(Case.Join(outcomes, each => each));
        new StreamState(call, stream).File = Case.Join(numbers, each => each);
        call.Paths.If(Term.Not(succeeds), () =>
        {
            if (succeeds == Term.False)
            {
                Errno.Set(call, Errno.NoSuchFile);
            }
            else
            {
                Errno.MakeUnknown(call, succeeds.IsRanked);
            }
        });
        return Term.Ite(succeeds, stream, 0);
    }

    private static void Seek(Invocation call, Term stream, Term offset, Term whence)
    {
        var state = new StreamState(call, stream);
        Files files = Files.Of(call);
        Case[] ends = Array.ConvertAll(state.File.Alternatives() ?? [], each =>
            each with
            {
                Value = files.Given(each.Value)?.Text?.Length ?? -1,
            }
        );
        bool isKnown = ends.Length > 0 && Array.TrueForAll(ends, each => each.Value.Value >= 0);
        (Term fromStart, Term fromEnd) = (Term.Equal(whence, FromStart), Term.Equal(whence, FromEnd));
        state.History = Term.Ite(fromStart, 0, Term.Ite(fromEnd, isKnown ? 0 : EndOf(files), state.History));
        state.Offset =
            offset
            + Term.Ite(fromStart, 0, Term.Ite(fromEnd, isKnown ? Case.Join(ends, each => each) : 0, state.Offset));
        state.HasEnded = 0;
    }

    // The history of a stream that has just been moved to the end of its file.
    private static Term EndOf(Files files) => files.StepOf("to the end");

    private static Term Tell(Invocation call, StreamState state) =>
        state.Use(
            (_, at) => new KnownRead(at, at, MeetsEnd: false),
            () =>
            {
                Portion here = state.Peek();
                return here.Key is [var file, var history] && history == EndOf(Files.Of(call))
                    ? here.Text.Read(s_size, [file, 0, 0]) + here.Offset
                    : here.Read(s_size with { Pattern = "the position in {0}" });
            }
        );

    private static Term HasEnded(StreamState state) =>
        state.Use(
            (_, at) => new KnownRead(state.HasEnded, at, MeetsEnd: false),
            () => state.Peek().Read(new Reading("feof({0})", Scalar.Bool) { IsDependent = true })
        );

    // A line of known text, with its end if it has one.
    private static string LineAt(string text, int at, char end, long most)
    {
        int length = text.IndexOf(end, at) is >= 0 and var last ? last + 1 - at : text.Length - at;
        return text.Substring(at, (int)Math.Clamp(most, 0, length));
    }

    private static Term Line(Invocation call, Term stream, Term target, Term? room)
    {
        var state = new StreamState(call, stream);
        KnownRead Known(string text, int at)
        {
            string line = LineAt(text, at, '\n', (room?.Value ?? int.MaxValue) - 1);
            if (line.Length > 0)
            {
                Strings.Write(call, target, room is null ? line.TrimEnd('\n') : line);
            }

            int end = at + line.Length;
            return new KnownRead(line.Length > 0 ? target : 0, end, end == text.Length && !line.EndsWith('\n'));
        }

        Term Open()
        {
            Portion line = state.Take($"a line of {room?.Id} {room}");
            if (room?.IsRanked == true)
            {
                state.History += room;
            }

            Term read = call.Source.Result is null ? Term.True : Term.Not(Term.Truth(line.Read(s_ended)));
            Strings.Write(call, target, new Filling(line.Characters.Read, line.IsRanked), room);
            return Term.Ite(read, target, 0);
        }

        return room is null or { IsInt: true } ? state.Use(Known, Open) : Open();
    }

    private static Term WholeLine(Invocation call, Term delimiter, Term stream)
    {
        (Term result, Term size) = call;
        var state = new StreamState(call, stream);
        void Deliver(Layer characters, Term length, bool ranked)
        {
            // The line goes into the buffer that it is given, or into a larger one that replaces it.
            call.Touches.Record(TouchKind.Write, call.Load(result, Scalar.Pointer), 1, call.Source.Span);
            Term bytes =
                length + 1 + call.Approximations("the spare room in a line's buffer", ranked).Value(Scalar.U16);
            call.Store(result, Scalar.Pointer, Allocation.Allocate(call, bytes, characters, ranked));
            call.Store(size, Scalar.U64, bytes);
        }

        KnownRead Known(string text, int at)
        {
            char last = (char)unchecked((byte)delimiter.Value);
            string line = LineAt(text, at, last, int.MaxValue);
            Deliver(Text.Layer(line), line.Length, ranked: false);
            return new KnownRead(line.Length > 0 ? line.Length : -1, at + line.Length, !line.EndsWith(last));
        }

        Term Open()
        {
            Portion line = state.Take($"up to {delimiter}");
            Term length = line.Read(Reading.Length with { Min = 1 });
            Deliver(line.Characters, Term.Greatest(length, line.Read(Reading.Length)), line.IsRanked);
            return Term.Ite(Term.Truth(line.Read(s_ended)), -1, length);
        }

        return delimiter.IsInt ? state.Use(Known, Open) : Open();
    }

    private static Term Character(Invocation call, Term stream)
    {
        var state = new StreamState(call, stream);
        return state.Use(
            (text, at) => at < text.Length ? new KnownRead(text[at], at + 1, false) : new KnownRead(-1, at, true),
            () => state.Take("bytes", 1).Read(CharacterReading)
        );
    }

    private static Reading CharacterReading => new("a character of {0}", Scalar.I32) { Min = -1, Max = byte.MaxValue };

    // Putting back what was just read moves one byte back. Anything else gives a text that is in no file.
    private static Term PutBack(Invocation call, Term character, Term stream)
    {
        var state = new StreamState(call, stream);
        Term Lose()
        {
            bool ranked = character.IsRanked || state.Peek().IsRanked;
            state.History = call.Approximations("the position in a file", ranked).Value(Scalar.U32) + 1;
            return character;
        }

        KnownRead Known(string text, int at)
        {
            bool isLast = at > 0 && character == Term.Int(text[at - 1]);
            return new KnownRead(isLast || character == Term.Int(-1) ? character : Lose(), isLast ? at - 1 : at, false);
        }

        Term Open()
        {
            if (character != state.Peek().Read(CharacterReading, -1))
            {
                return Lose();
            }

            state.Offset -= 1;
            return character;
        }

        return state.Use(Known, Open);
    }

    private static Term Block(Invocation call)
    {
        (Term target, Term size, Term count, Term stream) = call;
        var state = new StreamState(call, stream);
        Scalar? element = (call.Source.Arguments.FirstOrDefault()?.Target as ScalarType)?.Scalar;
        void Fill(Term bytes, Func<Term, Scalar, Term> value, bool ranked) =>
            call.Memory.Fill(target, bytes, new Filling(value, ranked) { Element = element }, call.Source.Span);

        KnownRead Known(string text, int at)
        {
            long wanted = (size * count).Value;
            int bytes = (int)Math.Clamp(wanted, 0, text.Length - at);
            Fill(bytes, Text.Layer(text.Substring(at, bytes)).Read, ranked: false);
            return new KnownRead(size.Value > 0 ? bytes / size.Value : 0, at + bytes, bytes < wanted);
        }

        Term Open()
        {
            Portion block = state.Take(element?.Size == 1 ? "bytes" : $"data of {element}", size * count);
            Term Value(Term at, Scalar type) =>
                block.Read(new Reading($"{type.ToString().ToLowerInvariant()} data of {{0}}", type), at);
            Fill(size * count, Value, block.IsRanked);
            var left = new Reading($"the items of {size} bytes left in {{0}}", Scalar.I64)
            {
                Min = 0,
                Max = LargestFile,
                Label = "the items left in {0}",
            };
            return Term.Least(block.Read(left), count);
        }

        return size.IsInt && count.IsInt ? state.Use(Known, Open) : Open();
    }
}

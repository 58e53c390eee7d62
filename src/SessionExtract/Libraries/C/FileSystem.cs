using SessionExtract.Evaluation;
using SessionExtract.Evaluation.Memory;
using SessionExtract.Evaluation.Models;
using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Terms;

namespace SessionExtract.Libraries.C;

/// <summary>
/// The calls that name a file. Each state of a file has a number, and all that is found in it is a function of that:
/// so ranks agree on a file exactly if they have the same number for it.
/// </summary>
internal static class FileSystem
{
    public const string WritingSucceeds = "files can be created and written";

    private const string WorkingDirectory = "chdir";

    // The flags of 'open' that create, empty or write.
    private const int ChangingFlags = 0x243;

    public static void AddTo(CLibrary table)
    {
        table.Add(Purity.None, "chdir fchdir", Move, state: WorkingDirectory);
        table.Add(Purity.None, "access stat lstat stat64", Inquire);
        table.Add(Purity.None, "mkdir rmdir remove unlink truncate mkfifo chmod", (call, path) => Alter(call, path));
        table.Add(Purity.None, "rename", (call, old, path) => Alter(call, old, path));
        table.Add(Purity.None, "link symlink", (call, _, path) => Alter(call, path));
        table.Add(Purity.None, "creat", (call, path) => OpenDescriptor(call, path, ChangingFlags));
        table.Add(Purity.None, "open open64", (call, path, flags) => OpenDescriptor(call, path, flags));
        table.Add(Purity.None, "system", call =>
        {
            call.StateOf<FileUses>().Change(call, FileName.OfCommand, null);
            return Alter(call);
        });
    }

    /// <summary>Notes that a file is changed: at once, or else until <paramref name="stream"/> is closed.</summary>
    public static void Change(Invocation call, Term path, Region? stream = null)
    {
        foreach ((_, FileName name) in FileName.Of(call, path).Where(each => !each.Name.IsOwn))
        {
            call.StateOf<FileUses>().Change(call, name, stream);
        }
    }

    /// <summary>
    /// The number of a file as it is now. It is read at once, or until <paramref name="stream"/> is closed.
    /// </summary>
    public static Term Read(Invocation call, FileName name, Region? stream = null)
    {
        Term Unknown(string what, bool ranked) =>
            call.Approximations(what, ranked, name.Number).Value(Scalar.U32) + Files.FirstUnknown;

        FileState state = call.StateOf<FileUses>().Read(call, name, stream);
        call.Context.Notes.HasFileRace |= state == FileState.Changing;
        Term directory = DirectoryOf(call);
        bool ranked = name.Number.IsRanked || directory.IsRanked;
        if (state == FileState.Changed && !ranked && !Streams.IsOnFirstRank(call))
        {
            call.Assume($"all ranks see what has been written to the file {name.Label}");
        }

        return state != FileState.Untouched
                ? Unknown($"the file {name.Label}, which the program changes", ranked || state == FileState.Changing)
            : directory != Term.Zero && !name.Start.StartsWith('/') ? Unknown("a file in another directory", ranked)
            : name.Known is null && Files.Of(call).AreGiven ? Unknown($"the file {name.Label}", ranked)
            : name.Number;
    }

    private static Term DirectoryOf(Invocation call) =>
        call.Load(call.Regions.Hidden(WorkingDirectory).Address, Scalar.I64);

    private static Term Move(Invocation call)
    {
        bool ranked = call.Name == "fchdir" || new CString(call, call[0]).IsRanked || DirectoryOf(call).IsRanked;
        Unknowns unknowns = call.Approximations("the working directory", ranked);
        call.Memory.Store(call.Regions.Hidden(WorkingDirectory).Address, Scalar.I64, unknowns.Value(Scalar.U32) + 1);
        return -unknowns.Value(Scalar.Bool);
    }

    private static Term? Alter(Invocation call, params Term[] paths)
    {
        Array.ForEach(paths, path => Change(call, path));
        Errno.MakeUnknown(call, ranked: true);
        return null;
    }

    // Descriptors are not followed, so nothing shows when this one is closed.
    private static Term? OpenDescriptor(Invocation call, Term path, Term flags)
    {
        if (Term.BitAnd(flags, ChangingFlags) != Term.Zero)
        {
            Change(call, path, call.Regions.Hidden("open"));
        }

        return Alter(call);
    }

    private static Term Inquire(Invocation call)
    {
        var results = new List<Case>();
        foreach ((Term guard, FileName name) in FileName.Of(call, call[0]))
        {
            call.Paths.If(guard, () => results.Add(new Case(guard, Inquire(call, name))));
        }

        return results.Count == 0 ? Term.Zero : Case.Join(results, each => each);
    }

    private static Term Inquire(Invocation call, FileName name)
    {
        Files files = Files.Of(call);
        Term number = name.IsOwn ? call.Approximations(name.Label, ranked: true).Value(Scalar.U32) : Read(call, name);
        GivenFile? given = files.Given(number);
        if (given == GivenFile.Missing)
        {
            Errno.Set(call, Errno.NoSuchFile);
            return -1;
        }

        // Another program may make or change a file while this one waits for it.
        Term[] key = [number, .. call.Paths.Scope.Counters];
        Term Find(Term at, Scalar type) =>
            files.Properties.Read(
                new Reading($"what '{call.Name}' finds ({type}) for {{0}}", type)
                {
                    Label = $"what '{call.Name}' finds for {{0}}",
                },
                [.. key, at]
            );

        bool isAccess = call.Name == "access";
        if (!isAccess && call.Source.Arguments.ElementAtOrDefault(1)?.Target is { } status)
        {
            call.Memory.Fill(call[1], status.Size, new Filling(Find, number.IsRanked), call.Source.Span);
            if (given is not null && status is RecordType record)
            {
                Describe(call, record, given);
            }
        }

        if (given is not null && (!isAccess || call[1] is { IsInt: true, Value: 0 or 4 }))
        {
            return 0;
        }

        Term fails = Find(isAccess ? call[1] : 0, Scalar.Bool);
        call.Paths.If(Term.Truth(fails), () => Errno.MakeUnknown(call, number.IsRanked));
        return -fails;
    }

    private static void Describe(Invocation call, RecordType status, GivenFile file)
    {
        foreach (Field field in status.Fields)
        {
            if (field is { Name: "st_size", Type: ScalarType size } && file.Text is { } text)
            {
                call.Store(call[1] + field.Offset, size.Scalar, text.Length);
            }
        }
    }
}

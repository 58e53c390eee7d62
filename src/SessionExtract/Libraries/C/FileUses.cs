using SessionExtract.Evaluation.Memory;
using SessionExtract.Evaluation.Models;
using SessionExtract.Ir;
using SessionExtract.Terms;

namespace SessionExtract.Libraries.C;

/// <summary>How far a rank can count on what it finds in a file.</summary>
internal enum FileState
{
    /// <summary>It is as it was before the program started.</summary>
    Untouched,

    /// <summary>The program has changed it, and all ranks have met since.</summary>
    Changed,

    /// <summary>One rank may change it while another looks.</summary>
    Changing,
}

/// <summary>
/// Finds the files that one rank may change while another reads them. A use lasts while its stream is open, and until
/// all ranks next meet. A change may come later in the text than the read that it races with; the read is then noted
/// as hindsight, and the program is evaluated again.
/// </summary>
internal sealed class FileUses
{
    // With each use goes the condition that all ranks have met since it ended.
    private readonly Dictionary<FileUse, Term> _reads = [];
    private readonly Dictionary<FileUse, Term> _changes = [];
    private readonly Dictionary<Region, List<FileUse>> _open = [];
    private readonly HashSet<FileName> _changed = [];
    private readonly HashSet<SourceSpan> _steady = [];

    /// <summary>Notes that no rank goes on from here before all have arrived.</summary>
    public void Meet(Invocation call)
    {
        if (call.Paths.Context is not { IsRanked: false } context || call.Paths.Scope.Counters.Length > 0)
        {
            return;
        }

        HashSet<FileUse> open = [.. _open.Values.SelectMany(each => each)];
        foreach (Dictionary<FileUse, Term> uses in new[] { _reads, _changes })
        {
            foreach (FileUse use in uses.Keys.Where(use => !open.Contains(use)).ToArray())
            {
                uses[use] = Term.Or(uses[use], context);
                if (Term.Implies(use.Context, uses[use]))
                {
                    uses.Remove(use);
                }
            }
        }
    }

    /// <summary>Notes a read, which lasts until <paramref name="stream"/> is closed if one is given.</summary>
    public FileState Read(Invocation call, FileName name, Region? stream)
    {
        FileUse read = Begin(call, name, stream, _reads);
        bool isChanging = call.Setting.Options.Hindsight.Contains(new RacingRead(read.Span));
        foreach ((FileUse change, Term met) in _changes)
        {
            isChanging |= !IsAfter(call, met) && Race(call, read, change);
        }

        if (isChanging)
        {
            return FileState.Changing;
        }

        _steady.Add(read.Span);
        return _changed.Any(each => each.Compare(name) == Sameness.Likely) ? FileState.Changed : FileState.Untouched;
    }

    /// <summary>Notes a change, which lasts until <paramref name="stream"/> is closed if one is given.</summary>
    public void Change(Invocation call, FileName name, Region? stream)
    {
        FileUse change = Begin(call, name, stream, _changes);
        _changed.Add(name);
        foreach ((FileUse read, Term met) in _reads)
        {
            if (_steady.Contains(read.Span) && !IsAfter(call, met) && Race(call, read, change))
            {
                call.Context.Notes.Hindsight.Add(new RacingRead(read.Span));
            }
        }
    }

    /// <summary>Ends the uses of a stream, unless only some of the ranks that opened it close it here.</summary>
    public void Close(Invocation call, Term stream)
    {
        foreach (Place place in _open.Count == 0 ? [] : Place.Of(stream))
        {
            if (
                place.Region is { } region
                && _open.TryGetValue(region, out List<FileUse>? uses)
                && uses.TrueForAll(use => Covers(call, use.Context))
            )
            {
                _open.Remove(region);
            }
        }
    }

    private static Term ContextOf(Invocation call) => call.Paths.Context ?? call.Paths.Path;

    // Tests of the stream itself, and of what it held, may stand between opening and closing it.
    private static bool Covers(Invocation call, Term opened) =>
        Term.Restrict(ContextOf(call), opened) is var more && (more == Term.True || more.Has(Traits.Unknown));

    private static bool IsAfter(Invocation call, Term met) =>
        met != Term.False && Term.Implies(Term.And(ContextOf(call), call.Paths.Path), met);

    private static bool Race(Invocation call, FileUse read, FileUse change)
    {
        bool repeats = read.IsInLoop || change.IsInLoop;
        bool exclude = !read.Context.IsRanked && Term.And(read.Context, change.Context) == Term.False;
        if (!repeats && (exclude || (read.IsOnFirstRank && change.IsOnFirstRank)))
        {
            return false;
        }

        Sameness sameness = read.Name.Compare(change.Name);
        if (sameness == Sameness.Unrelated && !read.IsOnFirstRank)
        {
            call.Assume($"the program does not change the file {read.Name.Label} while it reads it");
        }

        return sameness == Sameness.Likely;
    }

    private FileUse Begin(Invocation call, FileName name, Region? stream, Dictionary<FileUse, Term> uses)
    {
        var use = new FileUse(
            name,
            call.Source.Span,
            ContextOf(call),
            Streams.IsOnFirstRank(call),
            call.Paths.Scope.Counters.Length > 0
        );
        uses[use] = Term.False;
        if (stream is not null)
        {
            _open.TryAdd(stream, []);
            _open[stream].Add(use);
        }

        return use;
    }

    private sealed record RacingRead(SourceSpan Span);

    private sealed record FileUse(FileName Name, SourceSpan Span, Term Context, bool IsOnFirstRank, bool IsInLoop);
}

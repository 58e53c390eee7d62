using SessionExtract.Limits;

namespace SessionExtract.Interleaving.States;

/// <summary>
/// The bytes of an object, each with its <see cref="Word.Mark"/>. Copies share their pages until one is written, and
/// what is all zero or all unknown takes no room, so a large object costs only as much as is used of it.
/// </summary>
internal sealed class PagedBytes(long length, bool isZero)
{
    private const int Size = InterleavingLimits.PageSize;

    private static readonly BytePage s_unknown = new(new byte[Size], new byte[Size], null);
    private static readonly BytePage s_zero = new(new byte[Size], [.. Enumerable.Repeat(Word.Plain, Size)], null);

    private List<BytePage> _pages = [];

    /// <summary>What all pages beyond the listed ones are.</summary>
    private BytePage _rest = isZero ? s_zero : s_unknown;

    /// <summary>What the pages have that may be changed in place.</summary>
    private object _owner = new();

    public long Length => length;

    /// <summary>About how many bytes a copy and its hash will touch, if one page is written.</summary>
    public long Weight => (2 * Math.Min(length, Size)) + (sizeof(long) * _pages.Count);

    public long Hash => _pages.Aggregate(Mixer.Of(length, _rest.Hash), (hash, page) => Mixer.Of(hash, page.Hash));

    public PagedBytes Copy()
    {
        _owner = new();
        return new(length, isZero) { _pages = [.. _pages], _rest = _rest };
    }

    public (byte Value, byte Mark) At(long at) => (PageAt(at).Bytes[at % Size], PageAt(at).Marks[at % Size]);

    public void Read(long at, Span<byte> bytes, Span<byte> marks)
    {
        for (int done = 0, step; done < bytes.Length; done += step)
        {
            (BytePage page, int from) = (PageAt(at + done), (int)((at + done) % Size));
            step = Math.Min(Size - from, bytes.Length - done);
            page.Bytes.AsSpan(from, step).CopyTo(bytes[done..]);
            page.Marks.AsSpan(from, step).CopyTo(marks[done..]);
        }
    }

    public void Write(long at, ReadOnlySpan<byte> bytes, ReadOnlySpan<byte> marks)
    {
        for (int done = 0, step; done < bytes.Length; done += step)
        {
            (BytePage page, int from) = (Writable(at + done), (int)((at + done) % Size));
            step = Math.Min(Size - from, bytes.Length - done);
            bytes.Slice(done, step).CopyTo(page.Bytes.AsSpan(from));
            marks.Slice(done, step).CopyTo(page.Marks.AsSpan(from));
        }
    }

    public void Fill(long at, long count, Word value)
    {
        (byte each, byte mark) = value.IsKnown ? ((byte)value.Bits, Word.Plain) : default;
        BytePage? whole =
            each != 0 ? null
            : mark == 0 ? s_unknown
            : s_zero;
        for (long end = at + count, step; at < end; at += step)
        {
            step = Math.Min(Size - (at % Size), end - at);
            if (whole is not null && at % Size == 0 && end == length)
            {
                int kept = (int)(at / Size);
                Extend(kept);
                _pages.RemoveRange(kept, _pages.Count - kept);
                _rest = whole;
                return;
            }

            if (PageAt(at) == whole)
            {
                continue;
            }

            if (whole is not null && step == Size)
            {
                Extend((int)(at / Size) + 1);
                _pages[(int)(at / Size)] = whole;
                continue;
            }

            BytePage page = Writable(at);
            page.Bytes.AsSpan((int)(at % Size), (int)step).Fill(each);
            page.Marks.AsSpan((int)(at % Size), (int)step).Fill(mark);
        }
    }

    private BytePage PageAt(long at) => at / Size < _pages.Count ? _pages[(int)(at / Size)] : _rest;

    private void Extend(int count)
    {
        while (_pages.Count < count)
        {
            _pages.Add(_rest);
        }
    }

    private BytePage Writable(long at)
    {
        BytePage page = PageAt(at);
        if (page.Owner == _owner)
        {
            return page;
        }

        int index = (int)(at / Size);
        int size = (int)Math.Min(Size, length - ((long)index * Size));
        Extend(index + 1);
        return _pages[index] = new(page.Bytes[..size], page.Marks[..size], _owner);
    }

    private sealed class BytePage(byte[] bytes, byte[] marks, object? owner)
    {
        public byte[] Bytes => bytes;

        public byte[] Marks => marks;

        public object? Owner => owner;

        /// <summary>To be asked only once nothing will change it. A hash of 0 is merely made again.</summary>
        public long Hash => field != 0 ? field : field = Mixer.Of(Mixer.Of(bytes), Mixer.Of(marks));
    }
}

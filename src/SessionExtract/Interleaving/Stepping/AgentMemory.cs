using System.Text;
using SessionExtract.Findings;
using SessionExtract.Interleaving.States;
using SessionExtract.Ir;
using SessionExtract.Limits;

namespace SessionExtract.Interleaving.Stepping;

/// <summary>Memory as the running agent sees it. Every access is checked and watched for races.</summary>
internal sealed class AgentMemory(AgentTurn turn, RaceWatch races)
{
    private SystemState State => turn.State;

    /// <summary>Another process, while a library reaches into its memory.</summary>
    public int? Remote { get; set; }

    private int Process => Remote ?? turn.Agent.Process;

    /// <param name="isGuarded">Whether a library makes the access in one piece, so that a race is no fault.</param>
    public Word Load(Word address, Scalar type, bool isGuarded = false)
    {
        (StoredObject found, int at) = Reach(address, type.Size, AccessMode.Read, isGuarded);
        return found.Bytes.Load(at, type);
    }

    public void Store(Word address, Scalar type, Word value, bool isGuarded = false)
    {
        (StoredObject found, int at) = Reach(address, type.Size, AccessMode.Write, isGuarded);
        found.Bytes.Store(at, type, value);
    }

    /// <summary>Changes a value in a way that commutes with other such changes.</summary>
    public void Update(Word address, Scalar type, Func<Word, Word> change)
    {
        (StoredObject found, int at) = Reach(address, type.Size, AccessMode.Update);
        found.Bytes.Store(at, type, change(found.Bytes.Load(at, type)));
    }

    public ByteRun Read(Word address, long length, bool isGuarded = false)
    {
        if (length == 0)
        {
            return ByteRun.Empty;
        }

        (StoredObject found, int at) = Reach(address, length, AccessMode.Read, isGuarded);
        if (length > InterleavingLimits.LongestRun)
        {
            return ByteRun.Unknown((int)length);
        }

        (byte[] bytes, byte[] marks) = (new byte[length], new byte[length]);
        found.Bytes.Read(at, bytes, marks);
        return new(bytes, marks);
    }

    public void Write(Word address, ByteRun run, bool isGuarded = false)
    {
        if (run.Length == 0)
        {
            return;
        }

        (StoredObject found, int at) = Reach(address, run.Length, AccessMode.Write, isGuarded);
        if (run.IsBlank)
        {
            found.Bytes.Fill(at, run.Length, Word.Unknown);
        }
        else
        {
            found.Bytes.Write(at, run.Bytes, run.Marks);
        }
    }

    public void Fill(Word address, long length, Word value)
    {
        if (length != 0)
        {
            (StoredObject found, int at) = Reach(address, length, AccessMode.Write);
            turn.Context.Work += (byte)value.Bits == 0 ? 0 : length / InterleavingLimits.BytesPerWork;
            found.Bytes.Fill(at, length, value);
        }
    }

    /// <summary>
    /// Notes that some of these bytes may be accessed. If they may be written, none is known any more.
    /// </summary>
    public void Graze(long from, long to, AccessMode mode)
    {
        (StoredObject found, int number, int at) = Locate(from);
        long end = Math.Min(found.Bytes.Length, at + (to - from));
        if (end <= at)
        {
            return;
        }

        if (found.Loans.Find(loan => loan.Forbids(at, end, mode)) is { } loan)
        {
            turn.Context.Bounds.TryAdd(
                found.Name,
                $"it is not known whether the code at {turn.Agent.Site.Span} uses the part of {found.Name} that "
                    + $"'{loan.Function}' has"
            );
        }

        races.Graze(Process, number, found.Name, at, end, mode);
        if (mode != AccessMode.Read)
        {
            Writable(found, number).Bytes.Fill(at, end - at, Word.Unknown);
        }
    }

    /// <summary>The string at an address, one character to a byte; null if a byte of it is not known.</summary>
    public string? Text(Word address, long most = long.MaxValue) =>
        BlottedText(address, most) is { } text && !text.Contains(ByteRun.Blot, StringComparison.Ordinal) ? text : null;

    /// <summary>The same, with a <see cref="ByteRun.Blot"/> for each byte that is only known not to be zero.</summary>
    public string? BlottedText(Word address, long most = long.MaxValue)
    {
        (StoredObject found, _, int at) = Locate(address);
        var text = new StringBuilder();
        long end = at;
        while (
            end < found.Bytes.Length
            && end - at < most
            && found.Bytes.At(end) is ((not 0, not 0) or (ByteRun.SomeLetter, 0)) and var (letter, mark)
        )
        {
            text.Append(mark == 0 ? ByteRun.Blot : (char)letter);
            end++;
        }

        bool isCut = end - at == most;
        bool hasMore = !isCut && end < found.Bytes.Length;
        Reach(address, end - at + (hasMore ? 1 : 0), AccessMode.Read);
        return isCut || (hasMore && found.Bytes.At(end).Mark != 0) ? text.ToString() : null;
    }

    /// <summary>The value at an address, if there is one, without counting as an access.</summary>
    public Word Glance(Word address, Scalar type) =>
        IsObject(address) && Locate(address) is (var found, _, int at) && at <= found.Bytes.Length - type.Size
            ? found.Bytes.Load(at, type)
            : Word.Unknown;

    /// <summary>The integer at an address if it is known, without counting as an access.</summary>
    public long? Peek(Word address) => Glance(address, Scalar.U32) is { IsKnown: true } value ? value.Bits : null;

    /// <summary>What stands for a place in memory, in whichever process and at whichever address it is seen.</summary>
    public long Identity(Word address)
    {
        (_, int number, int at) = Locate(address);
        return Mixer.Of(SystemState.KeyOf(Process, number), at);
    }

    public bool IsObject(Word address) => address.IsKnown && Find(Addresses.NumberOf(address.Bits)) is { End: null };

    /// <summary>The name of the object at an address, and how many bytes it has from there on.</summary>
    public (string Name, long Bytes) Room(Word address)
    {
        (StoredObject found, int number, int at) = Locate(address);
        Word Field(int index) => Glance(found.Growth.Owner + (index * sizeof(long)), Scalar.I64);
        long length =
            found.Growth.Owner != 0 && Field(0) == Addresses.Of(number) && Field(1).IsKnown && Field(2).IsKnown
                ? Math.Max(Field(1).Bits, Field(2).Bits) * found.Growth.ElementSize
                : found.Bytes.Length;
        return (found.Name, Math.Max(0, length - at));
    }

    /// <summary>
    /// Notes the owner of an object that grows in place. It holds the address, a size and a capacity.
    /// </summary>
    public void Adopt(Word address, long owner, long? elementSize = null)
    {
        (StoredObject found, int number, _) = Locate(address);
        Writable(found, number).Growth = (owner, elementSize ?? found.Growth.ElementSize);
    }

    public long Allocate(string name, long size, bool isZero, bool isShared = false) =>
        Place(Blank(name, size, isZero), isShared ? Addresses.Shared : turn.Agent.Index + 1);

    /// <summary>Gives a shared object an address of its own in this process.</summary>
    public long Map(long shared) =>
        Place(
            new(Find(Addresses.NumberOf(shared))!.Name, new(0, isZero: false), State.Stamp)
            {
                Shows = Addresses.NumberOf(shared),
            },
            turn.Agent.Index + 1
        );

    public void Declare(int number, string name, long size, bool isZero = false) =>
        State.Objects(Process, Addresses.MakerOf(number))[number] = Blank(name, size, isZero);

    /// <summary>Copies a local as it is. That is no access: the copy may never be looked at.</summary>
    public void Duplicate(int number, int copy)
    {
        StoredObject made = State.Objects(Process, Addresses.MakerOf(copy))[copy] = Find(number)!.CopyFor(State.Stamp);
        made.Loans = [];
    }

    /// <summary>
    /// Makes accesses for a library that needs the memory to itself, so that any race with them is a fault.
    /// </summary>
    public T Strictly<T>(Func<T> access)
    {
        races.IsStrict = true;
        T result = access();
        races.IsStrict = false;
        return result;
    }

    public bool Exists(int number) => State.Find(Process, number) is not null;

    /// <summary>Ends the life of a local.</summary>
    public void Remove(int number)
    {
        if (State.Find(Process, number) is not { } found)
        {
            return;
        }

        if (found.Shows == 0)
        {
            CheckLoans(found, 0, long.MaxValue, AccessMode.Write, "ceases to exist");
            races.Access(Process, number, found.Name, 0, long.MaxValue, AccessMode.Write, isGuarded: true);
            State.History.Forget(SystemState.KeyOf(Process, number));
        }

        State.Objects(Process, Addresses.MakerOf(number)).Remove(number);
    }

    /// <summary>Ends the life of an allocation. For a while, a use of it is reported with the reason.</summary>
    public void Free(long address, string reason)
    {
        int number = Addresses.NumberOf(address);
        if (!Addresses.IsOnHeap(number) || Addresses.OffsetOf(address) != 0 || Find(number) is not { End: null } found)
        {
            throw turn.Hole("this frees something that is not allocated");
        }

        Remove(number);
        State.Objects(Process, Addresses.MakerOf(number))[number] = new(found.Name, new(0, isZero: false), State.Stamp)
        {
            End = new(reason, turn.Agent.Site),
        };
        long key = Mixer.Of(Mixer.Of("freed"), turn.Agent.Index);
        ImmutableList<long> freed = ((State.Records.GetValueOrDefault(key) as Quarantine)?.Numbers ?? []).Add(number);
        if (freed.Count > InterleavingLimits.Quarantined)
        {
            State.Objects(Process, Addresses.MakerOf((int)freed[0])).Remove((int)freed[0]);
            freed = freed.RemoveAt(0);
        }

        State.Records = State.Records.SetItem(key, new Quarantine(freed));
    }

    /// <summary>Puts a buffer out of the program's reach, until it is taken back.</summary>
    public void Lend(
        Word address,
        long length,
        long borrower,
        string function,
        AccessMode mode,
        bool allowsReads = false
    )
    {
        if (length > 0)
        {
            Reach(address, length, mode);
            (StoredObject found, int number, int at) = Locate(address);
            found = Writable(found, number);
            found.Loans = found.Loans.Add(
                new(borrower, at, at + length, function, turn.Agent.Site) { AllowsReads = allowsReads }
            );
        }
    }

    public void TakeBack(Word address, long borrower)
    {
        if (IsObject(address) && Locate(address) is ({ Loans.IsEmpty: false } found, int number, _))
        {
            found = Writable(found, number);
            found.Loans = found.Loans.RemoveAll(loan => loan.Borrower == borrower);
        }
    }

    private StoredObject Blank(string name, long size, bool isZero)
    {
        if (size is < 0 or > InterleavingLimits.LargestObject)
        {
            throw turn.Hole($"{name} has {size} bytes, which is more than is followed where threads share memory");
        }

        return StoredObject.Blank(name, size, isZero, State.Stamp);
    }

    private long Place(StoredObject made, int maker)
    {
        Dictionary<int, StoredObject> objects = State.Objects(Process, maker);
        int slot = objects.Count;
        while (!objects.TryAdd(Addresses.OnHeap(maker, slot), made))
        {
            slot++;
        }

        return Addresses.Of(Addresses.OnHeap(maker, slot));
    }

    private StoredObject? Find(int number) => State.Find(Process, number) ?? turn.Context.Image.Pristine(number);

    private (StoredObject Found, int Number, int At) Locate(Word address)
    {
        if (!address.IsKnown)
        {
            throw turn.Hole("this uses a pointer whose value is not known");
        }

        int number = Addresses.NumberOf(address.Bits);
        StoredObject found = Find(number) ?? throw turn.Hole("this uses a pointer that points at no object");
        if (found.End is { } end)
        {
            throw turn.Fatal(
                FindingCode.BufferRace,
                $"{turn.Agent.Name} uses {found.Name} after it is {end.Reason}",
                "finish with the memory first",
                new Involved(end.Site, $"it is {end.Reason} here")
            );
        }

        int at = (int)Math.Min(Addresses.OffsetOf(address.Bits), int.MaxValue);
        return found.Shows == 0 ? (found, number, at) : (Find(found.Shows)!, found.Shows, at);
    }

    private (StoredObject Found, int At) Reach(Word address, long length, AccessMode mode, bool isGuarded = false)
    {
        (StoredObject found, int number, int at) = Locate(address);
        if (length < 0 || length > found.Bytes.Length - at)
        {
            string message = $"this reaches beyond the {found.Bytes.Length} bytes of {found.Name}";
            throw Addresses.MakerOf(number) == Addresses.Shared
                ? turn.Fatal(FindingCode.BufferOverflow, message, "enlarge it, or correct the index or the type")
                : turn.Hole(message);
        }

        turn.Context.Work += 1 + (Math.Min(length, InterleavingLimits.LongestRun) / InterleavingLimits.BytesPerWork);
        if (!found.Loans.IsEmpty)
        {
            CheckLoans(found, at, at + length, mode, mode == AccessMode.Read ? "is read" : "is written");
        }

        races.Access(Process, number, found.Name, at, at + length, mode, isGuarded);
        return (mode == AccessMode.Read ? found : Writable(found, number), at);
    }

    private void CheckLoans(StoredObject found, long from, long to, AccessMode mode, string what)
    {
        foreach (BufferLoan loan in found.Loans)
        {
            if (loan.Forbids(from, to, mode))
            {
                turn.Report(
                    turn.Describe(
                        FindingCode.BufferRace,
                        $"{found.Name} {what} while '{loan.Function}' is still using it",
                        new(turn.Agent.Site, ""),
                        new(loan.Site, "this call has not been completed")
                    ) with
                    {
                        Help = "wait for the request before the buffer is used",
                    }
                );
            }
        }
    }

    private StoredObject Writable(StoredObject found, int number)
    {
        if (found.Stamp == State.Stamp)
        {
            return found;
        }

        turn.Context.Work += found.Bytes.Weight / InterleavingLimits.BytesPerWork;
        return State.Objects(Process, Addresses.MakerOf(number))[number] = found.CopyFor(State.Stamp);
    }

    private sealed record Quarantine(ImmutableList<long> Numbers) : LibraryRecord
    {
        public override void AddTo(StateHasher hasher) => hasher.AddAll(Numbers);
    }
}

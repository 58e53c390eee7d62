using System.Buffers.Binary;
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

    public Word Load(Word address, Scalar type)
    {
        (StoredObject found, int at) = Reach(address, type.Size, AccessMode.Read);
        ReadOnlySpan<byte> marks = found.Marks.AsSpan(at, type.Size);
        if (type == Scalar.F80 || marks.Contains((byte)0))
        {
            return ByteRun.AreUnwritten(found.Bytes.AsSpan(at, type.Size), marks) ? Word.Unwritten : Word.Unknown;
        }

        Span<byte> bytes = stackalloc byte[sizeof(long)];
        found.Bytes.AsSpan(at, type.Size).CopyTo(bytes);
        long bits = BinaryPrimitives.ReadInt64LittleEndian(bytes);
        return type == Scalar.F32
            ? Word.OfReal(BitConverter.Int32BitsToSingle((int)bits))
            : new(WordArithmetic.Wrap(bits, type), marks[0]);
    }

    public void Store(Word address, Scalar type, Word value)
    {
        (StoredObject found, int at) = Reach(address, type.Size, AccessMode.Write);
        Span<byte> bytes = stackalloc byte[Scalar.F80.Size];
        long bits = type == Scalar.F32 ? BitConverter.SingleToInt32Bits((float)value.Real) : value.Bits;
        BinaryPrimitives.WriteInt64LittleEndian(bytes, bits);
        bytes[..type.Size].CopyTo(found.Bytes.AsSpan(at));
        found.Marks.AsSpan(at, type.Size).Fill(type == Scalar.F80 ? (byte)0 : value.Mark);
    }

    /// <param name="isGuarded">Whether a library makes the access in one piece, so that a race is no fault.</param>
    public ByteRun Read(Word address, long length, bool isGuarded = false)
    {
        if (length == 0)
        {
            return ByteRun.Empty;
        }

        (StoredObject found, int at) = Reach(address, length, AccessMode.Read, isGuarded);
        return new(found.Bytes[at..(at + (int)length)], found.Marks[at..(at + (int)length)]);
    }

    public void Write(Word address, ByteRun run, bool isGuarded = false)
    {
        if (run.Length > 0)
        {
            (StoredObject found, int at) = Reach(address, run.Length, AccessMode.Write, isGuarded);
            run.Bytes.CopyTo(found.Bytes.AsSpan(at));
            run.Marks.CopyTo(found.Marks.AsSpan(at));
        }
    }

    public void Fill(Word address, long length, Word value)
    {
        if (length != 0)
        {
            (StoredObject found, int at) = Reach(address, length, AccessMode.Write);
            found.Bytes.AsSpan(at, (int)length).Fill((byte)value.Bits);
            found.Marks.AsSpan(at, (int)length).Fill(value.IsKnown ? Word.Plain : (byte)0);
        }
    }

    /// <summary>The string at an address, one character to a byte; null if a byte of it is not known.</summary>
    public string? Text(Word address, long most = long.MaxValue)
    {
        (StoredObject found, _, int at) = Locate(address);
        int end = at;
        while (end < found.Bytes.Length && end - at < most && found.Marks[end] != 0 && found.Bytes[end] != 0)
        {
            end++;
        }

        bool isCut = end - at == most;
        bool hasMore = !isCut && end < found.Bytes.Length;
        Reach(address, end - at + (hasMore ? 1 : 0), AccessMode.Read);
        return isCut || (hasMore && found.Marks[end] != 0)
            ? Encoding.Latin1.GetString(found.Bytes, at, end - at)
            : null;
    }

    /// <summary>The integer at an address if it is known, without counting as an access.</summary>
    public long? Peek(Word address) =>
        Locate(address) is (var found, _, int at) && at + sizeof(int) <= found.Bytes.Length && found.Marks[at] != 0
            ? BinaryPrimitives.ReadUInt32LittleEndian(found.Bytes.AsSpan(at))
            : null;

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
        (StoredObject found, _, int at) = Locate(address);
        return (found.Name, Math.Max(0, found.Bytes.Length - at));
    }

    public long Allocate(string name, long size, bool isZero, bool isShared = false) =>
        Place(Blank(name, size, isZero), isShared ? Addresses.Shared : turn.Agent.Index + 1);

    /// <summary>Gives a shared object an address of its own in this process.</summary>
    public long Map(long shared) =>
        Place(
            new(Find(Addresses.NumberOf(shared))!.Name, [], [], State.Stamp) { Shows = Addresses.NumberOf(shared) },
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
        State.Objects(Process, Addresses.MakerOf(number))[number] = new(found.Name, [], [], State.Stamp)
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

        turn.Context.Work += size / InterleavingLimits.BytesPerWork;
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

        turn.Context.Work += 1 + (length / InterleavingLimits.BytesPerWork);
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
            if (loan.From < to && from < loan.To && !(loan.AllowsReads && mode == AccessMode.Read))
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

        turn.Context.Work += 2 * found.Bytes.Length / InterleavingLimits.BytesPerWork;
        return State.Objects(Process, Addresses.MakerOf(number))[number] = found.CopyFor(State.Stamp);
    }

    private sealed record Quarantine(ImmutableList<long> Numbers) : LibraryRecord
    {
        public override void AddTo(StateHasher hasher) => hasher.AddAll(Numbers);
    }
}

using SessionExtract.Checks;
using SessionExtract.Findings;
using SessionExtract.Interleaving.States;
using SessionExtract.Interleaving.Stepping;
using SessionExtract.Ir;
using SessionExtract.Libraries.Mpi.Handles;

namespace SessionExtract.Libraries.ThreadedMpi;

/// <summary>An event that later calls must know of, if they are not to race with it.</summary>
internal sealed record PastCall(AgentClock Past, string Caller, CallSite Site) : LibraryRecord
{
    public override void AddTo(StateHasher hasher) => hasher.Add(Past);
}

/// <summary>One MPI call of one thread. A process's number is its rank in the world.</summary>
internal static class RankCall
{
    extension(AgentCall call)
    {
        public int Rank => call.Agent.Process;

        public int Ranks => call.Context.Setting.Launches.Sum(launch => launch.Count);

        /// <summary>The key of something that each rank has for itself.</summary>
        public long Own(string kind, long which = 0) => AgentCall.Key(kind, call.Rank, which);

        public void Give(int index, Word value) => call.Memory.Store(call[index], Scalar.I32, value);

        public long HandleAt(long address) => call.Known(call.Memory.Load(address, Scalar.I32), "a handle");

        public RunEndException Broken(FindingCode code, string message, params Involved[] others) =>
            call.Turn.Fatal(code, $"{call.Agent.Name} {message}", Rule.Of(code).Help, others);

        public long Communicator(long handle)
        {
            call.Group(handle);
            return handle;
        }

        public RankGroup Group(long handle)
        {
            call.Touch(call.Own("communicator", handle), AccessMode.Read);
            return handle switch
            {
                MpiConstants.CommWorld => new([.. Enumerable.Range(0, call.Ranks).Select(rank => (long)rank)]),
                MpiConstants.CommSelf => new([call.Rank]),
                _ => call.Find<RankGroup>(call.Own("communicator", handle))
                    ?? throw call.Broken(
                        FindingCode.InvalidArgument,
                        $"gives '{call.Name}' a communicator that is null, or has been freed"
                    ),
            };
        }

        /// <summary>The caller's rank in a communicator.</summary>
        public int RankIn(long handle) => call.Group(handle).Members.IndexOf(call.Rank);

        /// <summary>An element of an array of <c>int</c> that is an argument.</summary>
        public long Item(int argument, long index) =>
            call.Known(
                call.Memory.Load(call[argument] + (index * sizeof(int)), Scalar.I32),
                $"argument {argument + 1}"
            );

        /// <summary>The buffer of three arguments, by their indices.</summary>
        public TypedBuffer Buffer(int address, int count, int type) =>
            call.BufferAt(call[address], 0, call[count], call[type]);

        /// <param name="skipped">How many items of the datatype lie before the buffer.</param>
        public TypedBuffer BufferAt(long address, long skipped, long count, long datatype)
        {
            TypeLayout layout = call.Datatype(datatype);
            return !layout.IsCommitted || count < 0
                ? throw call.Broken(
                    FindingCode.InvalidArgument,
                    $"gives '{call.Name}' a negative count, or a datatype that is not committed"
                )
                : new(RankTypes.Repeat(call, layout, address + (skipped * layout.Extent), count), layout.Element);
        }

        public TypeLayout Datatype(long handle)
        {
            if (BasicType.Of(handle) is { } basic)
            {
                return RankTypes.Predefined(basic);
            }

            call.Touch(call.Own("datatype", handle), AccessMode.Read);
            return call.Find<TypeLayout>(call.Own("datatype", handle))
                ?? throw call.Broken(
                    FindingCode.InvalidArgument,
                    $"gives '{call.Name}' a datatype that is null, or has been freed"
                );
        }

        public ByteRun Pack(TypedBuffer buffer)
        {
            buffer.Pieces.ForEach(piece => call.RequireRoom(piece.At, piece.Bytes));
            var data = ByteRun.Joined(
                call.Memory.Strictly(() => buffer.Pieces.ConvertAll(piece => call.Memory.Read(piece.At, piece.Bytes)))
            );
            return data.IsUnwritten
                ? throw call.Turn.Fatal(
                    FindingCode.InvalidArgument,
                    $"{call.Agent.Name} sends its private copy of {call.Memory.Room(buffer.Address).Name}, "
                        + "which has no value",
                    "make the variable 'firstprivate' or 'shared'"
                )
                : data;
        }

        public void Unpack(TypedBuffer buffer, ByteRun data)
        {
            int done = 0;
            foreach ((long at, long bytes) in buffer.Pieces)
            {
                int length = (int)Math.Min(bytes, data.Length - done);
                call.Unpack(at, length == data.Length ? data : data.Slice(done, length));
                done += length;
            }
        }

        public void Unpack(long address, ByteRun data)
        {
            call.RequireRoom(address, data.Length);
            call.Memory.Strictly(() =>
            {
                call.Memory.Write(address, data);
                return 0;
            });
        }

        /// <summary>Requires the last call that was noted under a key to be over, and notes this one.</summary>
        public void TakeTurn(long key, Func<PastCall, RunEndException> race)
        {
            call.Touch(key, AccessMode.Write);
            if (call.Find<PastCall>(key) is { } last && !call.Knows(last.Past))
            {
                throw race(last);
            }

            call.NoteTurn(key);
        }

        public void NoteTurn(long key) =>
            call.Keep(key, new PastCall(call.Release(), call.Agent.Name, call.Agent.Site));
    }
}

using SessionExtract.Checks;
using SessionExtract.Findings;
using SessionExtract.Interleaving.States;
using SessionExtract.Interleaving.Stepping;
using SessionExtract.Ir;
using SessionExtract.Libraries.Mpi.Handles;

namespace SessionExtract.Libraries.ThreadedMpi;

/// <summary>So many elements of a predefined datatype, at an address.</summary>
internal readonly record struct TypedBuffer(long Address, long Count, BasicType Type)
{
    public long Bytes => Count * Type.Size;
}

/// <summary>A datatype that is a run of predefined elements.</summary>
internal sealed record RunType(long Element, long Count, bool IsCommitted) : LibraryRecord
{
    public override void AddTo(StateHasher hasher) => hasher.Add(Element, Count).Add(IsCommitted);
}

/// <summary>An event that later calls must know of, if they are not to race with it.</summary>
internal sealed record PastCall(AgentClock Past, string Caller, CallSite Site) : LibraryRecord
{
    public override void AddTo(StateHasher hasher) => hasher.Add(Past);
}

/// <summary>One MPI call of one thread. Every communicator has all ranks, so a process's number is its rank.</summary>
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
            if (handle == MpiConstants.CommSelf)
            {
                throw call.Turn.Hole("MPI_COMM_SELF is not supported where threads call MPI");
            }

            call.Touch(call.Own("communicator", handle), AccessMode.Read);
            return
                handle == MpiConstants.CommWorld
                || call.Find<NumberRecord>(call.Own("communicator", handle)) is not null
                ? handle
                : throw call.Broken(
                    FindingCode.InvalidArgument,
                    $"gives '{call.Name}' a communicator that is null, or has been freed"
                );
        }

        /// <summary>The buffer of three arguments, by their indices.</summary>
        public TypedBuffer Buffer(int address, int count, int type)
        {
            RunType run = call.Datatype(call[type]);
            return !run.IsCommitted || call[count] < 0
                ? throw call.Broken(
                    FindingCode.InvalidArgument,
                    $"gives '{call.Name}' a negative count, or a datatype that is not committed"
                )
                : new(call[address], call[count] * run.Count, BasicType.Of(run.Element)!);
        }

        public RunType Datatype(long handle)
        {
            if (BasicType.Of(handle) is { } basic)
            {
                return basic.Scalar is null
                    ? throw call.Turn.Hole($"{basic} is not supported where threads call MPI")
                    : new(handle, 1, true);
            }

            call.Touch(call.Own("datatype", handle), AccessMode.Read);
            return call.Find<RunType>(call.Own("datatype", handle))
                ?? throw call.Broken(
                    FindingCode.InvalidArgument,
                    $"gives '{call.Name}' a datatype that is null, or has been freed"
                );
        }

        public ByteRun Pack(TypedBuffer buffer)
        {
            call.RequireRoom(buffer.Address, buffer.Bytes);
            ByteRun data = call.Memory.Strictly(() => call.Memory.Read(buffer.Address, buffer.Bytes));
            return data.IsUnwritten
                ? throw call.Turn.Fatal(
                    FindingCode.InvalidArgument,
                    $"{call.Agent.Name} sends its private copy of {call.Memory.Room(buffer.Address).Name}, "
                        + "which has no value",
                    "make the variable 'firstprivate' or 'shared'"
                )
                : data;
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

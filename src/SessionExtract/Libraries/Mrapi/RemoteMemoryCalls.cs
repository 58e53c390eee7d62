using SessionExtract.Findings;
using SessionExtract.Interleaving.States;
using SessionExtract.Interleaving.Stepping;
using SessionExtract.Libraries.Mca;

namespace SessionExtract.Libraries.Mrapi;

/// <summary>Remote memory: a buffer of its creator, which others read and write in strides.</summary>
internal static class RemoteMemoryCalls
{
    private static ResourceKind Kind => ResourceKind.Remote;

    public static void AddTo(McaTable table)
    {
        table.Add("rmem_create", [6], Create);
        table.Add("rmem_get", [3], call => call.Get(Kind));
        table.Add("rmem_attach", [2, 3], call => SetAttached(call, true));
        table.Add("rmem_detach", [2], call => SetAttached(call, false), McaRole.CleanUp);
        table.Add("rmem_delete", [2], Delete, McaRole.CleanUp);
        table.Add("rmem_flush rmem_sync rmem_synch", [2], call => Attached(call));
        table.Add("rmem_read", [9, 10], call => Transfer(call, reads: true, isStarted: false));
        table.Add("rmem_write", [9], call => Transfer(call, reads: false, isStarted: false));
        table.Add("rmem_read_i", [10, 11], call => Transfer(call, reads: true, isStarted: true));
        table.Add("rmem_write_i", [10], call => Transfer(call, reads: false, isStarted: true));
        table.Add("test wait", [3, 4], Complete);
    }

    private static void Create(McaCall call)
    {
        call.Plain.RequireRoom(call[1], call.Id(4));
        call.Create(Kind, made => made with { Size = call.Id(4), Place = (call[1], call.Plain.Agent.Process) });
    }

    private static void SetAttached(McaCall call, bool attaches)
    {
        if (call.Resource(Kind, attaches ? FailureKind.Misuse : FailureKind.Answer) is not { } memory)
        {
            return;
        }

        call.TouchAttachments(memory, AccessMode.Update);
        if (memory.Attached.ContainsKey(call.Node.Number) == attaches)
        {
            call.Fail(
                attaches ? "ERR_RMEM_ATTACHED" : "ERR_RMEM_NOTATTACHED",
                $"{call.Who} calls '{call.Plain.Name}' on {memory.Name}, to which it is "
                    + $"{(attaches ? "" : "not ")}attached"
            );
            return;
        }

        call.Save(
            memory with
            {
                Attached = attaches
                    ? memory.Attached.Add(call.Node.Number, 0)
                    : memory.Attached.Remove(call.Node.Number),
            }
        );
    }

    private static void Delete(McaCall call)
    {
        if (call.Resource(Kind, FailureKind.Answer) is not { } memory)
        {
            return;
        }

        call.TouchAttachments(memory, AccessMode.Read);
        if (memory.Creator != call.Node)
        {
            call.Fail(
                "ERR_RMEM_NOTOWNER",
                $"{call.Who} deletes {memory.Name}, which is not its own",
                FailureKind.Answer
            );
        }
        else if (!memory.Attached.IsEmpty)
        {
            call.Fail(
                "ERR_RMEM_ATTACH",
                $"{call.Who} deletes {memory.Name} while node {(uint)memory.Attached.Keys.First()} is attached"
            );
        }
        else
        {
            call.Delete(memory);
        }
    }

    private static ResourceRecord? Attached(McaCall call)
    {
        ResourceRecord? memory = call.Resource(Kind);
        if (memory is null || memory.Attached.ContainsKey(call.Node.Number))
        {
            return memory;
        }

        call.Fail(
            "ERR_RMEM_NOTATTACHED",
            $"{call.Who} calls '{call.Plain.Name}' on {memory.Name}, to which it is not attached"
        );
        return null;
    }

    private static void Transfer(McaCall call, bool reads, bool isStarted)
    {
        if (Attached(call) is not { } memory)
        {
            return;
        }

        // The specification has the local buffer's size before these; no header does.
        int at = call.Count - (isStarted ? 7 : 6);
        (long local, long bytes, long count) = (call[2] + call.Id(at), call.Id(at + 1), call.Id(at + 2));
        (long remoteStride, long localStride) = (call.Id(at + 3), call.Id(at + 4));
        long Extent(long stride) => count == 0 ? 0 : ((count - 1) * stride) + bytes;
        if (count > 1 && Math.Min(remoteStride, localStride) < bytes)
        {
            call.Fail(
                "ERR_RMEM_STRIDE",
                $"{call.Who} moves {bytes} bytes at a time with a stride of {Math.Min(remoteStride, localStride)}"
            );
            return;
        }

        if (call.Id(1) + Extent(remoteStride) > memory.Size)
        {
            call.Error = new(
                "ERR_RMEM_BUFF_OVERRUN",
                $"{call.Who} reaches byte {call.Id(1) + Extent(remoteStride)} of {memory.Name}, which has {memory.Size}"
            )
            {
                Code = FindingCode.BufferOverflow,
            };
            return;
        }

        call.Plain.RequireRoom(local, Extent(localStride));
        long request = AgentCall.Key("transfer", call.Plain.Agent.Process, isStarted ? call[call.Count - 2] : 0);
        for (long index = 0; index < count && bytes > 0; index++)
        {
            (long here, long there) = (
                local + (index * localStride),
                memory.Place.Address + call.Id(1) + (index * remoteStride)
            );
            if (reads)
            {
                call.Memory.Write(here, Afar(call, memory, () => call.Memory.Read(there, bytes, isGuarded: true)));
            }
            else
            {
                ByteRun data = call.Memory.Read(here, bytes);
                Afar(call, memory, () =>
                {
                    call.Memory.Write(there, data, isGuarded: true);
                    return data;
                });
            }

            if (isStarted)
            {
                call.Memory.Lend(
                    here,
                    bytes,
                    request,
                    call.Plain.Name,
                    reads ? AccessMode.Write : AccessMode.Read,
                    allowsReads: !reads
                );
            }
        }

        if (isStarted)
        {
            call.Plain.Context.Bounds.TryAdd(
                "rmem",
                "a transfer of remote memory that does not block was taken to happen at once"
            );
            call.Put(call.Count - 2, 1);
            call.Plain.Keep(request, new NumberRecord(local));
        }
    }

    // Transfers may meet each other, but not the plain accesses of the owner.
    private static ByteRun Afar(McaCall call, ResourceRecord memory, Func<ByteRun> access)
    {
        call.Memory.Remote = memory.Place.Process;
        ByteRun data = call.Memory.Strictly(access);
        call.Memory.Remote = null;
        return data;
    }

    private static void Complete(McaCall call)
    {
        long request = AgentCall.Key("transfer", call.Plain.Agent.Process, call[0]);
        if (call.Plain.Find<NumberRecord>(request) is not { } buffer)
        {
            // The call that was to start it may have failed unnoticed.
            call.Plain.Failures.Finish(call.Plain.Agent);
            throw call.Plain.Turn.Hole("this request is not known to be active");
        }
        call.Memory.TakeBack(buffer.Value, request);
        call.MakeUnknown(1);
        call.Plain.Result = 1;
    }
}

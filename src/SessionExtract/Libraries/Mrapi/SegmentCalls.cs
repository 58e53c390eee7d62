using SessionExtract.Interleaving.States;
using SessionExtract.Ir;
using SessionExtract.Libraries.Mca;

namespace SessionExtract.Libraries.Mrapi;

/// <summary>Shared memory. Each node that attaches sees it at an address of its own, until it detaches.</summary>
internal static class SegmentCalls
{
    private static ResourceKind Kind => ResourceKind.Segment;

    public static void AddTo(McaTable table)
    {
        table.Add("shmem_create", [6, 7], call => call.Create(Kind, made => Fill(call, made)));
        table.Add("shmem_get", [2], call => call.Get(Kind));
        table.Add("shmem_attach", [2], Attach);
        table.Add("shmem_detach", [2], Detach, McaRole.CleanUp);
        table.Add("shmem_delete", [2], Delete, McaRole.CleanUp);
    }

    private static ResourceRecord Fill(McaCall call, ResourceRecord made)
    {
        call.Plain.Context.Assumptions.Add("new shared memory holds zeroes");
        return made with
        {
            Size = call.Id(1),
            Place = (call.Memory.Allocate(made.Name.ToString(), call.Id(1), isZero: true, isShared: true), 0),
            Admitted =
            [
                .. Enumerable
                    .Range(0, call[2] == 0 ? 0 : (int)call[3])
                    .Select(index =>
                        call.Plain.Known(call.Memory.Load(call[2] + (index * sizeof(int)), Scalar.U32), "a node")
                    ),
            ],
        };
    }

    private static void Attach(McaCall call)
    {
        if (call.Resource(Kind) is not { } segment)
        {
            return;
        }

        call.TouchAttachments(segment, AccessMode.Update);
        if (segment.Attached.ContainsKey(call.Node.Number))
        {
            call.Fail("ERR_SHM_ATTACHED", $"{call.Who} attaches to {segment.Name}, to which it is attached");
        }
        else if (!segment.Admitted.IsEmpty && !segment.Admitted.Contains(call.Node.Id) && call.Node != segment.Creator)
        {
            call.Fail("ERR_SHM_NODE_NOTSHARED", $"{call.Who} attaches to {segment.Name}, which is not shared with it");
        }
        else
        {
            call.Plain.Result = call.Memory.Map(segment.Place.Address);
            call.Save(segment with { Attached = segment.Attached.Add(call.Node.Number, call.Plain.Result.Bits) });
        }
    }

    private static void Detach(McaCall call)
    {
        if (call.Resource(Kind) is not { } segment)
        {
            return;
        }

        call.TouchAttachments(segment, AccessMode.Update);
        if (!segment.Attached.TryGetValue(call.Node.Number, out long view))
        {
            call.Fail("ERR_SHM_NOTATTACHED", $"{call.Who} detaches from {segment.Name}, to which it is not attached");
            return;
        }

        call.Memory.Free(view, "detached");
        call.Save(segment with { Attached = segment.Attached.Remove(call.Node.Number) });
    }

    private static void Delete(McaCall call)
    {
        if (call.Resource(Kind, FailureKind.Answer) is not { } segment)
        {
            return;
        }

        call.TouchAttachments(segment, AccessMode.Read);
        if (!segment.Attached.IsEmpty)
        {
            call.Fail(
                "ERR_SHM_ATTCH ERR_SHM_ATTACH",
                $"{call.Who} deletes {segment.Name} while node {(uint)segment.Attached.Keys.First()} is attached"
            );
            return;
        }

        call.Memory.Remove(Addresses.NumberOf(segment.Place.Address));
        call.Delete(segment);
    }
}

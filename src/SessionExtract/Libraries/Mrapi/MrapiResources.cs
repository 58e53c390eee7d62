using SessionExtract.Interleaving.States;
using SessionExtract.Interleaving.Stepping;
using SessionExtract.Libraries.Mca;

namespace SessionExtract.Libraries.Mrapi;

/// <param name="Call">As it is spelt in the names of calls.</param>
/// <param name="Status">As it is spelt in the names of statuses.</param>
internal sealed record ResourceKind(string Call, string Status, string Noun)
{
    public static ResourceKind Mutex { get; } = new("mutex", "MUTEX", "mutex");

    public static ResourceKind Semaphore { get; } = new("sem", "SEM", "semaphore");

    public static ResourceKind ReaderLock { get; } = new("rwl", "RWL", "reader/writer lock");

    public static ResourceKind Segment { get; } = new("shmem", "SHM", "shared memory");

    public static ResourceKind Remote { get; } = new("rmem", "RMEM", "remote memory");

    public static ResourceKind[] All { get; } = [Mutex, Semaphore, ReaderLock, Segment, Remote];
}

internal sealed record ResourceName(ResourceKind Kind, uint Id)
{
    public override string ToString() => $"{Kind.Noun} {Id}";
}

internal sealed record ResourceRecord(long Handle, ResourceName Name, NodeName Creator, AgentClock Past) : LibraryRecord
{
    /// <summary>How many may hold a lock at once, or how many bytes a memory has.</summary>
    public long Size { get; init; }

    public bool IsRecursive { get; init; }

    /// <summary>Where a memory is, and in which process.</summary>
    public (long Address, int Process) Place { get; init; }

    /// <summary>The nodes that may attach to it; empty for all.</summary>
    public ImmutableList<long> Admitted { get; init; } = [];

    /// <summary>The nodes that are attached, each with the address at which it sees the memory.</summary>
    public ImmutableSortedDictionary<long, long> Attached { get; init; } = ImmutableSortedDictionary<long, long>.Empty;

    public override void AddTo(StateHasher hasher) =>
        hasher
            .Add(Creator.Number, Size, Place.Address, Place.Process)
            .Add(IsRecursive)
            .Add(Past)
            .AddAll(Admitted)
            .AddAll(Attached.Keys)
            .AddAll(Attached.Values);
}

/// <summary>
/// What all five kinds of resource have in common: they are created, looked up and deleted by number.
/// </summary>
internal static class MrapiResources
{
    /// <summary>Where the numbers start that the runtime chooses, far from those that programs name.</summary>
    private const uint FirstFreeId = 0x7000_0000;

    private const uint IdsPerNode = 1 << 16;

    extension(McaCall call)
    {
        public void Save(ResourceRecord resource) => call.Plain.Keep(KeyOf(resource.Handle), resource);

        public void Create(ResourceKind kind, Func<ResourceRecord, ResourceRecord> fill)
        {
            bool isAny = call.Id(0) == uint.MaxValue;
            var name = new ResourceName(kind, isAny ? FirstFreeId + (call.Node.Id * IdsPerNode) : call.Id(0));
            while (isAny && call.Look(call.Handles.Of(name), AccessMode.Write) is not null)
            {
                name = name with { Id = name.Id + 1 };
            }

            long handle = call.Handles.Of(name);
            if (call.Look(handle, AccessMode.Read) is not null)
            {
                call.Fail($"ERR_{kind.Status}_EXISTS", $"{call.Who} creates {name}, which exists", FailureKind.Answer);
                return;
            }

            call.Look(handle, AccessMode.Write);
            call.Save(fill(new(handle, name, call.Node, default)) with { Past = call.Plain.Release() });
            call.Plain.Result = handle;
        }

        public void Get(ResourceKind kind)
        {
            var name = new ResourceName(kind, call.Id(0));
            if (call.Look(call.Handles.Of(name), AccessMode.Read) is { } resource)
            {
                call.Plain.Acquire(resource.Past);
                call.Plain.Result = resource.Handle;
                return;
            }

            call.Fail(
                $"ERR_{kind.Status}_ID_INVALID",
                $"{call.Who} asks for {name}, which does not exist at that moment",
                FailureKind.Answer
            );
        }

        /// <summary>The resource whose handle is the first argument. Without one, the call fails.</summary>
        public ResourceRecord? Resource(ResourceKind kind, FailureKind failure = FailureKind.Misuse)
        {
            if (call.Look(call.Handle(0), AccessMode.Read) is { } resource && resource.Name.Kind == kind)
            {
                return resource;
            }

            string what =
                call.Handles.Find<ResourceName>(call.Handle(0)) is { } name && name.Kind == kind
                    ? $"{name}, which has been deleted"
                    : $"something that is no {kind.Noun}";
            call.Fail($"ERR_{kind.Status}_INVALID", $"{call.Who} calls '{call.Plain.Name}' on {what}", failure);
            return null;
        }

        public void Delete(ResourceRecord resource)
        {
            call.Look(resource.Handle, AccessMode.Write);
            call.Plain.Keep(KeyOf(resource.Handle), null);
        }

        /// <summary>
        /// Declares a change to who is attached, or with <see cref="AccessMode.Read"/> a look at that.
        /// </summary>
        public void TouchAttachments(ResourceRecord resource, AccessMode mode) =>
            call.Plain.Touch(AgentCall.Key("attachments", resource.Handle), mode);

        private ResourceRecord? Look(long handle, AccessMode mode)
        {
            call.Plain.Touch(KeyOf(handle), mode);
            return call.Plain.Find<ResourceRecord>(KeyOf(handle));
        }
    }

    private static long KeyOf(long handle) => AgentCall.Key("resource", handle);
}

using SessionExtract.Checks;

namespace SessionExtract.Engine.States;

/// <summary>A collective that some members have started. Worlds share it until one of them changes it.</summary>
internal sealed class Gathering(Operation first, World owner)
{
    public World Owner { get; private set; } = owner;

    public Operation First { get; set; } = first;

    public ICommunicator Communicator => First.Communicator;

    /// <summary>In the order of the communicator's members.</summary>
    public Operation?[] Members { get; private set; } = new Operation?[first.Communicator.All.Count];

    /// <summary>The same, as the library's rules see them.</summary>
    public MemberCall?[] Parts { get; private set; } = new MemberCall?[first.Communicator.All.Count];

    public int Arrived { get; private set; }

    /// <summary>How many of the lowest members are all there.</summary>
    public int Prefix { get; private set; }

    public int PlaceOf(int rank) => Communicator.IndexOf(rank);

    public void Set(int place, Operation operation)
    {
        if (Members[place] is null)
        {
            Arrived++;
        }

        (Members[place], Parts[place]) = (operation, operation.AsPart());
        while (Prefix < Members.Length && Members[Prefix] is not null)
        {
            Prefix++;
        }
    }

    public Gathering CopyFor(World world)
    {
        var copy = (Gathering)MemberwiseClone();
        (copy.Owner, copy.Members, copy.Parts) = (world, [.. Members], [.. Parts]);
        return copy;
    }
}

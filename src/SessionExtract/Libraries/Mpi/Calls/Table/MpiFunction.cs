using SessionExtract.Libraries.Mpi.Handles;

namespace SessionExtract.Libraries.Mpi.Calls.Table;

internal enum Support
{
    /// <summary>It involves other ranks, or changes a state that is followed.</summary>
    Modelled,

    /// <summary>
    /// It concerns this process alone. Its arguments are checked; its results are computed, or else unknown.
    /// </summary>
    Local,

    /// <summary>A run that reaches it is inconclusive.</summary>
    Unsupported,
}

internal enum CallForm
{
    Blocking,

    /// <summary>It starts an operation, and its last parameter takes the request.</summary>
    Immediate,

    /// <summary>It prepares an operation for MPI_Start.</summary>
    Persistent,
}

/// <summary>A row of the table of MPI's functions. It stands for the large-count form too.</summary>
/// <param name="Name">Without <c>MPI_</c>.</param>
/// <param name="Support">Its class.</param>
/// <param name="Parameters">
/// In the order of the prototype. Trailing ones that nothing checks or reads may be left out.
/// </param>
/// <param name="Model">What else it does.</param>
internal sealed record MpiFunction(string Name, Support Support, Parameter[] Parameters, Action<MpiCall>? Model)
{
    /// <summary>The chapter that the manual lists it under.</summary>
    public string Topic { get; init; } = "";

    public CallForm Form { get; init; }

    /// <summary>What it does, if that is a collective. All forms of a function share this.</summary>
    public MpiCollective Operation { get; init; } = new(Name);

    /// <summary>Whether it may come before MPI_Init and after MPI_Finalize.</summary>
    public bool IsAlwaysAllowed { get; init; }

    public int IndexOf(Parameter parameter)
    {
        for (int i = 0; i < Parameters.Length; i++)
        {
            if (Parameters[i].Name == parameter.Name)
            {
                return i;
            }
        }

        throw new UnreachableException($"'{Name}' has no parameter {parameter}");
    }
}

namespace SessionExtract.Traversal.MpiCalls;

internal enum Support
{
    /// <summary>It involves other ranks, or changes a state that is followed.</summary>
    Modelled,

    /// <summary>It concerns this process alone. Its arguments are checked; its results are computed, or else unknown.</summary>
    Local,

    /// <summary>A run that reaches it is inconclusive.</summary>
    Unsupported,
}

internal enum Form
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
/// <param name="Signature">
/// A letter for each parameter, which says how it is checked before the model runs: <c>c</c>ommunicator, <c>g</c>roup,
/// <c>d</c>atatype, committed <c>t</c>ype, <c>o</c>perator, <c>w</c>indow, <c>f</c>ile, cou<c>n</c>t, <c>p</c>ointer, or <c>.</c> for not at all.
/// A capital is a result that is not followed: an <c>I</c>nt, a <c>L</c>ong, a <c>H</c>andle, or <c>X</c> for anything else.
/// </param>
/// <param name="Model">What else it does.</param>
internal sealed record MpiFunction(string Name, Support Support, string Signature, Action<MpiCall>? Model)
{
    /// <summary>The chapter that the manual lists it under.</summary>
    public string Topic { get; init; } = "";

    public Form Form { get; init; }

    /// <summary>The name of its blocking form.</summary>
    public string Operation { get; init; } = Name;

    /// <summary>Whether it may come before MPI_Init and after MPI_Finalize.</summary>
    public bool IsAlwaysAllowed { get; init; }
}

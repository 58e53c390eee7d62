using SessionExtract.Ir;

namespace SessionExtract.FrontEnd.Lowering;

/// <summary>Something that ends when control leaves a scope, linked to those that began before it.</summary>
internal sealed class Lifetime(Lifetime? outer)
{
    public Lifetime? Outer { get; } = outer;

    public int Depth { get; } = (outer?.Depth ?? 0) + 1;

    /// <summary>A local whose memory goes.</summary>
    public Variable? Variable { get; init; }

    /// <summary>A destructor that runs.</summary>
    public Call? Cleanup { get; init; }

    /// <summary>
    /// Whether the object outlives the scope unless an exception leaves it, as a constructor's members do.
    /// </summary>
    public bool IsOnlyForExceptions { get; init; }

    /// <summary>For a <c>try</c>, where its exceptions go.</summary>
    public BasicBlock? Handler { get; init; }

    public IEnumerable<Instruction> Ending(SourceSpan span, bool isUnwinding = false)
    {
        if (Cleanup is not null && (isUnwinding || !IsOnlyForExceptions))
        {
            yield return Cleanup;
        }

        if (Variable is not null)
        {
            yield return new Release(Variable, span);
        }
    }
}

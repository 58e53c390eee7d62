using SessionExtract.Libraries.Mpi.Handles;

namespace SessionExtract.Libraries.Mpi.Calls.Table;

/// <summary>Makes the rows of the table. Several names, with spaces between them, give one row each.</summary>
internal static class Rows
{
    /// <summary>
    /// Puts rows under a topic. A collective among them that names no family of its own gets the topic's.
    /// </summary>
    public static IEnumerable<MpiFunction> InTopic(
        string topic,
        CollectiveFamily family,
        IEnumerable<MpiFunction>[] rows
    ) =>
        rows.SelectMany(some => some)
            .Select(row =>
                row with
                {
                    Topic = topic,
                    Operation =
                        row.Operation.Family == CollectiveFamily.OfTopic
                            ? row.Operation with
                            {
                                Family = family,
                            }
                            : row.Operation,
                }
            );

    public static IEnumerable<MpiFunction> Modelled(string names, Parameter[] parameters, Action<MpiCall> model) =>
        Each(Support.Modelled, names, parameters, model);

    public static IEnumerable<MpiFunction> Modelled(
        MpiCollective operation,
        Parameter[] parameters,
        Action<MpiCall> model
    ) => [new MpiFunction(operation.Name, Support.Modelled, parameters, model) { Operation = operation }];

    public static IEnumerable<MpiFunction> Local(string names, Parameter[] parameters, Action<MpiCall>? model = null) =>
        Each(Support.Local, names, parameters, model);

    /// <summary>A local function whose results, through whatever pointers it is given, are all unknown.</summary>
    public static IEnumerable<MpiFunction> Opaque(string names, Parameter[]? parameters = null) =>
        Local(names, parameters ?? [], call => call.Invocation.MakeArgumentsUnknown());

    public static IEnumerable<MpiFunction> Unsupported(string names, string why) =>
        Always(Each(Support.Unsupported, names, [], call => call.LeaveHole(why)));

    /// <summary>Lets functions come before MPI_Init and after MPI_Finalize.</summary>
    public static IEnumerable<MpiFunction> Always(IEnumerable<MpiFunction> rows) =>
        rows.Select(row => row with { IsAlwaysAllowed = true });

    /// <summary>A function that takes a request after these parameters.</summary>
    public static IEnumerable<MpiFunction> Immediate(
        string name,
        MpiCollective operation,
        Parameter[] parameters,
        Action<MpiCall> model
    ) =>
        [
            new MpiFunction(name, Support.Modelled, [.. parameters, Arg.Request], model)
            {
                Form = CallForm.Immediate,
                Operation = operation,
            },
        ];

    public static IEnumerable<MpiFunction> Forms(
        string name,
        Parameter[] parameters,
        Action<MpiCall> model,
        bool hasStatus = false,
        bool takesInfo = true
    ) => Forms(new MpiCollective(name), parameters, model, hasStatus, takesInfo);

    /// <summary>The blocking, immediate and persistent forms. They differ in their last parameters.</summary>
    public static IEnumerable<MpiFunction> Forms(
        MpiCollective operation,
        Parameter[] parameters,
        Action<MpiCall> model,
        bool hasStatus = false,
        bool takesInfo = true
    ) =>
        [
            .. Modelled(operation, hasStatus ? [.. parameters, Arg.Status] : parameters, model),
            .. Immediate($"I{operation.Name.ToLowerInvariant()}", operation, parameters, model),
            new MpiFunction(
                $"{operation.Name}_init",
                Support.Modelled,
                takesInfo ? [.. parameters, Arg.Info, Arg.Request] : [.. parameters, Arg.Request],
                model
            )
            {
                Form = CallForm.Persistent,
                Operation = operation,
            },
        ];

    private static IEnumerable<MpiFunction> Each(
        Support support,
        string names,
        Parameter[] parameters,
        Action<MpiCall>? model
    ) => names.Split(' ').Select(name => new MpiFunction(name, support, parameters, model));
}

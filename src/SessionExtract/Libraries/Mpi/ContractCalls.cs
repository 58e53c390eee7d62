using SessionExtract.Evaluation.Models;
using SessionExtract.Ir;
using SessionExtract.Libraries.Mpi.Calls;
using SessionExtract.Libraries.Mpi.Calls.Table;
using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Summaries.Calls;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Libraries.Mpi;

/// <summary>
/// Functions without a body whose contract makes them collective. To both layers each is one more collective.
/// </summary>
internal sealed class ContractCalls(IEnumerable<Function> functions) : ILibrary
{
    private readonly Dictionary<string, StandIn> _standIns = functions
        .Where(function => function.StandIn is not null)
        .ToDictionary(function => function.Name, function => function.StandIn!);

    public static CallEffect Effect(string name, StandIn contract) =>
        new(
            contract.ResultAgrees ? ResultRole.Common : ResultRole.Unknown,
            [
                .. Enumerable.Repeat(ArgumentRole.Escapes, contract.Declared),
                ArgumentRole.Communicator,
                .. contract.Required.SelectMany(_ => (ArgumentRole[])[ArgumentRole.Common, ArgumentRole.Common]),
                .. Enumerable.Repeat(ArgumentRole.CommonOutput, contract.Ensured),
            ]
        )
        {
            Collective = name,
            NameOf = argument => $"the value '{contract.Required[(argument - contract.FirstRequired) / 2]}'",
        };

    public KnownFunction? Find(string name) =>
        _standIns.GetValueOrDefault(name) is { } contract
            ? new KnownFunction(call => Run(call, contract)) { Communicates = true }
            : null;

    private static Term? Run(Invocation call, StandIn contract)
    {
        if (call.Arguments.Length < contract.FirstEnsured + contract.Ensured)
        {
            call.LeaveHole($"'{call.Name}' has only a contract, and is called through a pointer");
            return null;
        }

        call.Assume(contract.Assumption);
        Term comm = Parameters.Handle(Operation(call, null), call[contract.Declared], ObjectKind.Communicator);
        foreach ((int index, string text) in contract.Required.Index())
        {
            (Term value, Term datatype) = (
                call[contract.FirstRequired + (2 * index)],
                call[contract.FirstRequired + (2 * index) + 1]
            );
            Term amount = datatype == Term.Zero ? value : value * Layouts.Size(datatype);
            Collectives.Meet(Operation(call, $"value of '{text}'"), comm, Flow.None, sameSite: false, amount);
        }

        Collectives.Meet(Operation(call, null), comm, Flow.None);
        call.Context.Skipped.SkipExternal(call.Source, ((FunctionAddress)call.Source.Callee).Function, call.Arguments);
        bool isRanked = comm != Term.Int(MpiConstants.CommWorld);
        foreach (int i in Enumerable.Range(contract.FirstEnsured, contract.Ensured))
        {
            Scalar type = ((ScalarType)call.Source.Arguments[i].Target!).Scalar;
            call.Store(
                call[i],
                type,
                call.Approximations($"result {i - contract.FirstEnsured + 1} of '{call.Name}'", isRanked).Value(type)
            );
        }

        return contract.ResultAgrees && call.Source.Result is { } result
            ? call.Approximations($"the result of '{call.Name}'", isRanked).Value(result.Type)
            : null;
    }

    /// <summary>The call itself, which protocols show, or the comparison of one value, which they do not.</summary>
    private static MpiCall Operation(Invocation call, string? agreed) =>
        new(
            call,
            new MpiFunction(call.Name, Support.Modelled, [], null)
            {
                Operation = new MpiCollective(
                    call.Name,
                    agreed is null ? CollectiveFamily.Data : CollectiveFamily.Management
                )
                {
                    AgreedArgument = agreed,
                },
            }
        );
}

using SessionExtract.Interleaving.States;
using SessionExtract.Interleaving.Stepping;
using SessionExtract.Ir;

namespace SessionExtract.Interleaving;

/// <summary>The state before any program has run.</summary>
internal static class StartUp
{
    public static SystemState State(SearchContext context)
    {
        var turn = new AgentTurn(context, new SystemState(), new Pick(-1, []));
        Lifecycle lives = new AgentInterpreter(turn).Lives;
        ImmutableArray<Launch> launches = context.Setting.Launches;
        bool isAlone = launches is [{ Count: 1 }];
        foreach (Launch launch in launches)
        {
            Function code = CodeFor(launch.Program);
            for (int copy = 0; copy < launch.Count; copy++)
            {
                lives.Launch(
                    launch,
                    code,
                    isAlone ? "the main thread" : $"process {turn.State.Agents.Count} ('{launch.Name}')"
                );
            }
        }

        return turn.State;
    }

    // exit(main(argc, argv)), after the globals have their values.
    private static Function CodeFor(CProgram program)
    {
        Register[] registers = [new(0, "argc", Scalar.I32), new(1, "argv", Scalar.Pointer), new(2, "", Scalar.I32)];
        var block = new BasicBlock();
        Add(null, program.Initializer);
        Add(registers[2], program.Main, registers[0], registers[1]);
        Add(null, new Function("exit", SourceSpan.None) { IsSystem = true }, registers[2]);
        return new("<start>", SourceSpan.None) { Body = new([], [.. registers], [block]) };

        void Add(Register? result, Function function, params Register[] arguments) =>
            block.Instructions.Add(
                new Call(
                    result,
                    new FunctionAddress(function),
                    [.. arguments.Select(argument => new Argument(new Read(argument), null, IsReadOnly: false))],
                    null,
                    SourceSpan.None
                )
            );
    }
}

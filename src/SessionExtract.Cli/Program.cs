using System.Runtime.InteropServices;
using SessionExtract.Cli;

// Console.Out and Console.Error would load the terminal's description and an encoding first.
var output = new StreamWriter(Console.OpenStandardOutput());
var error = new StreamWriter(Console.OpenStandardError()) { AutoFlush = true };
return CommandLine.Run(
    args,
    new Shell(Environment.CurrentDirectory, output, error)
    {
        ErrorIsTerminal = !Console.IsErrorRedirected,
        Variable = Environment.GetEnvironmentVariable,
        OnInterrupt = action =>
        {
            // The first Ctrl-C asks for what is known; the second ends the process.
            int presses = 0;
            return PosixSignalRegistration.Create(PosixSignal.SIGINT, signal =>
            {
                signal.Cancel = ++presses == 1;
                action();
            });
        },
    }
);

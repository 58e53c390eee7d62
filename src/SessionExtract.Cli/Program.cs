using System.ComponentModel;
using SessionExtract.Cli;

int status;
try
{
    ThisProcess.Prepare();

    // Console.Out and Console.Error would load the terminal's description and an encoding first.
    Stream output = ThisProcess.OpenOutput();
    var shell = new Shell(".", new StreamWriter(output), new StreamWriter(ThisProcess.OpenError()) { AutoFlush = true })
    {
        ErrorIsTerminal = !Console.IsErrorRedirected,
        Variable = Environment.GetEnvironmentVariable,
        OnInterrupt = ThisProcess.OnInterrupt,
        OpenStreams = () => (Console.OpenStandardInput(), output),
    };
    status = CommandLine.Run(args, shell);
}
catch (Exception problem) when (problem is OutOfMemoryException or Win32Exception)
{
    status = ThisProcess.ReportNoMemory();
}

ThisProcess.Exit(status);

using System.CommandLine;
using System.CommandLine.Invocation;
using System.Reflection;
using Falc.Interop;

namespace Falc.Cli;

/// <summary><c>falc --version</c>: the release, the native build, the BLAS kernel and the thread count.</summary>
internal sealed class VersionAction : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        var output = parseResult.InvocationConfiguration.Output;
        output.WriteLine(
            $"falc {typeof(VersionAction).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()?.InformationalVersion}");
        output.WriteLine(NativeCore.Description.ReplaceLineEndings());
        output.WriteLine($"threads: {Environment.ProcessorCount}");
        return ExitCode.Success;
    }
}

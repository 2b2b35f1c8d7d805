namespace Falc.Cli.Tests;

/// <summary>A test that needs Linux's tools or devices.</summary>
internal sealed class LinuxFactAttribute : FactAttribute
{
    public LinuxFactAttribute() => Skip = OperatingSystem.IsLinux() ? null : "This needs Linux's shell tools.";
}

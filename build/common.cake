// Paths, and running programs. Relative paths start at the repository's root.
using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;

const string Sample = "samples/exact/rooms.csv";

var Program = Absolute("artifacts/cli/" + Executable("falc"));
var SystemPython = OperatingSystem.IsLinux() ? "/usr/bin/python3" : OperatingSystem.IsWindows() ? "python" : "python3";
var HostRuntime = (OperatingSystem.IsWindows() ? "win-" : OperatingSystem.IsMacOS() ? "osx-" : "linux-")
    + RuntimeInformation.ProcessArchitecture.ToString().ToLowerInvariant();

// No compiler or MSBuild server outlives the build.
Environment.SetEnvironmentVariable("UseSharedCompilation", "false");
Environment.SetEnvironmentVariable("MSBUILDDISABLENODEREUSE", "1");
Environment.SetEnvironmentVariable("DOTNET_CLI_USE_MSBUILD_SERVER", "0");

string Absolute(string path) => System.IO.Path.GetFullPath(path, Context.Environment.WorkingDirectory.FullPath);

string Executable(string name) => OperatingSystem.IsWindows() ? name + ".exe" : name;

// The files that match the patterns and that git does not ignore, committed or not.
string[] Sources(params string[] patterns) =>
    Lines(Command(["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", "--", .. patterns]).Read(), '\0')
        .Where(System.IO.File.Exists).ToArray();

string[] Lines(string text, char separator = '\n') =>
    text.Split(separator, StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);

void Require(bool condition, string message)
{
    if (!condition)
    {
        throw new CakeException(message);
    }
}

void Run(params string[] words) => Command(words).Run();

ShellCommand Command(params string[] words) =>
    new(new ProcessStartInfo(words[0], words.Skip(1)) { WorkingDirectory = Absolute(".") });

// A program and its arguments. Running it throws unless it exits with 0.
sealed class ShellCommand(ProcessStartInfo start)
{
    public ShellCommand In(string directory)
    {
        start.WorkingDirectory = directory;
        return this;
    }

    // A null value removes the variable from the program's environment.
    public ShellCommand With(string variable, string value)
    {
        start.Environment[variable] = value;
        return this;
    }

    public void Run()
    {
        using var process = Process.Start(start);
        Finish(process, "");
    }

    // Returns the standard output. The standard error is shown only on failure.
    public string Read()
    {
        start.RedirectStandardOutput = true;
        start.RedirectStandardError = true;
        using var process = Process.Start(start);
        var errors = process.StandardError.ReadToEndAsync();
        var output = process.StandardOutput.ReadToEnd();
        Finish(process, output + errors.Result);
        return output;
    }

    private void Finish(Process process, string output)
    {
        process.WaitForExit();
        if (process.ExitCode != 0)
        {
            throw new CakeException($"{output}'{start.FileName} {string.Join(' ', start.ArgumentList)}' exited with {process.ExitCode}.");
        }
    }
}

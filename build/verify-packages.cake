// Uses the packages as a user would, from a fresh clone of the last commit and outside the checkout.

Task("verify-packages")
    .Description("Packs a fresh clone, installs the tool, and runs the README's example, also as Native AOT.")
    .WithCriteria(!OperatingSystem.IsWindows(), "A fresh clone builds its native library on Linux and macOS.")
    .Does(() =>
    {
        var scratch = System.IO.Directory.CreateTempSubdirectory("falc-verify-").FullName;
        Information("Working in {0}, which is kept if a step fails.", scratch);
        var clone = $"{scratch}/clone";
        Run("git", "-c", "advice.detachedHead=false", "clone", "--quiet", new Uri(Absolute(".")).AbsoluteUri, clone);
        Command($"{clone}/build.sh", "pack").In(clone).Run();

        var feed = $"{clone}/artifacts/packages";
        var version = GetFiles($"{feed}/Falc.Interop.*.nupkg").Single().GetFilenameWithoutExtension().FullPath["Falc.Interop.".Length..];
        var user = $"{scratch}/user";
        CreateDirectory(user);
        System.IO.File.WriteAllText($"{user}/nuget.config", $"""
            <configuration>
              <packageSources><add key="falc" value="{feed}" /></packageSources>
            </configuration>
            """);

        // An empty package cache, so that no earlier Falc package can stand in for the new ones.
        ShellCommand Dotnet(params string[] words) => Command(["dotnet", .. words]).In(user).With("NUGET_PACKAGES", $"{scratch}/nuget");

        Dotnet("tool", "install", "Falc.Cli", "--version", version, "--tool-path", "tool").Run();
        RequireOptimalSolve(output => Command($"{user}/tool/falc", "pcp", $"{clone}/{Sample}", "-o", output), $"{user}/result");

        Dotnet("new", "console", "-o", "Example", "--no-restore").Run();
        Dotnet("add", "Example", "package", "Falc", "--version", version).Read();
        System.IO.File.WriteAllText($"{user}/Example/Program.cs", FirstExample($"{clone}/README.md"));

        Dotnet("build", "Example", "-c", "Release", "-o", "portable", "-warnaserror").Run();
        RequireOptimalLine(Command("dotnet", $"{user}/portable/Example.dll").In(clone));

        Dotnet("publish", "Example", "-r", HostRuntime, "-p:PublishAot=true", "-o", "aot", "-warnaserror").Run();
        RequireOptimalLine(Command($"{user}/aot/Example").In(clone));

        EnsureDirectoryDoesNotExist(scratch);
        Information("Version {0} works as a tool, as a library and as Native AOT.", version);
    });

string FirstExample(string readme)
{
    var block = Regex.Match(System.IO.File.ReadAllText(readme), @"^```csharp\n(.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline);
    Require(block.Success, "README.md has no csharp block.");
    return block.Groups[1].Value;
}

void RequireOptimalLine(ShellCommand example)
{
    var output = example.Read();
    Information("{0}", output.TrimEnd());
    Require(Lines(output).Any(line => line.StartsWith("Optimal")), "The README's example printed no line that starts with 'Optimal'.");
}

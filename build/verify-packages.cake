// Uses the packages as a user would, from a fresh clone of the last commit and outside the checkout.

Task("verify-packages")
    .Description("Packs a fresh clone, installs the tool and the wheel, and runs the README's examples.")
    .WithCriteria(!OperatingSystem.IsWindows(), "A fresh clone builds its native library on Linux and macOS.")
    .Does(() =>
    {
        var (scratch, clone) = BuildClone("pack");
        var feed = $"{clone}/artifacts/packages";
        VerifyWheel(scratch, clone, feed);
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
        System.IO.File.WriteAllText($"{user}/Example/Program.cs", FirstExample(clone, "csharp"));

        Dotnet("build", "Example", "-c", "Release", "-o", "portable", "-warnaserror").Run();
        RequireOptimalLine(Command("dotnet", $"{user}/portable/Example.dll").In(clone));

        Dotnet("publish", "Example", "-r", HostRuntime, "-p:PublishAot=true", "-o", "aot", "-warnaserror").Run();
        RequireOptimalLine(Command($"{user}/aot/Example").In(clone));

        EnsureDirectoryDoesNotExist(scratch);
        Information("Version {0} works as a tool, as a library and as Native AOT.", version);
    });

Task("verify-wheel")
    .Description("Builds a fresh clone's wheel, installs it in a new virtual environment, and runs the README's example.")
    .WithCriteria(!OperatingSystem.IsWindows(), "A fresh clone builds its native library on Linux and macOS.")
    .Does(() =>
    {
        var (scratch, clone) = BuildClone("wheel");
        VerifyWheel(scratch, clone, $"{clone}/artifacts/wheels");
        EnsureDirectoryDoesNotExist(scratch);
    });

(string Scratch, string Clone) BuildClone(string target)
{
    var scratch = System.IO.Directory.CreateTempSubdirectory("falc-verify-").FullName;
    Information("Working in {0}, which is kept if a step fails.", scratch);
    var clone = $"{scratch}/clone";
    Run("git", "-c", "advice.detachedHead=false", "clone", "--quiet", new Uri(Absolute(".")).AbsoluteUri, clone);
    Command($"{clone}/build.sh", target).In(clone).Run();
    return (scratch, clone);
}

// The environment gets the system's NumPy and nothing else. NumPy's BLAS must work after the solve as it did before.
void VerifyWheel(string scratch, string clone, string feed)
{
    Run(SystemPython, "-m", "venv", $"{scratch}/venv");
    ShellCommand InVenv(params string[] words) => Command([$"{scratch}/venv/bin/python", "-I", .. words]).In(scratch);
    var site = InVenv("-c", "import site; print(site.getsitepackages()[0])").Read().Trim();
    var system = Command(SystemPython, "-c", "import numpy; print(numpy.__path__[0])").Read().Trim();
    foreach (var part in System.IO.Directory.GetFileSystemEntries(System.IO.Path.GetDirectoryName(system), "numpy*"))
        System.IO.Directory.CreateSymbolicLink($"{site}/{System.IO.Path.GetFileName(part)}", part);
    InVenv("-m", "pip", "install", "--no-index", "--find-links", feed, "--pre", "falc").Run();

    System.IO.File.WriteAllText($"{scratch}/example.py", $$"""
        import os, numpy
        probe = numpy.random.default_rng(0).standard_normal((300, 300))
        before = numpy.linalg.svd(probe @ probe, compute_uv=False)
        {{FirstExample(clone, "python")}}
        assert (numpy.linalg.svd(probe @ probe, compute_uv=False) == before).all()
        if os.path.exists("/proc/self/maps"):
            files = {line.split("/")[-1].strip() for line in open("/proc/self/maps")}
            print("Loaded:", *sorted(name for name in files if name.startswith(("libopenblas", "libfalc"))))
        """);
    RequireOptimalLine(InVenv("example.py"));
}

string FirstExample(string clone, string language)
{
    var readme = System.IO.File.ReadAllText($"{clone}/README.md");
    var block = Regex.Match(readme, $@"^```{language}\n(.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline);
    Require(block.Success, $"README.md has no {language} block.");
    return block.Groups[1].Value;
}

void RequireOptimalLine(ShellCommand example)
{
    var output = example.Read();
    Information("{0}", output.TrimEnd());
    Require(
        Lines(output).Any(line => line.StartsWith("Optimal", StringComparison.OrdinalIgnoreCase)),
        "The README's example printed no line that starts with 'Optimal'.");
}

// Checks of the shipped libraries on other processors and systems, by emulation.

const string GlibcFloor = "2.34";

// Nehalem has SSE4.2 and no AVX: the oldest kind of x86-64 processor that .NET 10 supports.
string[] OldProcessor = ["qemu-x86_64", "-cpu", "Nehalem"];

Task("test-platforms")
    .Description("Tests the libraries under qemu and Wine, and checks their exports, imports and glibc floor.")
    .IsDependentOn("platform-binaries")
    .IsDependentOn("platform-native-tests")
    .IsDependentOn("platform-other-blas")
    .IsDependentOn("platform-solves");

Task("platform-builds")
    .IsDependentOn("native")
    .Does(() =>
    {
        RequireCrossHost();
        foreach (var preset in CrossRuntimes.Concat(["no-avx", "system-blas"]))
        {
            BuildPreset(preset);
        }
    });

Task("platform-binaries")
    .IsDependentOn("platform-builds")
    .Does(() =>
    {
        var exports = CheckSharedObject("linux-x64", "objdump");
        Require(exports.Count > 0 && exports.All(name => name.StartsWith("falc_")), "linux-x64 exports " + string.Join(", ", exports));
        Require(exports.SetEquals(CheckSharedObject("linux-arm64", "aarch64-linux-gnu-objdump")), "linux-arm64 has other exports.");
        Require(exports.SetEquals(CheckDll()), "win-x64 has other exports.");
        Information("Each library exports the same {0} falc_ functions and nothing else.", exports.Count);
    });

Task("platform-native-tests")
    .IsDependentOn("platform-builds")
    .Does(() =>
    {
        Emulated(TestPreset("no-avx")).Run();
        Emulated(TestPreset("linux-arm64")).Run();
        WithWine(wine => wine(TestPreset("win-x64")).Run());
        TestPreset("system-blas").Run();

        // A Raptor Lake and an Arrow Lake, which OpenBLAS 0.3.21 does not know. The test checks its choice of kernels.
        foreach (var model in new[] { 183, 198 })
            Command("qemu-x86_64", "-cpu", $"Skylake-Client,model={model}", "artifacts/cmake/release/test_blas", "emulated").Read();
    });

// A preloaded library comes first in every symbol look-up, so this is the worst case of two BLAS in one process.
Task("platform-other-blas")
    .IsDependentOn("publish")
    .Does(() =>
    {
        var logs = Absolute("artifacts/platforms/bindings");
        CleanDirectory(logs);
        RequireOptimalSolve(
            output => SolveSample([Program], output)
                .With("LD_PRELOAD", "libopenblas.so.0").With("LD_DEBUG", "bindings").With("LD_DEBUG_OUTPUT", $"{logs}/log"),
            "artifacts/platforms/other-blas");

        var bindings = GetFiles($"{logs}/*").SelectMany(log => System.IO.File.ReadLines(log.FullPath)).ToList();
        var ours = bindings.Where(line => line.Contains("libfalc_core")).ToList();
        Require(ours.Count > 0 && bindings.Any(line => line.Contains("libopenblas")), "The two libraries were not both loaded.");
        var crossed = ours.FirstOrDefault(line => line.Contains("libopenblas") || line.Contains("libgfortran"));
        Require(crossed == null, $"A symbol is shared with the other BLAS: {crossed}");
    });

Task("platform-solves")
    .IsDependentOn("platform-builds")
    .IsDependentOn("publish")
    .Does(() =>
    {
        var expected = RequireOptimalSolve(output => SolveSample([Program], output), "artifacts/platforms/host");
        void Check(string name, Func<string, ShellCommand> solveInto)
        {
            Information("Solving on {0}", name);
            var objective = RequireOptimalSolve(solveInto, $"artifacts/platforms/{name}-result");
            Require(Math.Abs(objective - expected) <= 2e-4 * expected, $"The objective is {objective} on {name} and {expected} here.");
        }

        Check("no-avx", output => Emulated(SolveSample([.. OldProcessor, Program], output)));

        PublishProgram("linux-arm64", "artifacts/platforms/linux-arm64", "--self-contained");
        Check("linux-arm64", output =>
            Emulated(SolveSample(["qemu-aarch64", "-L", "/usr/aarch64-linux-gnu", "artifacts/platforms/linux-arm64/falc"], output)));

        PublishProgram("win-x64", "artifacts/platforms/win-x64", "--self-contained");
        WithWine(wine => Check("win-x64", output => wine(SolveSample(["wine", "artifacts/platforms/win-x64/falc.exe"], output))));
    });

ShellCommand SolveSample(string[] program, string output) => Command([.. program, "pcp", Sample, "-o", output]);

// A kernel forced for the real processor does not exist on the emulated one.
ShellCommand Emulated(ShellCommand command) => command.With("OPENBLAS_CORETYPE", null);

// Lends a way to run commands in a Wine prefix of the build's own, and then waits for its server to leave.
void WithWine(Action<Func<ShellCommand, ShellCommand>> action)
{
    ShellCommand Wine(ShellCommand command) => command
        .With("WINEPREFIX", Absolute("artifacts/platforms/wine")).With("WINEDEBUG", "-all").With("WINEDLLOVERRIDES", "mshtml=");

    CreateDirectory("artifacts/platforms");
    try
    {
        Wine(Command("wineboot", "--init")).With("WINEDLLOVERRIDES", "mscoree,mshtml=").Run();
        action(Wine);
    }
    finally
    {
        Wine(Command("wineserver", "--wait")).Run();
    }
}

// Returns the exports of a Linux library, after checking what it needs from the system.
HashSet<string> CheckSharedObject(string runtime, string objdump)
{
    var dump = Command(objdump, "--private-headers", "--dynamic-syms", $"artifacts/native/{runtime}/libfalc_core.so").Read();
    var needed = Captures(dump, @"NEEDED +(\S+)");
    Require(needed.All(name => Regex.IsMatch(name, @"^(libc\.|libm\.|ld-linux)")), $"{runtime} needs {string.Join(", ", needed)}.");

    var glibc = Captures(dump, @"GLIBC_([\d.]+)").Max(Version.Parse);
    Require(glibc <= Version.Parse(GlibcFloor), $"{runtime} needs glibc {glibc}, and the stated floor is {GlibcFloor}.");
    Information("{0} needs glibc {1}: {2}", runtime, glibc, string.Join(", ", needed));
    return Captures(dump, @"^[0-9a-f]{16} (?!l|.*\*UND\*).* (\S+)$");
}

// Returns the exports of the Windows library, after checking that it needs only DLLs that come with Windows.
HashSet<string> CheckDll()
{
    var dump = Command("x86_64-w64-mingw32-objdump", "--private-headers", "artifacts/native/win-x64/falc_core.dll").Read();
    var needed = Captures(dump, @"DLL Name: (\S+)");
    Require(needed.IsSubsetOf(["KERNEL32.dll", "msvcrt.dll"]), $"win-x64 needs {string.Join(", ", needed)}.");
    Information("win-x64 needs {0}", string.Join(", ", needed));
    return Captures(dump, @"^\t\[ *\d+\] (\w+)$");
}

HashSet<string> Captures(string text, string pattern) =>
    Regex.Matches(text, pattern, RegexOptions.Multiline).Select(match => match.Groups[1].Value).ToHashSet();

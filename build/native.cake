// The C library: building and testing CMake presets, and the cached BLAS of the platforms that have none installed.
using System.Security.Cryptography;

string[] CrossRuntimes = ["linux-arm64", "win-x64"];

var CacheDirectory = EnvironmentVariable("FALC_CACHE")
    ?? System.IO.Path.Combine(
        EnvironmentVariable("XDG_CACHE_HOME") ?? Environment.GetFolderPath(Environment.SpecialFolder.UserProfile) + "/.cache", "falc");

var HostPreset = OperatingSystem.IsMacOS() ? HostRuntime : "release";

Task("native")
    .Description("Builds the native library into artifacts/native; with --all-platforms, cross-builds it too.")
    .Does(() =>
    {
        if (OperatingSystem.IsWindows())
        {
            Require(FileExists($"artifacts/native/{HostRuntime}/falc_core.dll"),
                $"artifacts/native/{HostRuntime}/falc_core.dll is missing. Run './build.sh native --all-platforms' in Debian under WSL.");
            return;
        }

        BuildPreset(HostPreset);
        if (HasArgument("all-platforms"))
        {
            RequireCrossHost();
            foreach (var runtime in CrossRuntimes)
            {
                BuildPreset(runtime);
            }
        }
    });

Task("test-native")
    .Description("Runs the C tests, plain and under AddressSanitizer and UndefinedBehaviorSanitizer.")
    .WithCriteria(!OperatingSystem.IsWindows(), "The C tests are built on Linux and macOS.")
    .IsDependentOn("native")
    .Does(() =>
    {
        TestPreset(HostPreset).Run();
        BuildPreset("sanitize");
        TestPreset("sanitize").Run();
    });

void RequireCrossHost() => Require(HostRuntime == "linux-x64", "Cross-building needs Debian on x86-64.");

void BuildPreset(string preset)
{
    string[] blas = OperatingSystem.IsMacOS() ? [CachedBlas(HostRuntime, "blas-osx.sh")]
        : CrossRuntimes.Contains(preset) ? [CachedBlas(preset, $"blas-{preset}.sh")]
        : [];
    Command(["cmake", "--preset", preset, .. blas.Select(root => "-DFALC_BLAS_ROOT=" + root)]).Read();
    Run("cmake", "--build", "--preset", preset);
}

ShellCommand TestPreset(string preset) => Command("ctest", "--preset", preset, "--parallel", $"{Environment.ProcessorCount}");

// Runs a recipe once for all of this user's clones. The folder's name holds the recipe's hash, so an edit starts afresh.
string CachedBlas(string runtime, string recipe)
{
    var script = Absolute("build/blas/" + recipe);
    var hash = Convert.ToHexStringLower(SHA256.HashData(System.IO.File.ReadAllBytes(script)))[..12];
    var prefix = System.IO.Path.Combine(CacheDirectory, $"blas-{runtime}-{hash}");
    if (!DirectoryExists(prefix))
    {
        Information("Preparing OpenBLAS for {0} in {1}. This happens once and can take many minutes.", runtime, prefix);
        var staging = $"{prefix}.{Environment.ProcessId}";
        try
        {
            Run(script, staging);
            if (!DirectoryExists(prefix))
            {
                MoveDirectory(staging, prefix);
            }
        }
        finally
        {
            EnsureDirectoryDoesNotExist(staging);
        }
    }

    return prefix;
}

// Falc for other languages: the C library, the Python wheel and the MATLAB package, for this machine's platform.

const string PythonSite = "artifacts/python";

string SharedLibrary(string name) =>
    OperatingSystem.IsWindows() ? $"{name}.dll" : OperatingSystem.IsMacOS() ? $"lib{name}.dylib" : $"lib{name}.so";

string[] LicenceFiles = ["LICENSE", "THIRD-PARTY-NOTICES.txt"];
string[] ExportedLibraries = [$"artifacts/exports/{SharedLibrary("falcx")}", $"artifacts/exports/{SharedLibrary("falc_core")}"];

// On Linux the build installs Octave. Elsewhere the package is left for falc.build when there is none.
var HasOctave = OperatingSystem.IsLinux() || Context.Tools.Resolve(Executable("octave-cli")) != null;

Task("exports")
    .Description("Leaves the C library and its header in artifacts/exports.")
    .IsDependentOn("native")
    .Does(() =>
    {
        const string published = "artifacts/exports-publish";
        Run("dotnet", "publish", "src/Falc.Exports", "-c", "Release", "-r", HostRuntime, "-p:FalcAot=true", "-o", published);
        CleanDirectory("artifacts/exports");
        CopyFile($"{published}/Falc.Exports{System.IO.Path.GetExtension(ExportedLibraries[0])}", ExportedLibraries[0]);
        CopyFile($"artifacts/native/{HostRuntime}/{SharedLibrary("falc_core")}", ExportedLibraries[1]);
        CopyFiles(["src/Falc.Exports/include/falcx.h", .. LicenceFiles], "artifacts/exports");
    });

Task("wheel")
    .Description("Leaves the Python wheel in artifacts/wheels, and its content in artifacts/python.")
    .IsDependentOn("exports")
    .Does(() =>
    {
        CleanDirectories([PythonSite, "artifacts/wheels"]);
        CreateDirectory($"{PythonSite}/falc");
        CopyFiles([.. Sources("bindings/python/falc"), .. ExportedLibraries], $"{PythonSite}/falc");

        // The twelfth commit before 0.1.0, 0.1.0-alpha.0.12, is Python's 0.1.0.dev12.
        var release = Python("-c", "import falc; print(falc.__version__)").Read().Trim().Split('+')[0];
        var version = Regex.Replace(release, @"-alpha\.0\.?", ".dev");
        var about = $"{PythonSite}/falc-{version}.dist-info";
        CreateDirectory(about);
        CopyFiles(LicenceFiles, about);
        var metadata = System.IO.File.ReadAllText("bindings/python/METADATA.in");
        System.IO.File.WriteAllText($"{about}/METADATA", metadata.Replace("@VERSION@", version));
        System.IO.File.WriteAllText(
            $"{about}/WHEEL", $"Wheel-Version: 1.0\nGenerator: falc\nRoot-Is-Purelib: false\nTag: py3-none-{WheelPlatform()}\n");
        Python("-m", "wheel", "pack", PythonSite, "--dest-dir", "artifacts/wheels").Run();
    });

Task("matlab")
    .Description("Leaves the MATLAB and Octave package in artifacts/matlab.")
    .IsDependentOn("exports")
    .Does(() =>
    {
        CleanDirectory("artifacts/matlab");
        CopyDirectory("bindings/matlab/+falc", "artifacts/matlab/+falc");
        CopyFiles(["bindings/matlab/inexact_alm_rpca.m", .. LicenceFiles], "artifacts/matlab");
        CopyFiles(["bindings/matlab/gateway.cpp", "artifacts/exports/falcx.h", .. ExportedLibraries], "artifacts/matlab/+falc/+internal");
        if (HasOctave)
            Octave("falc.build()").Run();
    });

Task("test-bindings")
    .Description("Tests the C library, the Python package and the Octave one.")
    .IsDependentOn("wheel")
    .IsDependentOn("matlab")
    .Does(() =>
    {
        if (!OperatingSystem.IsWindows())
        {
            var folder = Absolute("artifacts/exports");
            Run("cc", "-std=c11", "-Wall", "-Wextra", "-Wpedantic", "-Werror", $"-I{folder}", "tests/exports/test_falcx.c",
                $"-L{folder}", "-lfalcx", "-lm", $"-Wl,-rpath,{folder}", "-o", "artifacts/test_falcx");
            Run(Absolute("artifacts/test_falcx"));
        }

        Python("-m", "pytest", "-q", "-p", "no:cacheprovider", "bindings/python/tests").Run();
        if (HasOctave)
            Octave("addpath('bindings/matlab/tests'); run_tests()").Run();
    });

ShellCommand Python(params string[] words) => Command([SystemPython, "-B", .. words]).With("PYTHONPATH", Absolute(PythonSite));

ShellCommand Octave(string code) =>
    Command("octave-cli", "--norc", "--no-history", "--quiet", "--path", Absolute("artifacts/matlab"), "--eval", code);

// On Linux the wheel states the newest glibc that either library asks for.
string WheelPlatform()
{
    var isArm = HostRuntime.EndsWith("arm64");
    if (!OperatingSystem.IsLinux())
        return OperatingSystem.IsWindows() ? "win_amd64" : $"macosx_13_0_{(isArm ? "arm64" : "x86_64")}";
    var headers = Command(["objdump", "-p", .. ExportedLibraries]).Read();
    var minor = Regex.Matches(headers, @"GLIBC_2\.(\d+)").Max(match => int.Parse(match.Groups[1].Value));
    return $"manylinux_2_{minor}_{(isArm ? "aarch64" : "x86_64")}";
}

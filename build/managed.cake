// The .NET projects: building, testing and publishing.

Task("build")
    .Description("Builds the native library and every .NET project in Release.")
    .IsDependentOn("native")
    .Does(() => Run("dotnet", "build", "Falc.slnx", "-c", "Release"));

Task("test-managed")
    .Description("Runs the .NET tests.")
    .IsDependentOn("build")
    .Does(() => Run("dotnet", "test", "Falc.slnx", "-c", "Release", "--no-build"));

Task("stress")
    .Description("Solves 3,000 random badly scaled and degenerate problems, against HiGHS and CVXOPT. Takes --seed=N.")
    .IsDependentOn("build")
    .Does(() =>
    {
        var folder = MakeAbsolute(Directory("artifacts/stress")).FullPath;
        CleanDirectory(folder);
        Run(SystemPython, "-B", "tests/cases/make_cases.py", Argument("seed", "1"), folder, "3000");
        Run("dotnet", "test", "tests/Falc.IO.Tests", "-c", "Release", "--no-build", "--filter", "HardCaseTests",
            "--environment", $"FALC_HARD_CASES={folder}", "--logger", "console;verbosity=detailed");
    });

Task("publish")
    .Description("Leaves a ReadyToRun program at artifacts/cli/falc.")
    .IsDependentOn("native")
    .Does(() =>
    {
        PublishProgram(HostRuntime, "artifacts/cli", selfContained: false);
        Information("The program is {0}", Program);
    });

void PublishProgram(string runtime, string directory, bool selfContained)
{
    CleanDirectory(directory);
    Run("dotnet", "publish", "src/Falc.Cli", "-c", "Release", "-r", runtime, "--self-contained", $"{selfContained}", "-o", directory);

    // The assembly cannot be named falc: where file names ignore case, it would collide with Falc.dll.
    var extension = runtime.StartsWith("win") ? ".exe" : "";
    MoveFile($"{directory}/Falc.Cli{extension}", $"{directory}/falc{extension}");
}

// Runs a solving command into an empty folder and returns the objective of its report.
double RequireOptimalSolve(Func<string, ShellCommand> solveInto, string directory)
{
    EnsureDirectoryDoesNotExist(directory);
    solveInto(directory).Run();
    using var report = System.Text.Json.JsonDocument.Parse(System.IO.File.ReadAllText($"{directory}/report.json"));
    var status = report.RootElement.GetProperty("status").GetString();
    Require(status == "optimal", $"The solve in {directory} ended as '{status}'.");
    return report.RootElement.GetProperty("objective").GetDouble();
}

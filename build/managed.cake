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
    .Description("Leaves the program at artifacts/cli/falc: compiled ahead of time on Linux, and ReadyToRun elsewhere.")
    .IsDependentOn("native")
    .Does(() =>
    {
        PublishProgram(HostRuntime, "artifacts/cli", OperatingSystem.IsLinux() ? "-p:FalcAot=true" : "--no-self-contained");
        Information("The program is {0}", Program);
    });

Task("test-program")
    .Description("Checks what only the compiled program can show: that it reads HDF5 and Parquet files, and solves in little memory.")
    .WithCriteria(OperatingSystem.IsLinux(), "Only on Linux is the program compiled ahead of time.")
    .IsDependentOn("publish")
    .Does(() =>
    {
        var numbers = new[] { "f8", "f4", "i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8" }.Select(type => $"types73.mat:{type}");
        foreach (var name in numbers.Concat(["v73.mat:table", "v73.mat:clip", "v73.mat:sparse", "plain.h5:run/half", "plain.h5:gaps"]))
            Command(Program, "info", $"tests/Falc.IO.Tests/Fixtures/{name}").Read();
        Command(Program, "convert", Sample, "artifacts/sample.parquet", "--force").Read();
        Command(Program, "info", "artifacts/sample.parquet").Read();
        RequireOptimalSolve(
            output => Command("sh", "-c", "ulimit -v 1000000 && exec \"$0\" \"$@\"", Program, "pcp", Sample, "--threads", "1", "-o", output),
            "artifacts/limited");
    });

void PublishProgram(string runtime, string directory, string kind)
{
    CleanDirectory(directory);
    Run("dotnet", "publish", "src/Falc.Cli", "-c", "Release", "-r", runtime, kind, "-o", directory);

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

// Measurements. The scripts run on the system's Python, which has Debian's SciPy.

const string SystemPython = "/usr/bin/python3";

Task("bench")
    .Description("Runs the benchmarks beside their baselines.")
    .IsDependentOn("publish")
    .Does(() =>
    {
        Run("dotnet", "run", "-c", "Release", "--project", "bench/Falc.Benchmarks");
        Run(SystemPython, "bench/compare.py");
    });

Task("tables")
    .Description("Reproduces the paper's tables.")
    .IsDependentOn("publish")
    .Does(() => Run(SystemPython, "bench/paper_tables.py"));

// Measurements. The scripts run on the system's Python, which has Debian's SciPy.

string[] benchSize = HasArgument("quick") ? ["--quick"] : [];
var benchInputs = new[] { "video", "table" }.Where(name => HasArgument(name))
    .Select(name => $"--{name}={Argument<string>(name)}").ToArray();

Task("bench")
    .Description("Runs the benchmarks beside their baselines. Takes --quick, --video=FILE[:NAME] and --table=FILE.")
    .IsDependentOn("publish")
    .Does(() =>
    {
        Run(["dotnet", "run", "-c", "Release", "--project", "bench/Falc.Benchmarks", "--", .. benchSize]);
        Run([SystemPython, "bench/compare.py", .. benchSize, .. benchInputs]);
    });

Task("bench-bindings")
    .Description("Measures the time and memory of calls from Python and Octave, and the paper's table in Octave. Takes --quick.")
    .IsDependentOn("wheel")
    .IsDependentOn("matlab")
    .Does(() =>
    {
        Run("dotnet", "build", "bench/Falc.Benchmarks", "-c", "Release");
        Python(["bench/calls.py", .. benchSize]).Run();
        Octave($"addpath('bench/matlab'); paper_table({(HasArgument("quick") ? "100, 2" : "")})").Run();
    });

Task("bench-cluster")
    .Description("Measures --mpi with all ranks on this machine. Takes --quick.")
    .IsDependentOn("publish")
    .Does(() => Run([SystemPython, "bench/cluster.py", .. benchSize]));

Task("tables")
    .Description("Reproduces the paper's tables. Takes --quick.")
    .IsDependentOn("publish")
    .Does(() => Run([SystemPython, "bench/paper_tables.py", .. benchSize]));

// The build's targets. Each file under build/ holds those of one job.
#load build/common.cake
#load build/native.cake
#load build/managed.cake
#load build/bindings.cake
#load build/lint.cake
#load build/bench.cake
#load build/packages.cake
#load build/verify-packages.cake
#load build/platforms.cake

Task("test")
    .Description("Builds, lints, and runs every test.")
    .IsDependentOn("build")
    .IsDependentOn("lint")
    .IsDependentOn("test-native")
    .IsDependentOn("test-managed")
    .IsDependentOn("test-program")
    .IsDependentOn("test-bindings");

Task("demo")
    .Description("Runs each task on a sample and writes its report.")
    .IsDependentOn("publish")
    .Does(() =>
    {
        EnsureDirectoryDoesNotExist("artifacts/demo");
        var tasks = new[] { ("impute", "sensors.csv"), ("anomalies", "sensors.csv"), ("recommend", "purchases.csv"), ("background", "clip") };
        foreach (var (task, sample) in tasks)
        {
            Run(Program, task, $"samples/{sample}", "-o", $"artifacts/demo/{task}", "--report");
        }

        Information("Each folder in {0} has a report.html to open in a browser.", Absolute("artifacts/demo"));
    });

var target = Argument("target", "build");
if (target == "help" || !Tasks.Any(task => task.Name == target))
{
    Information(target == "help" ? "Targets:" : $"There is no target '{target}'. Targets:");
    foreach (var task in Tasks.Where(task => task.Description != null).OrderBy(task => task.Name))
    {
        Information($"  {task.Name,-16} {task.Description}");
    }

    Environment.Exit(target == "help" ? 0 : 2);
}

RunTarget(target);

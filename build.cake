// The build's targets. Each file under build/ holds those of one job.
#load build/common.cake
#load build/native.cake
#load build/managed.cake
#load build/lint.cake
#load build/bench.cake
#load build/packages.cake
#load build/verify-packages.cake
#load build/platforms.cake

Task("test")
    .Description("Builds, lints, and runs every native and managed test.")
    .IsDependentOn("build")
    .IsDependentOn("lint")
    .IsDependentOn("test-native")
    .IsDependentOn("test-managed");

Task("demo")
    .Description("Splits a sample into low-rank and sparse parts and writes a report.")
    .IsDependentOn("publish")
    .Does(() =>
    {
        Run(Program, "pcp", Sample, "-o", "artifacts/demo", "--force", "--report");
        Information("The results are in artifacts/demo. Open {0} in a browser.", Absolute("artifacts/demo/report.html"));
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

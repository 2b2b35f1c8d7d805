// The NuGet packages, beside the wheel.

Task("pack")
    .Description("Leaves the NuGet packages and the wheel in artifacts/packages, and artifacts/matlab. Takes --all-platforms.")
    .IsDependentOn("native")
    .IsDependentOn("wheel")
    .IsDependentOn("matlab")
    .Does(() =>
    {
        string[] runtimes = HasArgument("all-platforms")
            ? GetFiles("artifacts/native/*/*falc_core.*").Select(file => file.GetDirectory().GetDirectoryName()).Distinct().Order().ToArray()
            : [HostRuntime];

        CleanDirectory("artifacts/packages");
        CopyFiles("artifacts/wheels/*.whl", "artifacts/packages");
        foreach (var project in GetFiles("src/*/*.csproj") - GetFiles("src/Falc.Exports/*.csproj"))
        {
            // On a command line MSBuild would split the list at its semicolons.
            Command("dotnet", "pack", project.FullPath, "-c", "Release", "-o", "artifacts/packages")
                .With("FalcPackRuntimes", string.Join(';', runtimes))
                .Run();
        }

        Information("The packages for {0} are in {1}", string.Join(", ", runtimes), Absolute("artifacts/packages"));
    });

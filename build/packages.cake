// The NuGet packages.

Task("pack")
    .Description("Leaves the packages in artifacts/packages; with --all-platforms, for every platform in artifacts/native.")
    .IsDependentOn("native")
    .Does(() =>
    {
        string[] runtimes = HasArgument("all-platforms")
            ? GetFiles("artifacts/native/*/*falc_core.*").Select(file => file.GetDirectory().GetDirectoryName()).Distinct().Order().ToArray()
            : [HostRuntime];

        CleanDirectory("artifacts/packages");
        foreach (var project in GetFiles("src/*/*.csproj"))
        {
            // On a command line MSBuild would split the list at its semicolons.
            Command("dotnet", "pack", project.FullPath, "-c", "Release", "-o", "artifacts/packages")
                .With("FalcPackRuntimes", string.Join(';', runtimes))
                .Run();
        }

        Information("The packages for {0} are in {1}", string.Join(", ", runtimes), Absolute("artifacts/packages"));
    });

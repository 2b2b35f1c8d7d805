// Formatters and linters. The .NET analyzers run in every build, where their warnings are errors.

Task("lint")
    .Description("Checks the formatting of C# and C, and lints C, Python and shell.")
    .WithCriteria(OperatingSystem.IsLinux(), "The linters are Debian's versions.")
    .IsDependentOn("build")
    .Does(() =>
    {
        string[] tidy = ["clang-tidy", "--quiet", "-p", "artifacts/cmake/release"];
        var header = "-Isrc/Falc.Exports/include";
        var octave = Command("mkoctfile", "-p", "OCTINCLUDEDIR").Read().Trim();
        var python = Sources("*.py");
        List<string[]> checks =
        [
            ["dotnet", "format", "Falc.slnx", "--verify-no-changes", "--no-restore"],
            ["clang-format", "--dry-run", "--Werror", .. Sources("*.c", "*.cpp", "*.h", "*.inc")],
            ["shellcheck", "--external-sources", .. Sources("*.sh", ".ci/run")],
            .. Sources("native/*.c").Select(file => (string[])[.. tidy, file]),
            [.. tidy[..2], .. Sources("tests/exports/*.c", "src/*.c"), "--", "-std=c11", header],
            [.. tidy[..2], "bindings/matlab/gateway.cpp", "--", "-std=c++11", header, "-isystem", octave],
        ];
        if (python.Length > 0)
        {
            checks.Add(["pyflakes3", .. python]);
            checks.Add(["mypy", "--cache-dir=artifacts/mypy", "--disallow-untyped-defs", "--ignore-missing-imports", "--no-site-packages",
                "--enable-incomplete-feature=Unpack", .. python.Where(file => !file.Contains("tests/"))]);
        }

        // Every check runs, so that one pass shows all findings.
        var failures = checks.AsParallel().WithDegreeOfParallelism(Environment.ProcessorCount).Select(Failure).Where(f => f != null).ToList();
        failures.ForEach(failure => Error("{0}", failure));
        Require(failures.Count == 0, $"{failures.Count} of {checks.Count} checks failed. './build.sh format' repairs formatting.");
    });

Task("format")
    .Description("Formats the C# and C sources.")
    .Does(() =>
    {
        Run(["clang-format", "-i", .. Sources("*.c", "*.cpp", "*.h", "*.inc")]);
        // Growing the public API is a decision, which the api target records.
        Run("dotnet", "format", "Falc.slnx", "--exclude-diagnostics", "RS0016");
    });

Task("api")
    .Description("Rewrites the libraries' PublicAPI.Unshipped.txt from the code.")
    .Does(() =>
    {
        foreach (var shipped in GetFiles("src/*/PublicAPI.Shipped.txt"))
        {
            // Removals of shipped members are written by hand. The analyzer's fix adds everything else back.
            var unshipped = shipped.GetDirectory() + "/PublicAPI.Unshipped.txt";
            var removals = System.IO.File.ReadLines(unshipped).Where(line => line.StartsWith("*REMOVED*")).ToList();
            System.IO.File.WriteAllLines(unshipped, ["#nullable enable", .. removals]);
            Run("dotnet", "format", "analyzers", shipped.GetDirectory().FullPath, "--diagnostics", "RS0016");
        }
    });

string Failure(string[] check)
{
    try
    {
        Command(check).Read();
        return null;
    }
    catch (CakeException failure)
    {
        return failure.Message;
    }
}

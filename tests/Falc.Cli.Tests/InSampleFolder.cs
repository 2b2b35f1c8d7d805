namespace Falc.Cli.Tests;

/// <summary>The base of tests that work in a folder with a copy of samples/. They change the current folder, and so run alone.</summary>
[CollectionDefinition(nameof(InSampleFolder), DisableParallelization = true)]
public abstract class InSampleFolder : SolvingTest
{
    private readonly string _before = Environment.CurrentDirectory;

    protected InSampleFolder()
    {
        foreach (var file in Directory.EnumerateFiles(Shipped("samples"), "*", SearchOption.AllDirectories))
        {
            var copy = new FileInfo(PathOf(Path.GetRelativePath(AppContext.BaseDirectory, file)));
            copy.Directory!.Create();
            File.Copy(file, copy.FullName);
        }

        Environment.CurrentDirectory = Folder;
    }

    protected override void Restore() => Environment.CurrentDirectory = _before;
}

namespace Falc.IO.Tests;

[CollectionDefinition(nameof(CurrentFolderTests), DisableParallelization = true)]
[Collection(nameof(CurrentFolderTests))]
public class CurrentFolderTests : FileTest
{
    [Fact]
    public void TheCurrentFolderIsFilledInPlace()
    {
        var earlier = Directory.GetCurrentDirectory();
        Directory.SetCurrentDirectory(Folder);
        try
        {
            foreach (var name in new[] { "a", "b" })
            {
                using var folder = ResultFolder.Prepare(".", force: true);
                folder.Add(name, new MatrixData(Parse("1")), MatrixFormat.Csv);
                folder.Commit();
                Assert.Equal([".falc-files", $"{name}.csv"], Directory.GetFileSystemEntries(".").Select(Path.GetFileName).Order());
            }
        }
        finally
        {
            Directory.SetCurrentDirectory(earlier);
        }
    }
}

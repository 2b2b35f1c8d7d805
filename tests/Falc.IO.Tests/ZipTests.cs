using System.IO.Compression;

namespace Falc.IO.Tests;

public class ZipTests : FileTest
{
    private static readonly byte[] Text = [.. "1,2\n3,4\n"u8];

    internal static byte[] Zip(params (string Name, byte[] Content)[] files)
    {
        using var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var (name, content) in files)
            {
                using var entry = archive.CreateEntry(name).Open();
                entry.Write(content);
            }
        }

        return bytes.ToArray();
    }

    [Fact]
    public void TheOneDataFileIsRead()
    {
        var zip = Zip(("d/", []), ("__MACOSX/d/._t.csv", [0]), ("d/.old.csv", Text), ("d/README.txt", Text), ("d/t.csv", Text));
        Assert.Equal("1 2; 3 4", Show(MatrixFile.Read(Save(zip))));
        zip = Zip(("table.npy", File.ReadAllBytes(Fixture("table.npy"))), ("__MACOSX/._table.npy", [0]));
        Assert.Equal("1 2 3; 4 5 6", Show(MatrixFile.Read(Save(zip))));
    }

    [Fact]
    public void SeveralFilesNeedAName()
    {
        var path = Save(Zip(("d/t.csv", Text), ("v.mat", File.ReadAllBytes(Fixture("v7.mat")))), "in.zip");
        AssertRefused(path, "'d/t.csv'|'v.mat'|in.zip:d/t.csv");
        AssertRefused(path + ":u.csv", "no file 'u.csv'");
        AssertRefused(path + ":v.mat", "in.zip:v.mat:table");
        Assert.Equal("1 2; 3 4", Show(MatrixFile.Read(path + ":t.csv")));
        Assert.Equal("1 2 3; 4 5 6", Show(MatrixFile.Read(path + ":v.mat:table")));
    }

    [Fact]
    public void ANameMayBeMeantForTheOneFile() =>
        Assert.Equal("3 4", Show(MatrixFile.Read(Save(Zip(("b.xlsx", Xlsx.Make(("A", [[1, 2]]), ("B", [[3, 4]]))))) + ":B")));

    [Fact]
    public void OtherArchivesAreRefusedByName()
    {
        AssertRefused(Save(Zip()), "no file");
        AssertRefused(Save(Zip(("in.zip", Zip(("t.csv", Text))))), "within another");
        AssertRefused(Save(Zip(("mimetype", []), ("content.xml", []))), "ODS");
    }
}

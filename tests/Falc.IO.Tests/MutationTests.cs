using System.Text;
using Falc.IO.Cells;
using Falc.IO.Media;
using Falc.IO.Storage;

namespace Falc.IO.Tests;

/// <summary>Damages good files at random. Reading must give a matrix or a format error, and soon.</summary>
public class MutationTests : FileTest
{
    private const string Syntax = "0123456789,;.\t \r\n\"#%-eE:|()'";
    private static readonly int Trials = int.TryParse(Environment.GetEnvironmentVariable("FALC_MUTATIONS"), out var trials) ? trials : 400;

    [Theory]
    [InlineData("table.npy", null)]
    [InlineData("single.npz", null)]
    [InlineData("csr.npz", null)]
    [InlineData("coo.npz", null)]
    [InlineData("v4.mat", "table")]
    [InlineData("v4.mat", "sparse")]
    [InlineData("v6.mat", "clip")]
    [InlineData("v6.mat", "sparse")]
    [InlineData("v7.mat", "table")]
    [InlineData("v4.mat", "complex")]
    [InlineData("v6.mat", "complex")]
    [InlineData("octave.mat", "table")]
    [InlineData("octave.mat", "clip")]
    [InlineData("octave.mat", "cells")]
    [InlineData("octave.mat", "turn")]
    [InlineData("single.h5", null)]
    [InlineData("plain.h5", "/lzf")]
    [InlineData("octave.h5", null)]
    public Task BinaryFiles(string file, string? name) => Mutate(File.ReadAllBytes(Fixture(file)), bytes => Read(bytes, name));

    [Theory]
    [InlineData("Title\n\nday,\"a,b\",c\n2024-01-01,1.5,NA\n2024-01-02,\"1,234.5\",-6e3\n# end\n")]
    [InlineData(";0;1\r\n0;1,5;(2)\r\n1;;5%\r\nTotal;1,5;-2\r\n")]
    [InlineData("1 2\n3 4\n")]
    [InlineData("# empty matrix 2 x 0\na\nb\n")]
    [InlineData("%%MatrixMarket matrix coordinate real symmetric\n% note\n3 3 2\n2 1 1.5\n3 3 -2\n")]
    [InlineData("%%MatrixMarket matrix array real skew-symmetric\n3 3\n1\n2\n3\n")]
    [InlineData("%%MatrixMarket matrix coordinate complex hermitian\n3 3 2\n2 1 1.5 2\n3 3 -2 0\n")]
    public Task TextFiles(string text) => Mutate(Encoding.UTF8.GetBytes(text), bytes => Read(bytes, null));

    [Fact]
    public Task Workbooks() => Mutate(Xlsx.Make(("S", [["a", "b"], [1, 2.5]])), bytes => Read(bytes, null));

    [Fact]
    public Task Archives() => Mutate(ZipTests.Zip(("a/t.csv", "1,2\n3,4\n"u8.ToArray()), ("README", [65])), bytes => Read(bytes, null));

    [Theory]
    [InlineData(ParquetSharp.Compression.Uncompressed)]
    [InlineData(ParquetSharp.Compression.Snappy)]
    [InlineData(ParquetSharp.Compression.Zstd)]
    public Task ParquetTables(ParquetSharp.Compression compression) => Mutate(
        ArrowFile.Make(compression, null, ArrowFile.Column("n", "a", "b"), ArrowFile.Column<double?>("x", 1.5, null)),
        bytes => Read(bytes, null));

    [Theory]
    [InlineData("deep.tif")]
    [InlineData("tiles.tif")]
    [InlineData("float.tif")]
    [InlineData("lzw.tif")]
    [InlineData("palette.tif")]
    [InlineData("blended.png")]
    public Task Stacks(string file) =>
        Mutate(File.ReadAllBytes(Fixture($"Stacks/{file}")), bytes => Clip.Read(Save(bytes, file), new(), copies: 1));

    /// <summary>Only the container is Falc's to read. Each frame would start ffmpeg.</summary>
    [Fact]
    public Task WebPAnimations() => Mutate(File.ReadAllBytes(Fixture("Stacks/lossless.webp")), bytes =>
    {
        using var file = new ImageFile(Save(bytes, "a.webp"), default);
        return file.Count;
    });

    [Theory]
    [InlineData("user,item,rating,time\na,1,4.5,9\na,2,1,9\nb,1,2,9\n")]
    [InlineData("1 1 4\n1 2 1\n2 1 2\n")]
    public async Task CellTables(string text)
    {
        var data = new MatrixData(new Matrix(2, 2)) { RowLabels = ["a", "b"] };
        await Mutate(Encoding.UTF8.GetBytes(text), bytes => CellTable.Read(Save(bytes), (InputLayout)(bytes.Length % 3)));
        await Mutate(Encoding.UTF8.GetBytes(text), bytes => CellList.Read(Save(bytes), data));
    }

    private static MatrixData Read(byte[] bytes, string? name)
    {
        using var source = Source.Open("mutant", name, new MemoryStream(bytes), new() { AllowComplex = true });
        return MatrixFile.Read(source);
    }

    private static Task Mutate(byte[] original, Func<byte[], object> read) => Task.Run(() =>
    {
        var random = new Random(original.Length);
        for (var trial = 0; trial < Trials; trial++)
        {
            var bytes = original.ToList();
            for (var edits = random.Next(1, 5); edits > 0 && bytes.Count > 0; edits--)
                Edit(bytes, random);
            if (Record.Exception(() => read([.. bytes])) is not (null or MatrixFormatException) and var error)
                Assert.Fail($"Trial {trial}, bytes {Convert.ToHexString([.. bytes])}: {error}");
        }
    }).WaitAsync(TimeSpan.FromSeconds(60 + (Trials / 100)));

    private static void Edit(List<byte> bytes, Random random)
    {
        var (place, syntax) = (random.Next(bytes.Count), (byte)Syntax[random.Next(Syntax.Length)]);
        var length = Math.Min(random.Next(1, 9), bytes.Count - place);
        switch (random.Next(9))
        {
            case 0: bytes[place] ^= (byte)(1 << random.Next(8)); break;
            case 1 or 2: bytes[place] = random.GetItems<byte>([0, 1, 0x7F, 0x80, 0xFF], 1)[0]; break;
            case 3 or 4: bytes[place] = syntax; break;
            case 5: bytes.InsertRange(place, Enumerable.Repeat(syntax, length)); break;
            case 6: bytes.InsertRange(random.Next(bytes.Count), bytes.GetRange(place, length)); break;
            case 7: bytes.RemoveRange(place, length); break;
            default: bytes.RemoveRange(place, bytes.Count - place); break;
        }
    }
}

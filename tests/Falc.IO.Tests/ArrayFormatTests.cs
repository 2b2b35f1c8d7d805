using System.Buffers.Binary;
using System.Text;
using Falc.IO.Arrays;

namespace Falc.IO.Tests;

public class ArrayFormatTests : FileTest
{
    private const string Table = "1 2 3; 4 5 6";

    [Theory]
    [InlineData("octave.mat:table", Table)]
    [InlineData("octave.mat:small", Table)]
    [InlineData("octave.mat:floats", Table)]
    [InlineData("octave.mat:gaps", "NaN NaN; Infinity -Infinity")]
    [InlineData("octave.mat:truth", "0 0 1; 1 1 1")]
    [InlineData("octave.mat:marks", "0 1 0; 0 0 0; 0 0 1")]
    [InlineData("octave.mat:one", "2.5")]
    [InlineData("octave.mat:yes", "1")]
    [InlineData("octave.mat:byte", "7")]
    [InlineData("octave.mat:rising", "0 0.1 0.2 0.3")]
    [InlineData("octave.mat:falling", "10 7 4 1")]
    [InlineData("octave.mat:diagonal", "1 0; 0 2")]
    [InlineData("octave.mat:turn", "0 0 1; 1 0 0; 0 1 0")]
    [InlineData("octave.mat:none", "; ")]
    [InlineData("octave.mat:shared", "9 8")]
    [InlineData("octave.h5", Table)]
    [InlineData("octave.h5:/table/value", Table)]
    [InlineData("single.h5", Table)]
    [InlineData("plain.h5:/run/raw/table", Table)]
    [InlineData("plain.h5:run/half", Table)]
    [InlineData("plain.h5:/run/logical", "0 0 1; 1 1 1")]
    public void VariablesAreRead(string name, string expected) => Assert.Equal(expected, Show(MatrixFile.Read(Fixture(name))));

    [Theory]
    [InlineData("octave.mat", "'table' (2×3 matrix)|'record' (1×1 scalar struct)")]
    [InlineData("octave.mat:inner", "no variable 'inner'")]
    [InlineData("octave.mat:wave", "complex")]
    [InlineData("plain.h5", "'/run/raw/table' (2×3 int64)|Pick one dataset")]
    [InlineData("plain.h5:/run", "no dataset '/run'")]
    [InlineData("plain.h5:/words", "text")]
    [InlineData("plain.h5:/big-endian", "little-endian")]
    public void OtherContentIsRefusedByName(string name, string words) => AssertRefused(Fixture(name), words);

    [Theory]
    [InlineData("1.5 2.5\n3\n", "line 7|fewer numbers")]
    [InlineData("1 2\n3 4 5\n", "line 6|more numbers")]
    [InlineData("1 2\r\n3 x\r\n", "line 6|'x' is not a number")]
    public void OctaveFaultsNameTheirLine(string numbers, string words) =>
        AssertRefused(Save("# name: A\n# type: matrix\n# rows: 2\n# columns: 2\n" + numbers), words);

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    public void OctaveTextMayBeSavedOnWindows(string name)
    {
        File.WriteAllText(PathOf("in.mat"), File.ReadAllText(Fixture("octave.mat")).ReplaceLineEndings("\r\n"), Encoding.GetEncoding(name));
        Assert.Equal(Table, Show(MatrixFile.Read(PathOf("in.mat:small"))));
    }

    [Fact]
    public void LongOctaveFilesAreReadAcrossBuffers()
    {
        var values = Enumerable.Range(0, 100_000).ToList();
        var variable = $"# type: matrix\n# rows: 1\n# columns: {values.Count}\n{string.Join(' ', values)}\n";
        var data = MatrixFile.Read(Save($"# name: A\n{variable}# name: B\n{variable}") + ":B");
        Assert.Equal(values.Select(k => (double)k), data.Dense!.Values.ToArray());
    }

    [Fact]
    public void Hdf5CodingsAreUndoneOrWarnedOf()
    {
        Assert.Equal(string.Join("; ", Enumerable.Repeat(Table, 100)), Show(MatrixFile.Read(Fixture("plain.h5:/lzf"))));
        Assert.Contains("_FillValue", Assert.Single(MatrixFile.Read(Fixture("plain.h5:/filled")).Warnings));
        Assert.Empty(MatrixFile.Read(Fixture("plain.h5:/gaps")).Warnings);
    }

    [Fact]
    public void ChannelsMayComeFirst()
    {
        MatrixFile.Write(PathOf("out.npy"), MatrixFile.Read(Fixture("plain.h5:/planes")));
        Assert.Contains("(2, 3, 2, 5)", File.ReadAllText(PathOf("out.npy")));
        var data = MatrixFile.Read(PathOf("out.npy"));
        Assert.Equal(new FrameShape(2, 5, 3), data.Frames);
        Assert.Equal(Enumerable.Range(0, 60).Select(k => (double)k), data.Dense!.Values.ToArray());
    }

    [Theory]
    [InlineData("1 -2.5 0", "3FFF0000000000000000000000000000", "C0004000000000000000000000000000", "00000000000000000000000000000000")]
    [InlineData("0.1 NaN", "3FFB999999999999999999999999999A", "7FFF8000000000000000000000000000")]
    [InlineData("1 1.0000000000000002", "3FFF0000000000000800000000000000", "3FFF0000000000000800000000000001")]
    [InlineData("0 -2.5", "3FF0000000000000" + "0000000000000000", "401000000000C000" + "A000000000000000")]
    public void LongDoublesOfBothKindsAreToldApart(string expected, params string[] numbers)
    {
        using var file = new MemoryStream();
        NpyFile.WriteHeader(file, new ElementType('f', 16, false), $"1, {numbers.Length}", fortran: false, leastLength: 0);
        foreach (var number in numbers)
            file.Write([.. Convert.FromHexString(number).AsEnumerable().Reverse()]);
        Assert.Equal(expected, Show(MatrixFile.Read(Save(file.ToArray()))));
    }

    [Fact]
    public void PaddedZerosAreJudgedWithTheWholeArray()
    {
        const int Count = 20_000;
        var bytes = new byte[16 * Count];
        for (var k = 0; k < Count; k++)
            BinaryPrimitives.WriteDoubleLittleEndian(bytes.AsSpan((16 * k) + 8), 1);
        (bytes[^9], bytes[^8], bytes[^7]) = (0x80, 0xFF, 0x3F);
        using var file = new MemoryStream();
        NpyFile.WriteHeader(file, new ElementType('f', 16, false), $"2, {Count / 2}", fortran: false, leastLength: 0);
        Assert.Equal(1, MatrixFile.Read(Save([.. file.ToArray(), .. bytes])).Dense!.Values.ToArray().Sum());
    }

    [Theory]
    [InlineData("X\n\0\0\0\u0003\0\u0004", ".rds")]
    [InlineData("RDX3\nX\n", ".RData")]
    [InlineData("ARROW1\0\0", "Feather")]
    [InlineData("CDF\u0001\0\0\0\0", "NetCDF")]
    [InlineData("SQLite format 3\0", "SQLite")]
    [InlineData("<stata_dta><header>", "Stata")]
    [InlineData("$FL2@(#) SPSS", "SPSS")]
    [InlineData("BZh91AY&SY", "bzip2")]
    [InlineData("\u00FD7zXZ\0", "xz")]
    [InlineData("SIMPLE  =    T", "FITS")]
    [InlineData("RIFF$\0\0\0WAVEfmt ", "WAV")]
    public void ForeignFormatsAreNamed(string start, string name) => AssertRefused(Save(Encoding.Latin1.GetBytes(start)), name);

    [Fact]
    public void ATableMayStartLikeASignature() => Assert.Equal("1 2", Show(MatrixFile.Read(Save("PARENT,ARROW1\n1,2\n"))));
}

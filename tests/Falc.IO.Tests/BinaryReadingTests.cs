using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;

namespace Falc.IO.Tests;

public class BinaryReadingTests : FileTest
{
    private const string Table = "1 2 3; 4 5 6";

    [Fact]
    public void EveryRealNumPyTypeIsRead()
    {
        for (var k = 0; k < 12; k++)
            Assert.Equal(Table, Show(MatrixFile.Read(Fixture($"arrays.npz:type{k}"))));
    }

    [Theory]
    [InlineData("table.npy", Table)]
    [InlineData("single.npz", Table)]
    [InlineData("arrays.npz:fortran", Table)]
    [InlineData("arrays.npz:logical", "0 0 1; 1 1 1")]
    [InlineData("arrays.npz:vector", "1; 2; 3")]
    [InlineData("v4.mat:table", Table)]
    [InlineData("v6.mat:table", Table)]
    [InlineData("v7.mat:table", Table)]
    [InlineData("v7.mat:small", Table)]
    [InlineData("v73.mat:table", Table)]
    [InlineData("v73.mat:small", Table)]
    [InlineData("v73.mat:empty", "; ; ; ; ")]
    public void DenseArraysAreRead(string name, string expected) => Assert.Equal(expected, Show(MatrixFile.Read(Fixture(name))));

    [Theory]
    [InlineData("csr.npz")]
    [InlineData("csc.npz")]
    [InlineData("coo.npz")]
    [InlineData("v4.mat:sparse")]
    [InlineData("v6.mat:sparse")]
    [InlineData("v7.mat:sparse")]
    [InlineData("v73.mat:sparse")]
    [InlineData("octave.mat:cells")]
    public void SparseMatricesStaySparse(string name)
    {
        var data = MatrixFile.Read(Fixture(name));
        Assert.Equal((3, "0 1.5 0; 0 0 0; -2 0 7"), (data.Sparse!.Count, Show(data)));
    }

    [Theory]
    [InlineData("arrays.npz:colour", null)]
    [InlineData("arrays.npz:last", FrameAxis.Last)]
    [InlineData("v7.mat:clip", null)]
    [InlineData("v73.mat:clip", null)]
    [InlineData("octave.mat:clip", null)]
    [InlineData("plain.h5:/clip", null)]
    public void FramesBecomeColumns(string name, FrameAxis? axis)
    {
        var data = MatrixFile.Read(Fixture(name), new() { FrameAxis = axis });
        Assert.Equal((new FrameShape(2, 3, 3), 4), (data.Frames, data.Columns));
        Assert.Equal(Enumerable.Range(0, 72).Select(k => (double)k), data.Dense!.Values.ToArray());
    }

    [Theory]
    [InlineData("arrays.npz", "'vector'|arrays.npz:type0")]
    [InlineData("arrays.npz:nothing", "no array 'nothing'")]
    [InlineData("arrays.npz:complex", "complex")]
    [InlineData("arrays.npz:words", "text")]
    [InlineData("table.npy:x", "no names")]
    [InlineData("v4.mat:complex", "complex double")]
    [InlineData("v7.mat", "'table' (2×3 double)|'record' (1×1 struct)")]
    [InlineData("v7.mat:complex", "complex double")]
    [InlineData("v7.mat:record", "struct")]
    [InlineData("v73.mat:complex", "complex double")]
    [InlineData("v73.mat:words", "char")]
    public void OtherContentIsRefusedByName(string name, string words) => AssertRefused(Fixture(name), words);

    [Theory]
    [InlineData("arrays.npz")]
    [InlineData("v4.mat")]
    [InlineData("v6.mat")]
    [InlineData("v7.mat")]
    public void ComplexArraysAreReadOnRequest(string file)
    {
        var data = MatrixFile.Read(Fixture($"{file}:complex"), new() { AllowComplex = true });
        Assert.Equal(new double[6], data.ToDense().Values);
        Assert.Equal([1, 4, 2, 5, 3, 6], data.Imaginary!.ToDense().Values);
    }

    [Fact]
    public void BigEndianMatlabFilesAreRead()
    {
        static byte[] Words(params int[] words) =>
            [.. words.SelectMany(word => BitConverter.GetBytes(BinaryPrimitives.ReverseEndianness(word)))];

        Assert.Equal("7; -9", Show(MatrixFile.Read(Save([.. Words(1020, 2, 1, 0, 2), (byte)'a', 0, .. Words(7, -9)], "4.mat"))));
        byte[] header = [.. Encoding.ASCII.GetBytes("MATLAB 5.0".PadRight(124)), 1, 0, (byte)'M', (byte)'I'];
        var variable = Words(14, 56, 6, 8, 6, 0, 5, 8, 2, 1, 0x10001, 'a' << 24, 5, 8, 7, -9);
        Assert.Equal("7; -9", Show(MatrixFile.Read(Save([.. header, .. variable], "5.mat"))));
    }

    [Fact]
    public void ContentDecidesOverTheName()
    {
        Assert.Equal(Table, Show(MatrixFile.Read(Save(File.ReadAllBytes(Fixture("table.npy")), "wrong.csv"))));
        Assert.Equal("1 2", Show(MatrixFile.Read(Save("1 2\n", "ascii.mat"))));
        if (!OperatingSystem.IsWindows())
            Assert.Equal("1 2", Show(MatrixFile.Read(Save("1,2\n", "10:30.csv"))));
    }

    [Fact]
    public void MissingFilesAndFoldersAreNamed()
    {
        Assert.Contains("no such file", Assert.Throws<FileNotFoundException>(() => MatrixFile.Read(PathOf("a/b.mat:X"))).Message);
        Assert.Contains("is a folder", Assert.Throws<IOException>(() => MatrixFile.Read(Folder)).Message);
    }

    [Fact]
    public void HeadersMayNotPromiseMoreThanTheFileHolds()
    {
        var text = Encoding.Latin1.GetString(File.ReadAllBytes(Fixture("table.npy"))).Replace("(2, 3), }          ", "(200000, 300000), }");
        AssertRefused(Save(Encoding.Latin1.GetBytes(text), "huge.npy"), "promises|240000000000 bytes");
        AssertRefused(Save(File.ReadAllBytes(Fixture("v7.mat"))[..170], "cut.mat"), "promises");
    }

    [Fact]
    public void CompressedVariablesMayNotExpandPastTheirSize()
    {
        MatrixFile.Write(PathOf("plain.mat"), new MatrixData(Parse(Table)));
        var plain = File.ReadAllBytes(PathOf("plain.mat"));
        string Compress(int surplus)
        {
            using var packed = new MemoryStream();
            using (var zlib = new ZLibStream(packed, CompressionLevel.Optimal, leaveOpen: true))
                zlib.Write([.. plain[128..], .. new byte[surplus]]);
            return Save([.. plain[..128], 15, 0, 0, 0, .. BitConverter.GetBytes((int)packed.Length), .. packed.ToArray()], "packed.mat");
        }

        Assert.Equal(Table, Show(MatrixFile.Read(Compress(0))));
        AssertRefused(Compress(1_000_000), "expands past");
    }

    [Fact]
    public void AChangedByteInAnArchiveIsNoticed()
    {
        var bytes = File.ReadAllBytes(Fixture("arrays.npz"));
        bytes[bytes.AsSpan().IndexOf("NUMPY"u8) + 130] ^= 1;
        AssertRefused(Save(bytes, "changed.npz") + ":type0", "checksum");
    }

    [Fact]
    public void RowMajorArraysAreReadWithoutASecondCopy()
    {
        var data = new MatrixData(new Matrix(10_000, 500)) { Frames = new FrameShape(100, 100) };
        MatrixFile.Write(PathOf("clip.npy"), data);
        var before = GC.GetAllocatedBytesForCurrentThread();
        MatrixFile.Read(PathOf("clip.npy"));

        // A large matrix reserves up to 4 MiB more, to start on a huge page.
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 40_000_000, 44_700_000);
    }
}

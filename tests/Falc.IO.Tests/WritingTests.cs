using Falc.IO.Text;

namespace Falc.IO.Tests;

public class WritingTests : FileTest
{
    private static readonly string[] AwkwardLabels =
    [
        "a", "b c", "", " pad ", "7", "007", "1.5", "1,5", "2020", "NA", "-1", "=SUM(A1)", "'=x", "'y", "@me", "#1",
        "% up", "a,b", "a;b", "a\tb", "a|b",
        "say \"hi\"", "two\nlines", "Größe", "id", "time", "2024-01-01", "5 kg", "(m)", "sep=;", "1 2",
    ];

    public static TheoryData<string> Extensions { get; } = ["csv", "tsv", "npy", "mat", "mtx"];

    [Theory]
    [MemberData(nameof(Extensions))]
    public void EveryBitIsKept(string extension)
    {
        var random = new Random(1);
        double[] special = [-0.0, double.Epsilon, double.MaxValue, double.NaN, double.PositiveInfinity, double.NegativeInfinity];
        var bits = Enumerable.Range(0, 19_994).Select(_ => BitConverter.Int64BitsToDouble(random.NextInt64(long.MinValue, long.MaxValue)));
        double[] values = [.. special, .. bits.Select(value => double.IsNaN(value) ? 1 : value)];
        var read = RoundTrip(new MatrixData(Matrix.FromColumnMajor(values, 200, 100)), extension).Dense!;
        Assert.Equal(200, read.Rows);
        Assert.Equal(values.Select(BitConverter.DoubleToInt64Bits), read.Values.ToArray().Select(BitConverter.DoubleToInt64Bits));
    }

    [Theory]
    [MemberData(nameof(Extensions))]
    public void EmptyMatricesKeepTheirShape(string extension)
    {
        foreach (var (rows, columns) in new[] { (5, 0), (0, 1), (0, 0) })
        {
            var read = RoundTrip(new MatrixData(new Matrix(rows, columns)), extension);
            Assert.Equal((rows, columns), (read.Rows, read.Columns));
        }
    }

    [Theory]
    [MemberData(nameof(Extensions))]
    public void SparseMatricesKeepTheirMeaning(string extension)
    {
        var cells = new SparseMatrix(2, 3, new[] { 1, 0, 1, 0 }, new[] { 2, 2, 2, 0 }, new[] { 1.5, 4, 2, 0 });
        var read = RoundTrip(new MatrixData(cells), extension);
        Assert.Equal(("0 0 4; 0 0 3.5", extension switch { "mtx" => 4, "mat" => 3, _ => 0 }), (Show(read), read.Sparse?.Count ?? 0));
    }

    [Theory]
    [InlineData("arrays.npz:grey", null, "(4, 2, 3)")]
    [InlineData("arrays.npz:colour", null, "(4, 2, 3, 3)")]
    [InlineData("arrays.npz:last", FrameAxis.Last, "(2, 3, 3, 4)")]
    [InlineData("arrays.npz:vector", null, "(3,)")]
    public void ArraysKeepTheirShape(string name, FrameAxis? axis, string shape)
    {
        var options = new ReadOptions { FrameAxis = axis };
        var data = MatrixFile.Read(Fixture(name), options);
        foreach (var extension in new[] { "mat", "npy" })
        {
            var read = RoundTrip(data.WithValues(data.ToDense()), extension, options);
            Assert.Equal((Show(data), data.Frames), (Show(read), read.Frames));
        }

        Assert.Contains(shape, File.ReadAllText(PathOf("out.npy")));
    }

    [Fact]
    public void AnyLabelledTableReadsBackAsItWas()
    {
        var random = new Random(2);
        double[] numbers = [0, 1, 2, 3, 1.234, 1.5, -2, 2019, 2020, double.NaN];
        TextDialect[] dialects = [TextDialect.Standard, new(';', ',', true), new(';', '.', false)];
        for (var trial = 0; trial < 3000; trial++)
        {
            var (rows, columns) = (random.Next(1, 4), random.Next(0, 4));
            var data = new MatrixData(Matrix.FromColumnMajor(random.GetItems(numbers, rows * columns), rows, columns))
            {
                RowLabels = random.Next(2) == 0 ? random.GetItems(AwkwardLabels, rows) : null,
                ColumnLabels = random.Next(2) == 0 && columns > 0 ? random.GetItems(AwkwardLabels, columns) : null,
                Dialect = dialects[trial % dialects.Length],
            };

            // An empty first heading is how pandas and R mark a column of row labels, and a row of empty ones is no header.
            if (data is { RowLabels: null, ColumnLabels: ["", ..] } || data.ColumnLabels?.All(label => label.Length == 0) == true)
                continue;
            using var stream = new MemoryStream();
            CsvWriter.Write(stream, data);
            using var source = Storage.Source.Open("table", null, stream, null);
            var read = MatrixFile.Read(source);
            Assert.Equal(
                (Show(data), Show(data.RowLabels), Show(data.ColumnLabels)),
                (Show(read), Show(read.RowLabels), Show(read.ColumnLabels)));
        }
    }

    [Fact]
    public void DataThatLooksLikeTimesOrIdsReadsBackAsData()
    {
        var random = new Random(3);
        string[] headings = ["time", "Time (s)", "id", "user_id", "year", "Unnamed: 0", "depth", "timestamp"];
        Func<int, double>[] kinds =
            [k => k, k => k / 3, k => k % 3, k => 0.25 * k, k => 1.7e9 + (60 * k), k => 2020 + k, _ => random.NextDouble()];
        for (var trial = 0; trial < 1000; trial++)
        {
            var (rows, columns) = (random.Next(2, 12), random.Next(1, 3));
            double[] cells = [.. random.GetItems(kinds, columns).SelectMany(kind => Enumerable.Range(0, rows).Select(kind))];
            var data = new MatrixData(Matrix.FromColumnMajor(cells, rows, columns))
            {
                RowLabels = trial % 2 == 0 ? [.. Enumerable.Range(0, rows).Select(k => $"r{k}")] : null,
                ColumnLabels = random.GetItems(headings, columns),
                Dialect = trial % 3 == 0 ? new(';', ',', false) : TextDialect.Standard,
            };
            MatrixFile.Write(PathOf("out.csv"), data, overwrite: true);
            var read = MatrixFile.Read(PathOf("out.csv"));
            Assert.Equal((Show(data), Show(data.ColumnLabels)), (Show(read), Show(read.ColumnLabels)));
        }
    }

    [Fact]
    public void ResultsOpenInTheSourcesSpreadsheet()
    {
        var data = MatrixFile.Read(Save(System.Text.Encoding.Latin1.GetBytes("Ort;Größe;b\n=A1;1,5;2\nx;3;4\n")));
        string Written(MatrixData result)
        {
            MatrixFile.Write(PathOf("out.csv"), result, overwrite: true);
            return System.Text.Encoding.UTF8.GetString(File.ReadAllBytes(PathOf("out.csv")));
        }

        Assert.Equal("\uFEFFOrt;Größe;b\n'=A1;0,25;1\nx;2;3\n", Written(data.WithValues(Parse("0.25 1; 2 3"))));
        Assert.Equal("'=A1;0,5\nx;2\n", Written(data.ForRows(Parse("0.5; 2"))));
        Assert.Equal("\uFEFFGröße;0,5\nb;2\n", Written(data.ForColumns(Parse("0.5; 2"))));
        Assert.Equal("\"0,5\"\n2\n", Written(data.Vector([0.5, 2])));
    }

    [Fact]
    public void FilesAreReplacedOnlyWhenAskedAndOnlyWhole()
    {
        var path = Save("1,2\n");
        Assert.Throws<IOException>(() => MatrixFile.Write(path, new MatrixData(Parse("3"))));
        Assert.Throws<IOException>(
            () => Storage.AtomicFile.Write(path, overwrite: true, _ => throw new IOException("No space left on device")));
        Assert.Equal(("1,2\n", 1), (File.ReadAllText(path), Directory.GetFiles(Folder).Length));
        Assert.Throws<ArgumentException>(() => MatrixFile.Write(PathOf("out.xlsx"), new MatrixData(Parse("3"))));
    }

    private MatrixData RoundTrip(MatrixData data, string extension, ReadOptions? options = null)
    {
        MatrixFile.Write(PathOf($"out.{extension}"), data, overwrite: true);
        return MatrixFile.Read(PathOf($"out.{extension}"), options);
    }
}

using Falc.IO.Cells;
using ParquetSharp;
using static Falc.IO.Tests.ArrowFile;

namespace Falc.IO.Tests;

public class ParquetTests : FileTest
{
    [Theory]
    [InlineData(Compression.Uncompressed)]
    [InlineData(Compression.Snappy)]
    [InlineData(Compression.Gzip)]
    [InlineData(Compression.Zstd)]
    [InlineData(Compression.Lz4)]
    [InlineData(Compression.Brotli)]
    public void NumbersKeepEveryBit(Compression compression)
    {
        var random = new Random(1);
        double[] values = [-0.0, double.Epsilon, double.MaxValue, double.NegativeInfinity, 1.234, 1e22,
            .. Enumerable.Range(0, 500).Select(_ => Math.ScaleB(random.NextDouble() - 0.5, random.Next(-900, 900)))];
        var data = MatrixFile.Read(Save(Make(compression, null, Column("x", values))));
        Assert.Equal(values.Select(BitConverter.DoubleToInt64Bits), data.Dense!.Values.ToArray().Select(BitConverter.DoubleToInt64Bits));
    }

    [Fact]
    public void NumbersAreDataAndTimesAreLabels()
    {
        var data = MatrixFile.Read(Table(
            null,
            Column("day", new DateTime(2024, 1, 31), new DateTime(2024, 2, 1, 6, 30, 0)),
            Column<float?>("2020", 0.1f, null),
            Column<bool?>("on", null, true),
            Column("count", 4_000_000_000u, 1u),
            Column<sbyte>("step", -1, 2),
            Column("price", 1.25m, -3m)));
        Assert.Equal("0.10000000149011612 NaN 4000000000 -1 1.25; NaN 1 1 2 -3", Show(data));
        Assert.Equal(("2024-01-31|2024-02-01 06:30:00", "2020|on|count|step|price"), (Show(data.RowLabels), Show(data.ColumnLabels)));
    }

    [Theory]
    [InlineData("\"y\"", "7|9", "1.5 1; 2.5 2")]
    [InlineData("\"y\", \"m\"", "7 / 1|9 / 2", "1.5; 2.5")]
    [InlineData("{\"kind\": \"range\"}", "", "1.5 7 1; 2.5 9 2")]
    public void APandasIndexLabelsTheRows(string index, string labels, string values)
    {
        var data = MatrixFile.Read(Table(index, Column("x", 1.5, 2.5), Column("y", 7L, 9L), Column("m", 1L, 2L)));
        Assert.Equal((labels, values), (Show(data.RowLabels), Show(data)));
    }

    [Fact]
    public void DoubtfulColumnsAreWarnedOf()
    {
        var data = MatrixFile.Read(Table(null, Column("x", 1.5, 2.5), Column("zip", "1234", "99"), Column<double[]>("v", [1], [2, 3])));
        Assert.Collection(data.Warnings, first => Assert.Contains("'v'", first), second => Assert.Contains("--skip-columns 2", second));
        AssertRefused(Table(null, Column<double[]>("v", [1], [2, 3])), "no column of numbers|'v'");
    }

    [Fact]
    public void ATableMayListCells()
    {
        var data = CellTable.Read(Table(null, Column("user", "ann", "bob"), Column("item", 7, 9), Column("rating", 4.5, 1)));
        Assert.Equal(("4.5 0; 0 1", "ann|bob", "7|9"), (Show(data), Show(data.RowLabels), Show(data.ColumnLabels)));
    }

    [Fact]
    public void ArrowReadsWhatIsWritten()
    {
        var data = new MatrixData(Parse("0.1 NaN; -3 1e-300")) { RowLabels = ["a", "é"], ColumnLabels = ["x.y", "x.y"] };
        MatrixFile.Write(PathOf("out.parquet"), data with { CornerLabel = "id" });
        using var file = new ParquetFileReader(PathOf("out.parquet"));
        using var group = file.RowGroup(0);
        Assert.Equal(["id", "x.y", "x.y.1"], Enumerable.Range(0, 3).Select(k => file.FileMetaData.Schema.Column(k).Name));
        Assert.Equal(["a", "é"], group.Column(0).LogicalReader<string>().ReadAll(2));
        Assert.Equal([0.1, -3], group.Column(1).LogicalReader<double?>().ReadAll(2));
        Assert.Equal([null, 1e-300], group.Column(2).LogicalReader<double?>().ReadAll(2));
    }

    [Theory]
    [InlineData("0 1 2; NaN NaN NaN; 3 4 5", null, null)]
    [InlineData("1; 2", null, null)]
    [InlineData("1 2", null, null)]
    [InlineData("1 2; 3 4", "10|20", null)]
    [InlineData("1 2; 3 4", null, "id|year")]
    [InlineData("1 2", "7", "1990|2000")]
    [InlineData("1 2; 3 4; 5 6", "NA|#2|'=x", "a \"b\"|-1")]
    public void WhatIsWrittenReadsBack(string values, string? rows, string? columns)
    {
        MatrixFile.Write(PathOf("out.parquet"), new(Parse(values)) { RowLabels = rows?.Split('|'), ColumnLabels = columns?.Split('|') });
        var data = MatrixFile.Read(PathOf("out.parquet"));
        Assert.Equal((values, rows ?? "", columns ?? ""), (Show(data), Show(data.RowLabels), Show(data.ColumnLabels)));
    }

    [Theory]
    [InlineData(3, 0)]
    [InlineData(0, 2)]
    public void EmptyMatricesKeepTheirShape(int rows, int columns)
    {
        MatrixFile.Write(PathOf("out.parquet"), new(new Matrix(rows, columns)));
        var data = MatrixFile.Read(PathOf("out.parquet"));
        Assert.Equal((rows, columns), (data.Rows, data.Columns));
    }

    private string Table(string? index, params (Column, Action<RowGroupWriter>)[] columns) =>
        Save(Make(Compression.Snappy, index, columns));
}

using System.Text;
using Falc.IO;
using Falc.Spread;
using Falc.Tests.Spread;

namespace Falc.Cli.Tests;

/// <summary>--mpi with threads as the ranks, against the same command in one process.</summary>
public class SpreadCommandTests : SolvingTest
{
    private static readonly Dictionary<string, Func<int, int, string>> Lists = new()
    {
        ["plain"] = (i, j) => $"u{i},m{j},{Cell(i, j)},x\n",
        ["quoted lines"] = (i, j) => $"ü{i},\"m,{j}\",{Cell(i, j)},\"a\r\n\"\"b\"\"\r\nc\"\r\n",
        ["an inch mark, then lines"] = (i, j) =>
            $"u{i},m{j},{Cell(i, j)},{((i, j) == (7, 0) ? "27\" wide" : "\"ok\nx,y,1,z\nx,y,2,z\"")}\n",
        ["late percentages"] = (i, j) => $"u{i},m{j},{Cell(i, j)}{(j > 6 ? "%" : "")},x\n",
        ["stray quotes"] = (i, j) => $"u{i},m{j},{Cell(i, j)},{(i % 7 == 3 && j == 1 ? "5\" disk" : "x")}\r",
    };

    [Theory]
    [InlineData("pcp", 50, 9, false, 3)]
    [InlineData("pcp", 9, 50, false, 4)]
    [InlineData("pcp --scale-columns --noise auto", 50, 9, true, 2)]
    [InlineData("pcp --scale-columns", 9, 50, true, 3)]
    [InlineData("pcp --noise-path 2,1", 20, 20, true, 3)]
    [InlineData("pcp", 3, 2, false, 4)]
    [InlineData("pcp --noise 1e9 --format csv", 30, 4, false, 2)]
    [InlineData("pcp --format csv --report", 30, 4, true, 1)]
    [InlineData("complete --penalty 1", 50, 9, true, 3)]
    [InlineData("complete --penalty 1 --center --scale-columns", 9, 50, false, 4)]
    public void RanksWriteTheFolderOfOneProcess(string command, int rows, int columns, bool byRows, int ranks)
    {
        SaveArray(rows, columns, byRows);
        AssertSameFolder(ranks, $"{command} ~/data.npy");
    }

    [Theory]
    [InlineData("complete --noise 3 --center --predict ~/wanted.csv", "plain", 40, 9, 3)]
    [InlineData("complete --noise auto --predict ~/wanted.csv", "quoted lines", 9, 40, 4)]
    [InlineData("complete --penalty 2 --format npy", "stray quotes", 40, 9, 4)]
    [InlineData("complete --penalty 2", "an inch mark, then lines", 40, 9, 4)]
    [InlineData("complete --penalty 2", "an inch mark, then lines", 41, 8, 3)]
    [InlineData("complete --penalty 2", "late percentages", 40, 9, 3)]
    [InlineData("pcp", "quoted lines", 40, 9, 2)]
    [InlineData("pcp --format npy", "plain", 9, 40, 3)]
    public void ListsOfCellsAreReadInShares(string command, string kind, int rows, int columns, int ranks)
    {
        var cells = Enumerable.Range(0, rows * columns).Select(k => (Row: k * 7 % rows, Column: k / rows))
            .Where(cell => IsSeen(cell.Row, cell.Column));
        Save("cells.csv",
            "user,item,rating,remark\n" + string.Concat(cells.Append((1, 1)).Select(cell => Lists[kind](cell.Item1, cell.Item2))));
        Save("wanted.csv", "user,item\nu8,m2\nü3,\"m,38\"\nnobody,m1\nu2,nothing\nü2,nothing\n");
        AssertSameFolder(ranks, $"{command} ~/cells.csv");
    }

    [Fact]
    public void AVectorComesBackAsAVector()
    {
        MatrixFile.Write(PathOf("data.npy"), new MatrixData(Matrix.Wrap(new[] { 1.0, 2, 3, 9, 5 }, 5, 1)) { Axes = 1 });
        AssertSameFolder(2, "pcp ~/data.npy");
        Assert.Equal(1, Data("low-rank").Axes);
    }

    [Theory]
    [InlineData("general")]
    [InlineData("symmetric")]
    public void MatrixMarketFilesAreReadInShares(string symmetry)
    {
        var lines = Enumerable.Range(0, 900).Select(k => (Row: k % 30, Column: k / 30))
            .Where(cell => IsSeen(cell.Row, cell.Column) && (symmetry == "general" || cell.Row >= cell.Column))
            .Select(cell => $"{cell.Row + 1} {cell.Column + 1} {Cell(cell.Row, cell.Column)}\n").ToList();
        string Listing(int count) => $"%%MatrixMarket matrix coordinate real {symmetry}\n% remark\n30 30 {count}\n{string.Concat(lines)}";
        Save("cells.mtx", Listing(lines.Count));
        AssertSameFolder(3, "complete ~/cells.mtx --penalty 1 --format npy");
        Save("cells.mtx", Listing(lines.Count + 1));
        AssertRefused(3, $"ends after {lines.Count} of", "complete ~/cells.mtx --force");
    }

    [Theory]
    [InlineData("plain.h5:gaps")]
    [InlineData("v73.mat:table")]
    [InlineData("chunked.h5:tall")]
    [InlineData("chunked.h5:wide")]
    public void Hdf5DatasetsAreReadInSlices(string dataset) => AssertSameFolder(3, $"pcp {Shipped($"Fixtures/{dataset}")} --format npy");

    [Theory]
    [InlineData("pcp", 60, 12)]
    [InlineData("pcp", 12, 60)]
    [InlineData("complete --noise 2", 60, 12)]
    [InlineData("complete --noise 2", 12, 60)]
    public void AStateSuitsAnyNumberOfRanks(string command, int rows, int columns)
    {
        SaveArray(rows, columns, byRows: true);
        var line = $"{command} ~/data.npy --force";
        Solve(line);
        var (objective, steps) = (Figure("objective"), Figure("iterations"));

        Spread(3, $"{line} --max-iterations {steps - 5}", ExitCode.Limit);
        Solve($"{line} --resume ~/results --max-iterations 1", ExitCode.Limit);
        Spread(4, $"{line} --resume ~/results --max-iterations 1 --save-every 1e-9", ExitCode.Limit);
        Assert.Equal(objective, Figure("objective"), 1e-2 * objective);
        Spread(2, $"{line} --resume ~/results --save-every 1e-9");
        Assert.Equal(objective, Figure("objective"), 2e-4 * objective);
        Assert.Empty(Directory.GetFiles(Results, "*state*"));

        Spread(2, $"{line} --max-iterations 1", ExitCode.Limit);
        SaveArray(rows + 1, columns + 1, byRows: true);
        AssertRefused(2, "another kind or size", $"{line} --resume ~/results");
    }

    [Theory]
    [InlineData("--schedule paper", "pcp ~/data.npy --schedule paper")]
    [InlineData("--outliers columns", "pcp ~/data.npy --outliers columns")]
    [InlineData("--format mat", "complete ~/data.npy --format mat")]
    [InlineData("--format csv", "pcp ~/data.npy --format csv")]
    [InlineData("--nonnegative", "pcp ~/data.npy --nonnegative --noise auto")]
    [InlineData("--size", "pcp ~/data.npy --size 10")]
    [InlineData("--mask", "complete ~/data.npy --mask ~/data.npy")]
    [InlineData("video", "pcp samples/clip")]
    [InlineData("'falc convert'", "pcp samples/exact/rooms.csv")]
    [InlineData("no such file", "pcp ~/absent.npy")]
    [InlineData("no option '--what'", "pcp ~/data.npy --what")]
    public void WhatCannotBeSpreadIsRefusedByName(string words, string line)
    {
        SaveArray(5, 12, byRows: false);
        AssertRefused(2, words, line);
        Assert.Equal(["data.npy"], Directory.GetFileSystemEntries(Folder).Select(Path.GetFileName));
    }

    [Fact]
    public void BadInputOnOneRankEndsAllAndLosesNothing()
    {
        SaveArray(40, 6, byRows: false);
        Spread(4, "pcp ~/data.npy");
        var before = File.ReadAllText(Path.Join(Results, "report.json"));
        AssertRefused(4, "holds earlier results", "pcp ~/data.npy");
        SaveChanged(
            "data.npy", MatrixFile.Read(PathOf("data.npy")).ToDense(), (i, j, cell) => (i, j) == (33, 4) ? double.NegativeInfinity : cell);
        AssertRefused(4, "row 34, column 5 is infinite", "pcp ~/data.npy --force");
        Save("cells.csv", "user,item,rating\r\n" + string.Concat(
            Enumerable.Range(0, 5000).Select(k => $"{k % 90},{k / 90},{(k == 4321 ? "x" : "1")}\r\n")));
        AssertRefused(4, "line 4323, column 3", "complete ~/cells.csv --force");
        AssertRefused(4, "line 4323, column 3", "pcp ~/cells.csv --force");
        Assert.Equal(before, File.ReadAllText(Path.Join(Results, "report.json")));
        Assert.Equal(3, Directory.GetFileSystemEntries(Folder).Length);
    }

    private static bool IsSeen(int row, int column) => ((3 * row) + (5 * column)) % 11 != 0;

    private static string Cell(int row, int column) => FormattableString.Invariant($"{Value(row, column):F3}");

    private static double Value(int row, int column) =>
        (Math.Sin(row + 1) * (1 + (column % 4))) + (Math.Cos(column) * (row % 3)) + (row * column % 17 == 5 ? 9 + Math.Sin(row) : 0);

    private void SaveArray(int rows, int columns, bool byRows)
    {
        var header = $"{{'descr': '<f4', 'fortran_order': {!byRows}, 'shape': ({rows}, {columns}), }}".PadRight(117) + "\n";
        using var file = new BinaryWriter(File.Create(PathOf("data.npy")));
        file.Write([0x93, .. "NUMPY"u8, 1, 0, 118, 0, .. Encoding.ASCII.GetBytes(header)]);
        for (var k = 0; k < rows * columns; k++)
        {
            var (row, column) = byRows ? (k / columns, k % columns) : (k % rows, k / rows);
            file.Write(IsSeen(row, column) ? (float)Value(row, column) : float.NaN);
        }
    }

    private Outcome Spread(int size, string line, int code = ExitCode.Success)
    {
        using var output = new StringWriter();
        using var error = new StringWriter();
        var codes = ThreadRanks.Run(
            size, ranks => Program.Run([.. Words(line), "--mpi", "--threads", "1"], output, error, new Team(ranks)));
        Assert.True(codes.All(each => each == code), $"Exit codes {string.Join(' ', codes)}: {output}{error}");
        return new Outcome(code, output.ToString(), error.ToString());
    }

    private void AssertRefused(int size, string words, string line)
    {
        var errors = Spread(size, line, ExitCode.BadInput).Error.Split('\n')
            .Where(text => text.StartsWith("falc:", StringComparison.Ordinal));
        Assert.Contains(words, Assert.Single(errors), StringComparison.Ordinal);
    }

    private void AssertSameFolder(int size, string line)
    {
        var alone = Solve($"{line} -o ~/alone --gap 1e-6");
        var spread = Spread(size, $"{line} --gap 1e-6");
        string[] Files(string folder) =>
            [.. Directory.GetFiles(folder, "*", SearchOption.AllDirectories).Select(file => file[folder.Length..]).Order()];
        Assert.Equal(Files(PathOf("alone")), Files(Results));
        Assert.Equal(alone.Error, spread.Error);
        Assert.Equal(size, Figure("ranks"));
        AssertClose(Product("alone"), Product("results"), 1e-3);
        foreach (var name in new[] { "low-rank", "sparse", "completed", "column-scales", "u", "v" }.Where(ResultFolder.Open(Results).Has))
        {
            var (expected, found) = (Data(name, "alone"), Data(name));
            Assert.Equal(expected.RowLabels, found.RowLabels);
            Assert.Equal(expected.ColumnLabels, found.ColumnLabels);
            if (name.Length > 1)
                AssertClose(expected.ToDense(), found.ToDense(), 1e-3);
        }

        // Outliers of one size may come in another order, and the smallest may differ.
        foreach (var (table, lines) in new[] { ("predictions.csv", 6), ("outliers.csv", 2) })
        {
            if (File.Exists(Path.Join(Results, table)))
                Assert.Equal(Rounded(PathOf($"alone/{table}"), lines), Rounded(Path.Join(Results, table), lines));
        }
    }

    private static string[] Rounded(string path, int lines) =>
    [
        .. File.ReadLines(path).Take(lines).SelectMany(line => line.Split(','))
            .Select(cell =>
                double.TryParse(cell, System.Globalization.CultureInfo.InvariantCulture, out var number) ? $"{number:F2}" : cell),
    ];

    private Matrix Product(string folder)
    {
        var (u, values, v) = (Values("u", folder), Values("singular-values", folder), Values("v", folder));
        var product = new Matrix(u.Rows, v.Rows);
        for (var cell = 0; cell < product.Values.Length; cell++)
            product.Values[cell] = Enumerable.Range(0, u.Columns).Sum(k => u[cell % u.Rows, k] * values[k, 0] * v[cell / u.Rows, k]);
        return product;
    }
}

using System.Globalization;
using System.Text;

namespace Falc.IO.Tests;

/// <summary>A temporary folder, and a short way to state a matrix: "1 2; 3 NaN".</summary>
public abstract class FileTest : IDisposable
{
    protected string Folder { get; } = Directory.CreateTempSubdirectory("falc-").FullName;

    public void Dispose()
    {
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    protected static string Fixture(string name) => Path.Join(AppContext.BaseDirectory, "Fixtures", name);

    protected static Matrix Parse(string rows)
    {
        var cells = rows.Split(';').Select(row => row.Trim().Split(' ')).ToList();
        var values = cells.SelectMany(row => row).Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray();
        return Matrix.FromRowMajor(values, cells.Count, cells[0].Length);
    }

    protected static string Show(MatrixData data)
    {
        var matrix = data.ToDense();
        return string.Join("; ", Enumerable.Range(0, matrix.Rows).Select(row =>
            string.Join(
                ' ', Enumerable.Range(0, matrix.Columns).Select(column => matrix[row, column].ToString(CultureInfo.InvariantCulture)))));
    }

    protected static string Show(IReadOnlyList<string>? labels) => string.Join('|', labels ?? []);

    protected static void AssertRefused(string path, string words, ReadOptions? options = null)
    {
        var message = Assert.Throws<MatrixFormatException>(() => MatrixFile.Read(path, options)).Message;
        Assert.All(
            words.Split('|'), word => Assert.True(message.Contains(word, StringComparison.Ordinal), $"'{word}' is not in: {message}"));
    }

    protected string PathOf(string name) => Path.Join(Folder, name);

    protected string Save(string text, string name = "in.csv") => Save(Encoding.UTF8.GetBytes(text), name);

    protected string Save(byte[] bytes, string name = "in.csv")
    {
        File.WriteAllBytes(PathOf(name), bytes);
        return PathOf(name);
    }
}

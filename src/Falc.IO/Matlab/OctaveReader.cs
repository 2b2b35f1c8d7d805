using System.Globalization;
using Falc.IO.Arrays;
using Falc.IO.Storage;
using Falc.IO.Text;

namespace Falc.IO.Matlab;

/// <summary>The text that Octave's save writes by default. Cells and structures are listed and never entered.</summary>
internal sealed class OctaveReader(Source source) : IMatReader
{
    /// <summary>A digit and a blank.</summary>
    private const int LeastNumberBytes = 2;

    /// <summary>Octave lets a range reach its limit if rounding leaves it short by this share.</summary>
    private const double RangeSlack = 3 * 2.220446049250313e-16;
    private readonly List<Header> _headers = [];

    public string Description => "Octave text file";

    public List<Variable> List()
    {
        _headers.Clear();

        // Text that passed through a Windows shell or editor may be UTF-16.
        if (source.Head(4).Contains((byte)0))
            Utf8Text.Prepare(source);
        var scanner = new OctaveScanner(source, source.Head(3) is [0xEF, 0xBB, 0xBF] ? 3 : 0, 1);
        double nested = 0;
        do
        {
            while (scanner.IsAt("name:"u8))
            {
                var header = ReadHeader(scanner);
                if (nested == 0)
                    _headers.Add(header);
                nested = Math.Max(0, nested - 1) + header.Children;
            }
        }
        while (scanner.SkipLine());
        return [.. _headers.Select((header, index) => new Variable(
            header.Name,
            $"{(header.Shape.Length > 0 ? ArrayLayout.Describe(header.Shape) + " " : "")}{header.Type}",
            header.IsReal && (header.IsRange || ArrayLayout.Count(header.Shape) > 1),
            index))];
    }

    public MatrixData Read(Variable variable)
    {
        var header = _headers[(int)variable.Key];
        if (!header.IsReal)
            throw MatFile.NotReal(source, variable);
        var scanner = new OctaveScanner(source, header.Offset, header.Line);
        if (header.Type.EndsWith("matrix", StringComparison.Ordinal) && header.Shape.Length < 2)
            throw scanner.Error($"the variable {MatrixFormatException.Quote(header.Name)} does not state its rows and columns.");
        var data = header.Type.Split(' ') switch
        {
            ["sparse", ..] => ReadSparse(scanner, header),
            [.., "diagonal" or "permutation", _] => ReadSpecial(scanner, header),
            _ => header.IsRange ? ReadRange(scanner) : ReadDense(scanner, header),
        };
        return scanner.IsPastNumbers() ? data : throw scanner.Error("the variable has more numbers than its header promises.");
    }

    /// <summary>Reads the comments that head a variable, and passes over a text's characters, which may look like more of them.</summary>
    private static Header ReadHeader(OctaveScanner scanner)
    {
        var name = scanner.Comment()!.Value.Value;
        var type = scanner.Comment() is ("type", var stated) ? stated : throw scanner.Error("a variable's type must follow its name.");
        type = type.StartsWith("global ", StringComparison.Ordinal) ? type["global ".Length..] : type;
        var isText = type.EndsWith("string", StringComparison.Ordinal);
        var fields = new Dictionary<string, string>();
        long[]? axes = null;

        // A function's text stands between its comments.
        while (type == "function handle" && !scanner.IsAt("name:"u8) && !scanner.IsAt("length:"u8) && scanner.SkipLine())
            continue;
        while (!scanner.IsAt("name:"u8) && scanner.Comment() is var (key, value))
        {
            fields[key] = value;
            if (key == "ndims")
                axes = [.. Enumerable.Range(0, (int)Field(key, Limits.Axes)).Select(_ => scanner.Whole(0, int.MaxValue))];
            if (isText && key is "length" or "ndims")
                scanner.SkipBytes(axes is null ? Field(key) : ArrayLayout.Count(axes));
        }

        var shape = axes ?? (fields.ContainsKey("rows") ? [Field("rows"), Field("columns")]
            : fields.ContainsKey("size") ? [Field("size"), Field("size")]
            : []);
        return new Header(name, type, shape, scanner.Position, scanner.Line)
        {
            IsByRows = axes is null && fields.GetValueOrDefault("orient") != "c",
            Entries = fields.ContainsKey("nnz") ? Field("nnz") : 0,
            Children = type == "cell" ? ArrayLayout.Count(shape)
                : type == "lazy_index" ? 1
                : !isText && fields.ContainsKey("length") ? Field("length")
                : 0,
        };

        long Field(string key, long most = int.MaxValue) =>
            long.TryParse(fields.GetValueOrDefault(key), NumberStyles.None, CultureInfo.InvariantCulture, out var count) && count <= most
                ? count
                : throw scanner.Error($"'{key}' of the variable {MatrixFormatException.Quote(name)} must be a count of at most {most}.");
    }

    private void RequireNumbers(Header header, params long[] shape) =>
        ArrayLayout.RequireBytes(source, shape, LeastNumberBytes, source.Stream.Length - header.Offset + 1);

    private MatrixData ReadDense(OctaveScanner scanner, Header header)
    {
        RequireNumbers(header, header.Shape);
        var (data, layout) = ArrayLayout.Allocate(source, header.Shape, FrameAxis.Last, firstFastest: !header.IsByRows);
        layout.Fill(data.Dense!.Values, chunk =>
        {
            foreach (ref var value in chunk)
                value = scanner.Number();
        });
        return data;
    }

    private MatrixData ReadSparse(OctaveScanner scanner, Header header)
    {
        RequireNumbers(header, header.Entries, 3);
        source.RequireSparse(header.Shape[0], header.Shape[1], header.Entries);
        var (rows, columns, values) = (new int[header.Entries], new int[header.Entries], new double[header.Entries]);
        for (var k = 0; k < values.Length; k++)
        {
            (rows[k], columns[k]) = (scanner.Whole(1, header.Shape[0]) - 1, scanner.Whole(1, header.Shape[1]) - 1);
            values[k] = scanner.Number();
        }

        return CompressedSparse.FromCells(source, header.Shape[0], header.Shape[1], rows, columns, values);
    }

    /// <summary>A diagonal or a permutation. Its zeros are known values, so it is made dense.</summary>
    private MatrixData ReadSpecial(OctaveScanner scanner, Header header)
    {
        var count = Math.Min(header.Shape[0], header.Shape[1]);
        RequireNumbers(header, count);
        source.RequireDense(header.Shape[0], header.Shape[1]);
        var matrix = new Matrix((int)header.Shape[0], (int)header.Shape[1]);
        for (var k = 0; k < count; k++)
        {
            if (header.Type != "permutation matrix")
                matrix[k, k] = scanner.Number();
            else if (header.IsByRows)
                matrix[k, scanner.Whole(1, count) - 1] = 1;
            else
                matrix[scanner.Whole(1, count) - 1, k] = 1;
        }

        return new MatrixData(matrix);
    }

    /// <summary>With a step of zero, the place of the limit holds the length.</summary>
    private MatrixData ReadRange(OctaveScanner scanner)
    {
        var (start, limit, step) = (scanner.Number(), scanner.Number(), scanner.Number());
        var slack = RangeSlack * Math.Max(Math.Abs(start), Math.Abs(limit)) / Math.Abs(step);
        var count = Math.Max(0, Math.Floor(step == 0 ? limit : ((limit - start) / step) + Math.Min(slack, 0.5) + 1));
        if (!double.IsFinite(count))
            throw scanner.Error("the range has no finite length.");
        source.RequireDense(1, count);
        var row = new Matrix(1, (int)count);
        for (var k = 0; k < count; k++)
            row[0, k] = step > 0 ? Math.Min(start + (k * step), limit) : step < 0 ? Math.Max(start + (k * step), limit) : start;
        return new MatrixData(row);
    }

    /// <summary>What the comments say of a variable, and where its numbers start.</summary>
    private sealed record Header(string Name, string Type, long[] Shape, long Offset, long Line)
    {
        public bool IsByRows { get; init; }

        /// <summary>The listed cells of a sparse matrix.</summary>
        public long Entries { get; init; }

        /// <summary>How many of the variables that follow are its parts.</summary>
        public double Children { get; init; }

        public bool IsRange => Type is "range" or "double_range";

        public bool IsReal => !Type.Contains("complex", StringComparison.Ordinal)
            && (IsRange || Type.Split(' ')[^1] is "matrix" or "null_matrix" or "scalar" or "bool");
    }
}

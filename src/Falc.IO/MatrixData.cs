using Falc.IO.Text;
using Falc.Spread;

namespace Falc.IO;

/// <summary>A dense or sparse matrix with what a file says about it: labels, frame shape and format.</summary>
public sealed record MatrixData
{
    private (Slice Slice, MatrixData Outline)? _part;

    /// <summary>Holds a dense matrix, without a copy.</summary>
    public MatrixData(Matrix values)
    {
        ArgumentNullException.ThrowIfNull(values);
        Dense = values;
        Rows = values.Rows;
        Columns = values.Columns;
    }

    /// <summary>Holds a sparse matrix, without a copy.</summary>
    public MatrixData(SparseMatrix cells)
    {
        ArgumentNullException.ThrowIfNull(cells);
        Sparse = cells;
        Rows = cells.Rows;
        Columns = cells.Columns;
    }

    /// <summary>The values, or null when they are sparse.</summary>
    public Matrix? Dense { get; private init; }

    /// <summary>The listed cells, or null when the values are dense.</summary>
    public SparseMatrix? Sparse { get; private init; }

    /// <summary>The imaginary parts of a complex matrix, in the same form as the real ones. Else null.</summary>
    public MatrixData? Imaginary
    {
        get;
        init => field = value is null || (value.Rows, value.Columns) == (Rows, Columns)
            ? value
            : throw new ArgumentException($"The imaginary parts are {value.Rows}×{value.Columns}, not {Rows}×{Columns}.");
    }

    /// <summary>The number of rows.</summary>
    public int Rows { get; }

    /// <summary>The number of columns.</summary>
    public int Columns { get; }

    /// <summary>One label for each row, or null.</summary>
    public IReadOnlyList<string>? RowLabels { get; init => field = CheckLabels(value, Rows, "rows"); }

    /// <summary>One label for each column, or null.</summary>
    public IReadOnlyList<string>? ColumnLabels { get; init => field = CheckLabels(value, Columns, "columns"); }

    /// <summary>The heading of the row labels, or null.</summary>
    public string? CornerLabel { get; init; }

    /// <summary>
    /// The shape of the picture in each column, or null. NumPy and MATLAB files hold such a matrix as a 3-D or 4-D array.
    /// </summary>
    public FrameShape? Frames
    {
        get;
        init => field = value is null || (value is { Height: >= 0, Width: >= 0, Channels: > 0 }
            && (double)value.Height * value.Width * value.Channels == Rows)
            ? value
            : throw new ArgumentException($"Frames of {value.Height}×{value.Width}×{value.Channels} do not fill {Rows} rows.");
    }

    /// <summary>The format that the matrix was read from, or null.</summary>
    public MatrixFormat? Format { get; internal init; }

    /// <summary>What was detected while reading, in plain words.</summary>
    public IReadOnlyList<string> Notes { get; internal init; } = [];

    /// <summary>Where the file can be read in another way too, each with the option that settles it.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>How text made from this matrix is spelled, so that it opens where the source does.</summary>
    internal TextDialect Dialect { get; init; } = TextDialect.Standard;

    /// <summary>The frame axis where the user chose one. Otherwise each format has its usual one.</summary>
    internal FrameAxis? FrameAxis { get; init; }

    /// <summary>Whether the array that was read is frames × channels × height × width.</summary>
    internal bool ChannelsFirst { get; init; }

    /// <summary>The number of axes of the array that was read: 1 for a NumPy vector, 4 for frames with a channel axis.</summary>
    internal int Axes { get; init; } = 2;

    /// <summary>False for a list of cells that came without values, and so are all 1.</summary>
    internal bool HasValues { get; init; } = true;

    /// <summary>Which part of a larger matrix this is, when ranks share one.</summary>
    internal Slice Slice => _part?.Slice ?? Slice.Whole(Rows, Columns);

    /// <summary>The shape and the labels of that larger matrix. It has the values only if it is this one.</summary>
    internal MatrixData Whole => _part?.Outline ?? this;

    /// <summary>The format in which results "like the input" are written. Ranks can share only NumPy files, and text by rows.</summary>
    internal MatrixFormat OutputFormat => Format switch
    {
        not (MatrixFormat.Csv or MatrixFormat.Xlsx) when _part is not null => MatrixFormat.Npy,
        _ when _part is { Slice.IsTall: false } && Dense is not null => MatrixFormat.Npy,
        null or MatrixFormat.Npz or MatrixFormat.Hdf5 => MatrixFormat.Npy,
        MatrixFormat.Xlsx => MatrixFormat.Csv,
        { } format => format,
    };

    /// <summary>The dense values themselves, or the dense form of sparse ones: unlisted cells are zero and repeats add up.</summary>
    public Matrix ToDense() => Dense ?? Sparse!.ToDense();

    /// <summary>Other values of the same shape, with these labels, frame shape and text dialect.</summary>
    public MatrixData WithValues(Matrix values)
    {
        ArgumentNullException.ThrowIfNull(values);
        return (values.Rows, values.Columns) == (Rows, Columns)
            ? this with { Dense = values, Sparse = null, Imaginary = null, Notes = [], Warnings = [] }
            : throw new ArgumentException($"The values are {values.Rows}×{values.Columns}, not {Rows}×{Columns}.", nameof(values));
    }

    /// <summary>A matrix with one row for each row of this one, such as the left factor u, labelled to match.</summary>
    public MatrixData ForRows(Matrix values) =>
        AlongSide(Unlabelled(values) with { CornerLabel = CornerLabel }, Whole.RowLabels, isLongSide: Slice.IsTall);

    /// <summary>A matrix with one row for each column of this one, such as the right factor v, labelled to match.</summary>
    public MatrixData ForColumns(Matrix values) => AlongSide(Unlabelled(values), Whole.ColumnLabels, isLongSide: !Slice.IsTall);

    /// <summary>A matrix of any shape that shares only this one's text dialect.</summary>
    public MatrixData Unlabelled(Matrix values) => new(values) { Dialect = Dialect, Format = Format };

    /// <summary>These values as a rank's part of a matrix that has these labels.</summary>
    internal MatrixData AsPartOf(Slice slice, IReadOnlyList<string>? rowLabels = null, IReadOnlyList<string>? columnLabels = null)
    {
        var outline = new MatrixData(new SparseMatrix(slice.Rows, slice.Columns, default, default, default));
        return this with
        {
            RowLabels = rowLabels?.Skip(slice.FirstRow).Take(Rows).ToArray(),
            ColumnLabels = columnLabels?.Skip(slice.FirstColumn).Take(Columns).ToArray(),
            _part = (slice,
                outline with { RowLabels = rowLabels, ColumnLabels = columnLabels, CornerLabel = CornerLabel, Dialect = Dialect }),
        };
    }

    /// <summary>Listed cells of the same shape, with these labels and text dialect.</summary>
    internal MatrixData WithCells(SparseMatrix cells) => this with { Dense = null, Sparse = cells };

    /// <summary>One column in this matrix's text dialect, which a NumPy file holds as a 1-D array.</summary>
    internal MatrixData Vector(ReadOnlySpan<double> values) =>
        Unlabelled(Matrix.FromColumnMajor(values, values.Length, 1)) with { Axes = 1 };

    private MatrixData AlongSide(MatrixData lines, IReadOnlyList<string>? labels, bool isLongSide) => _part is not null && isLongSide
        ? lines.AsPartOf(Slice with { Rows = Slice.LongSide, Columns = lines.Columns, IsTall = true }, labels)
        : lines with { RowLabels = labels };

    private static IReadOnlyList<string>? CheckLabels(IReadOnlyList<string>? labels, int count, string what) =>
        labels is null || labels.Count == count
            ? labels
            : throw new ArgumentException($"There are {labels.Count} labels for {count} {what}.");
}

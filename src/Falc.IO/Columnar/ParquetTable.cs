using System.Text;
using System.Text.Json;
using Falc.IO.Storage;
using Falc.IO.Text;
using Parquet;
using Parquet.Schema;

namespace Falc.IO.Columnar;

/// <summary>Turns a Parquet table into tab-separated text, so that it is understood by the same rules as a text file.</summary>
internal sealed class ParquetTable
{
    /// <summary>The names that pandas gives to an index without one.</summary>
    private const string UnnamedIndex = "__index_level_";

    /// <summary>A nullable number, and the library's buffers for it.</summary>
    private const int CellBytes = 32;
    private readonly Source _source;
    private readonly ParquetReader _reader;
    private readonly ParquetLayout? _layout;
    private readonly List<ParquetColumn> _columns;

    private ParquetTable(Source source, ParquetReader reader)
    {
        _source = source;
        _reader = reader;
        _layout = ParquetLayout.Of(reader);

        // pandas stores its index last, and shows it first.
        var index = IndexNames(reader);
        _columns = [.. reader.Schema.Fields.OfType<DataField>().Select(field => new ParquetColumn(field, index.Contains(field.Name)))
            .Where(column => column.IsReadable).OrderBy(column => column.IsIndex ? index.IndexOf(column.Field.Name) : index.Count)];
        var others = reader.Schema.Fields.Select(field => field.Name).Except(_columns.Select(column => column.Field.Name)).ToList();
        if (others.Count == 0)
            return;
        var words = $"columns of lists, structures or raw bytes ({others.Count}, such as {MatrixFormatException.Quote(others[0])})";
        if (_columns.TrueForAll(column => column.IsLabel))
            throw source.Error($"it has no column of numbers, and {words} are not read. Save each number in a column of its own.");
        source.Warn($"its {words} are left out. To use them, save each number in a column of its own.");
    }

    /// <summary>Replaces the source's bytes by the text of the table, one line for each row.</summary>
    public static void ToText(Source source)
    {
        try
        {
            var reader = Wait(() => ParquetReader.CreateAsync(StrictParquetStream.Open(source.Stream), leaveStreamOpen: true));
            source.Note("Parquet table");
            var table = new ParquetTable(source, reader);
            source.Replace(table.Lines());
            source.Review = table.Review;
        }
        catch (Exception error) when (error is not (MatrixFormatException or InsufficientMemoryException))
        {
            // Damage surfaces from the metadata, page and compression layers under many types.
            throw source.Error($"it cannot be read as a Parquet table: {error.GetBaseException().Message}", error);
        }
    }

    /// <summary>Runs the library off the caller's thread, whose context could otherwise wait for itself.</summary>
    private static T Wait<T>(Func<Task<T>> work) => Task.Run(work).GetAwaiter().GetResult();

    private static List<string> IndexNames(ParquetReader reader)
    {
        if (!reader.CustomMetadata.TryGetValue("pandas", out var text))
            return [];

        // A plain count of the rows is described by an object, and has no column.
        using var json = JsonDocument.Parse(text);
        return json.RootElement.TryGetProperty("index_columns", out var names)
            ? [.. names.EnumerateArray().Where(name => name.ValueKind == JsonValueKind.String).Select(name => name.GetString()!)]
            : [];
    }

    private static string Heading(ParquetColumn column) =>
        column.Field.Name.StartsWith(UnnamedIndex, StringComparison.Ordinal) ? "" : ParquetColumn.Quote(column.Field.Name);

    private static ReadOnlyMemory<byte> Line(IEnumerable<string> cells) => Encoding.UTF8.GetBytes(string.Join('\t', cells) + "\n");

    private IEnumerable<ReadOnlyMemory<byte>> Lines()
    {
        var rows = _reader.RowGroups.Sum(group => (double)group.RowCount);
        if (rows != _reader.Metadata!.NumRows || _reader.RowGroups.Any(group => group.RowCount < 0))
            throw _source.Error($"it promises {_reader.Metadata.NumRows} rows, and its row groups hold {rows:F0}. It is damaged.");
        _source.RequireDense(rows, _columns.Count);
        if (_layout is not null && (rows == 0 || _layout.Columns == 0))
        {
            using var empty = new MemoryStream();
            EmptyTable.Write(empty, new MatrixData(new Matrix((int)rows, _layout.Columns)));
            yield return empty.ToArray();
            yield break;
        }

        var options = _source.Options;
        var hasHeader = options.HasHeader ?? _layout?.HasColumnLabels ?? true;
        _source.Options = options with { HasHeader = hasHeader, LabelColumns = options.LabelColumns ?? KnownLabelColumns() };
        if (hasHeader)
            yield return Line(_columns.Select(Heading));
        foreach (var group in _reader.RowGroups.Where(group => group.RowCount > 0))
        {
            var cells = Wait(() => Load(group, options.DecimalMark ?? '.'));
            for (var row = 0; row < group.RowCount; row++)
                yield return Line(cells.Select(cell => cell(row)));
        }
    }

    /// <summary>
    /// Null leaves the labels to the rules for text, which know words and a first quoted column, but not several levels of numbers.
    /// </summary>
    private int? KnownLabelColumns()
    {
        var leading = _columns.TakeWhile(column => column.IsLabel).Count();
        var hasLevels = _columns.Count(column => column.IsIndex) > 1 && !_columns.Skip(leading).Any(column => column.IsLabel);
        return hasLevels || _layout is { HasRowLabels: false } ? leading : null;
    }

    /// <summary>Text that is all digits passes for numbers, which is right for readings and wrong for postcodes.</summary>
    private void Review(MatrixData data)
    {
        var names = data is { Dense: not null, ColumnLabels: { } labels } ? labels.ToHashSet() : [];
        foreach (var (index, column) in _columns.Index().Where(pair => pair.Item.IsLabel && names.Contains(pair.Item.Field.Name)))
        {
            _source.Warn($"the column {MatrixFormatException.Quote(column.Field.Name)} is stored as labels, and is read as numbers. "
                + $"If it is not data, use --labels or --skip-columns {index + 1}.");
        }
    }

    private async Task<List<Func<int, string>>> Load(ParquetRowGroupReader group, char decimalMark)
    {
        var chunks = group.RowGroup.Columns.Sum(column => (double)(column.MetaData?.TotalUncompressedSize ?? 0));
        MemoryBudget.Require(((double)CellBytes * group.RowCount * _columns.Count) + chunks, $"{_source.Path}: one of its row groups");
        var cells = new List<Func<int, string>>();
        foreach (var column in _columns)
        {
            if (group.GetMetadata(column.Field)?.MetaData?.NumValues != group.RowCount)
                throw _source.Error($"its column {MatrixFormatException.Quote(column.Field.Name)} does not have a cell for each row.");
            cells.Add(await column.Load(group, decimalMark).ConfigureAwait(false));
        }

        return cells;
    }
}

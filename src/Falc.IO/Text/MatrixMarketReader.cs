using System.Buffers.Text;
using Falc.IO.Spread;
using Falc.IO.Storage;

namespace Falc.IO.Text;

/// <summary>Reads Matrix Market files. Coordinate files stay sparse, and symmetric kinds are expanded.</summary>
internal sealed class MatrixMarketReader
{
    private readonly Source _source;
    private readonly Utf8Text _text;
    private readonly bool _isCoordinate;
    private readonly bool _isPattern;

    // The factor between a cell and its mirror image: 1 if symmetric, -1 if skew-symmetric, 0 if there is no mirror.
    private readonly int _mirror;

    // A complex value has two fields. Where the imaginary one is read from a Hermitian matrix, its mirror image changes sign.
    private readonly int _valueFields;
    private readonly int _part;
    private readonly int _mirrorSign;
    private RecordReader _record;

    private MatrixMarketReader(Source source)
    {
        _source = source;
        _text = Utf8Text.Prepare(source);
        _record = new RecordReader(source.Stream, source.Path, RecordReader.Blanks);
        while (_record.Read() && _record.IsBlank)
            continue;
        var banner = string.Join(' ', Enumerable.Range(0, _record.Count).Select(_record.Text));
        var words = banner.ToLowerInvariant().TrimStart('%', ' ').Split(' ');
        if (words is not ["matrixmarket", "matrix", "coordinate" or "array", var field, .. var symmetry]
            || field is not ("real" or "double" or "integer" or "unsigned-integer" or "pattern" or "complex")
            || symmetry is not ([] or ["general" or "symmetric" or "hermitian" or "skew-symmetric"]) || words[2..4] is ["array", "pattern"])
        {
            throw Error($"{MatrixFormatException.Quote(banner)} is not a banner like '%%MatrixMarket matrix coordinate real general'.");
        }

        _isCoordinate = words[2] == "coordinate";
        _isPattern = words[3] == "pattern";
        _mirror = symmetry switch { [] or ["general"] => 0, ["skew-symmetric"] => -1, _ => 1 };
        (_valueFields, _part) = field == "complex" ? (2, source.ComplexPart()) : (_isPattern ? 0 : 1, 0);
        _mirrorSign = _part == 1 && symmetry is ["hermitian"] ? -1 : _mirror;
        source.Note($"Matrix Market, {string.Join(' ', words[2..])}");
    }

    public static MatrixData Read(Source source) => new MatrixMarketReader(source).Read();

    private MatrixData Read()
    {
        if (!NextLine())
            throw _source.Error("it ends before the line that gives its size.");
        RequireFields(_isCoordinate ? 3 : 2, _isCoordinate ? "rows, columns and entries" : "rows and columns");
        var (rows, columns) = (Integer(0, 0, long.MaxValue), Integer(1, 0, long.MaxValue));
        if (_mirror != 0 && rows != columns)
            throw Error($"a {rows}×{columns} matrix cannot be symmetric.");
        var entries = _isCoordinate
            ? Integer(2, 0, long.MaxValue)
            : _mirror == 0 ? (double)rows * columns : rows * (rows + (double)_mirror) / 2;
        if (2 * entries > _source.Stream.Length)
        {
            throw Error($"it promises {entries:F0} entries ({8e-9 * entries:G3} GB in memory), "
                + $"and the file has only {_source.Stream.Length} bytes.");
        }

        var data = _isCoordinate ? ReadCoordinates(rows, columns, (long)entries) : ReadArray(rows, columns, (long)entries);
        return NextLine() ? throw Error($"there are more entries than the {entries:F0} that the size line promises.") : data;
    }

    private MatrixData ReadArray(long rows, long columns, long entries)
    {
        Slices.RefuseIfSpread(_source, "a Matrix Market array");
        _source.RequireDense(rows, columns);
        var matrix = new Matrix((int)rows, (int)columns);
        var cells = matrix.Values;
        var (row, column) = (_mirror < 0 ? 1 : 0, 0);
        for (long entry = 0; entry < entries; entry++)
        {
            if (!NextLine())
                RequireEntries(entry, entries);
            RequireFields(_valueFields, _valueFields == 2 ? "a real and an imaginary part" : "one value");
            var value = cells[(column * matrix.Rows) + row] = Number(_part);
            if (_mirror != 0 && row != column)
                cells[(row * matrix.Rows) + column] = _mirrorSign * value;
            if (++row == rows)
                (row, column) = (_mirror == 0 ? 0 : column + (_mirror < 0 ? 2 : 1), column + 1);
        }

        return new MatrixData(matrix);
    }

    private MatrixData ReadCoordinates(long rows, long columns, long entries)
    {
        var team = _source.Team;
        if (team.IsSpread)
            _record = new RecordReader(_source.Stream, _source.Path, RecordReader.Blanks, _text.Share).From(_record.Line + 1);
        var most = team.IsSpread ? _text.Lines : entries;
        var room = _mirror == 0 ? most : 2 * most;
        _source.RequireSparse(rows, columns, room);
        var rowIndices = new int[room];
        var columnIndices = new int[room];
        var values = new double[room];
        var count = 0;
        var above = false;
        var below = false;
        var found = 0L;
        var meaning = _isPattern ? "row and column" : $"row, column and {(_valueFields == 2 ? "two parts" : "value")}";
        for (; found < most && NextLine(); found++)
        {
            RequireFields(2 + _valueFields, meaning);
            var row = (int)Integer(0, 1, rows) - 1;
            var column = (int)Integer(1, 1, columns) - 1;
            var value = _isPattern ? 1 : Number(2 + _part);
            (rowIndices[count], columnIndices[count], values[count++]) = (row, column, value);
            if (_mirror < 0 && row == column && value != 0)
                throw Error("a skew-symmetric matrix has only zeros on its diagonal.");
            if (_mirror == 0 || row == column)
                continue;
            (rowIndices[count], columnIndices[count], values[count++]) = (column, row, _mirrorSign * value);
            above = above || row < column;
            below = below || row > column;
        }

        RequireEntries((long)team.Sum(found), entries);
        if (team.Any(above) && team.Any(below))
        {
            _source.Note("entries lie on both sides of the diagonal, and each is mirrored; "
                + "if the file lists the whole matrix, its banner should say 'general'");
        }

        var cells = new SparseMatrix(
            (int)rows, (int)columns, rowIndices.AsMemory(0, count), columnIndices.AsMemory(0, count), values.AsMemory(0, count));
        return team.IsSpread && CellExchange.Distribute(_source, cells) is var (own, slice)
            ? new MatrixData(own).AsPartOf(slice)
            : new MatrixData(cells);
    }

    private bool NextLine()
    {
        while (_record.Read())
        {
            if (!_record.StartsAsComment && !_record.IsBlank)
                return true;
        }

        return false;
    }

    private void RequireEntries(long found, long entries)
    {
        if (found < entries)
            throw _source.Error($"it ends after {found} of the {entries} entries that its size line promises.");
        if (found > entries)
            throw _source.Error($"it has {found} entries, and its size line promises {entries}.");
    }

    private void RequireFields(int count, string meaning)
    {
        if (_record.Count < count || (_record.Count > count && _record[count] is not [(byte)'%', ..]))
            throw Error($"it should hold {meaning}, and has {_record.Count} {(_record.Count == 1 ? "field" : "fields")}.");
    }

    private long Integer(int field, long least, long most) =>
        Utf8Parser.TryParse(_record[field], out long value, out var used) && used == _record[field].Length
        && value >= least && value <= most
            ? value
            : throw Error($"{MatrixFormatException.Quote(_record.Text(field))} is not a whole number "
                + $"from {least}{(most < long.MaxValue ? $" to {most}" : " up")}.");

    private double Number(int field) => NumberText.TryParsePlain(_record[field], out var value)
        ? value
        : throw Error($"{MatrixFormatException.Quote(_record.Text(field))} is not a number.");

    private MatrixFormatException Error(string cause) => _source.Error($"line {_record.Line}: {cause}");
}

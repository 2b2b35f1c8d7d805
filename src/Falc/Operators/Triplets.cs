using System.Runtime.InteropServices;
using Falc.Solver;

namespace Falc.Operators;

/// <summary>A growing list of a sparse matrix's nonzero cells.</summary>
internal sealed class Triplets(int capacity = 0)
{
    private readonly List<int> _rows = new(capacity);
    private readonly List<int> _columns = new(capacity);
    private readonly List<double> _values = new(capacity);

    public int Count => _values.Count;

    public Span<int> Rows => CollectionsMarshal.AsSpan(_rows);

    public Span<int> Columns => CollectionsMarshal.AsSpan(_columns);

    public Span<double> Values => CollectionsMarshal.AsSpan(_values);

    public static Triplets Of(Operator map, Workspace workspace)
    {
        var cells = new Triplets();
        map.ListCells(workspace, (row, column, value) =>
        {
            if (value != 0)
                cells.Add(row, column, value);
        });
        return cells;
    }

    public void Add(int row, int column, double value)
    {
        _rows.Add(row);
        _columns.Add(column);
        _values.Add(value);
    }
}

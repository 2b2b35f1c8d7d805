namespace Falc.Norms;

/// <summary>A division of cells into groups: evenly spaced ones of one size, or listed ones of any.</summary>
internal sealed class Grouping
{
    private readonly int _members;
    private readonly int _groupStride;
    private readonly int _memberStride;
    private readonly int[][]? _lists;

    public Grouping(int count, int members, int groupStride, int memberStride)
    {
        Count = count;
        (_members, _groupStride, _memberStride) = (members, groupStride, memberStride);
    }

    /// <summary>Cell i is in the group <paramref name="labels"/>[i], which is below the count.</summary>
    public Grouping(ReadOnlySpan<int> labels, int count)
    {
        Count = count;
        var sizes = new int[count];
        foreach (var label in labels)
            sizes[label]++;
        _lists = Array.ConvertAll(sizes, size => new int[size]);
        for (var cell = labels.Length - 1; cell >= 0; cell--)
            _lists[labels[cell]][--sizes[labels[cell]]] = cell;
    }

    public int Count { get; }

    public int Members(int group) => _lists is null ? _members : _lists[group].Length;

    public int Cell(int group, int member) => _lists is null ? (group * _groupStride) + (member * _memberStride) : _lists[group][member];

    /// <summary>The length of a group's cells, whose squares are summed in a <paramref name="unit"/> that keeps them in range.</summary>
    public double Length(int group, ReadOnlySpan<double> x, double unit)
    {
        var squares = 0.0;
        for (int member = 0, members = Members(group); member < members; member++)
        {
            var value = x[Cell(group, member)] / unit;
            squares += value * value;
        }

        return unit * Math.Sqrt(squares);
    }
}

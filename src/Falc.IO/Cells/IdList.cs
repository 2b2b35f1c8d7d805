using System.Text;
using Falc.IO.Text;

namespace Falc.IO.Cells;

/// <summary>Numbers text IDs in the order in which they first appear. A known ID costs no allocation.</summary>
internal sealed class IdList
{
    private readonly Dictionary<string, int> _indices = new(StringComparer.Ordinal);
    private char[] _buffer = new char[256];

    public List<string> Ids { get; } = [];

    public int IndexOf(ReadOnlySpan<byte> field)
    {
        if (field.Length > _buffer.Length)
            _buffer = new char[field.Length];
        ReadOnlySpan<char> id = _buffer.AsSpan(0, Encoding.UTF8.GetChars(field, _buffer));
        if (id is ['\'', ..])
            id = Labels.Restore(id.ToString());
        if (_indices.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(id, out var index))
            return index;
        Ids.Add(id.ToString());
        return _indices[Ids[^1]] = Ids.Count - 1;
    }
}

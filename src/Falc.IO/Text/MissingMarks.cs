using System.Text;

namespace Falc.IO.Text;

/// <summary>The texts that stand for a missing cell: the usual ones and the user's.</summary>
internal sealed class MissingMarks(IReadOnlyList<string> extra)
{
    private static readonly byte[][] UsualMarks =
        [.. @"NA N/A NaN -NaN null ? #N/A #NA #NV <NA> None n.a. \N missing".Split(' ').Select(Encoding.UTF8.GetBytes)];

    private readonly byte[][] _extra = [.. extra.Select(mark => Encoding.UTF8.GetBytes(mark.Trim()))];

    private readonly double[] _numbers =
    [
        .. extra.Select(mark => NumberText.TryParsePlain(Encoding.UTF8.GetBytes(mark), out var value) ? value : double.NaN)
            .Where(double.IsFinite),
    ];

    public static MissingMarks Usual { get; } = new([]);

    public bool Contains(ReadOnlySpan<byte> text)
    {
        text = RecordReader.Trim(text);
        foreach (var mark in _extra)
        {
            if (text.SequenceEqual(mark))
                return true;
        }

        foreach (var mark in UsualMarks)
        {
            if (Ascii.EqualsIgnoreCase(text, mark))
                return true;
        }

        return text.IsEmpty;
    }

    /// <summary>Whether a number is one of the user's marks, so that -999 also matches -999.0.</summary>
    public bool Contains(double value) => _numbers.Length > 0 && _numbers.AsSpan().Contains(value);
}

using System.Globalization;
using Parquet;

namespace Falc.IO.Columnar;

/// <summary>What Falc notes in a Parquet file that it writes, so that made-up column names do not come back as labels.</summary>
/// <param name="Columns">The columns of numbers.</param>
/// <param name="HasRowLabels">Whether a column of text comes before them.</param>
/// <param name="HasColumnLabels">Whether their names are labels, and not a count from 0.</param>
internal sealed record ParquetLayout(int Columns, bool HasRowLabels, bool HasColumnLabels)
{
    private const string Key = "falc";

    public Dictionary<string, string> Metadata => new() { [Key] = $"{Columns} {HasRowLabels} {HasColumnLabels}" };

    /// <summary>Null for another program's file, and for one whose columns were changed since.</summary>
    public static ParquetLayout? Of(ParquetReader reader)
    {
        if (reader.CustomMetadata.GetValueOrDefault(Key)?.Split(' ') is not [var count, var rows, var columns]
            || !int.TryParse(count, NumberStyles.None, CultureInfo.InvariantCulture, out var width))
        {
            return null;
        }

        var layout = new ParquetLayout(width, rows == bool.TrueString, columns == bool.TrueString);
        var fields = reader.Schema.Fields;
        var isIntact = fields.Count == width + (layout.HasRowLabels ? 1 : 0)
            && (layout.HasColumnLabels || fields.TakeLast(width).Index().All(field => field.Item.Name == $"{field.Index}"));
        return isIntact ? layout : null;
    }
}

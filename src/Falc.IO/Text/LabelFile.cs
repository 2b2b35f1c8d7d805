using System.Text;

namespace Falc.IO.Text;

/// <summary>A list of labels, one in each line, in quotes where that is needed.</summary>
internal static class LabelFile
{
    public static void Write(Stream stream, IEnumerable<string> labels)
    {
        foreach (var label in labels)
            stream.Write(Encoding.UTF8.GetBytes(Labels.ToField(label) + "\n"));
    }

    public static List<string> Read(RecordReader reader)
    {
        var labels = new List<string>();
        while (reader.Read())
        {
            if (!reader.IsBlank)
                labels.Add(Labels.Restore(reader.Text(0)));
        }

        return labels;
    }
}

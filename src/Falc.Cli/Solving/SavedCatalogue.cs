using Falc.IO;
using Falc.Tasks;

namespace Falc.Cli.Solving;

/// <summary>What recommend learnt about the items, as a result folder holds it: the matrix "items", and a few keys of the report.</summary>
internal sealed class SavedCatalogue
{
    private const string Name = "items";
    private readonly string _folder;
    private readonly IReadOnlyList<string>? _labels;

    public SavedCatalogue(string folder)
    {
        var earlier = ResultFolder.Open(folder);
        if (ReportFile.CommandOf(earlier) is var command and not "recommend")
            throw new UsageException($"--model takes a result of recommend, and {folder} holds one of '{command}'.");
        var items = earlier.Read(Name);
        var scale = (Figure("lowestRating"), Figure("highestRating"), Figure("ratingNoise")) is ({ } lowest, { } highest, > 0 and { } noise)
            ? new RatingScale(lowest, highest, noise)
            : null;
        _folder = folder;
        _labels = items.RowLabels;
        Catalogue = Catalogue.FromTable(items.ToDense(), (int)(Figure("rank") ?? 0), scale);

        double? Figure(string name) => ReportFile.Figure(earlier, name);
    }

    public Catalogue Catalogue { get; }

    public static void Write(Outputs outputs, MatrixData input, Catalogue catalogue)
    {
        outputs.AddBinary(Name, input.ForColumns(catalogue.ToTable()));
        outputs.Rank = catalogue.Tastes.Rows;
        if (catalogue.Scale is { } scale)
            outputs.Details.AddRange(("lowestRating", scale.Lowest), ("highestRating", scale.Highest), ("ratingNoise", scale.Noise));
    }

    /// <summary>Gives new users' cells the catalogue's columns, by label. Items that it lacks are left out.</summary>
    public MatrixData Align(Job job, string path, MatrixData input)
    {
        if (_labels is null || input.ColumnLabels is not { } given)
        {
            return input.Columns == Catalogue.Count
                ? input
                : throw new UsageException(
                    $"{path} has {input.Columns} items and {_folder} has {Catalogue.Count}, with no labels to match.");
        }

        var known = _labels.Index().DistinctBy(item => item.Item).ToDictionary(item => item.Item, item => item.Index);
        int[] places = [.. given.Select(label => known.GetValueOrDefault(label, -1))];
        if (Array.IndexOf(places, -1) is >= 0 and var stranger)
            job.Warn($"The earlier result lacks {places.Count(-1)} of the items, such as '{given[stranger]}'. They were left out.");
        var cells = input.Sparse!;
        int[] kept = [.. Enumerable.Range(0, cells.Count).Where(k => places[cells.ColumnIndices[k]] >= 0)];
        var aligned = new SparseMatrix(
            input.Rows,
            Catalogue.Count,
            Array.ConvertAll(kept, k => cells.RowIndices[k]),
            Array.ConvertAll(kept, k => places[cells.ColumnIndices[k]]),
            Array.ConvertAll(kept, k => cells.Values[k]));
        return new MatrixData(aligned) { RowLabels = input.RowLabels, ColumnLabels = _labels, Dialect = input.Dialect };
    }
}

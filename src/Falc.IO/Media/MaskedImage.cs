namespace Falc.IO.Media;

/// <summary>An image with pixels to fill in: those that are fully transparent, and those that a mask marks.</summary>
internal sealed class MaskedImage
{
    private readonly bool _isDeep;
    private readonly List<string> _notes = [];

    private MaskedImage(Picture picture)
    {
        Shape = picture.Shape;
        _isDeep = picture.IsDeep;
        Data = Matrix.Uninitialized(Shape.Height, Shape.Width * Shape.Channels);
        picture.CopyTo(Shape.Channels, Data.Values);
    }

    /// <summary>The image as height × (width · channels), from 0 to 255, with NaN at the pixels to fill.</summary>
    public Matrix Data { get; }

    public FrameShape Shape { get; }

    /// <summary>How many pixels are to be filled, and how they were chosen.</summary>
    public IReadOnlyList<string> Notes => _notes;

    /// <summary>What low-rank completion cannot do for this mask.</summary>
    public IReadOnlyList<string> Warnings { get; private set; } = [];

    /// <summary>
    /// Reads an image, if <paramref name="copies"/> matrices of its size fit in memory. In a mask, white marks the pixels to fill and
    /// black those to keep; in a mask with a transparent ground, whatever is painted marks them.
    /// </summary>
    public static MaskedImage Read(string path, string? maskPath, double copies, CancellationToken cancellationToken = default)
    {
        var picture = ImageFile.Read(path, cancellationToken);
        var mask = maskPath is null ? null : ImageFile.Read(maskPath, cancellationToken);
        if ((picture.Values ?? mask?.Values) is not null)
        {
            throw new MatrixFormatException(
                picture.Values is null ? maskPath! : path,
                "its samples are float, signed or 32-bit. Save it with 8 or 16 bits, or as .npy with NaN for the pixels to fill.");
        }

        if (mask is not null && mask.Shape.Size != picture.Shape.Size)
            throw new MatrixFormatException(maskPath!, $"the mask is {mask.Shape.Size}, but {path} is {picture.Shape.Size}.");
        MemoryBudget.Require(copies * picture.Shape.Length * sizeof(double), $"Filling an image of {picture.Shape.Size}");

        var image = new MaskedImage(picture);
        var (marks, how) = mask is null ? ((_, _) => false, "") : MarksOf(mask);
        var missing = image.Erase((x, y) => picture.IsTransparent(x, y) || marks(x, y));
        var rule = mask is null ? "transparent" : picture.Components % 2 == 0 ? $"transparent or {how}" : how;
        if (missing == 0)
            throw new MediaException($"No pixel of {path} is {rule}. Give --mask an image that is white where pixels are to be filled.");
        if (missing == picture.Shape.Pixels)
            throw new MediaException($"Every pixel of {path} is {rule}. A mask is black where pixels are to be kept.");
        image._notes.Add($"Filling the {missing} of {picture.Shape.Pixels} pixels that are {rule}.");
        return image;
    }

    /// <summary>The image with its gaps taken from <paramref name="completed"/>, and every known pixel as it was.</summary>
    public Matrix Fill(Matrix completed)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(completed.Rows, Data.Rows);
        ArgumentOutOfRangeException.ThrowIfNotEqual(completed.Columns, Data.Columns);
        var filled = Matrix.FromColumnMajor(Data.Values, Data.Rows, Data.Columns);
        var values = filled.Values;
        var estimates = completed.Values;
        for (var i = 0; i < values.Length; i++)
        {
            if (double.IsNaN(values[i]))
                values[i] = Math.Clamp(estimates[i], 0, 255);
        }

        return filled;
    }

    /// <summary>Writes the filled image as an opaque PNG of the source's depth.</summary>
    public void WriteFilled(string path, Matrix completed) =>
        File.WriteAllBytes(path, PngWriter.Encode(Fill(completed).Values, Shape, _isDeep));

    private static (Func<int, int, bool> Marks, string How) MarksOf(Picture mask)
    {
        var pixels = Enumerable.Range(0, mask.Shape.Pixels);
        if (pixels.Any(pixel => mask.IsTransparent(pixel % mask.Width, pixel / mask.Width)))
            return ((x, y) => !mask.IsTransparent(x, y), "painted in the mask");

        // Relative to the brightest pixel, so that masks of 0 and 1, or in red, work too.
        var brightest = pixels.Max(Brightness);
        return ((x, y) => 2 * Brightness((y * mask.Width) + x) > brightest, "white in the mask");

        int Brightness(int pixel)
        {
            var samples = mask.Samples.AsSpan(pixel * mask.Components);
            return mask.Components < 3 ? samples[0] : Math.Max(samples[0], Math.Max(samples[1], samples[2]));
        }
    }

    private int Erase(Func<int, int, bool> isMissing)
    {
        var inRow = new int[Shape.Height];
        var inColumn = new int[Shape.Width];
        for (var x = 0; x < Shape.Width; x++)
        {
            for (var y = 0; y < Shape.Height; y++)
            {
                if (!isMissing(x, y))
                    continue;
                inRow[y]++;
                inColumn[x]++;
                for (var channel = 0; channel < Shape.Channels; channel++)
                    Data.Values[Shape.IndexOf(x, y, channel)] = double.NaN;
            }
        }

        var (rows, columns) = (inRow.Count(count => count == Shape.Width), inColumn.Count(count => count == Shape.Height));
        if (rows + columns > 0)
            Warnings = [$"Lines with no known pixel cannot be filled and come out black (rows: {rows}, columns: {columns})."];
        return inRow.Sum();
    }
}

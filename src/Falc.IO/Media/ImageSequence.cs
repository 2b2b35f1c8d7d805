namespace Falc.IO.Media;

/// <summary>Reads a folder of images, or a single one, as frames.</summary>
internal static class ImageSequence
{
    private const int NamedStrays = 3;

    public static Clip ReadFolder(string folder, FrameSelection selection, double copies, CancellationToken cancellationToken)
    {
        // Hidden files include the "._name.png" companions that macOS leaves on shared drives.
        var names = new DirectoryInfo(folder).EnumerateFiles().Select(file => file.Name).Order(NaturalOrder.Instance)
            .ToLookup(name => ImageFile.HasImageExtension(name) && !name.StartsWith('.'));
        string[] images = [.. names[true]], strays = [.. names[false]];
        if (images.Length == 0)
            throw new MatrixFormatException(folder, "the folder holds no PNG, JPEG, BMP, PGM, PPM, TIFF, WebP or GIF images.");

        var count = selection.CountOf(images.Length, folder);
        string[] taken = [.. Enumerable.Range(0, count).Select(i => images[selection.Frames.SourceOf(i)])];
        var first = ImageFile.Read(Path.Join(folder, taken[0]), cancellationToken);

        // A grey first frame does not mean that the later ones are grey.
        var shape = selection.ShapeFor(first.Shape with { Channels = 3 }, colourByDefault: false);
        FrameBudget.Require(shape, taken.Length, copies);
        var frames = Matrix.Uninitialized(shape.Length, taken.Length);
        var scratch = ScratchFor(first, shape);
        var size = first.Shape.Size;
        var deep = false;
        for (var index = 0; index < taken.Length; index++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            var path = Path.Join(folder, taken[index]);
            var picture = index == 0 ? first : ImageFile.Read(path, cancellationToken);
            if (picture.Shape.Size != size)
                throw new MatrixFormatException(path, $"it is {picture.Shape.Size}, but {taken[0]} is {size}. Frames must have one size.");
            deep |= picture.IsDeep;
            Place(picture, scratch, shape, frames.Column(index));
        }

        return new Clip(frames, shape, ClipForm.Folder, taken) { IsDeep = deep, Notes = strays.Length == 0 ? [] : [StrayNote(strays)] };
    }

    public static Clip ReadImage(string path, FrameSelection selection, double copies, CancellationToken cancellationToken)
    {
        var picture = ImageFile.Read(path, cancellationToken);
        var shape = selection.ShapeFor(picture.Shape, colourByDefault: true);
        FrameBudget.Require(shape, selection.CountOf(1, path), copies);
        var data = Matrix.Uninitialized(shape.Height, shape.Width * shape.Channels);
        Place(picture, ScratchFor(picture, shape), shape, data.Values);
        return new Clip(data, shape, ClipForm.Image, [Path.GetFileName(path)]) { Extension = ".png", IsDeep = picture.IsDeep };
    }

    /// <summary>Room for a picture at its own size, or null when it needs no scaling.</summary>
    private static double[]? ScratchFor(Picture picture, FrameShape shape)
    {
        var own = picture.Shape with { Channels = shape.Channels };
        if (own == shape)
            return null;
        MemoryBudget.Require((double)own.Length * sizeof(double), $"Scaling an image of {own.Size}");
        return new double[own.Length];
    }

    private static void Place(Picture picture, double[]? scratch, FrameShape shape, Span<double> frame)
    {
        picture.CopyTo(shape.Channels, scratch is null ? frame : scratch);
        if (scratch is not null)
            FrameScaler.Scale(scratch, picture.Shape with { Channels = shape.Channels }, shape, frame);
    }

    private static string StrayNote(string[] strays) =>
        (strays.Length == 1 ? "Ignored 1 hidden or non-image file: " : $"Ignored {strays.Length} hidden or non-image files: ") +
        string.Join(", ", strays.Take(NamedStrays)) + (strays.Length > NamedStrays ? " and others." : ".");
}

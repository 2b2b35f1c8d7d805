namespace Falc.IO.Media;

/// <summary>Reads a folder of images, or a single one, as frames.</summary>
internal sealed class ImageSequence : FrameReader
{
    private const int NamedStrays = 3;
    private readonly string _folder;
    private readonly string _size;
    private readonly double[]? _scratch;
    private readonly CancellationToken _cancellation;
    private Picture _picture;
    private int _position = -1;

    private ImageSequence(string folder, ClipStyle style, FrameRange range, Picture first, CancellationToken cancellation)
        : base(style, range, style.FrameNames.Count)
    {
        _folder = folder;
        _picture = first;
        _size = first.Shape.Size;
        _scratch = ScratchFor(first, style.Shape);
        _cancellation = cancellation;
    }

    public override bool IsDeep => _picture.IsDeep;

    public static ImageSequence Open(string folder, FrameSelection selection, CancellationToken cancellationToken)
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
        var style = new ClipStyle(selection.ShapeFor(first.Shape with { Channels = 3 }, colourByDefault: false), ClipForm.Folder)
        {
            FrameNames = taken,
            IsDeep = first.IsDeep,
            Notes = strays.Length == 0 ? [] : [StrayNote(strays)],
        };
        return new ImageSequence(folder, style, selection.Frames, first, cancellationToken);
    }

    public static Clip ReadImage(string path, FrameSelection selection, double copies, CancellationToken cancellationToken)
    {
        var picture = ImageFile.Read(path, cancellationToken);
        var shape = selection.ShapeFor(picture.Shape, colourByDefault: true);
        FrameBudget.Require(shape, selection.CountOf(1, path), copies);
        var data = Matrix.Uninitialized(shape.Height, shape.Width * shape.Channels);
        Place(picture, ScratchFor(picture, shape), shape, data.Values);
        return new Clip(
            data, new(shape, ClipForm.Image))
        { FrameNames = [Path.GetFileName(path)], Extension = ".png", IsDeep = picture.IsDeep };
    }

    public override bool MoveNext()
    {
        if (_cancellation.IsCancellationRequested || ++_position >= Count)
            return false;
        var path = Path.Join(_folder, NameOf(_position));
        _picture = _position == 0 ? _picture : ImageFile.Read(path, CancellationToken.None);
        if (_picture.Shape.Size != _size)
            throw new MatrixFormatException(path, $"it is {_picture.Shape.Size}, but {NameOf(0)} is {_size}. Frames must have one size.");
        return true;
    }

    public override void CopyTo(Span<double> column) => Place(_picture, _scratch, Style.Shape, column);

    public override void Dispose()
    {
        // Each file is closed once it is read.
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

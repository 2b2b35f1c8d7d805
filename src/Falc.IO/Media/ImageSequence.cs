namespace Falc.IO.Media;

/// <summary>Reads a folder of images, a stack of pages or a single image as frames.</summary>
internal sealed class ImageSequence : FrameReader
{
    private const int NamedStrays = 3;
    private readonly Page[] _pages;
    private readonly string _size;
    private readonly double[]? _scratch;
    private readonly CancellationToken _cancellation;
    private ImageFile _file;
    private Picture _picture;
    private int _position = -1;

    private ImageSequence(Page[] pages, ImageFile file, Picture first, ClipStyle style, FrameRange range, CancellationToken cancellation)
        : base(style, range, pages.Length)
    {
        _pages = pages;
        _file = file;
        _picture = first;
        _size = first.Shape.Size;
        _scratch = ScratchFor(first, style.Shape);
        _cancellation = cancellation;
    }

    public override bool IsDeep => _picture.IsDeep;

    /// <summary>Each page of a file in the folder is a frame.</summary>
    public static ImageSequence OpenFolder(string folder, FrameSelection selection, CancellationToken cancellationToken)
    {
        // Hidden files include the "._name.png" companions that macOS leaves on shared drives.
        var names = new DirectoryInfo(folder).EnumerateFiles().Select(file => file.Name).Order(NaturalOrder.Instance)
            .ToLookup(name => ImageFile.HasImageExtension(name) && !name.StartsWith('.'));
        string[] images = [.. names[true]], strays = [.. names[false]];
        if (images.Length == 0)
            throw new MatrixFormatException(folder, "the folder holds no PNG, JPEG, BMP, PGM, PPM, TIFF, WebP or GIF images.");

        var pages = new List<Page>();
        var stacks = 0;
        foreach (var name in images.TakeWhile(_ => pages.Count < (selection.Frames.Stop ?? int.MaxValue)))
        {
            cancellationToken.ThrowIfCancellationRequested();
            using var file = new ImageFile(Path.Join(folder, name), cancellationToken);
            stacks += file.Count > 1 ? 1 : 0;
            pages.AddRange(Enumerable.Range(0, file.Count).Select(index => new Page(
                file.Path, index, file.Count == 1 ? name : $"{Path.GetFileNameWithoutExtension(name)}[{index}]{Path.GetExtension(name)}")));
        }

        List<string> notes = strays.Length == 0 ? [] : [StrayNote(strays)];
        if (stacks > 0)
            notes.Add($"Each page is a frame, as {stacks} of the files {(stacks == 1 ? "has" : "have")} several.");
        return Open(folder, pages, null, notes, selection, cancellationToken);
    }

    /// <summary>The pages or the animation in one file. Null if it holds one image.</summary>
    public static ImageSequence? OpenStack(string path, FrameSelection selection, CancellationToken cancellationToken)
    {
        var file = new ImageFile(path, CancellationToken.None);
        List<Page> pages = [.. Enumerable.Range(0, file.Count).Select(index => new Page(path, index, $"frame {index}"))];
        if (pages.Count > 1)
            return Open(path, pages, file, [], selection, cancellationToken);
        file.Dispose();
        return null;
    }

    public static Clip ReadImage(string path, FrameSelection selection, double copies, CancellationToken cancellationToken)
    {
        var picture = ImageFile.Read(path, cancellationToken);
        var shape = selection.ShapeFor(picture.Shape, colourByDefault: true);
        FrameBudget.Require(shape, selection.CountOf(1, path), copies);
        var data = Matrix.Uninitialized(shape.Height, shape.Width * shape.Channels);
        Place(picture, ScratchFor(picture, shape), shape, data.Values);
        return new Clip(data, StyleOf(picture, shape, ClipForm.Image)) { FrameNames = [Path.GetFileName(path)] };
    }

    public override bool MoveNext()
    {
        if (_cancellation.IsCancellationRequested || ++_position >= Count)
            return false;
        var page = _pages[_position];
        if (page.Path != _file.Path)
        {
            _file.Dispose();
            _file = new ImageFile(page.Path, CancellationToken.None);
        }

        _picture = _position == 0 ? _picture : _file.Read(page.Index);
        if (_picture.Shape.Size != _size)
            throw Misfit($"is {_picture.Shape.Size}, but {NameOf(0)} is {_size}. Frames must have one size.");
        if ((_picture.Values is not null) != Style.IsMeasured)
            throw Misfit($"and {NameOf(0)} have no common scale, as only one has float, signed or 32-bit samples.");
        return true;

        MatrixFormatException Misfit(string cause) => new(page.Path, $"{(_file.Count == 1 ? "it" : $"its frame {page.Index}")} {cause}");
    }

    public override void CopyTo(Span<double> column) => Place(_picture, _scratch, Style.Shape, column);

    public override void Dispose() => _file.Dispose();

    /// <summary>Takes over <paramref name="stack"/>, which is null for a folder.</summary>
    private static ImageSequence Open(
        string path, List<Page> pages, ImageFile? stack, List<string> notes, FrameSelection selection, CancellationToken cancellationToken)
    {
        var (file, form) = (stack, stack is null ? ClipForm.Folder : ClipForm.Stack);
        try
        {
            var count = selection.CountOf(pages.Count, path);
            Page[] taken = [.. Enumerable.Range(0, count).Select(i => pages[selection.Frames.SourceOf(i)])];
            file ??= new ImageFile(taken[0].Path, CancellationToken.None);

            // A grey first frame does not mean that the later ones are grey.
            var first = file.Read(taken[0].Index);
            var style = StyleOf(first, selection.ShapeFor(first.Shape with { Channels = 3 }, colourByDefault: false), form) with
            {
                FrameNames = [.. taken.Select(page => page.Name)],
                Notes = [.. notes, .. file.Notes],
            };
            return new ImageSequence(taken, file, first, style, selection.Frames, cancellationToken);
        }
        catch
        {
            file?.Dispose();
            throw;
        }
    }

    private static ClipStyle StyleOf(Picture first, FrameShape shape, ClipForm form) => new(shape, form)
    {
        Extension = form == ClipForm.Folder ? "" : form == ClipForm.Stack || first.Values is not null ? ".tif" : ".png",
        IsDeep = first.IsDeep,
        IsMeasured = first.Values is not null,
    };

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

    /// <summary>Where a frame is stored, and what it is called.</summary>
    private sealed record Page(string Path, int Index, string Name);
}

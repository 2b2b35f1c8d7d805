namespace Falc.IO.Media;

/// <summary>The images in one file: its pages, the frames of its animation, or just one. Faults are InvalidDataException.</summary>
internal abstract class ImagePages : IDisposable
{
    public abstract int Count { get; }

    /// <summary>What was detected or passed over.</summary>
    public virtual IReadOnlyList<string> Notes => [];

    /// <summary>Decodes a page, counted from 0. Pages are asked for in rising order.</summary>
    public abstract Picture Read(int page);

    public virtual void Dispose()
    {
        // Most formats are read into memory, and hold no file open.
    }
}

/// <summary>A file with one image, which is decoded when it is asked for.</summary>
internal sealed class SinglePage(Func<Picture> decode) : ImagePages
{
    public override int Count => 1;

    public override Picture Read(int page) => decode();
}

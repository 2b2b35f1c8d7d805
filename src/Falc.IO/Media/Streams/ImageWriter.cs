namespace Falc.IO.Media;

/// <summary>Writes each frame as a PNG, behind the caller.</summary>
internal sealed class ImageWriter(IReadOnlyList<string> paths, FrameShape shape, FrameContent content, bool isDeep) : FrameWriter(shape)
{
    private readonly double[] _column = new double[shape.Length];
    private Task _last = Task.CompletedTask;
    private int _written;

    public override void Write<T>(ReadOnlySpan<T> pixels)
    {
        Finish();
        PixelOrder.ToColumn(pixels, Shape, _column);
        var path = paths[_written++];
        _last = Task.Run(() => Encode(path));
    }

    public override void Finish() => _last.GetAwaiter().GetResult();

    public override void Dispose() => _last.ContinueWith(_ => { }, TaskScheduler.Default).Wait();

    private void Encode(string path)
    {
        foreach (ref var value in content == FrameContent.Difference ? _column.AsSpan() : [])
            value = Math.Abs(value);
        File.WriteAllBytes(path, PngWriter.Encode(_column, Shape, isDeep));
    }
}

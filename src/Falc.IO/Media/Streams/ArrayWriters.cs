using System.Runtime.InteropServices;
using Falc.IO.Arrays;

namespace Falc.IO.Media;

/// <summary>Writes frames straight to a NumPy file, in the type that they come in. Bytes are a mask, and become logical values.</summary>
internal sealed class NpyFrameWriter(string path, FrameShape shape, bool hasChannelAxis, bool channelsFirst) : FrameWriter(shape)
{
    /// <summary>Room for the longest header, which is written last.</summary>
    private const int HeaderLength = 128;
    private readonly FileStream _file = new(path, FileMode.CreateNew, FileAccess.Write) { Position = HeaderLength };
    private ElementType _type = new('f', sizeof(double), !BitConverter.IsLittleEndian);
    private byte[]? _flags;
    private byte[]? _planes;
    private long _count;

    public override void Write<T>(ReadOnlySpan<T> pixels)
    {
        var bytes = MemoryMarshal.AsBytes(channelsFirst && Shape.Channels > 1 ? ByChannel(pixels) : pixels);
        _type = _type with { Kind = typeof(T) == typeof(byte) ? 'b' : 'f', Size = bytes.Length / pixels.Length };
        if (_type.Kind == 'b')
            bytes.Replace(_flags ??= new byte[bytes.Length], byte.MaxValue, (byte)1);
        _file.Write(_flags ?? bytes);
        _count++;
    }

    public override void Finish()
    {
        _file.Position = 0;
        long[] axes = !hasChannelAxis ? [_count, Shape.Height, Shape.Width]
            : channelsFirst ? [_count, Shape.Channels, Shape.Height, Shape.Width]
            : [_count, Shape.Height, Shape.Width, Shape.Channels];
        NpyFile.WriteHeader(_file, _type, string.Join(", ", axes), fortran: false, HeaderLength);
        _file.Dispose();
    }

    public override void Dispose() => _file.Dispose();

    private ReadOnlySpan<T> ByChannel<T>(ReadOnlySpan<T> pixels)
        where T : unmanaged
    {
        var planes = MemoryMarshal.Cast<byte, T>((_planes ??= new byte[MemoryMarshal.AsBytes(pixels).Length]).AsSpan());
        var (channels, area) = (Shape.Channels, Shape.Pixels);
        for (var channel = 0; channel < channels; channel++)
        {
            for (var pixel = 0; pixel < area; pixel++)
                planes[(channel * area) + pixel] = pixels[(pixel * channels) + channel];
        }

        return planes;
    }
}

/// <summary>Gathers frames in memory, for a format that cannot be written one frame at a time.</summary>
internal sealed class MatrixFrameWriter(FrameShape shape, FrameContent content, Action<Matrix> save) : FrameWriter(shape)
{
    private readonly List<double[]> _columns = [];

    public override void Write<T>(ReadOnlySpan<T> pixels)
    {
        MemoryBudget.RequireCells((_columns.Count + 1L) * pixels.Length, 1, "Gathering the frames for a format other than npy");
        var column = new double[pixels.Length];
        PixelOrder.ToColumn(pixels, Shape, column);
        if (content == FrameContent.Mask)
            column.AsSpan().Replace(byte.MaxValue, 1);
        _columns.Add(column);
    }

    public override void Finish()
    {
        var matrix = Matrix.Uninitialized(Shape.Length, _columns.Count);
        for (var index = 0; index < _columns.Count; index++)
            _columns[index].CopyTo(matrix.Column(index));
        _columns.Clear();
        save(matrix);
    }

    public override void Dispose() => _columns.Clear();
}

using Falc.IO.Arrays;
using Falc.IO.Storage;

namespace Falc.IO.Media;

/// <summary>The frames of an array, from memory or straight from a NumPy file.</summary>
internal sealed class ArrayFrames : FrameReader
{
    private readonly FrameShape _shape;
    private readonly Action<int, Span<double>> _load;
    private readonly Source? _source;
    private double[]? _unscaled;
    private int _position = -1;

    private ArrayFrames(FrameShape shape, long count, FrameSelection selection, bool isDeep, Action<int, Span<double>> load, Source? source)
        : base(
            new ClipStyle(selection.ShapeFor(shape, colourByDefault: true), ClipForm.Array) { IsDeep = isDeep },
            selection.Frames,
            selection.CountOf(count, "the array"))
    {
        _shape = shape;
        _load = load;
        _source = source;
    }

    public static ArrayFrames Of(Matrix frames, FrameShape shape, FrameSelection selection)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(frames.Rows, shape.Length);
        var isDeep = false;
        foreach (var value in frames.Values)
            isDeep |= value != (byte)value;
        return new(shape, frames.Columns, selection, isDeep, (index, column) => frames.Column(index).CopyTo(column), null);
    }

    /// <summary>Null unless the file is a NumPy array that lists one whole frame after another.</summary>
    public static (ArrayFrames Frames, int Axes, bool ChannelsFirst)? TryOpen(string path, ReadOptions options, FrameSelection selection)
    {
        if (options.FrameAxis == FrameAxis.Last || !File.Exists(path) || !path.EndsWith(".npy", StringComparison.OrdinalIgnoreCase))
            return null;
        Source? source = Source.Open(path, options);
        try
        {
            var header = source.Format == MatrixFormat.Npy
                ? source.Guard(() => NpyFile.ReadRealHeader(source, source.Stream, source.Stream.Length))
                : null;
            if (header is not { FortranOrder: false, Type.IsLongDouble: false, Shape: var stored })
                return null;
            var channelsFirst = ArrayLayout.HasChannelsFirst(stored);
            var axes = channelsFirst ? [stored[0], stored[2], stored[3], stored[1]] : stored;
            if (axes is not ([> 0, _, _] or [> 0, _, _, >= 1 and <= 4]) || !FrameGeometry.IsWithinLimits(axes[2], axes[1]))
                return null;

            var shape = new FrameShape((int)axes[1], (int)axes[2], axes.Length > 3 ? (int)axes[3] : 1);
            source.RequireDense(shape.Length, 1);
            var pixels = new double[shape.Length];
            var stream = source.Stream;
            var frames = new ArrayFrames(shape, axes[0], selection, header.Type is not { Kind: 'u' or 'b', Size: 1 }, Load, source);
            source = null;
            return (frames, axes.Length, channelsFirst);

            void Load(int index, Span<double> column)
            {
                stream.Position = header.Length + ((long)index * pixels.Length * header.Type.Size);
                header.Type.Read(stream, pixels);
                var plane = channelsFirst ? shape with { Channels = 1 } : shape;
                for (var start = 0; start < pixels.Length; start += plane.Length)
                    PixelOrder.ToColumn<double>(pixels.AsSpan(start), plane, column[start..]);
            }
        }
        finally
        {
            source?.Dispose();
        }
    }

    public override bool MoveNext() => ++_position < Count;

    public override void CopyTo(Span<double> column)
    {
        var isScaled = _shape != Style.Shape;
        _load((int)NumberOf(_position), isScaled ? _unscaled ??= new double[_shape.Length] : column);
        if (isScaled)
            FrameScaler.Scale(_unscaled, _shape, Style.Shape, column);
    }

    public override void Dispose() => _source?.Dispose();
}

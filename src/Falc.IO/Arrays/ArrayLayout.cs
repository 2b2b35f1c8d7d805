using System.Runtime.InteropServices;
using Falc.IO.Storage;

namespace Falc.IO.Arrays;

/// <summary>
/// Maps an array of up to four axes, in the order of a file, onto the cells of a matrix. It moves them without a second copy.
/// </summary>
internal sealed class ArrayLayout
{
    private const int ChunkLength = 8192;
    private const int MostChannels = 4;

    // The axes in the file's order, fastest first, with the step that each makes in the matrix.
    private readonly (int Length, long Stride)[] _axes;

    private ArrayLayout(int[] shape, FrameAxis frameAxis, bool firstFastest, bool channelsFirst = false)
    {
        Shape = shape;
        var order = Enumerable.Range(0, shape.Length);
        if (shape.Length > 2 && frameAxis == FrameAxis.First)
            order = channelsFirst ? [2, 3, 1, 0] : order.Skip(1).Append(0);
        _axes = new (int, long)[Math.Max(shape.Length, 1)];
        _axes[0] = (1, 1);
        long stride = 1;
        foreach (var axis in order)
        {
            _axes[firstFastest ? axis : shape.Length - 1 - axis] = (shape[axis], stride);
            stride *= shape[axis];
        }
    }

    public int[] Shape { get; }

    /// <summary>The array that holds <paramref name="data"/> in a file.</summary>
    public static ArrayLayout ForWriting(MatrixData data, FrameAxis usual, bool firstFastest)
    {
        if (data.Frames is not { } frames)
            return new ArrayLayout([data.Rows, data.Columns], usual, firstFastest);
        int[] frame = frames.Channels > 1 || data.Axes == 4
            ? [frames.Height, frames.Width, frames.Channels]
            : [frames.Height, frames.Width];
        var axis = data.FrameAxis ?? usual;
        if (data.ChannelsFirst && frame.Length == 3 && axis == FrameAxis.First)
            return new ArrayLayout([data.Columns, frames.Channels, frames.Height, frames.Width], axis, firstFastest, channelsFirst: true);
        return new ArrayLayout(axis == FrameAxis.First ? [data.Columns, .. frame] : [.. frame, data.Columns], axis, firstFastest);
    }

    /// <summary>Whether an array that starts with its frames has its channels next: its last axis is too long for them.</summary>
    public static bool HasChannelsFirst(long[] shape) => shape is [_, >= 1 and <= MostChannels, _, > MostChannels];

    /// <summary>Refuses a shape whose numbers take more bytes than the file has left.</summary>
    public static void RequireBytes(Source source, long[] shape, int size, double available)
    {
        if (size * Count(shape) > available)
        {
            throw source.Error($"its header promises {Describe(shape)} numbers in {size * Count(shape):F0} bytes, "
                + $"and it holds at most {available:F0}. It is cut short or damaged.");
        }
    }

    public static double Count(IEnumerable<long> shape) => shape.Aggregate(1.0, (product, length) => product * length);

    public static string Describe(long[] shape) => shape.Length == 0 ? "1" : string.Join('×', shape);

    /// <summary>Reads the numbers of an array from <paramref name="stream"/>.</summary>
    public static MatrixData Read(Source source, Stream stream, ElementType type, long[] shape, FrameAxis usual, bool firstFastest)
    {
        var (data, layout) = Allocate(source, shape, usual, firstFastest);
        var cells = data.Dense!.Values;
        if (layout.IsContiguous)
            type.Read(stream, cells);
        else
            layout.Fill(cells, chunk => type.Read(stream, chunk), type.IsLongDouble ? cells.Length : ChunkLength);
        return data;
    }

    /// <summary>The matrix for an array, with every cell still to be written.</summary>
    public static (MatrixData Data, ArrayLayout Layout) Allocate(Source source, long[] shape, FrameAxis usual, bool firstFastest)
    {
        if (shape.Length > 4)
            throw source.Error($"the array is {Describe(shape)}, and at most four axes can be read: frames, height, width and colour.");
        var axis = source.Options.FrameAxis ?? usual;
        var (frame, columns) = shape.Length < 2
            ? (shape, 1L)
            : shape.Length > 2 && axis == FrameAxis.First ? (shape[1..], shape[0]) : (shape[..^1], shape[^1]);
        var channelsFirst = axis == FrameAxis.First && HasChannelsFirst(shape);
        if (channelsFirst)
            frame = [shape[2], shape[3], shape[1]];
        if (frame is [_, _, < 1 or > MostChannels])
        {
            throw source.Error($"the {Describe(shape)} array would have {frame[2]} colour channels. "
                + "Use --frame-axis to say whether frames come first or last.");
        }

        if (shape.Any(length => length > Array.MaxLength))
            throw source.Error($"the array is {Describe(shape)}, past the limit of {Array.MaxLength} along one axis.");
        source.RequireDense(Count(frame), columns);

        var frames = frame.Length < 2 ? null : new FrameShape((int)frame[0], (int)frame[1], frame.Length > 2 ? (int)frame[2] : 1);
        if (frames is not null)
        {
            source.Note($"{Text.LayoutNotes.Count(columns, "frame")} of {Describe(frame)}, one in each column, "
                + $"along the {(axis == FrameAxis.First ? "first" : "last")} axis (--frame-axis)"
                + (channelsFirst ? ", with channels before height and width" : ""));
        }

        var data = new MatrixData(Matrix.Uninitialized((int)Count(frame), (int)columns))
        {
            Frames = frames,
            FrameAxis = source.Options.FrameAxis,
            ChannelsFirst = channelsFirst,
            Axes = shape.Length,
        };
        return (data, new ArrayLayout([.. shape.Select(length => (int)length)], axis, firstFastest, channelsFirst));
    }

    /// <summary>Whether the file lists the cells in the matrix's own order.</summary>
    public bool IsContiguous => _axes.Zip(_axes.Skip(1)).All(pair => pair.First.Length * pair.First.Stride == pair.Second.Stride);

    /// <summary>Fills the matrix from pieces that <paramref name="read"/> gives in the file's order.</summary>
    public void Fill(Span<double> cells, Action<Span<double>> read, int chunkLength = ChunkLength)
    {
        var buffer = new double[Math.Min(chunkLength, cells.Length)];
        for (var done = 0; done < cells.Length;)
        {
            var chunk = buffer.AsSpan(0, Math.Min(buffer.Length, cells.Length - done));
            read(chunk);
            Move(chunk, done, cells, toCells: true);
            done += chunk.Length;
        }
    }

    /// <summary>Writes the cells as doubles in this machine's byte order, each followed by its imaginary part if there are any.</summary>
    public void Write(Stream stream, Span<double> cells, Span<double> imaginary = default)
    {
        var buffer = new double[ChunkLength];
        var pairs = new double[imaginary.IsEmpty ? 0 : 2 * ChunkLength];
        for (var done = 0; done < cells.Length;)
        {
            var chunk = buffer.AsSpan(0, Math.Min(ChunkLength, cells.Length - done));
            Move(chunk, done, cells, toCells: false);
            if (!imaginary.IsEmpty)
            {
                for (var k = 0; k < chunk.Length; k++)
                    pairs[2 * k] = chunk[k];
                Move(chunk, done, imaginary, toCells: false);
                for (var k = 0; k < chunk.Length; k++)
                    pairs[(2 * k) + 1] = chunk[k];
            }

            stream.Write(MemoryMarshal.AsBytes(imaginary.IsEmpty ? chunk : pairs.AsSpan(0, 2 * chunk.Length)));
            done += chunk.Length;
        }
    }

    /// <summary>Copies between the matrix and the stretch of the file that begins with its element <paramref name="start"/>.</summary>
    public void Move(Span<double> chunk, int start, Span<double> cells, bool toCells)
    {
        var (length, stride) = _axes[0];
        while (!chunk.IsEmpty)
        {
            var cell = 0L;
            var rest = start;
            foreach (var axis in _axes)
            {
                (rest, var index) = Math.DivRem(rest, axis.Length);
                cell += index * axis.Stride;
            }

            var run = chunk[..Math.Min(chunk.Length, length - (start % length))];
            for (var k = 0; k < run.Length; k++, cell += stride)
            {
                if (toCells)
                    cells[(int)cell] = run[k];
                else
                    run[k] = cells[(int)cell];
            }

            chunk = chunk[run.Length..];
            start += run.Length;
        }
    }
}

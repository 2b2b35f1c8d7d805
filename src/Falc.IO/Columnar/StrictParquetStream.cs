using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using Parquet.Meta;

namespace Falc.IO.Columnar;

/// <summary>
/// Shows a file to Parquet.Net so that damage ends in an exception. The library parses metadata byte by byte, takes the end of the
/// stream for more digits without end, and follows page sizes that lead backwards and nesting of any depth.
/// </summary>
internal sealed class StrictParquetStream(Stream inner) : Stream
{
    /// <summary>The footer's length and the signature end the file.</summary>
    private const int TailLength = 8;
    private const string ThriftReader = "Parquet.Meta.Proto.ThriftCompactProtocolReader, Parquet";

    /// <summary>A sound file's metadata is parsed once.</summary>
    private long _allowance = inner.Length;

    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => false;

    public override long Length { get; } = inner.Length;

    public override long Position { get => inner.Position; set => inner.Position = value; }

    /// <summary>The library parses the footer from a copy, out of this stream's reach. So its parser is tried here first.</summary>
    public static StrictParquetStream Open(Stream file)
    {
        var tail = new byte[TailLength];
        file.Position = Math.Max(0, file.Length - TailLength);
        file.ReadAtLeast(tail, TailLength, throwOnEndOfStream: false);
        var length = BinaryPrimitives.ReadInt32LittleEndian(tail);
        if (!tail.AsSpan().EndsWith("PAR1"u8) || length < 0 || length > file.Length - TailLength)
            throw new InvalidDataException("its end is missing, so it is cut short or still being written.");
        var footer = new byte[length];
        file.Position = file.Length - TailLength - length;
        file.ReadExactly(footer);
        ParseFooter(null, NewThriftReader(new StrictParquetStream(new MemoryStream(footer))));
        return new StrictParquetStream(file);
    }

    public override int ReadByte() =>
        --_allowance >= 0 && RuntimeHelpers.TryEnsureSufficientExecutionStack() && inner.ReadByte() is >= 0 and var next
            ? next
            : throw new InvalidDataException("its metadata is damaged.");

    public override int Read(byte[] buffer, int offset, int count) => inner.Read(buffer, offset, count);

    public override int Read(Span<byte> buffer) => inner.Read(buffer);

    public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) => new(Read(buffer.Span));

    public override Task<int> ReadAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
        Task.FromResult(Read(buffer, offset, count));

    public override long Seek(long offset, SeekOrigin origin) => inner.Seek(offset, origin);

    public override void Flush()
    {
    }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    [UnsafeAccessor(UnsafeAccessorKind.Constructor)]
    [return: UnsafeAccessorType(ThriftReader)]
    private static extern object NewThriftReader(Stream input);

    [UnsafeAccessor(UnsafeAccessorKind.StaticMethod, Name = "Read")]
    private static extern FileMetaData ParseFooter(FileMetaData? owner, [UnsafeAccessorType(ThriftReader)] object reader);
}

using System.Buffers.Binary;

namespace Falc.IO.Media;

/// <summary>The frames of an animated PNG.</summary>
internal sealed class AnimatedPng : Animation
{
    /// <summary>A chunk's length and type come before its data.</summary>
    private const int ChunkHead = 8;
    private const int ChecksumLength = 4;
    private const int SequenceLength = 4;
    private const int ControlLength = 26;
    private readonly byte[] _file;
    private readonly PngReader _reader;

    public AnimatedPng(byte[] file)
    {
        _file = file;
        _reader = PngReader.Open(file, out var rest);
        Size = (_reader.Width, _reader.Height);
        long promised = 0;
        for (var data = PngReader.NextChunk(ref rest, out var type); !type.SequenceEqual("IEND"u8);)
        {
            var end = file.Length - rest.Length - ChecksumLength;
            var isLater = type.SequenceEqual("fdAT"u8) && data.Length >= SequenceLength;
            if (type.SequenceEqual("acTL"u8) && data.Length >= sizeof(uint))
                promised = BinaryPrimitives.ReadUInt32BigEndian(data);
            else if (type.SequenceEqual("fcTL"u8))
                Add(ReadControl(data));
            else if (!isLater && !type.SequenceEqual("IDAT"u8))
                _reader.Take(type, data);
            else if (Patches is [.., var patch])
                patch.Parts.Add((end - data.Length + (isLater ? SequenceLength : 0))..end);
            data = PngReader.NextChunk(ref rest, out type);
        }

        if (promised != Count || Count == 0)
            throw new InvalidDataException($"it promises {promised} frames and holds {Count}");
    }

    /// <summary>Whether a PNG announces an animation, which it must do before its pixels.</summary>
    public static bool IsAnimated(Stream file)
    {
        Span<byte> head = stackalloc byte[ChunkHead];
        for (long at = PngWriter.Signature.Length; at + ChunkHead <= file.Length;)
        {
            file.Position = at;
            file.ReadExactly(head);
            if (head.EndsWith("acTL"u8) || head.EndsWith("IDAT"u8))
                return head.EndsWith("acTL"u8);
            at += (long)BinaryPrimitives.ReadUInt32BigEndian(head) + ChunkHead + ChecksumLength;
        }

        return false;
    }

    public override Picture Read(int page) => base.Read(page).Upright(_reader.Orientation);

    protected override Picture Decode(int index)
    {
        using var compressed = new MemoryStream();
        Patches[index].Parts.ForEach(part => compressed.Write(_file.AsSpan(part)));
        compressed.Position = 0;
        return _reader.Decode(compressed, Patches[index].Width, Patches[index].Height);
    }

    private static Patch ReadControl(ReadOnlySpan<byte> data)
    {
        if (data is not ({ Length: ControlLength } and [.., <= (byte)Disposal.Restore and var disposal, <= 1 and var blend]))
            throw new InvalidDataException("a frame's control chunk is damaged");
        return new Patch(Word(data, 3), Word(data, 4), Word(data, 1), Word(data, 2), blend == 1, (Disposal)disposal);

        static int Word(ReadOnlySpan<byte> words, int index) => BinaryPrimitives.ReadInt32BigEndian(words[(sizeof(int) * index)..]);
    }
}

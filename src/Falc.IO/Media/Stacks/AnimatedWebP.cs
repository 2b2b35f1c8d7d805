using System.Buffers.Binary;

namespace Falc.IO.Media;

/// <summary>The frames of an animated WebP. ffmpeg decodes only still ones, so it gets each patch as a file of its own.</summary>
internal sealed class AnimatedWebP : Animation
{
    /// <summary>"RIFF", the file's length and "WEBP".</summary>
    private const int FileHead = 12;

    /// <summary>A chunk's type and length.</summary>
    private const int ChunkHead = 8;

    /// <summary>The extended header's flags and size come first in the file, and a frame's place and flags first in its chunk.</summary>
    private const int ExtendedLength = 10, FrameHead = 16;
    private const byte AnimationFlag = 2, AlphaFlag = 16, ClearFlag = 1, OpaqueFlag = 2;
    private const int Components = 4;
    private const string Demuxer = "webp_pipe";

    /// <summary>The pixels that are decoded ahead, which take 64 MB.</summary>
    private const int BatchPixels = 1 << 23;
    private static readonly string[] AsRgba = ["-pix_fmt", "rgba"];
    private readonly byte[] _file;
    private readonly CancellationToken _cancellation;
    private readonly Queue<Picture> _decoded = [];
    private bool _decodesBatches = true;

    public AnimatedWebP(byte[] file, CancellationToken cancellationToken)
    {
        _file = file;
        _cancellation = cancellationToken;
        var end = ChunkHead + (long)BinaryPrimitives.ReadUInt32LittleEndian(file.AsSpan(4));
        if (end > file.Length || file.Length < FileHead + ChunkHead + ExtendedLength)
            throw new InvalidDataException("it is cut short");
        var extended = file.AsSpan(FileHead + ChunkHead);
        Size = (Triple(extended[4..]) + 1, Triple(extended[7..]) + 1);
        Picture.CheckSize(Size.Width, Size.Height);
        for (var at = FileHead; at + ChunkHead <= end;)
        {
            var (start, length) = (at + ChunkHead, BinaryPrimitives.ReadInt32LittleEndian(file.AsSpan(at + 4)));
            var isFrame = file.AsSpan(at).StartsWith("ANMF"u8);
            if (length < (isFrame ? FrameHead : 0) || length > end - start)
                throw new InvalidDataException($"the chunk at byte {at} is damaged");
            if (isFrame)
            {
                Add(ReadPlace(file.AsSpan(start, FrameHead)));
                Patches[^1].Parts.Add((start + FrameHead)..(start + length));
            }

            at = start + length + (length % 2);
        }

        if (Count == 0)
            throw new InvalidDataException("its animation has no frames");
    }

    public static bool IsAnimated(ReadOnlySpan<byte> head) =>
        head.Length > FileHead + ChunkHead && head[FileHead..].StartsWith("VP8X"u8) && (head[FileHead + ChunkHead] & AnimationFlag) != 0;

    protected override Picture Decode(int index)
    {
        if (_decoded.Count == 0 && !(_decodesBatches = _decodesBatches && TryDecodeBatch(index)))
        {
            // One frame at a time also finds the one that is damaged.
            var (patch, picture) = (Patches[index], FfmpegImage.Read(Still(index), Demuxer, AsRgba, _cancellation));
            return (picture.Width, picture.Height) == (patch.Width, patch.Height)
                ? picture
                : throw new InvalidDataException($"frame {index} is {picture.Shape.Size}, and not the stated {patch.Width}×{patch.Height}");
        }

        return _decoded.Dequeue();
    }

    /// <summary>The corner is stored halved, and the sides less one.</summary>
    private static Patch ReadPlace(ReadOnlySpan<byte> head) => new(
        2 * Triple(head),
        2 * Triple(head[3..]),
        Triple(head[6..]) + 1,
        Triple(head[9..]) + 1,
        (head[^1] & OpaqueFlag) == 0,
        (head[^1] & ClearFlag) == 0 ? Disposal.Keep : Disposal.Clear);

    private static int Triple(ReadOnlySpan<byte> bytes) => bytes[0] | (bytes[1] << 8) | (bytes[2] << 16);

    private static IEnumerable<byte> Bytes(int value, int count) => Enumerable.Range(0, count).Select(k => (byte)(value >> (8 * k)));

    /// <summary>Decodes the next patches in one run of ffmpeg, whose start costs more than most frames.</summary>
    private bool TryDecodeBatch(int first)
    {
        var pixels = 0L;
        var batch = Patches.Skip(first).TakeWhile(patch => (pixels += patch.Width * patch.Height) <= BatchPixels).ToList();
        var isWhole = batch.Count > 0;
        var run = !isWhole ? null : Ffmpeg.Read(
            "ffmpeg",
            ["-f", Demuxer, "-protocol_whitelist", "pipe", "-i", "pipe:0", .. AsRgba, "-autoscale", "0", "-f", "rawvideo", "pipe:1"],
            output =>
            {
                foreach (var patch in batch)
                {
                    var samples = new byte[Components * patch.Width * patch.Height];
                    isWhole &= output.ReadAtLeast(samples, samples.Length, throwOnEndOfStream: false) == samples.Length;
                    _decoded.Enqueue(new(patch.Width, patch.Height, Components, byte.MaxValue, Array.ConvertAll(samples, x => (ushort)x)));
                }

                isWhole &= output.ReadByte() < 0;
                output.CopyTo(Stream.Null);
            },
            _cancellation,
            (input, _) => batch.Index().ToList().ForEach(each => input.Write(Still(first + each.Index))));
        if (isWhole && run is { Succeeded: true, Complaints.Count: 0 })
            return true;
        _decoded.Clear();
        return false;
    }

    /// <summary>A patch as a file of its own.</summary>
    private byte[] Still(int index)
    {
        var patch = Patches[index];
        var pixels = _file.AsSpan(patch.Parts[0]);
        byte[] extended = pixels.StartsWith("ALPH"u8)
            ? [.. "VP8X"u8, .. Bytes(ExtendedLength, 4), AlphaFlag, 0, 0, 0, .. Bytes(patch.Width - 1, 3), .. Bytes(patch.Height - 1, 3)]
            : [];
        return [.. "RIFF"u8, .. Bytes(4 + extended.Length + pixels.Length, 4), .. "WEBP"u8, .. extended, .. pixels];
    }
}

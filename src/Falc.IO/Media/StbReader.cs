using System.Buffers.Binary;
using StbImageSharp;

namespace Falc.IO.Media;

/// <summary>Reads JPEG and BMP through StbImageSharp, which trusts headers and pads short files, so both are checked first.</summary>
internal static class StbReader
{
    // Each 8×8 block costs at least a bit; the rest allows for subsampling.
    private const int JpegMaxPixelsPerByte = 2048;
    private const byte StartOfScan = 0xDA;

    public static Picture ReadJpeg(byte[] file)
    {
        var orientation = 1;
        var rest = file.AsSpan(2);
        while (true)
        {
            var start = rest.IndexOf((byte)0xFF);
            rest = start < 0 ? [] : rest[start..].TrimStart((byte)0xFF);
            var length = rest.Length < 3 ? 0 : BinaryPrimitives.ReadUInt16BigEndian(rest[1..]);
            if (length < 2 || length >= rest.Length)
                throw new InvalidDataException("it is damaged or cut short");
            var marker = rest[0];
            var data = rest[3..(1 + length)];
            rest = rest[(1 + length)..];
            if (marker == StartOfScan)
                break;
            if (marker == 0xE1 && data.StartsWith("Exif\0\0"u8))
                orientation = Exif.Orientation(data[6..]);
            else if (marker is >= 0xC0 and <= 0xC2 && data.Length >= 5)
                CheckJpegSize(data, file.Length);
        }

        ReadOnlySpan<byte> endOfImage = [0xFF, 0xD9];
        return rest.IndexOf(endOfImage) < 0 ? throw new InvalidDataException("it is cut short") : Decode(file).Upright(orientation);
    }

    public static Picture ReadBmp(byte[] file)
    {
        if (file.Length < 30)
            throw new InvalidDataException("it is cut short");
        var header = file.AsSpan();
        var pixelsAt = BinaryPrimitives.ReadUInt32LittleEndian(header[10..]);
        var old = BinaryPrimitives.ReadInt32LittleEndian(header[14..]) == 12;
        long width = old ? BinaryPrimitives.ReadUInt16LittleEndian(header[18..]) : BinaryPrimitives.ReadInt32LittleEndian(header[18..]);
        long height = old ? BinaryPrimitives.ReadUInt16LittleEndian(header[20..]) : BinaryPrimitives.ReadInt32LittleEndian(header[22..]);
        var bits = BinaryPrimitives.ReadUInt16LittleEndian(header[(old ? 24 : 28)..]);
        if (bits is not (1 or 4 or 8 or 16 or 24 or 32))
            throw new InvalidDataException($"BMP has no form with {bits} bits a pixel");
        if (!old && header[30..] is [1 or 2, ..])
            throw new InvalidDataException("it is a run-length coded BMP; save it uncompressed or as PNG");

        // A negative height means that the rows are stored from the top.
        height = Math.Abs(height);
        var rowBytes = ((width * bits) + 31) / 32 * 4;
        if (pixelsAt + ((double)rowBytes * height) > file.Length)
            throw Picture.TooShort(width, height, file.Length);
        Picture.CheckSize(width, height);
        return Decode(file);
    }

    private static void CheckJpegSize(ReadOnlySpan<byte> frameHeader, int fileLength)
    {
        long height = BinaryPrimitives.ReadUInt16BigEndian(frameHeader[1..]);
        long width = BinaryPrimitives.ReadUInt16BigEndian(frameHeader[3..]);
        if (width * height > (long)fileLength * JpegMaxPixelsPerByte)
            throw Picture.TooShort(width, height, fileLength);
        Picture.CheckSize(width, height);
    }

    private static Picture Decode(byte[] file)
    {
        ImageResult image;
        try
        {
            image = ImageResult.FromMemory(file);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // The decoder reports bad data with whatever exception it happens to run into.
            throw new InvalidDataException("it is damaged, or uses a variant of its format that is not supported", error);
        }

        return new Picture(image.Width, image.Height, (int)image.Comp, byte.MaxValue, Array.ConvertAll(image.Data, value => (ushort)value));
    }
}

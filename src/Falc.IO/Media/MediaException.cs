namespace Falc.IO.Media;

/// <summary>A request that cannot be met although the files are sound: a missing ffmpeg, an empty frame range, a useless mask.</summary>
internal sealed class MediaException(string message) : IOException(message);

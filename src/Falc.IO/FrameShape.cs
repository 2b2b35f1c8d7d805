namespace Falc.IO;

/// <summary>
/// The picture that each column of a matrix holds. Within a column the row runs fastest, then the column, then the channel.
/// </summary>
/// <param name="Height">The rows of a frame.</param>
/// <param name="Width">The columns of a frame.</param>
/// <param name="Channels">1 for grey, 3 for colour.</param>
public sealed record FrameShape(int Height, int Width, int Channels = 1);

/// <summary>The axis of a 3-D or 4-D array that counts the frames.</summary>
public enum FrameAxis
{
    /// <summary>Frames × height × width [× channels], as is usual in NumPy.</summary>
    First,

    /// <summary>Height × width [× channels] × frames, as is usual in MATLAB.</summary>
    Last,
}

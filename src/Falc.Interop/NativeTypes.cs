namespace Falc.Interop;

// The types of falc.h, field for field. That header says what the fields mean.
internal enum Status
{
    Ok,
    OutOfMemory,
    NotFinite,
    NoConvergence,
    TooLarge,
    NotDefinite,
}

internal enum SourceKind : long
{
    Dense,
    Argument,
    Multiplier,
}

internal readonly record struct RawMatrix(nint Values, long Rows, long Columns, long RowStride, long ColumnStride);

internal readonly record struct RawPattern(long Lines, nint Starts, nint Indices, nint Order);

internal readonly record struct RawLineFit(
    long Depth, long Rank, nint Targets, nint Basis, nint Values, nint Ridges, nint Vectors, nint Staged, long Stage);

internal readonly record struct RawPixelFit(
    long Pixels, long Samples, long Rank, long PlaneStride, nint Values, nint Courses, nint Planes, nint Spreads, float Floor);

internal readonly record struct RawGram(RawPattern ByLine, RawPattern ByPosition, nint Values, nint Weights);

internal readonly record struct RawSource(RawMatrix Matrix, nint State, Split Split, SourceKind Kind);

internal readonly record struct Tally(
    double Largest, double InnerSquares, double OuterSquares, double OuterSum, double OuterCount, double MissingCount);

internal readonly record struct Split(double DeadZone, double Contraction, double Bound, double Rescale, long Nonnegative);

internal readonly record struct SplitSums(
    double ResidualSquares,
    double ChangeSquares,
    double NegativeSquares,
    double OutlierSum,
    double MultiplierSquares,
    double ConjugateSum,
    double MultiplierData,
    double MultiplierRest,
    double ClippedCount);

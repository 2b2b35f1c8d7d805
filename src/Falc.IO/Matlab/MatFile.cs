using System.Runtime.CompilerServices;
using Falc.IO.Arrays;
using Falc.IO.Hdf5;
using Falc.IO.Spread;
using Falc.IO.Storage;

namespace Falc.IO.Matlab;

/// <summary>Hands a MATLAB, Octave or HDF5 file to the reader of its kind, and holds what the kinds share.</summary>
internal static class MatFile
{
    public const int HeaderLength = 128;
    private static Func<Source, IMatReader>? _compiledHdf5;

    /// <summary>For a Native AOT program that has had PureHDF's generic methods compiled in advance.</summary>
    public static void UseCompiledHdf5() => _compiledHdf5 = Hdf5ReaderFor;

    public static List<Variable> List(Source source) => source.Guard(() => Open(source).List());

    public static MatrixData Read(Source source) => source.Guard(() =>
    {
        var reader = Open(source);
        if (reader is Mat4Reader or Mat5Reader or OctaveReader)
            Slices.RefuseIfSpread(source, "a MATLAB file before version 7.3");
        source.Note(reader.Description);
        return reader.Read(source.Choose(reader.List(), source.Format == MatrixFormat.Hdf5 ? "dataset" : "variable"));
    });

    /// <summary>Whether a MATLAB class holds plain numbers.</summary>
    public static bool IsNumeric(string kind) =>
        kind is "double" or "single" or "logical" or "sparse"
            or "int8" or "int16" or "int32" or "int64" or "uint8" or "uint16" or "uint32" or "uint64";

    public static Variable Describe(string name, long[] shape, string kind, bool complex, long key) => new(
        name,
        $"{(shape.Length > 0 ? ArrayLayout.Describe(shape) + " " : "")}{(complex ? "complex " : "")}{kind}",
        kind == "sparse" || (IsNumeric(kind) && ArrayLayout.Count(shape) > 1),
        key);

    public static MatrixFormatException NotReal(Source source, Variable variable) => source.Error(
        $"the variable {MatrixFormatException.Quote(variable.Name)} ({variable.Description}) is not an array of real numbers. "
        + (source.Options.AllowComplex && variable.Description.Contains("complex", StringComparison.Ordinal)
            ? "Save complex numbers with -v7."
            : "Save the numbers that you want as a variable of their own."));

    private static IMatReader Open(Source source) => source.Head(HeaderLength) switch
    {
        _ when source.Format == MatrixFormat.Hdf5 => OpenHdf5(source),
        { Length: HeaderLength } and [.., 0, 1, (byte)'I', (byte)'M'] => new Mat5Reader(source, bigEndian: false),
        { Length: HeaderLength } and [.., 1, 0, (byte)'M', (byte)'I'] => new Mat5Reader(source, bigEndian: true),
        { Length: HeaderLength } and ([.., 0, 2, (byte)'I', (byte)'M'] or [.., 2, 0, (byte)'M', (byte)'I']) => OpenHdf5(source),
        _ when FormatSniffer.IsOctaveText(source.Head(FormatSniffer.HeadLength)) => new OctaveReader(source),
        _ => new Mat4Reader(source),
    };

    /// <summary>PureHDF makes generic code at run time. This test lets the ahead-of-time compiler leave all of it out.</summary>
    private static IMatReader OpenHdf5(Source source) => RuntimeFeature.IsDynamicCodeSupported
        ? Hdf5ReaderFor(source)
        : _compiledHdf5?.Invoke(source) ?? throw source.Error(
            "this Native AOT program cannot read HDF5 or MATLAB version 7.3. Save it with -v7, or rewrite it with 'falc convert'.");

    private static IMatReader Hdf5ReaderFor(Source source) =>
        source.Format == MatrixFormat.Hdf5 ? new Hdf5Reader(source) : new Mat73Reader(source);
}

/// <summary>Reads one kind of file with named arrays.</summary>
internal interface IMatReader
{
    string Description { get; }

    List<Variable> List();

    MatrixData Read(Variable variable);
}

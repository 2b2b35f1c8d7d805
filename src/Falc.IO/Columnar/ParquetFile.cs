using System.Runtime.CompilerServices;
using Falc.IO.Storage;

namespace Falc.IO.Columnar;

/// <summary>
/// The way to Parquet.Net, which makes generic types at run time. The tests here let the ahead-of-time compiler leave all of it out.
/// </summary>
internal static class ParquetFile
{
    private const string Missing = "this Native AOT program cannot read or write Parquet. Use another format, and 'falc convert'.";
    private static (Action<Source> ToText, Action<Stream, MatrixData> Write)? _compiled;

    /// <summary>For a Native AOT program that has had those types compiled in advance.</summary>
    public static void UseCompiled() => _compiled = (ParquetTable.ToText, ParquetTableWriter.Write);

    public static void ToText(Source source)
    {
        if (RuntimeFeature.IsDynamicCodeSupported)
            ParquetTable.ToText(source);
        else
            (_compiled ?? throw source.Error(Missing)).ToText(source);
    }

    public static void Write(Stream stream, MatrixData data)
    {
        if (RuntimeFeature.IsDynamicCodeSupported)
            ParquetTableWriter.Write(stream, data);
        else
            (_compiled ?? throw new IOException(Missing)).Write(stream, data);
    }
}

using System.Runtime.CompilerServices;
using Falc.IO.Columnar;

namespace Falc.Cli;

/// <summary>Tells the library that rd.xml supplies what Parquet needs in the Native AOT program.</summary>
internal static class CompiledParquet
{
    [ModuleInitializer]
    internal static void Announce() => ParquetFile.UseCompiled();
}

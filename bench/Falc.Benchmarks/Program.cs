using System.Globalization;
using System.Runtime.InteropServices;
using BenchmarkDotNet.Detectors;
using Falc.Benchmarks;
using Falc.Interop;

CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
if (args is ["--time-calls", var path, var runs])
{
    CallTimer.Print(path, int.Parse(runs, CultureInfo.InvariantCulture));
    return 0;
}

Instances.IsQuick = args.Contains("--quick");
var sections = new OrderedDictionary<string, Action>
{
    ["machine"] = MachineLimits.Print,
    ["tiny"] = TinySolve.Print,
    ["products"] = Suite.Print<ProductBenchmarks>,
    ["shrinkage"] = Suite.Print<ShrinkageBenchmarks>,
    ["update"] = Suite.Print<UpdateBenchmarks>,
    ["operators"] = Suite.Print<OperatorBenchmarks>,
    ["interop"] = Suite.Print<InteropBenchmarks>,
    ["solves"] = Suite.Print<SolveBenchmarks>,
};
string[] names = [.. args.Where(word => word != "--quick")];
if (!names.All(sections.ContainsKey))
{
    Console.Error.WriteLine($"Usage: Falc.Benchmarks [--quick] [SECTION...]\nSections: {string.Join(", ", sections.Keys)}. Default: all.");
    return 2;
}

Console.WriteLine($"- CPU: {CpuDetector.Cpu?.ProcessorName}, {Environment.ProcessorCount} threads");
Console.WriteLine($"- {RuntimeInformation.FrameworkDescription} on {RuntimeInformation.OSDescription}");
Console.WriteLine($"- {NativeCore.Description.ReplaceLineEndings("\n- ")}");
foreach (var name in names.Length > 0 ? names : [.. sections.Keys])
{
    Console.WriteLine($"\n## {name}\n");
    sections[name]();
}

return 0;

using System.Text.Encodings.Web;
using System.Text.Json;

namespace Falc.IO;

/// <summary>report.json: how a solve ended.</summary>
internal static class ReportFile
{
    public const string Name = "report.json";
    private const int FormatVersion = 1;

    public static string NameOf(SolverStatus status) => status switch
    {
        SolverStatus.IterationLimit => "iteration-limit",
        SolverStatus.TimeLimit => "time-limit",
        _ => status.ToString().ToLowerInvariant(),
    };

    /// <summary>The report in UTF-8. A figure that is not finite is null, and the details are the command's own figures.</summary>
    public static byte[] Render(
        string command,
        SolverResult result,
        int? rank,
        TimeSpan time,
        IEnumerable<string> warnings,
        IEnumerable<(string Name, double Value)> details)
    {
        using var stream = new MemoryStream();
        var style = new JsonWriterOptions { Indented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
        using (var json = new Utf8JsonWriter(stream, style))
        {
            json.WriteStartObject();
            json.WriteNumber("formatVersion", FormatVersion);
            json.WriteString("command", command);
            json.WriteString("status", NameOf(result.Status));
            Write(json, "objective", result.Objective);
            Write(json, "lowerBound", result.LowerBound);
            Write(json, "gap", result.Gap);
            Write(json, "residual", result.Residual);
            Write(json, "iterations", result.Iterations);
            Write(json, "outerIterations", result.OuterIterations);
            Write(json, "svdCount", result.SvdCount);
            Write(json, "rank", rank);
            Write(json, "solveSeconds", time.TotalSeconds);
            foreach (var (name, value) in details)
                Write(json, name, value);
            json.WriteStartArray("warnings");
            foreach (var warning in warnings)
                json.WriteStringValue(warning);
            json.WriteEndArray();
            json.WriteEndObject();
        }

        stream.WriteByte((byte)'\n');
        return stream.ToArray();
    }

    /// <summary>The command that wrote a result folder.</summary>
    public static string CommandOf(SavedResult result) => Read(result, report => report.GetProperty("command").GetString() ?? "");

    /// <summary>A number in a result folder's report; null when it has none of this name.</summary>
    public static double? Figure(SavedResult result, string name) => Read<double?>(
        result, report => report.TryGetProperty(name, out var value) && value.ValueKind != JsonValueKind.Null ? value.GetDouble() : null);

    private static T Read<T>(SavedResult result, Func<JsonElement, T> pick)
    {
        var path = result.PathOf(Name);
        if (!File.Exists(path))
            throw new FileNotFoundException($"{Path.GetDirectoryName(path)} has no {Name}, so it is not a result folder.");
        try
        {
            using var report = JsonDocument.Parse(File.ReadAllText(path));
            var version = report.RootElement.GetProperty("formatVersion").GetInt32();
            return version <= FormatVersion
                ? pick(report.RootElement)
                : throw new MatrixFormatException(path, $"it has format version {version}, and this Falc reads up to {FormatVersion}.");
        }
        catch (Exception failure) when (failure is JsonException or KeyNotFoundException or InvalidOperationException
            or FormatException and not MatrixFormatException)
        {
            throw new MatrixFormatException(path, "this is not a report that Falc wrote.", failure);
        }
    }

    private static void Write(Utf8JsonWriter json, string name, double? value)
    {
        if (value is { } number && double.IsFinite(number))
            json.WriteNumber(name, number);
        else
            json.WriteNull(name);
    }
}

using Falc.Cli.Report;
using Falc.IO;

namespace Falc.Cli.Solving;

/// <summary>How commands take complex inputs, and write complex results.</summary>
internal static class ComplexOutputs
{
    /// <summary>The dense values. With <paramref name="hasGaps"/> cells that are not listed are missing, and otherwise zero.</summary>
    public static ComplexMatrix ToComplex(this MatrixData data, bool hasGaps = false)
    {
        Matrix Dense(MatrixData part) => (hasGaps ? part.WithGaps() : part).ToDense();
        return new(Dense(data), data.Imaginary is null ? new Matrix(data.Rows, data.Columns) : Dense(data.Imaginary));
    }

    /// <summary>Writes a complex matrix, with the labels and shape that <paramref name="like"/> gives its real parts.</summary>
    public static void Add(this Outputs outputs, string name, ComplexMatrix values, Func<Matrix, MatrixData> like) =>
        outputs.Add(name, like(values.Real) with { Imaginary = new MatrixData(values.Imaginary) });

    /// <summary>Writes the low-rank part under a name, its factors and any sparse part. The report draws moduli.</summary>
    public static void AddLowRank(this Outputs outputs, string name, MatrixData input, ComplexLowRankResult result)
    {
        outputs.Add(name, result.LowRank, input.WithValues);
        if (result.Sparse is not null)
            outputs.Add("sparse", result.Sparse, input.WithValues);
        outputs.Add("u", result.U, input.ForRows);
        outputs.AddSingularValues(input, result.SingularValues);
        outputs.Add("v", result.V, input.ForColumns);
        ReportPanel Panel(string title, ComplexMatrix values) => new($"{title} (moduli)", values.Moduli()) { Frame = input.Frames };
        outputs.Panels = () =>
        [
            Panel("Data", input.ToComplex(hasGaps: result.Sparse is null)),
            Panel("Low-rank", result.LowRank),
            .. result.Sparse is null ? [] : new[] { Panel("Sparse", result.Sparse) },
        ];
    }
}

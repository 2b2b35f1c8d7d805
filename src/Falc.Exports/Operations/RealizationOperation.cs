namespace Falc.Exports.Operations;

/// <summary>State-space models, from an impulse response or from records of inputs and outputs.</summary>
internal static class RealizationOperation
{
    /// <summary>One impulse response, with a bound on each sample's error.</summary>
    public static void Realize(Call call)
    {
        var response = call.Arguments.Required("response").ToVector();
        var noise = call.Arguments.Number("Noise") ?? throw new ArgumentException("Give the largest error in any sample as the noise.");
        var result = SystemRealization.Solve(response.Span, noise, call.ModelOptions(), call.Cancellation);
        call.Answer(result)
            .Matrix(nameof(result.A), result.A)
            .Matrix(nameof(result.B), result.B)
            .Matrix(nameof(result.C), result.C)
            .Matrix(nameof(result.Response), result.Response, asVector: true)
            .Count(nameof(result.Order), result.Order)
            .Number(nameof(result.FitError), result.FitError);
    }

    public static void Identify(Call call)
    {
        var given = call.Arguments;
        given.AllowOneOf("inputs", "InputCount");
        var outputs = given.Required("outputs");
        var (inputs, count, order) = (given.Optional("inputs"), given.Count("InputCount"), given.Count("Order"));
        var options = call.TaskOptions();
        var result = inputs is null
            ? SystemIdentification.FromImpulseResponse(Upright(outputs), count ?? 1, order, options, call.Cancellation)
            : SystemIdentification.FromRecords(Upright(outputs), Upright(inputs), order, options, call.Cancellation);
        call.Answer(result)
            .Matrix(nameof(result.A), result.A)
            .Matrix(nameof(result.B), result.B)
            .Matrix(nameof(result.C), result.C)
            .Matrix(nameof(result.D), result.D)
            .Count(nameof(result.Order), result.Order)
            .Matrix(nameof(result.Simulated), result.Simulated, transposed: outputs.Rows == 1, asVector: outputs.Axes == 1)
            .Vector(nameof(result.Fit), result.Fit)
            .Vector(nameof(result.Noise), result.Noise)
            .Vector(nameof(result.InitialState), result.InitialState)
            .Vector(nameof(result.StateOffset), result.StateOffset)
            .Vector(nameof(result.OutputOffset), result.OutputOffset)
            .Count(nameof(result.HeldOutSamples), result.HeldOutSamples);
    }

    /// <summary>One row is one channel.</summary>
    private static Matrix Upright(Tensor records) => (records.Rows == 1 ? records.Transposed : records).ToMatrix();
}

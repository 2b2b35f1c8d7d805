using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;

namespace Falc.Cli.Solving;

/// <summary>Options that take numbers within a range, with an error that names the option.</summary>
internal static class NumberOption
{
    public static Option<double?> Fraction(string name, string description) =>
        Create(name, description, "a number between 0 and 1", value => value is > 0 and < 1);

    public static Option<double?> Share(string name, string description) =>
        Create(name, description, "a number from 0 to 1", value => value is >= 0 and <= 1);

    public static Option<double?> Positive(string name, string description) =>
        Create(name, description, "a positive number", value => value > 0);

    public static Option<double?> NotNegative(string name, string description) =>
        Create(name, description, "a number, zero or more", value => value >= 0);

    public static Option<int?> Count(string name, string description, int least = 1) => new(name)
    {
        Description = description,
        HelpName = "count",
        CustomParser = result => (int?)Parse(
            result,
            result.Tokens[^1].Value,
            $"a whole number from {least}",
            value => value >= least && value <= int.MaxValue && double.IsInteger(value)),
    };

    /// <summary>A number, zero or more, or "auto", which is given as NaN.</summary>
    public static Option<double?> OrAuto(string name, string description) =>
        OrAuto(name, description, "a number, zero or more", value => value >= 0);

    /// <summary>The --penalty of every command that has one: a positive number, or "auto", which is given as NaN.</summary>
    public static Option<double?> Penalty(string description) => OrAuto("--penalty", description, "a positive number", value => value > 0);

    public static Option<double[]> PenaltyPath() => List("--penalty-path", "λ", "positive numbers", value => value > 0);

    /// <summary>The --noise-path of every command that has one.</summary>
    public static Option<double[]> NoisePath() => List("--noise-path", "δ", "numbers, zero or more,", value => value >= 0);

    public static Option<double[]> WeightPath() => List("--weight-path", "W", "positive numbers", value => value > 0);

    private static Option<double?> OrAuto(string name, string description, string expected, Func<double, bool> allows) => new(name)
    {
        Description = description,
        HelpName = "number|auto",
        CustomParser = result =>
            result.Tokens[^1].Value == "auto" ? double.NaN : Parse(result, result.Tokens[^1].Value, $"{expected}, or auto", allows),
    };

    private static Option<double[]> List(string name, string symbol, string expected, Func<double, bool> allows) => new(name)
    {
        Description = $"Solve for each of these {symbol}, each from the answer before.",
        HelpName = "a,b,...",
        Arity = ArgumentArity.ExactlyOne,
        CustomParser = result => Array.ConvertAll(
            result.Tokens[^1].Value.Split(','), text => Parse(result, text, $"{expected} with commas between them", allows) ?? 0),
    };

    private static Option<double?> Create(string name, string description, string expected, Func<double, bool> allows) => new(name)
    {
        Description = description,
        HelpName = "number",
        CustomParser = result => Parse(result, result.Tokens[^1].Value, expected, allows),
    };

    private static double? Parse(ArgumentResult result, string text, string expected, Func<double, bool> allows)
    {
        var isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value);
        if (isNumber && double.IsFinite(value) && allows(value))
            return value;
        result.AddError($"{((OptionResult)result.Parent!).Option.Name} takes {expected}, not '{text}'.");
        return null;
    }
}

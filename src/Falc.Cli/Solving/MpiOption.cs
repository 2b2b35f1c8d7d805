using System.CommandLine;

namespace Falc.Cli.Solving;

/// <summary>--mpi, and the options that cannot go with it.</summary>
internal static class MpiOption
{
    private const string Name = "--mpi";

    /// <summary>Each with the values that are refused, or with none if all are.</summary>
    private static readonly Dictionary<string, string[]> Refused = new()
    {
        ["--schedule"] = ["paper"],
        ["--outliers"] = ["columns"],
        ["--format"] = ["mat", "mtx", "parquet"],
        ["--mask"] = [],
        ["--size"] = [],
        ["--frames"] = [],
        ["--colour"] = [],
        ["--grey"] = [],
    };

    /// <summary>It is looked for before the parse, so that only one rank tells of a mistake on the command line.</summary>
    public static bool IsIn(string[] args) => args.TakeWhile(word => word != "--").Contains(Name);

    public static void AddTo(Command command)
    {
        var mpi = new Option<bool>(Name) { Description = "Spread the work over the ranks of mpirun.", Arity = ArgumentArity.Zero };
        command.Options.Add(mpi);
        command.Validators.Add(result =>
        {
            foreach (var option in result.GetResult(mpi) is { Implicit: false } ? command.Options : [])
            {
                if (!Refused.TryGetValue(option.Name, out var values) || result.GetResult(option) is not { Implicit: false } given)
                    continue;
                if (values.Length == 0)
                    result.AddError(Refusal(option.Name));
                else if (given.Tokens is [.., var last] && values.Contains(last.Value))
                    result.AddError(Refusal($"{option.Name} {last.Value}"));
            }
        });
    }

    public static string Refusal(string what) => $"{what} cannot be spread over ranks, so it does not go with {Name}.";
}

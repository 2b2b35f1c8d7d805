using System.CommandLine;
using Falc.IO;
using Falc.Spread;

namespace Falc.Cli;

/// <summary>One run of the program: where it prints, and where it writes.</summary>
internal sealed class Invocation : InvocationConfiguration
{
    /// <summary>The ranks that run it.</summary>
    public Team Team { get; init; } = Team.Alone;

    /// <summary>The output folder once it is reserved, so that an error in writing there can be put in the user's terms.</summary>
    public ResultFolder? Folder { get; set; }
}

namespace Falc.Cli;

/// <summary>The command cannot be run as it was given. The message is shown to the user as it stands.</summary>
internal sealed class UsageException(string message) : ArgumentException(message);

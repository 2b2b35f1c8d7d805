using System.Runtime.InteropServices;

namespace Falc.Interop;

/// <summary>What the runtime does not tell about standard input.</summary>
internal static partial class StandardInput
{
    private const int GetDescriptorFlags = 1;
    private const int CloseOnExec = 1;

    /// <summary>
    /// Whether the process was started without it. The runtime then takes descriptor 0 for a file or pipe of its own, and marks it to
    /// be closed on exec, which an inherited one never is. The -1 for a descriptor that is still free has that bit too.
    /// </summary>
    public static bool IsClosed =>
        (OperatingSystem.IsLinux() || OperatingSystem.IsMacOS()) && (fcntl(0, GetDescriptorFlags) & CloseOnExec) != 0;

    [LibraryImport("libc")]
    private static partial int fcntl(int descriptor, int command);
}

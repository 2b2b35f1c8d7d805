using System.Runtime.InteropServices;

namespace Falc.Interop;

/// <summary>
/// A terminal sends Ctrl-C to child processes too, and an encoder would then drop the frames that are still on their way to it.
/// A child inherits the signals that its parent thread blocks, so those that end a job are blocked while it starts.
/// </summary>
internal static partial class SignalShield
{
    private const int SetBytes = 128;

    /// <summary>SIGHUP, SIGINT and SIGTERM, which have these numbers on every Unix.</summary>
    private static readonly int[] Signals = [1, 2, 15];

    public static T Around<T>(Func<T> start)
    {
        if (!OperatingSystem.IsLinux() && !OperatingSystem.IsMacOS())
            return start();
        var block = OperatingSystem.IsLinux() ? 0 : 1;
        var replace = block + 2;
        byte[] blocked = new byte[SetBytes], before = new byte[SetBytes];
        Array.ForEach(Signals, signal => _ = sigaddset(blocked, signal));
        _ = pthread_sigmask(block, blocked, before);
        try
        {
            return start();
        }
        finally
        {
            _ = pthread_sigmask(replace, before, blocked);
        }
    }

    [LibraryImport("libc")]
    private static partial int sigaddset([In, Out] byte[] set, int signal);

    [LibraryImport("libc")]
    private static partial int pthread_sigmask(int how, [In] byte[] set, [Out] byte[] before);
}

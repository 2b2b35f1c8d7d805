using System.Runtime.InteropServices;

namespace Falc.Interop;

/// <summary>Loads the native library, and says why when it cannot.</summary>
internal static class NativeCore
{
    private static bool _loaded;

    /// <summary>The native build, its BLAS and the kernels chosen for this CPU.</summary>
    public static string Description
    {
        get
        {
            EnsureLoaded();
            var blas = (Marshal.PtrToStringUTF8(NativeMethods.falc_blas_version()) ?? "").Split(' ').Take(2);
            return $"native core: ABI {NativeMethods.AbiVersion}, {RuntimeInformation.RuntimeIdentifier}, "
                + $"{Marshal.PtrToStringUTF8(NativeMethods.falc_instruction_set())} loops\n"
                + $"BLAS: {string.Join(' ', blas)}, {Marshal.PtrToStringUTF8(NativeMethods.falc_blas_kernel())} kernel";
        }
    }

    public static void EnsureLoaded()
    {
        if (_loaded)
            return;
        Handshake(NativeMethods.falc_abi_version);
        _loaded = true;
    }

    /// <summary>Makes the first call into the library, with a message of its own for each way that it fails.</summary>
    public static void Handshake(Func<int> abiVersion)
    {
        int found;
        try
        {
            found = abiVersion();
        }
        catch (DllNotFoundException failure) when (ReasonsIn(failure, NativeMethods.Library) is { Length: > 0 } reasons)
        {
            var advice = reasons.Contains("GLIBC_", StringComparison.Ordinal)
                ? ". It was built for a newer glibc than this system has. Use a newer system, or build Falc on this one"
                : "";
            throw Unusable($"could not be loaded. The loader says: {reasons}{advice}", failure);
        }
        catch (DllNotFoundException failure)
        {
            throw Unusable(
                "was not found, or a library that it needs was not. Check that Falc has a build for this platform and that the "
                + "runtimes folder was deployed with the program; in a checkout, run ./build.sh first",
                failure);
        }
        catch (BadImageFormatException failure)
        {
            throw Unusable("is damaged or was built for another processor", failure);
        }
        catch (EntryPointNotFoundException failure)
        {
            throw Unusable("is shadowed by another library of the same name", failure);
        }

        if (found != NativeMethods.AbiVersion)
            throw Unusable($"has ABI version {found}, and this Falc needs {NativeMethods.AbiVersion}. Deploy both from one release", null);
    }

    /// <summary>On Unix, the runtime's first line is followed by the loader's for each path that was tried.</summary>
    public static string ReasonsIn(DllNotFoundException failure, string library) => string.Join(
        "; ",
        failure.Message.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
            .Skip(1).Where(line => !IsAbsence(line, library)).Distinct());

    /// <summary>Whether a line of glibc's, musl's or macOS's loader says only that the library itself is not at some path.</summary>
    private static bool IsAbsence(string line, string library) => line.StartsWith("dlopen(", StringComparison.Ordinal)
        ? line.Split("' (") is [_, _, ..] tried && tried.Skip(1).All(cause => cause.StartsWith("no such file", StringComparison.Ordinal))
        : line.EndsWith("No such file or directory", StringComparison.Ordinal)
            && Path.GetFileName(line.Split(": ")[0]).Contains(library, StringComparison.Ordinal);

    private static DllNotFoundException Unusable(string cause, Exception? inner) =>
        new($"Falc's native library '{NativeMethods.Library}' for {RuntimeInformation.RuntimeIdentifier} {cause}.", inner);
}

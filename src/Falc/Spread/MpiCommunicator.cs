using Falc.Interop;
using Falc.Spread;

namespace Falc;

/// <summary>The ranks of an MPI communicator. It needs the library falc_mpi, built for the MPI at hand.</summary>
public sealed class MpiCommunicator : ICourier, IDisposable
{
    private readonly MpiGroup _group;

    private MpiCommunicator(int? handle) => _group = new MpiGroup(handle);

    /// <inheritdoc/>
    public int Rank => _group.Rank;

    /// <inheritdoc/>
    public int Size => _group.Size;

    /// <summary>The ranks on this machine, this one included.</summary>
    internal int Neighbours => _group.Neighbours;

    /// <summary>This rank's share of its machine's processors.</summary>
    internal int Threads => Math.Clamp(_group.Processors / Neighbours, 1, Environment.ProcessorCount);

    /// <summary>All ranks of the job. If this starts MPI, disposing of it ends MPI, which a process cannot start again.</summary>
    /// <exception cref="DllNotFoundException">The library falc_mpi, or the MPI that it was built for, is missing.</exception>
    public static MpiCommunicator World() => new(null);

    /// <summary>A communicator of a program that has started MPI itself, given as <c>MPI_Comm_c2f</c> returns it.</summary>
    /// <exception cref="DllNotFoundException">The library falc_mpi, or the MPI that it was built for, is missing.</exception>
    public static MpiCommunicator FromHandle(int fortranHandle) => new(fortranHandle);

    /// <inheritdoc/>
    public void Sum(Span<double> values) => _group.Reduce(values, isMaximum: false);

    /// <inheritdoc/>
    public void Max(Span<double> values) => _group.Reduce(values, isMaximum: true);

    /// <summary>Frees the communicator. Every rank must call this.</summary>
    public void Dispose() => _group.Close();

    void ICourier.Pass<T>(int shift, ReadOnlySpan<T> sent, Span<T> received) => _group.Pass(shift, sent, received);
}

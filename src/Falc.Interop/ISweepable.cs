namespace Falc.Interop;

/// <summary>A matrix A, no taller than wide, that is known through its products with thin blocks of rows.</summary>
internal interface ISweepable
{
    /// <summary>y = basis A, then z = y Aᵀ. An empty basis leaves y as it is, and an empty z is left out.</summary>
    void Sweep(NativeContext context, MatrixView basis, MatrixView y, MatrixView z);
}

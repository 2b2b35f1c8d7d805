namespace Falc;

/// <summary>Which part of a convolution to keep. The names are those of SciPy and MATLAB.</summary>
public enum ConvolutionSize
{
    /// <summary>The middle, as large as the input. An even kernel is centred as in SciPy.</summary>
    Same,

    /// <summary>Every place where the kernel touches the input.</summary>
    Full,

    /// <summary>The places where the kernel lies wholly inside the input.</summary>
    Valid,
}

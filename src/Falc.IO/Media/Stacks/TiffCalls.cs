using System.Globalization;
using BitMiracle.LibTiff.Classic;

namespace Falc.IO.Media;

/// <summary>
/// Runs LibTiff.NET so that it never prints. It has one handler of complaints for the whole process, and those that arise outside
/// these calls still go to the handler that was there before.
/// </summary>
internal sealed class TiffCalls : TiffErrorHandler
{
    private static readonly TiffCalls Handler = new();

    [ThreadStatic]
    private static List<string>? _errors;
    private readonly TiffErrorHandler? _earlier;

    private TiffCalls() => _earlier = Tiff.SetErrorHandler(this);

    /// <summary>Gives the result, or throws InvalidDataException with the library's first complaint where there is none.</summary>
    public static T Run<T>(Func<T?> call)
        where T : class
    {
        GC.KeepAlive(Handler);
        var errors = _errors = [];
        try
        {
            return call() ?? throw new InvalidDataException(errors.FirstOrDefault() ?? "its pixel data is damaged or cut short");
        }
        catch (Exception error) when (error is not (InvalidDataException or InsufficientMemoryException))
        {
            // Damage surfaces from the decoders under many types.
            var cause = error is IOException ? error.Message.TrimEnd('.') : "its tags or pixel data are damaged";
            throw new InvalidDataException(errors.FirstOrDefault() ?? cause, error);
        }
        finally
        {
            _errors = null;
        }
    }

    public override void ErrorHandler(Tiff tif, string method, string format, params object[] args)
    {
        if (_errors is null)
            _earlier?.ErrorHandler(tif, method, format, args);
        else
            _errors.Add(string.Format(CultureInfo.InvariantCulture, format, args).TrimStart(':', ' ').TrimEnd('.'));
    }

    public override void ErrorHandlerExt(Tiff tif, object clientData, string method, string format, params object[] args)
    {
        if (_errors is null)
            _earlier?.ErrorHandlerExt(tif, clientData, method, format, args);
    }

    public override void WarningHandler(Tiff tif, string method, string format, params object[] args)
    {
        if (_errors is null)
            _earlier?.WarningHandler(tif, method, format, args);
    }

    public override void WarningHandlerExt(Tiff tif, object clientData, string method, string format, params object[] args)
    {
        if (_errors is null)
            _earlier?.WarningHandlerExt(tif, clientData, method, format, args);
    }
}

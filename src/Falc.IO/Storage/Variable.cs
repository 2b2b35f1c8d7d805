namespace Falc.IO.Storage;

/// <summary>A named part of a file: a variable or a sheet.</summary>
/// <param name="Name">What follows the colon in FILE:NAME.</param>
/// <param name="Description">Its shape and type.</param>
/// <param name="IsCandidate">Whether it may be meant when no name is given: numbers, and more than one.</param>
/// <param name="Key">Where its reader finds it again.</param>
internal sealed record Variable(string Name, string Description, bool IsCandidate, long Key);

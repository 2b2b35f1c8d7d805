namespace Falc.IO.Storage;

/// <summary>A named part of a file: a variable, a sheet, a dataset or a file in an archive.</summary>
/// <param name="Name">What follows the colon in FILE:NAME.</param>
/// <param name="Description">Its shape and type.</param>
/// <param name="IsCandidate">Whether it may be meant when no name is given: numbers, and more than one.</param>
/// <param name="Key">Where its reader finds it again.</param>
internal sealed record Variable(string Name, string Description, bool IsCandidate, long Key)
{
    /// <summary>Whether the user may mean it by this name: in any case, and a path also by its last parts.</summary>
    public bool AnswersTo(string name) => name.StartsWith('/')
        ? Name.TrimStart('/').Equals(name[1..], StringComparison.OrdinalIgnoreCase)
        : ("/" + Name).EndsWith("/" + name, StringComparison.OrdinalIgnoreCase);
}

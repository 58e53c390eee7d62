using SessionExtract.Ir;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Checks;

/// <summary>What a library's datatypes mean, as the rules need to know it.</summary>
internal interface IDatatypes
{
    /// <summary>The datatype of one raw byte.</summary>
    Term Byte { get; }

    Term Bytes(Message message);

    /// <summary>How far apart the items of a datatype lie.</summary>
    Term Extent(Term datatype);

    /// <summary>Where a message's data begins and ends, counted from its address, if its count is positive.</summary>
    (Term Low, Term High) Span(Message message);

    /// <summary>
    /// The stretches of memory that a message consists of, counted from its address; null if they are not known.
    /// </summary>
    IEnumerable<(Term Offset, Term Bytes, ImmutableArray<Repetition> Repetitions)>? Pieces(Message message);

    /// <summary>Whether a cell at some offset of the sender's buffer lands at that offset of the receiver's.</summary>
    bool KeepsOffsets(Message sent, Message received);

    /// <summary>The condition that a message includes a cell; null if that is not known.</summary>
    Term? Covers(Message sent, Cell cell);

    /// <summary>The first two basic types in which two messages certainly differ, in words.</summary>
    (string Sent, string Received)? Difference(Message sent, Message received);

    /// <summary>A condition under which messages of these datatypes agree as far as both go.</summary>
    Term SurelyAgree(Term one, Term other);

    /// <summary>
    /// How its datatype differs from an object of this type, in which its address is an offset; null if it does not.
    /// </summary>
    string? Misfit(CType type, Message message, string memory);

    /// <summary>Its count and its datatype, in words.</summary>
    string Describe(Message message);
}

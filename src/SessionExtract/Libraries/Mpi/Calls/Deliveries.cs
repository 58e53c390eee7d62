using SessionExtract.Evaluation;
using SessionExtract.Evaluation.Control;
using SessionExtract.Evaluation.Memory;
using SessionExtract.Evaluation.Models;
using SessionExtract.Ir;
using SessionExtract.Libraries.Mpi.Calls.Table;
using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Libraries.Mpi.Calls;

/// <summary>
/// Writes received data into the program's memory, as formulas that are worked out when they are read.
/// </summary>
internal static class Deliveries
{
    /// <summary>The length of a write whose end is not known.</summary>
    public const long Endless = 1L << 40;

    /// <summary>Reads the cells of a buffer as it is now, for the receivers that turn out to depend on them.</summary>
    public static void Offer(MpiCall call, Posting node, Term address)
    {
        Filling data = call.Memory.Snapshot(address);
        Offer(call, node, cell => address.IsInt ? null : data.Value(cell.Offset, cell.Type));
    }

    public static void Offer(MpiCall call, Posting node, Func<Cell, Term?> read)
    {
        // An integer is never taken from a message of floating values, nor the other way round.
        Scalar? element = node.Sent?.Datatype is { IsInt: true } type ? BasicType.Of(type.Value)?.Scalar : null;
        call.Context.Drafts[node].Sent = new SentData(read, cell =>
            element is not { Size: > 1 } scalar || scalar.IsFloat == cell.Type.IsFloat
        );
    }

    /// <summary>Fills the entries of a message. </summary>
    public static void Fill(MpiCall call, Parameter buffer, Message message, Filling data)
    {
        (Term address, Term count, Term type) = message.Map(call.Here);
        if (type.Has(Traits.Address) && !Layouts.IsDense(type))
        {
            Scatter(call, address, count, type);
            return;
        }

        if (Layouts.IsDense(type))
        {
            (Term low, Term bytes) = (Layouts.TrueLower(type), count * Layouts.Size(type));
            BasicType? basic = type.IsInt ? BasicType.Of(type.Value) : null;
            if (!bytes.IsInt && Buffers.FieldSize(call.Spelling(buffer)) is { } most)
            {
                bytes = Term.Least(bytes, most);
            }

            bool typed = basic is { Scalar: not null } && (basic.Size > 1 || bytes == Term.One);
            call.Memory.Fill(
                address + low,
                bytes,
                new Filling((at, cell) => Reaches(type, cell) ? data.Value(at + low, cell) : null, data.IsRanked)
                {
                    Element = typed ? basic!.Scalar : null,
                }
            );
            return;
        }

        (Term start, Term end) = Layouts.Span(type, count);
        if (start.Has(Traits.Function | Traits.Unknown) || end.Has(Traits.Function))
        {
            (start, end) = (0, Buffers.FieldSize(call.Spelling(buffer)) ?? Endless);
        }

        Filling before = call.Memory.Snapshot(address);
        Unknowns unknown = call.Unknown(count, type);
        Term? Value(Term at, Scalar cell) =>
            !Reaches(type, cell) ? null
            : Layouts.Contains(type, count, at + start) is { } inside
                ? Content.Choose(inside, () => data.Value(at + start, cell)!, () => before.Value(at + start, cell)!)
            : unknown.Value(cell, at);
        call.Memory.Fill(address + start, end - start, new Filling(Value, data.IsRanked || before.IsRanked));
    }

    /// <summary>
    /// As <see cref="Fill"/>, for a broadcast. Behind characters of unknown number, what was never set cannot be read,
    /// so it may as well be the sender's: a string is then the same on all ranks, wherever it ends.
    /// </summary>
    public static void FillText(MpiCall call, Message message, Filling data, Filling before, Term receives)
    {
        if (
            message.Datatype != Term.Int(MpiConstants.Char)
            || message.Count.IsInt
            || Place.Of(message.Address) is not [{ Region.CurrentSize: { IsInt: true } size, Offset.IsInt: true } place]
        )
        {
            Fill(call, Arg.Buffer, message, data);
            return;
        }

        Term Value(Term at, Scalar type)
        {
            (Term old, Term sent) = (before.Value(at, type)!, data.Value(at, type)!);
            return ObjectRecords.IsUnset(old.Given(receives)) == Term.True
                ? sent
                : Term.Ite(Term.Less(at, message.Count), sent, old);
        }

        call.Memory.Fill(
            message.Address,
            Buffers.FieldSize(call.Spelling(Arg.Buffer)) ?? size - place.Offset,
            new Filling(Value, data.IsRanked || before.IsRanked)
        );
    }

    /// <summary>
    /// Data that the simulation supplies. <paramref name="from"/> gives the sender's offset for the receiver's, or null
    /// if that is not known.
    /// </summary>
    public static Filling Bound(
        MpiCall call,
        Parameter buffer,
        Communication node,
        bool ranked = true,
        Func<long, long?>? from = null
    )
    {
        string name =
            call.Spelling(buffer) is { } spelled && Syntax.NameOf(spelled.Value) is { Length: > 0 } known
                ? known
                : "received";
        Filling unknown = Unknown(call, ranked);
        Term Cell(Term at, Scalar type)
        {
            if (!at.IsInt || (from is null ? at.Value : from(at.Value)) is not { } source)
            {
                return unknown.Value(at, type)!;
            }

            Term variable = call.Context.Drafts.Bind(
                node,
                OutputKind.Data,
                at.Value == 0 ? name : $"{name}[{at.Value / type.Size}]",
                type,
                cell: new Cell(at.Value, type),
                ranked: ranked
            );
            List<Output> outputs = call.Context.Drafts[node].Outputs;
            int place = outputs.FindLastIndex(output => output.Variable == variable);
            if (source != at.Value)
            {
                outputs[place] = outputs[place] with { From = new Cell(source, type) };
            }

            return variable;
        }

        return new Filling(
            (at, type) =>
                !at.IsInt && at.Has(Traits.Cases) && at.Alternatives() is { } cases
                    ? Case.Join(cases, each => Cell(each, type))
                    : Cell(at, type),
            ranked
        );
    }

    /// <summary>
    /// Data that is not followed. It is blamed on the offset at which it is read, and on <paramref name="causes"/>.
    /// </summary>
    public static Filling Unknown(MpiCall call, bool ranked = true, params Term[] causes)
    {
        (Scope scope, SourceSpan span, string name) = (call.Paths.Scope, call.Site.Span, $"what {call.Name} receives");
        var sources = new Dictionary<Term, Unknowns>();
        Term Value(Term at, Scalar type)
        {
            Term key = at.IsInt ? Term.Zero : at;
            sources.TryAdd(
                key,
                new Unknowns(scope, SymbolKind.Approximation, name, ranked, span)
                {
                    Imprecision = Imprecision.Of([at, .. causes], asIndex: true),
                }
            );
            return sources[key].Value(type, at);
        }

        return new Filling(Value, ranked);
    }

    /// <summary>
    /// Whether a datatype can change a scalar of that type: C's aliasing rules say that doubles do not land in an int.
    /// </summary>
    public static bool Reaches(Term datatype, Scalar cell) =>
        Layouts.Element(datatype) is not { IsInt: true } element
        || BasicType.Of(element.Value)?.Scalar is not { } scalar
        || Values.MayAlias(scalar, cell);

    // The entries lie in several objects, which the datatype names by their addresses.
    private static void Scatter(MpiCall call, Term address, Term count, Term type)
    {
        if (Layouts.Pieces(type, count) is not { } pieces)
        {
            call.Invocation.LeaveHole(
                $"{call.Name} receives into objects that its datatype names, and they are not known",
                count,
                type
            );
            return;
        }

        foreach (Piece piece in pieces)
        {
            Term bytes = piece.Repetitions.Aggregate(piece.Bytes, (total, each) =>
                total + (each.Stride * (each.Count - 1))
            );
            call.Memory.Fill(address + piece.Offset, bytes, Unknown(call));
        }
    }
}

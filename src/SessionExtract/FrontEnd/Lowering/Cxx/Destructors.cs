using ClangSharp.Interop;
using SessionExtract.Ir;

namespace SessionExtract.FrontEnd.Lowering.Cxx;

/// <summary>
/// The functions that destroy objects. Clang's tree has no calls of destructors, and no implicit bodies.
/// </summary>
internal sealed class Destructors(CxxLinker cxx, Linker linker)
{
    /// <summary>The function that destroys the object at its argument; null if there is nothing to do.</summary>
    public Function? Of(CXType type, TranslationUnit unit)
    {
        if (!cxx.Classes.NeedsDestruction(type))
        {
            return null;
        }

        CXType element = ClassTable.ElementOf(type);
        if (TypeTable.IsArray(type.CanonicalType))
        {
            var count = new IntLiteral(type.SizeOf / element.SizeOf, Scalar.I64);
            return cxx.Helper(("destroy", cxx.Classes.IdentityOf(element), count.Value), unit, lowerer =>
                lowerer.Objects.DestroyElements(
                    lowerer.Body.NewParameter(Scalar.Pointer),
                    element,
                    count,
                    Build.Nowhere
                )
            );
        }

        CXCursor record = element.Declaration;
        if (record.Destructor is { IsNull: false, IsUserProvided: true } written)
        {
            return linker.FunctionOf(written, unit);
        }

        return cxx.Helper(("destroy", cxx.Classes.IdentityOf(element)), unit, lowerer =>
        {
            lowerer.Members.DestroyPartsOnLeaving(lowerer.Body.NewParameter(Scalar.Pointer), record, Build.Nowhere);
            lowerer.Body.Return(null, Build.Nowhere);
        });
    }

    /// <summary>
    /// As <paramref name="destructor"/>, with a second argument that says whether the object was ever made.
    /// </summary>
    public Function IfConstructed(Function destructor) => cxx.Helper(("if constructed", destructor), function =>
        {
            BodyBuilder body = cxx.Open(function);
            Read address = body.NewParameter(Scalar.Pointer);
            body.If(body.NewParameter(Scalar.Bool), Build.Nowhere, () =>
                body.Emit(Build.Call(destructor, Build.Nowhere, address))
            );
        });
}

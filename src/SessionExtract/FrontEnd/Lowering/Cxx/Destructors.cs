using ClangSharp.Interop;
using SessionExtract.Ir;

namespace SessionExtract.FrontEnd.Lowering.Cxx;

/// <summary>
/// The functions that destroy objects. Clang's tree has no calls of destructors, and no implicit bodies.
/// </summary>
internal sealed class Destructors(CxxLinker cxx, Linker linker)
{
    /// <summary>The function that destroys the object at its argument; null if there is nothing to do.</summary>
    /// <param name="isBase">Whether it lies within another object, to which its virtual bases belong.</param>
    public Function? Of(CXType type, TranslationUnit unit, bool isBase = false)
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
        if (record.NumVBases > 0 && !isBase && !(record.Location.IsInSystemHeader && record.Destructor.IsUserProvided))
        {
            return cxx.Helper(("destroy whole", cxx.Classes.IdentityOf(element)), unit, lowerer =>
                lowerer.Members.DestroyWhole(lowerer.Body.NewParameter(Scalar.Pointer), record)
            );
        }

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

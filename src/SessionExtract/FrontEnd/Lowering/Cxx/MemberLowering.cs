using ClangSharp.Interop;
using SessionExtract.Ir;
using static ClangSharp.Interop.CX_StmtClass;
using static ClangSharp.Interop.CXCursor_ExceptionSpecificationKind;

namespace SessionExtract.FrontEnd.Lowering.Cxx;

/// <summary>
/// What constructors and destructors do around their bodies: the bases, the members and the dynamic type.
/// </summary>
internal sealed class MemberLowering(Lowerer lowerer) : LoweringPart(lowerer)
{
    /// <summary>Starts the body of any C++ function, whose parameters are declared.</summary>
    public void Prologue(CXCursor function)
    {
        SourceSpan span = Spans.At(function.Location);
        CXCursor record = function.SemanticParent;
        Body.Escape = EscapeRuleOf(function);
        if (
            function.kind is CXCursorKind.CXCursor_Constructor or CXCursorKind.CXCursor_Destructor
            && function.Body.StmtClass == CX_StmtClass_CXXTryStmt
        )
        {
            throw new NotLoweredException("a 'try' around a whole constructor or destructor", function.Body);
        }

        if (function.kind == CXCursorKind.CXCursor_Constructor)
        {
            ConstructParts(Lowerer.This!, function, span);
        }
        else if (function.kind == CXCursorKind.CXCursor_Destructor)
        {
            SetDynamicType(Lowerer.This!, record, span);
            DestroyPartsOnLeaving(Lowerer.This!, record, span);
        }
        else if (function.kind == CXCursorKind.CXCursor_CXXMethod && !record.LambdaCallOperator.IsNull)
        {
            Lambdas.Enter(function, span);
        }

        if (ClassTable.IsClass(function.ResultType))
        {
            Variables.FindReturnedLocal(function.Body);
        }
    }

    public void DestroyPartsOnLeaving(Expr self, CXCursor record, SourceSpan span)
    {
        RequirePlainBases(record);
        foreach (Subobject part in ClassTable.Bases(record))
        {
            Objects.DestroyOnLeaving(Build.Moved(self, part.Offset), part.Class.Type, span);
        }

        if (record.kind != CXCursorKind.CXCursor_UnionDecl)
        {
            record
                .Type.Fields()
                .FindAll(field => Classes.NeedsDestruction(field.Type))
                .ForEach(field => Objects.DestroyOnLeaving(Places.MemberOf(self, field).Address!, field.Type, span));
        }
    }

    private static void RequirePlainBases(CXCursor record)
    {
        if (record.NumVBases > 0)
        {
            throw new NotLoweredException("a virtual base class", record);
        }
    }

    private static EscapeRule EscapeRuleOf(CXCursor function) =>
        ((CXCursor_ExceptionSpecificationKind)function.ExceptionSpecificationType, function.kind) switch
        {
            (CXCursor_ExceptionSpecificationKind_BasicNoexcept or CXCursor_ExceptionSpecificationKind_DynamicNone, _) =>
                EscapeRule.EndsProgram,
            (
                CXCursor_ExceptionSpecificationKind_ComputedNoexcept
                    or CXCursor_ExceptionSpecificationKind_Dynamic,
                CXCursorKind.CXCursor_Destructor
            ) => EscapeRule.IsNotFollowed,
            (_, CXCursorKind.CXCursor_Destructor) => EscapeRule.EndsProgram,
            _ => EscapeRule.GoesToCaller,
        };

    private static bool IsSameClass(CXCursor a, CXCursor b) =>
        a.CanonicalCursor.DeclarationKey() == b.CanonicalCursor.DeclarationKey();

    /// <summary>The members that the source names in a constructor's list, by their initialisers.</summary>
    private static Dictionary<nint, CXCursor> WrittenTargets(CXCursor constructor)
    {
        List<CXCursor> children = constructor.Children();
        return children
            .Zip(children.Skip(1))
            .Where(pair => pair.First.kind == CXCursorKind.CXCursor_MemberRef)
            .ToDictionary(pair => pair.Second.ExpressionKey(), pair => pair.First.Referenced);
    }

    private void ConstructParts(Expr self, CXCursor constructor, SourceSpan span)
    {
        CXCursor record = constructor.SemanticParent;
        RequirePlainBases(record);
        List<CXCursor> initializers = [.. constructor.MemberInitializers()];
        if (constructor.IsDelegatingConstructor)
        {
            ConstructPart(new LValue(self), record.Type, initializers[0], span);
            return;
        }

        List<Subobject> bases = ClassTable.Bases(record);
        foreach ((Subobject part, CXCursor initializer) in bases.Zip(initializers))
        {
            ConstructPart(new LValue(Build.Moved(self, part.Offset)), part.Class.Type, initializer, span);
        }

        SetDynamicType(self, record, span);

        // Clang does not say what an unwritten initialiser is for. It is the next member that has its type.
        Dictionary<nint, CXCursor> written = WrittenTargets(constructor);
        List<CXCursor> fields = record.Type.Fields().FindAll(field => !field.IsUnnamedBitfield);
        int next = 0;
        foreach (CXCursor initializer in initializers.Skip(bases.Count))
        {
            if (!written.TryGetValue(initializer.ExpressionKey(), out CXCursor field))
            {
                CXCursor inner =
                    initializer.StmtClass == CX_StmtClass_ExprWithCleanups ? initializer.GetChild(0) : initializer;
                field =
                    inner.StmtClass == CX_StmtClass_CXXDefaultInitExpr
                        ? inner.Referenced
                        : fields
                            .Skip(next)
                            .First(each => Types.Of(each.Type.NonReferenceType) == Types.Of(initializer.Type));
            }

            next = Math.Max(next, fields.FindIndex(each => each.DeclarationKey() == field.DeclarationKey()) + 1);
            ConstructPart(MemberWithin(self, record, field), field.Type, initializer, span);
        }
    }

    /// <summary>A member, which may lie in a struct or a union without a name.</summary>
    private LValue MemberWithin(Expr self, CXCursor record, CXCursor field)
    {
        CXCursor owner = field.SemanticParent;
        if (IsSameClass(owner, record))
        {
            return Places.MemberOf(self, field);
        }

        CXCursor holder = owner
            .SemanticParent.Type.Fields()
            .First(each => ClassTable.IsClass(each.Type) && IsSameClass(ClassTable.ClassOf(each.Type), owner));
        return Places.MemberOf(MemberWithin(self, record, holder).Address!, field);
    }

    private void ConstructPart(LValue place, CXType type, CXCursor initializer, SourceSpan context)
    {
        SourceSpan span = Spans.Of(initializer) is { Line: > 0 } own ? own : context;
        if (initializer.StmtClass == CX_StmtClass_CXXInheritedCtorInitExpr)
        {
            CXCursor inherited = Lowerer.Definition!.Cursor.InheritedConstructor;
            CXCursor from = ClassTable.ClassOf(type);
            if (!IsSameClass(inherited.SemanticParent, from))
            {
                // The base inherits it too.
                nint key = inherited.DeclarationKey();
                inherited = from.Methods()
                    .First(each => each.IsInheritingConstructor && each.InheritedConstructor.DeclarationKey() == key);
            }

            Body.EmitThrowing(
                Build.Call(
                    Linker.FunctionOf(inherited, Unit),
                    span,
                    [place.Address!, .. Body.Parameters.Skip(1).Select(each => new Read(each))]
                )
            );
        }
        else
        {
            Temporaries.Within(span, () => Objects.Construct(place, type, initializer, span));
        }

        Objects.DestroyOnLeaving(place.Address!, type, span, onlyByException: true);
    }

    private void SetDynamicType(Expr self, CXCursor record, SourceSpan span)
    {
        if (!ClassTable.IsPolymorphic(record))
        {
            return;
        }

        foreach ((long offset, long tag) in Linker.Cxx.DynamicTypes.TagsOf(record, Unit))
        {
            Body.Emit(new Store(Build.Moved(self, offset), new IntLiteral(tag, Scalar.Pointer), span));
        }
    }
}

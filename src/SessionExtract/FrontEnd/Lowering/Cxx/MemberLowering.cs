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
            if (record.NumVBases == 0)
            {
                SetDynamicType(Lowerer.This!, record, span);
            }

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
        VirtualBases.RequireFollowed(record);
        foreach (Subobject part in ClassTable.Bases(record))
        {
            Objects.DestroyOnLeaving(Build.Moved(self, part.Offset), part.Class.Type, span, isBase: true);
        }

        if (record.kind != CXCursorKind.CXCursor_UnionDecl)
        {
            record
                .Type.Fields()
                .FindAll(field => Classes.NeedsDestruction(field.Type))
                .ForEach(field => Objects.DestroyOnLeaving(Places.MemberOf(self, field).Address!, field.Type, span));
        }
    }

    /// <summary>Destroys an object that has virtual bases: the rest first, and then those.</summary>
    public void DestroyWhole(Expr self, CXCursor record)
    {
        foreach (Subobject part in VirtualBases.Of(record).Append(new(record, 0, null)).Reverse())
        {
            if (Linker.Cxx.Destructors.Of(part.Class.Type, Unit, isBase: true) is { } destructor)
            {
                SetDynamicType(self, record, Build.Nowhere, isWhole: false);
                Body.Emit(Build.Call(destructor, Build.Nowhere, Build.Moved(self, part.Offset)));
            }
        }

        Body.Return(null, Build.Nowhere);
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
        List<CXCursor> initializers = [.. constructor.MemberInitializers()];
        if (record.NumVBases > 0 && (constructor.IsDelegatingConstructor || constructor.IsInheritingConstructor))
        {
            throw new NotLoweredException("this constructor of a class with virtual bases", constructor);
        }

        if (constructor.IsDelegatingConstructor)
        {
            ConstructPart(new LValue(self), record.Type, initializers[0], span);
            return;
        }

        var rest = new Queue<CXCursor>(initializers);
        if (record.NumVBases > 0)
        {
            ConstructSharingBases(self, record, rest, span);
        }
        else
        {
            ClassTable.Bases(record).ForEach(part => ConstructBase(self, part, rest.Dequeue(), span));
            SetDynamicType(self, record, span);
        }

        // Clang does not say what an unwritten initialiser is for. It is the next member that has its type.
        Dictionary<nint, CXCursor> written = WrittenTargets(constructor);
        List<CXCursor> fields = record.Type.Fields().FindAll(field => !field.IsUnnamedBitfield);
        int next = 0;
        foreach (CXCursor initializer in rest)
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

    private void ConstructBase(Expr self, Subobject part, CXCursor initializer, SourceSpan span) =>
        ConstructPart(new LValue(Build.Moved(self, part.Offset)), part.Class.Type, initializer, span, isBase: true);

    // Only the whole object's constructor knows the tags, so the others put back those that their bases overwrite.
    private void ConstructSharingBases(Expr self, CXCursor record, Queue<CXCursor> initializers, SourceSpan span)
    {
        VirtualBases.RequireFollowed(record);
        Load TagAt(long offset) => new(Build.Moved(self, offset), Scalar.Pointer, span);
        Expr isWhole = Body.Save(Fold.Convert(Build.Compare(BinaryOp.Equal, TagAt(0), 0), Scalar.Bool), span);
        void Mark(bool isDone) => Body.If(isWhole, span, () => SetDynamicType(self, record, span, isDone));
        Mark(isDone: false);
        foreach (Subobject part in VirtualBases.Of(record))
        {
            // An abstract class is never the whole, so it has only the initialisers that are written.
            if (
                !initializers.TryPeek(out CXCursor next)
                || !ClassTable.IsClass(next.Type)
                || !ClassTable.IsSame(ClassTable.ClassOf(next.Type), part.Class)
            )
            {
                continue;
            }

            Expr address = Build.Moved(self, part.Offset);
            Body.If(isWhole, span, () =>
                Temporaries.Within(span, () => Objects.Construct(new LValue(address), part.Class.Type, next, span))
            );
            initializers.Dequeue();
            Mark(isDone: false);
            if (Linker.Cxx.Destructors.Of(part.Class.Type, Unit, isBase: true) is { } destructor)
            {
                Call cleanup = Build.Call(Linker.Cxx.Destructors.IfConstructed(destructor), span, address, isWhole);
                Body.Enter(new Lifetime(Body.Alive) { Cleanup = cleanup, IsOnlyForExceptions = true });
            }
        }

        List<(long Offset, Expr Tag)> tags =
        [
            .. ClassTable
                .Subobjects(record, withVirtual: false)
                .Where(part => ClassTable.HasTag(part.Class))
                .Select(part => part.Offset)
                .Distinct()
                .Select(offset => (offset, Body.Save(TagAt(offset), span))),
        ];
        foreach (Subobject part in ClassTable.Bases(record))
        {
            ConstructBase(self, part, initializers.Dequeue(), span);
            tags.ForEach(each => Body.Emit(new Store(Build.Moved(self, each.Offset), each.Tag, span)));
        }

        Mark(isDone: true);
    }

    /// <summary>A member, which may lie in a struct or a union without a name.</summary>
    private LValue MemberWithin(Expr self, CXCursor record, CXCursor field)
    {
        CXCursor owner = field.SemanticParent;
        if (ClassTable.IsSame(owner, record))
        {
            return Places.MemberOf(self, field);
        }

        CXCursor holder = owner
            .SemanticParent.Type.Fields()
            .First(each => ClassTable.IsClass(each.Type) && ClassTable.IsSame(ClassTable.ClassOf(each.Type), owner));
        return Places.MemberOf(MemberWithin(self, record, holder).Address!, field);
    }

    private void ConstructPart(LValue place, CXType type, CXCursor initializer, SourceSpan context, bool isBase = false)
    {
        SourceSpan span = Spans.Of(initializer) is { Line: > 0 } own ? own : context;
        if (initializer.StmtClass == CX_StmtClass_CXXInheritedCtorInitExpr)
        {
            CXCursor inherited = Lowerer.Definition!.Cursor.InheritedConstructor;
            CXCursor from = ClassTable.ClassOf(type);
            if (!ClassTable.IsSame(inherited.SemanticParent, from))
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

        Objects.DestroyOnLeaving(place.Address!, type, span, onlyByException: true, isBase);
    }

    private void SetDynamicType(Expr self, CXCursor record, SourceSpan span, bool isWhole = true)
    {
        if (!ClassTable.HasTag(record))
        {
            return;
        }

        foreach ((long offset, long tag) in Linker.Cxx.DynamicTypes.TagsOf(record, Unit, isWhole))
        {
            Body.Emit(new Store(Build.Moved(self, offset), new IntLiteral(tag, Scalar.Pointer), span));
        }
    }
}

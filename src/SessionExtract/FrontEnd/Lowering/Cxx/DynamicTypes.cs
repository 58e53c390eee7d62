using ClangSharp.Interop;
using SessionExtract.Ir;

namespace SessionExtract.FrontEnd.Lowering.Cxx;

/// <summary>
/// Virtual calls and <c>dynamic_cast</c>. Where a compiler stores the address of a table, an object holds a tag: a
/// number for its class and for the place within it. A virtual call tests the tag against the classes that the program
/// constructs, so every call is direct and later stages see exactly what it may reach.
/// </summary>
internal sealed class DynamicTypes(CxxLinker cxx, Linker linker)
{
    private readonly Dictionary<string, ConstructedClass> _classes = [];
    private readonly List<VirtualMethod> _methods = [];
    private readonly List<(Function Function, string From, string? To)> _casts = [];
    private long _lastTag;

    /// <summary>The tags that an object of a class holds, by their offsets.</summary>
    /// <param name="isWhole">
    /// False while an object with virtual bases is made or destroyed. Those tags serve casts, but no virtual call.
    /// </param>
    public IEnumerable<(long Offset, long Tag)> TagsOf(CXCursor record, TranslationUnit unit, bool isWhole = true)
    {
        string identity = cxx.Classes.IdentityOf(record.Type);
        if (!_classes.TryGetValue(identity, out ConstructedClass? known))
        {
            List<(string Identity, Subobject Part)> parts =
            [
                .. ClassTable.Subobjects(record).Select(part => (cxx.Classes.IdentityOf(part.Class.Type), part)),
            ];
            Dictionary<long, long> tags = parts
                .Where(each => ClassTable.HasTag(each.Part.Class))
                .Select(each => each.Part.Offset)
                .Distinct()
                .ToDictionary(offset => offset, _ => ++_lastTag);
            _classes[identity] = known = new ConstructedClass(unit, parts, tags);
            _methods.ForEach(method => AddTargets(method, known));
        }

        return known.Tags.Select(each => (each.Key, isWhole ? each.Value : -each.Value));
    }

    /// <summary>The function to call in place of a virtual method.</summary>
    public Function Dispatcher(CXCursor method, TranslationUnit unit)
    {
        string owner = cxx.Classes.IdentityOf(method.SemanticParent.Type);
        string key = KeyOf(method);
        return cxx.Helper(("dispatch", owner, key), function =>
        {
            var added = new VirtualMethod(
                function,
                owner,
                key,
                MethodShape.Of(method),
                method.FullName(),
                ResultClassOf(method)
            );
            _methods.Add(added);
            foreach (ConstructedClass constructed in _classes.Values)
            {
                AddTargets(added, constructed);
            }
        });
    }

    /// <summary>
    /// The function that casts a pointer which is not null; to the whole object if <paramref name="to"/> is void.
    /// </summary>
    public Function Caster(CXType from, CXType to)
    {
        string source = cxx.Classes.IdentityOf(from);
        string? target = TypeTable.IsVoid(to) ? null : cxx.Classes.IdentityOf(to);
        return cxx.Helper(("cast", source, target), function => _casts.Add((function, source, target)));
    }

    public void BuildHelpers()
    {
        _methods.ForEach(BuildDispatcher);
        _casts.ForEach(cast => BuildCaster(cast.Function, cast.From, cast.To));
    }

    private static string KeyOf(CXCursor method) =>
        method switch
        {
            { kind: CXCursorKind.CXCursor_Destructor } => "~",
            _ when method.IsExternal() => method.Mangling.Take(),
            _ => $"{method.CanonicalCursor.DeclarationKey()}",
        };

    private static bool Overrides(CXCursor method, string key)
    {
        ReadOnlySpan<CXCursor> found = method.OverriddenCursors;
        CXCursor[] overridden = [.. found];
        if (overridden.Length > 0)
        {
            CXCursor.DisposeOverriddenCursors(found);
        }

        return KeyOf(method) == key || Array.Exists(overridden, each => Overrides(each, key));
    }

    private static IEnumerable<Subobject> Holders(Subobject? part) =>
        part is null ? [] : Holders(part.Derived).Prepend(part);

    private static Load TagAt(Expr address) => new(address, Scalar.Pointer, Build.Nowhere);

    private string? ResultClassOf(CXCursor method) =>
        method.ResultType.CanonicalType.PointeeType is var target && ClassTable.IsClass(target)
            ? cxx.Classes.IdentityOf(target)
            : null;

    private void AddTargets(VirtualMethod method, ConstructedClass constructed)
    {
        IEnumerable<Subobject> parts = constructed
            .Parts.Where(each => each.Identity == method.Owner)
            .Select(each => each.Part);
        foreach (IGrouping<long, Subobject> ways in parts.GroupBy(part => part.Offset))
        {
            if (TargetFor(method, constructed, ways) is { } target)
            {
                method.Targets.Add((constructed.Tags[ways.Key], target));
            }

            if (constructed.HasVirtualBases)
            {
                method.Unfinished.Add(-constructed.Tags[ways.Key]);
            }
        }
    }

    private Overrider? TargetFor(VirtualMethod method, ConstructedClass constructed, IGrouping<long, Subobject> ways)
    {
        if (method.Key == "~")
        {
            CXCursor whole = constructed.Parts[0].Part.Class;
            return whole.CXXRecord_IsAbstract
                ? null
                : new Overrider(cxx.Destructors.Of(whole.Type, constructed.Unit), -ways.Key, 0);
        }

        // The final overrider's class derives from those of all the others.
        (CXCursor Method, long Offset) last = (
            from way in ways
            from holder in Holders(way)
            from each in holder.Class.Methods()
            where each.CXXMethod_IsVirtual && Overrides(each, method.Key)
            select (Method: each, holder.Offset)
        ).MaxBy(each => ClassTable.Subobjects(each.Method.SemanticParent).Count);
        if (last.Method.CXXMethod_IsPureVirtual)
        {
            return null;
        }

        // An overrider may return a pointer to a class that is derived from the declared one.
        long resultOffset =
            ResultClassOf(last.Method) == method.ResultClass
                ? 0
                : ClassTable
                    .Subobjects(ClassTable.ClassOf(last.Method.ResultType.CanonicalType.PointeeType))
                    .First(each => cxx.Classes.IdentityOf(each.Class.Type) == method.ResultClass)
                    .Offset;
        return new Overrider(linker.FunctionOf(last.Method, constructed.Unit), last.Offset - ways.Key, resultOffset);
    }

    private void BuildDispatcher(VirtualMethod method)
    {
        BodyBuilder body = cxx.Open(method.Dispatcher);
        Expr[] parameters = [.. method.Shape.Parameters.Select(body.NewParameter)];
        Expr self = parameters[method.Shape.ThisIndex];
        if (method.Unfinished.Count > 0)
        {
            const string reason =
                "a virtual call while an object with virtual bases is made or destroyed is not supported";
            body.If(Build.IsOneOf(TagAt(self), method.Unfinished), Build.Nowhere, () =>
                body.Emit(new Untranslated(reason, Build.Nowhere))
            );
        }

        IGrouping<Overrider, long>[] cases = [.. method.Targets.GroupBy(each => each.Target, each => each.Tag)];
        foreach (IGrouping<Overrider, long> each in cases.SkipLast(1))
        {
            body.If(Build.IsOneOf(TagAt(self), each), Build.Nowhere, () => Forward(each.Key));
        }

        // With no class at hand, the object comes from code that is not part of the program.
        Forward(
            cases is [.., var last]
                ? last.Key
                : new Overrider(linker.Add(new Function(method.Name, Build.Nowhere)), 0, 0)
        );

        void Forward(Overrider target)
        {
            Register? result = method.Shape.Result is { } type ? body.NewRegister(type) : null;
            if (target.Function is not null)
            {
                Expr[] arguments = [.. parameters];
                arguments[method.Shape.ThisIndex] = Build.Moved(self, target.ThisOffset);
                body.EmitThrowing(Build.Call(target.Function, Build.Nowhere, arguments) with { Result = result });
            }

            body.Return(
                result is null ? null : Build.MovedUnlessNull(new Read(result), target.ResultOffset),
                Build.Nowhere
            );
        }
    }

    private void BuildCaster(Function function, string known, string? to)
    {
        BodyBuilder body = cxx.Open(function);
        Read address = body.NewParameter(Scalar.Pointer);
        var moves =
            from constructed in _classes.Values
            from source in constructed.Parts
            where source.Identity == known
            from target in constructed
                .Parts.Where(each => to is null || each.Identity == to)
                .OrderBy(each => to is not null && !Holds(each.Part, source.Part) && !Holds(source.Part, each.Part))
                .Take(1)
            from sign in constructed.HasVirtualBases ? (int[])[1, -1] : [1]
            group sign * constructed.Tags[source.Part.Offset] by target.Part.Offset - source.Part.Offset;
        foreach (IGrouping<long, long> move in moves)
        {
            body.If(Build.IsOneOf(TagAt(address), move.Distinct()), Build.Nowhere, () =>
                body.Return(Build.Moved(address, move.Key), Build.Nowhere)
            );
        }

        body.Return(Build.Null, Build.Nowhere);

        static bool Holds(Subobject whole, Subobject part) => Holders(part).Any(each => ReferenceEquals(each, whole));
    }

    private sealed record ConstructedClass(
        TranslationUnit Unit,
        List<(string Identity, Subobject Part)> Parts,
        Dictionary<long, long> Tags
    )
    {
        public bool HasVirtualBases => Parts[0].Part.Class.NumVBases > 0;
    }

    /// <param name="Function">Null for a destructor with nothing to do.</param>
    private sealed record Overrider(Function? Function, long ThisOffset, long ResultOffset);

    private sealed record VirtualMethod(
        Function Dispatcher,
        string Owner,
        string Key,
        MethodShape Shape,
        string Name,
        string? ResultClass
    )
    {
        public List<(long Tag, Overrider Target)> Targets { get; } = [];

        /// <summary>The tags of objects that are not whole.</summary>
        public List<long> Unfinished { get; } = [];
    }

    /// <summary>
    /// How a method is called: the address for a result in memory, if any, then the object, then the rest.
    /// </summary>
    private sealed record MethodShape(Scalar[] Parameters, int ThisIndex, Scalar? Result)
    {
        public static MethodShape Of(CXCursor method)
        {
            if (method.IsVariadic)
            {
                throw new NotLoweredException("a virtual method with variable arguments", method);
            }

            int thisIndex = TypeTable.IsInMemory(method.ResultType) ? 1 : 0;
            IEnumerable<Scalar> declared = Enumerable
                .Range(0, method.NumArguments)
                .Select(i => TypeTable.ScalarOf(method.GetArgument((uint)i).Type) ?? Scalar.Pointer);
            return new MethodShape(
                [.. Enumerable.Repeat(Scalar.Pointer, thisIndex + 1), .. declared],
                thisIndex,
                TypeTable.ScalarOf(method.ResultType)
            );
        }
    }
}

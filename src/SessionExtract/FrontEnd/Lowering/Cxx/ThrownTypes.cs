using ClangSharp.Interop;
using SessionExtract.Ir;

namespace SessionExtract.FrontEnd.Lowering.Cxx;

/// <summary>Numbers the types that the program throws, from 1, and tells which of them a handler catches.</summary>
internal sealed class ThrownTypes(CxxLinker cxx)
{
    private readonly Dictionary<string, ThrownType> _thrown = [];
    private readonly List<(Function Function, string Caught)> _matchers = [];
    private Function? _destroyer;

    /// <summary>Counts the exceptions that are on their way to a handler.</summary>
    public AddressOf Uncaught { get; } =
        new(new Variable("", new ScalarType("int", Scalar.I32), Storage.Static, Build.Nowhere));

    public long NumberOf(CXType type, TranslationUnit unit)
    {
        string identity = IdentityOf(type);
        if (!_thrown.TryGetValue(identity, out ThrownType? known))
        {
            _thrown[identity] = known = new ThrownType(
                _thrown.Count + 1,
                [.. CaughtAs(type.CanonicalType)],
                cxx.Destructors.Of(type, unit)
            );
        }

        return known.Number;
    }

    /// <summary>
    /// The function from a thrown type's number to the offset of the caught type within it, or else to -1.
    /// </summary>
    public Function Matcher(CXType caught)
    {
        string identity = IdentityOf(caught);
        return cxx.Helper(("catch", identity), function => _matchers.Add((function, identity)));
    }

    /// <summary>The function that destroys an exception, given its type's number and its address.</summary>
    public Function Destroyer() => cxx.Helper("destroy exception", function => _destroyer = function);

    public void BuildHelpers()
    {
        foreach ((Function function, string caught) in _matchers)
        {
            BodyBuilder body = cxx.Open(function);
            Read number = body.NewParameter(Scalar.I32);
            Expr offset = Build.Long(-1);
            foreach (ThrownType type in _thrown.Values)
            {
                foreach ((_, long at) in type.Views.Where(view => view.Identity == caught).Take(1))
                {
                    offset = new Conditional(
                        Build.Compare(BinaryOp.Equal, number, type.Number),
                        Build.Long(at),
                        offset
                    );
                }
            }

            body.Return(offset, Build.Nowhere);
        }

        if (_destroyer is not null)
        {
            BodyBuilder body = cxx.Open(_destroyer);
            Read number = body.NewParameter(Scalar.I32);
            Read address = body.NewParameter(Scalar.Pointer);
            foreach (ThrownType type in _thrown.Values.Where(each => each.Destructor is not null))
            {
                body.If(Build.Compare(BinaryOp.Equal, number, type.Number), Build.Nowhere, () =>
                    body.Emit(Build.Call(type.Destructor!, Build.Nowhere, address))
                );
            }
        }
    }

    private string IdentityOf(CXType type) =>
        type.CanonicalType.kind == CXTypeKind.CXType_Pointer
            ? IdentityOf(type.CanonicalType.PointeeType) + "*"
            : cxx.Classes.IdentityOf(type);

    private IEnumerable<(string Identity, long Offset)> CaughtAs(CXType type)
    {
        if (type.kind == CXTypeKind.CXType_Pointer)
        {
            return CaughtAs(type.PointeeType)
                .Where(view => view.Offset == 0)
                .Select(view => (view.Identity + "*", 0L))
                .Append(("void*", 0));
        }

        return ClassTable.IsClass(type)
            ? ClassTable
                .Subobjects(type.Declaration)
                .Where(part => part.IsPublic)
                .Select(part => (IdentityOf(part.Class.Type), part.Offset))
            : [(IdentityOf(type), 0)];
    }

    private sealed record ThrownType(long Number, (string Identity, long Offset)[] Views, Function? Destructor);
}

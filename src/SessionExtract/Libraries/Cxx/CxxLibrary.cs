using SessionExtract.Evaluation;
using SessionExtract.Evaluation.Models;
using SessionExtract.Ir;
using SessionExtract.Libraries.C;
using SessionExtract.Terms;

namespace SessionExtract.Libraries.Cxx;

/// <summary>
/// The standard library of C++ is written in C++, in FrontEnd/Headers/cxx, over the C library. These are the few
/// functions that it needs beyond that.
/// </summary>
internal sealed class CxxLibrary : ILibrary
{
    private const string ChangesFiles = "__file_system_change";

    private static readonly Dictionary<string, KnownFunction> s_rows = new()
    {
        ["__vector_storage"] = new(VectorStorage.Allocate, Purity.Pure),
        ["__vector_adopts"] = new(VectorStorage.Adopt, Purity.Pure),
        ["__vector_may_move"] = new(VectorStorage.MayMove, Purity.Pure),
        ["__vector_outlived"] = new(VectorStorage.Outlive, Purity.Pure),
        ["__fill_copies"] = new(FillCopies, Purity.Uniform),
        ["__enter_atomic"] = new(_ => Term.Zero, Purity.Pure),
        ["__leave_atomic"] = new(_ => Term.Zero, Purity.Pure),
        ["std::thread::_M_start_thread"] = new(StartThreadOfSystem),
        ["__rely_on"] = new(RelyOn, Purity.Pure),
        ["__file_system_answer"] = new(AskFileSystem),
        [ChangesFiles] = new(call =>
            call.Approximations("what a change to the file system finds", ranked: true).Value(Scalar.U16)
        ),
    };

    public KnownFunction? Find(string name) => s_rows.GetValueOrDefault(name);

    private static Term FillCopies(Invocation call)
    {
        (Term first, Term count, Term value, Term size) = call;
        Filling one = call.Memory.Snapshot(value);
        Term? Read(Term at, Scalar type) => one.Value(type.Size == size.Value ? 0 : at % size, type);
        Scalar? element = (call.Source.Arguments[2].Target as ScalarType)?.Scalar;
        call.Memory.Fill(
            first,
            count * size,
            new Filling(Read, one.IsRanked) { Element = element, Pointers = one.Pointers },
            call.Source.Span
        );
        return Term.Zero;
    }

    // The system's library calls the thread's function through a table that its compiled part keeps.
    private static Term StartThreadOfSystem(Invocation call)
    {
        call.LeaveHole("threads are not followed in a program that needs the system's standard library");
        return Term.Zero;
    }

    private static Term RelyOn(Invocation call)
    {
        call.Assume(new CString(call, call[0]).Known!);
        return Term.Zero;
    }

    // If the program changes files, what a rank finds depends on when it looks.
    private static Term AskFileSystem(Invocation call)
    {
        bool ranked =
            new CString(call, call[0]).IsRanked
            || call.Setting.Effects.Uses(name =>
                name is ChangesFiles or "mkdir" or "remove" or "rename" or "unlink" or "system" or "fopen"
            );
        return call.Approximations($"what '{new CString(call, call[1]).Known}' finds", ranked).Value(Scalar.U32);
    }
}

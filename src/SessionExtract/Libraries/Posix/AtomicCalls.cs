using System.Text.RegularExpressions;
using SessionExtract.Interleaving.States;
using SessionExtract.Interleaving.Stepping;
using SessionExtract.Ir;

namespace SessionExtract.Libraries.Posix;

/// <summary>
/// The atomic operations of C11 and of gcc. Whatever order they name, they are taken to be sequentially consistent.
/// </summary>
internal static partial class AtomicCalls
{
    private static readonly Dictionary<string, BinaryOp> s_operators = new()
    {
        ["add"] = BinaryOp.Add,
        ["sub"] = BinaryOp.Subtract,
        ["and"] = BinaryOp.And,
        ["or"] = BinaryOp.Or,
        ["xor"] = BinaryOp.Xor,
    };

    public static AgentModel? Find(string name)
    {
        if (Spelling().Match(name) is not { Success: true } match)
        {
            return null;
        }

        // Clang puts the memory order right after the object.
        (string family, string what) = (match.Groups["family"].Value, match.Groups["what"].Value);
        int operand = family == "sync" || what == "init" ? 1 : 2;
        return (family, what) switch
        {
            (_, "synchronize" or "thread_fence" or "signal_fence") => _ => { },
            ("c11_atomic", "load") or (_, "load_n") => call => Access(call, AccessMode.Read, _ => null),
            ("c11_atomic", "init" or "store" or "exchange") or (_, "store_n" or "exchange_n" or "lock_test_and_set") =>
                call => Access(call, AccessMode.Write, _ => call.Arguments[operand]),
            (_, "lock_release") => call => Access(call, AccessMode.Write, _ => 0),
            (_, "compare_exchange_strong" or "compare_exchange_weak" or "compare_exchange_n") => Exchange,
            (_, "val_compare_and_swap") => call => Swap(call, call.Arguments[1], call.Arguments[2]),
            (_, "bool_compare_and_swap") => call =>
                call.Result = Word.Of(Swap(call, call.Arguments[1], call.Arguments[2])),
            _ => what.Split('_') switch
            {
                ["fetch", .., var op] when s_operators.TryGetValue(op, out BinaryOp known) => call =>
                    Change(call, known, call.Arguments[operand], givesNew: false),
                [var op, .., "fetch"] when s_operators.TryGetValue(op, out BinaryOp known) => call =>
                    Change(call, known, call.Arguments[operand], givesNew: true),
                _ => null,
            },
        };
    }

    [GeneratedRegex(@"^__(?<family>sync|atomic|c11_atomic)_(?<what>[a-z_]+?)(_[1248])?$")]
    private static partial Regex Spelling();

    private static Scalar TypeOf(AgentCall call) =>
        call.Source.Arguments[0].Target is ScalarType { Scalar: var type }
            ? type
            : throw call.Turn.Hole(
                "an atomic operation on something other than a number or a pointer is not supported"
            );

    // The result is the old value.
    private static void Access(AgentCall call, AccessMode mode, Func<Word, Word?> change)
    {
        long key = AgentCall.Key("atomic", call.Memory.Identity(call[0]));
        call.Context.Assumptions.Add("atomic operations are sequentially consistent, whatever order they name");
        call.Touch(key, mode);
        call.Acquire(call.Find<LastWrite>(key)?.Past ?? default);
        call.Result = call.Memory.Load(call[0], TypeOf(call), isGuarded: true);
        if (change(call.Result) is { } next)
        {
            call.Memory.Store(call[0], TypeOf(call), next, isGuarded: true);
            call.Keep(key, new LastWrite(call.Release()));
        }
    }

    private static void Change(AgentCall call, BinaryOp op, Word operand, bool givesNew)
    {
        Scalar type = TypeOf(call);
        Word Next(Word old) =>
            type == Scalar.Pointer ? Word.Unknown : WordArithmetic.Apply(op, type, type, old, operand);
        Access(call, AccessMode.Write, old => Next(old));
        call.Result = givesNew ? Next(call.Result) : call.Result;
    }

    private static bool Swap(AgentCall call, Word expected, Word wanted)
    {
        bool Fits(Word old) => call.Known(old, "the object") == call.Known(expected, "the expected value");
        Access(call, AccessMode.Write, old => Fits(old) ? wanted : (Word?)null);
        return Fits(call.Result);
    }

    private static void Exchange(AgentCall call)
    {
        bool isDone = Swap(call, call.Memory.Load(call[2], TypeOf(call)), call.Arguments[4]);
        if (!isDone)
        {
            call.Memory.Store(call[2], TypeOf(call), call.Result);
        }

        call.Result = Word.Of(isDone);
    }

    private sealed record LastWrite(AgentClock Past) : LibraryRecord
    {
        public override void AddTo(StateHasher hasher) => hasher.Add(Past);
    }
}

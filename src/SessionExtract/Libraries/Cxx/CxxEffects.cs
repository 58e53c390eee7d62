using SessionExtract.Summaries.Calls;
using static SessionExtract.Summaries.Calls.ArgumentRole;

namespace SessionExtract.Libraries.Cxx;

/// <summary>What the functions of <see cref="CxxLibrary"/> do, as far as the function layer asks.</summary>
internal static class CxxEffects
{
    public static CallEffect? Of(string name) =>
        name switch
        {
            "__vector_storage" => new(ResultRole.Filled, []),
            "__vector_adopts" or "__vector_may_move" or "__rely_on" or "__enter_atomic" or "__leave_atomic" => new(
                ResultRole.Success,
                []
            ),
            "__vector_outlived" => new(ResultRole.Computed, []),
            "__fill_copies" => new(ResultRole.Success, [Update, Input, Input]),
            _ => null,
        };
}

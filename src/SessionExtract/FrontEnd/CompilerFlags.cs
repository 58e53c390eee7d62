using SessionExtract.Findings;

namespace SessionExtract.FrontEnd;

/// <summary>
/// Sorts the flags of a C compiler into those that change what the source means and those that do not.
/// </summary>
internal static class CompilerFlags
{
    public const string OpenMpMacro = "-D_OPENMP=201511";

    /// <summary>Has a file read as C++, whatever its name.</summary>
    public const string Cxx = "-xc++";

    private static readonly string[] s_takePath = ["-I", "-isystem", "-iquote", "-idirafter", "-include", "-imacros"];
    private static readonly string[] s_takeMacro = ["-D", "-U"];

    private static readonly string[] s_kept =
    [
        Cxx,
        "-ansi",
        "-funsigned-char",
        "-fsigned-char",
        "-fshort-enums",
        "-fshort-wchar",
        "-fms-extensions",
        "-fgnu89-inline",
        "-trigraphs",
        "-fno-short-enums",
        "-fno-short-wchar",
        "-fpack-struct",
        "-fno-pack-struct",
        "-mms-bitfields",
    ];

    private static readonly string[] s_forwarding =
    [
        "-Xpreprocessor",
        "-Xclang",
        "-Xcompiler",
        "-Xarch_host",
        "--compiler-options",
    ];
    private static readonly string[] s_forwardingLists = ["-Wp,", "-Wc,", "-Xcompiler=", "--compiler-options="];

    /// <summary>gcc's and nvcc's long names, whose value follows or is attached with <c>=</c>.</summary>
    private static readonly Dictionary<string, string> s_longForms = new()
    {
        ["--define-macro"] = "-D",
        ["--undefine-macro"] = "-U",
        ["--include-directory"] = "-I",
        ["--include-path"] = "-I",
        ["--include-directory-after"] = "-idirafter",
        ["--system-include"] = "-isystem",
        ["--include"] = "-include",
        ["--pre-include"] = "-include",
        ["--imacros"] = "-imacros",
        ["--std"] = "-std=",
        ["--language"] = "-x",
    };

    /// <summary>
    /// Other compilers' spellings. OpenMP's directives are always read, so its flags only add the macro.
    /// </summary>
    private static readonly Dictionary<string, string> s_synonyms = new()
    {
        ["--ansi"] = "-ansi",
        ["--trigraphs"] = "-trigraphs",
        ["-fno-signed-char"] = "-funsigned-char",
        ["--unsigned-char"] = "-funsigned-char",
        ["-qchars=unsigned"] = "-funsigned-char",
        ["-Muchar"] = "-funsigned-char",
        ["-fno-unsigned-char"] = "-fsigned-char",
        ["--signed-char"] = "-fsigned-char",
        ["-qchars=signed"] = "-fsigned-char",
        ["-Mschar"] = "-fsigned-char",
        ["-pthread"] = "-D_REENTRANT",
        ["-fopenmp"] = OpenMpMacro,
        ["-fiopenmp"] = OpenMpMacro,
        ["-qopenmp"] = OpenMpMacro,
        ["-openmp"] = OpenMpMacro,
        ["-mp"] = OpenMpMacro,
        ["-qsmp=omp"] = OpenMpMacro,
    };

    private static readonly string[] s_unfollowed =
    [
        "-m16",
        "-m32",
        "-mx32",
        "-fwrapv",
        "-fno-strict-overflow",
        "-funsigned-bitfields",
        "-fno-signed-bitfields",
        "-fsingle-precision-constant",
        "-fplan9-extensions",
        "-fopenacc",
        "-acc",
        "-nostdinc",
        "-undef",
        "-traditional",
        "-traditional-cpp",
        "-I-",
    ];

    private static readonly string[] s_unfollowedWithValue =
    [
        "-target",
        "--target",
        "-arch",
        "--sysroot",
        "-isysroot",
        "-iwithprefix",
        "-iwithprefixbefore",
    ];

    private static readonly string[] s_unfollowedPrefixes =
    [
        .. s_unfollowedWithValue.Select(flag => flag + "="),
        "-mlong-double-",
        "-fexec-charset=",
        "-fwide-exec-charset=",
        "-fsso-struct=",
        "-Zp",
        "-qalign=",
    ];

    private static readonly string[] s_ignoredWithValue =
    [
        "-o",
        "-L",
        "-l",
        "-MF",
        "-MT",
        "-MQ",
        "-MJ",
        "-iprefix",
        "-Xlinker",
        "-Xassembler",
        "--param",
        "-framework",
        "-rpath",
        "-include-pch",
        "-mllvm",
    ];

    private static readonly string[] s_ignored =
    [
        "-c",
        "-S",
        "-s",
        "-w",
        "-pg",
        "-pipe",
        "-pie",
        "-no-pie",
        "-rdynamic",
        "-shared",
        "-ipo",
        "--coverage",
        "-M",
        "-MM",
        "-MD",
        "-MMD",
        "-MP",
        "-MG",
        "-pedantic",
        "-pedantic-errors",
        "-g",
        "-v",
    ];

    private static readonly string[] s_ignoredPrefixes =
    [
        "-O",
        "-W",
        "-f",
        "-m",
        "-l",
        "-L",
        "-x",
        "-static",
        "-ggdb",
        "-gdwarf",
        "-g0",
        "-g1",
        "-g2",
        "-g3",
        "-MF",
        "-MT",
        "-MQ",
        "--param=",
        "-cc=",
        "-qopt",
    ];

    /// <summary>
    /// How many tokens the compiler flag that starts with this one has: 2 if its value follows, as in <c>-I dir</c>,
    /// and 0 if it is no such flag. <c>-o</c> counts as one, so a caller with an <c>-o</c> of its own looks for that
    /// first.
    /// </summary>
    public static int Arity(string token)
    {
        if (
            token == "-x"
            || s_forwarding.Contains(token)
            || s_longForms.ContainsKey(token)
            || s_takePath.Contains(token)
            || s_takeMacro.Contains(token)
            || s_unfollowedWithValue.Contains(token)
            || s_ignoredWithValue.Contains(token)
        )
        {
            return 2;
        }

        bool isKnown =
            IsKept(token)
            || s_synonyms.ContainsKey(token)
            || s_ignored.Contains(token)
            || IsUnfollowed(token)
            || s_longForms.ContainsKey(token.Split('=')[0])
            || Forwarded(token) is not null
            || PrefixOf(token, s_takePath) is not null
            || PrefixOf(token, s_ignoredPrefixes) is not null;
        return isKnown ? 1 : 0;
    }

    /// <summary>
    /// The flags that matter, each as one token in gcc's short spelling. Relative paths are made to start from
    /// <paramref name="directory"/>.
    /// </summary>
    public static ImmutableArray<string> Select(IReadOnlyList<string> flags, string? directory = null)
    {
        ImmutableArray<string>.Builder kept = ImmutableArray.CreateBuilder<string>();
        List<string> words = Unwrap(flags);
        for (int i = 0; i < words.Count; i++)
        {
            string flag = Shorten(words[i], Arity(words[i]) == 2 ? ValueAfter(words, i++) : null);
            if (flag.Contains('\0', StringComparison.Ordinal))
            {
                throw new InputException("error: a compiler flag holds a zero byte");
            }

            if (IsKept(flag) || IsUnfollowed(flag))
            {
                kept.Add(flag);
            }
            else if (PrefixOf(flag, s_takePath) is { } option)
            {
                string path = Paths.Resolve(flag[option.Length..], directory);

                // A forced include that is not in the directory is still searched for along the include path.
                kept.Add(option is "-include" or "-imacros" && !File.Exists(Paths.Full(path)) ? flag : option + path);
            }
        }

        return kept.ToImmutable();
    }

    /// <summary>
    /// Whether a flag changes what the source means in a way that is not followed, so that a report names it.
    /// </summary>
    public static bool IsUnfollowed(string flag) =>
        s_unfollowed.Contains(flag) || PrefixOf(flag, s_unfollowedPrefixes) is not null;

    /// <summary>The directories that selected flags have searched for headers.</summary>
    public static IEnumerable<string> IncludeDirectories(IEnumerable<string> selected) =>
        from flag in selected
        let option = PrefixOf(flag, s_takePath)
        where option is not (null or "-include" or "-imacros")
        select flag[option.Length..];

    /// <summary>
    /// Takes out the flags that a driver hands on to another tool, as in <c>-Xclang -D -Xclang A</c>.
    /// </summary>
    private static List<string> Unwrap(IReadOnlyList<string> flags)
    {
        List<string> words = [];
        for (int i = 0; i < flags.Count; i++)
        {
            string flag = flags[i];
            if (flag is "-Xcompiler" or "--compiler-options")
            {
                flag += "=" + ValueAfter(flags, i++);
            }
            else if (s_forwarding.Contains(flag))
            {
                flag = ValueAfter(flags, i++);
            }

            words.AddRange(Forwarded(flag) is { } list ? Unwrap(list) : [flag]);
        }

        return words;
    }

    /// <summary>The flags in a list such as <c>-Wp,-DA,-DB</c>; null for any other token.</summary>
    private static string[]? Forwarded(string token) =>
        PrefixOf(token, s_forwardingLists) is { } prefix
            ? token[prefix.Length..]
                .Split(prefix.EndsWith('=') ? [',', ' '] : [','], StringSplitOptions.RemoveEmptyEntries)
            : null;

    /// <summary>A flag and its value as one token; empty if the value must not be mistaken for anything.</summary>
    private static string Shorten(string flag, string? value)
    {
        if (flag.Split('=', 2) is [var name, var attached] && s_longForms.ContainsKey(name))
        {
            (flag, value) = (name, attached);
        }

        if (value is null)
        {
            return flag.StartsWith("-fopenmp=", StringComparison.Ordinal)
                ? OpenMpMacro
                : s_synonyms.GetValueOrDefault(flag, flag);
        }

        if (s_ignoredWithValue.Contains(flag))
        {
            return "";
        }

        return s_unfollowedWithValue.Contains(flag)
            ? $"{flag}={value}"
            : s_longForms.GetValueOrDefault(flag, flag) + value;
    }

    private static string ValueAfter(IReadOnlyList<string> words, int index) =>
        index + 1 < words.Count ? words[index + 1] : throw new InputException($"error: '{words[index]}' needs a value");

    private static bool IsKept(string flag) =>
        s_kept.Contains(flag)
        || PrefixOf(flag, s_takeMacro) is not null
        || PrefixOf(flag, ["-std=", "-fpack-struct="]) is not null;

    private static string? PrefixOf(string flag, string[] prefixes) =>
        Array.Find(prefixes, prefix => flag.StartsWith(prefix, StringComparison.Ordinal));
}

using SessionExtract.Findings;

namespace SessionExtract.FrontEnd;

/// <summary>Sorts the flags of a C compiler into those that change what the source means and those that do not.</summary>
internal static class CompilerFlags
{
    public const string OpenMpMacro = "-D_OPENMP=201511";

    private static readonly string[] s_takePath = ["-I", "-isystem", "-iquote", "-idirafter", "-include", "-imacros"];
    private static readonly string[] s_takeMacro = ["-D", "-U"];

    private static readonly string[] s_kept =
    [
        "-ansi",
        "-funsigned-char",
        "-fsigned-char",
        "-fshort-enums",
        "-fshort-wchar",
        "-fms-extensions",
        "-fgnu89-inline",
        "-trigraphs",
    ];

    private static readonly string[] s_ignoredWithValue =
    [
        "-o",
        "-x",
        "-L",
        "-l",
        "-MF",
        "-MT",
        "-MQ",
        "-Xlinker",
        "-Xassembler",
        "-Xpreprocessor",
        "-Xclang",
        "-arch",
        "-target",
        "-Xcompiler",
        "-isysroot",
        "--sysroot",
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
        "-pthread",
        "-pie",
        "-no-pie",
        "-rdynamic",
        "-shared",
        "-openmp",
        "-qopenmp",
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
        "--sysroot=",
        "--target=",
    ];

    /// <summary>
    /// How many tokens the compiler flag that starts with this one has: 2 if its value follows, as in <c>-I dir</c>, and 0 if it is no
    /// such flag. <c>-o</c> counts as one, so a caller with an <c>-o</c> of its own looks for that first.
    /// </summary>
    public static int Arity(string token)
    {
        if (s_takePath.Contains(token) || s_takeMacro.Contains(token) || s_ignoredWithValue.Contains(token))
        {
            return 2;
        }

        return
            IsKept(token)
            || s_ignored.Contains(token)
            || PrefixOf(token, s_takePath) is not null
            || PrefixOf(token, s_ignoredPrefixes) is not null
            ? 1
            : 0;
    }

    /// <summary>The flags that matter, each as one token. Relative paths are made to start from <paramref name="directory"/>.</summary>
    public static ImmutableArray<string> Select(IReadOnlyList<string> flags, string? directory = null)
    {
        ImmutableArray<string>.Builder kept = ImmutableArray.CreateBuilder<string>();
        for (int i = 0; i < flags.Count; i++)
        {
            string flag = flags[i];
            if (Arity(flag) == 2)
            {
                string value =
                    ++i < flags.Count ? flags[i] : throw new InputException($"error: '{flag}' needs a value");
                if (s_ignoredWithValue.Contains(flag))
                {
                    continue;
                }

                flag += value;
            }

            if (flag.Contains('\0', StringComparison.Ordinal))
            {
                throw new InputException("error: a compiler flag holds a zero byte");
            }

            if (PrefixOf(flag, s_takePath) is { } option)
            {
                string path = Paths.Resolve(flag[option.Length..], directory);

                // A forced include that is not in the directory is still searched for along the include path.
                kept.Add(option is "-include" or "-imacros" && !File.Exists(path) ? flag : option + path);
            }
            else if (flag.StartsWith("-Wp,", StringComparison.Ordinal))
            {
                kept.AddRange(Select(flag[4..].Split(','), directory));
            }
            else if (flag.StartsWith("--std=", StringComparison.Ordinal))
            {
                kept.Add(flag[1..]);
            }
            else if (IsKept(flag))
            {
                kept.Add(flag);
            }
            else if (
                flag is "-fopenmp" or "-qopenmp" or "-openmp"
                || flag.StartsWith("-fopenmp=", StringComparison.Ordinal)
            )
            {
                // Directives are always read, so the macro is all that the flag adds.
                kept.Add(OpenMpMacro);
            }
        }

        return kept.ToImmutable();
    }

    private static bool IsKept(string flag) =>
        s_kept.Contains(flag)
        || PrefixOf(flag, s_takeMacro) is not null
        || PrefixOf(flag, ["-std=", "--std="]) is not null;

    private static string? PrefixOf(string flag, string[] prefixes) =>
        Array.Find(prefixes, prefix => flag.StartsWith(prefix, StringComparison.Ordinal));
}

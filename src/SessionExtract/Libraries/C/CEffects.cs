using SessionExtract.Evaluation.Models;
using SessionExtract.Ir;
using SessionExtract.Summaries.Calls;
using static SessionExtract.Summaries.Calls.ArgumentRole;

namespace SessionExtract.Libraries.C;

/// <summary>
/// What the C library does, as far as the function layer asks. Most of it follows from the purity of the models.
/// </summary>
internal static class CEffects
{
    private const string Threads = "the number of threads";
    private const string Environment = "the environment";
    private const string Options = "the options read so far";
    private const string Folder = "the working directory";

    private static readonly CallEffect s_pure = new(ResultRole.Computed, []) { Rest = Input };
    private static readonly CallEffect s_uniform = new(ResultRole.Computed, []) { Rest = Update };
    private static readonly CallEffect s_unknown = new(ResultRole.Unknown, []) { Rest = UnknownOutput };
    private static readonly CallEffect s_clock = new(ResultRole.Own, []) { Own = "the clock" };
    private static readonly CallEffect s_input = new(ResultRole.Own, []) { Own = "standard input", Rest = OwnOutput };

    private static readonly Dictionary<string, CallEffect> s_rows = new (string Names, CallEffect Effect)[]
    {
        ("malloc calloc valloc pvalloc alloca aligned_alloc memalign _mm_malloc", new(ResultRole.Memory, [])),
        ("__builtin_alloca __builtin_alloca_with_align", new(ResultRole.Memory, [])),
        ("realloc reallocarray", new(ResultRole.Memory, [Input])),
        ("posix_memalign", new(ResultRole.Success, [Allocated])),
        ("strdup strndup", new(ResultRole.Filled, []) { Rest = Input }),
        (
            "memcpy memmove mempcpy __builtin___memcpy_chk __builtin___memmove_chk",
            new(ResultRole.Computed, [CopyTarget, CopySource, ArgumentRole.Bytes])
        ),
        ("bcopy", new(ResultRole.Success, [CopySource, CopyTarget, ArgumentRole.Bytes])),
        ("memset __builtin___memset_chk", new(ResultRole.Computed, [Output, Input, ArgumentRole.Bytes])),
        ("bzero explicit_bzero", new(ResultRole.Success, [Output, ArgumentRole.Bytes])),
        ("strcpy stpcpy strncpy sprintf snprintf", new(ResultRole.Computed, [Output]) { Rest = Input }),
        ("vsprintf vsnprintf strftime", new(ResultRole.Unknown, [UnknownOutput])),
        ("qsort", new(ResultRole.Success, [Update, Input, Input, Callback])),
        ("bsearch", new(ResultRole.Computed, [Input, Input, Input, Input, Callback])),
        (
            "getopt getopt_long getopt_long_only",
            Changing(Options, s_uniform) with
            {
                Roles = [Input, Input, Input, Input],
            }
        ),
        ("strcmp", s_pure with { ComparesTexts = true }),
        ("strtok", Changing("the text that 'strtok' is in", s_uniform)),
        (
            "srand srandom srand48 seed48 lcong48 initstate setstate rand random lrand48 mrand48 drand48",
            Changing("the random numbers drawn so far", s_pure)
        ),
        ("omp_set_num_threads", Changing(Threads, s_pure)),
        ("omp_get_max_threads", s_pure with { State = Threads }),
        ("setenv putenv unsetenv", Changing(Environment, s_pure)),
        ("getenv secure_getenv", s_pure with { State = Environment, IsOwnName = Host.IsOwnVariable }),
        ("chdir fchdir", Changing(Folder, s_unknown) with { Roles = [Input] }),
        ("fopen fopen64", new(ResultRole.Filled, [ArgumentRole.Path]) { State = Folder }),
        ("remove unlink truncate creat open open64", new(ResultRole.Unknown, [ArgumentRole.Path])),
        ("rename link symlink", new(ResultRole.Unknown, [ArgumentRole.Path, ArgumentRole.Path])),
        (
            "fgets fgetc getc getc_unlocked ungetc fread getline getdelim feof ftell ftello fseek fseeko rewind",
            s_uniform
        ),
        ("fscanf", s_uniform),
        ("sscanf", s_uniform with { Roles = [Input, Input] }),
        ("vsscanf vfscanf vscanf", new(ResultRole.Unknown, []) { Rest = Escapes }),
        ("scanf getchar gets", s_input),
        ("time gettimeofday", s_clock with { Roles = [OwnOutput] }),
        ("clock_gettime", s_clock with { Result = ResultRole.Success, Roles = [Ignored, OwnOutput] }),
        ("clock omp_get_wtime", s_clock),
        ("getpid", new(ResultRole.Own, []) { Own = "the process id" }),
        ("__errno_location sysconf fwrite fclose ferror", new(ResultRole.Unknown, [])),
        ("va_start", new(ResultRole.Success, [StartsList])),
        ("va_copy", new(ResultRole.Success, [CopyTarget, CopySource])),
        ("va_arg", new(ResultRole.NextInList, [])),
        ("exit _exit _Exit quick_exit abort err errx verr verrx", new(ResultRole.Never, [])),
        ("__assert_fail __assert __assert_perror_fail", new(ResultRole.Never, [])),
        (
            "pthread_join pthread_mutex_lock pthread_cond_wait pthread_barrier_wait sem_wait",
            s_unknown with
            {
                IsOpaque = true,
            }
        ),
        (
            "atexit signal sigset bsd_signal sigaction pthread_create thrd_create fork",
            new(ResultRole.Unknown, []) { Rest = Escapes, IsOpaque = true }
        ),
    }
        .SelectMany(row => row.Names.Split(' ').Select(name => (name, row.Effect)))
        .ToDictionary();

    public static CallEffect? Of(Function function) =>
        s_rows.GetValueOrDefault(function.Name)
        ?? CLibrary.Table.Find(function.Name)?.Purity switch
        {
            Purity.Pure => s_pure,
            Purity.Uniform => s_uniform,

            // The system's, such as 'popen', give far more than memory.
            _ when function is { IsAllocator: true, IsSystem: false } => new CallEffect(ResultRole.Filled, [])
            {
                Rest = Escapes,
                IsOpaque = true,
            },
            Purity.None => s_unknown,
            _ => function.IsSystem ? s_unknown with { Rest = Escapes } : null,
        };

    public static bool Agrees(Variable external) => external.Name is "opterr" or "environ" or "stdout" or "stderr";

    public static string? StateOf(Variable external) =>
        external.Name is "optarg" or "optind" or "optopt" ? Options : null;

    public static bool IsCommonFile(string? path, string? mode) =>
        mode is "r" or "rb" or "rt" && path?.Split('/') is not ["", "dev" or "proc" or "sys", ..];

    private static CallEffect Changing(string state, CallEffect effect) =>
        effect with
        {
            State = state,
            ChangesState = true,
        };
}

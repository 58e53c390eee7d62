using SessionExtract.Evaluation;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Tests.Evaluation;

/// <summary>Which unknowns are equal on all ranks, and which can really take any value.</summary>
public class UnknownTests
{
    private const string Known = "known";
    private const string SharedInput = "shared input";
    private const string OwnInput = "own input";
    private const string Shared = "shared approximation";
    private const string Own = "own approximation";

    private const string Prelude = """
        #include <errno.h>
        #include <getopt.h>
        #include <pthread.h>
        #include <signal.h>
        #include <stdio.h>
        #include <string.h>
        #include <sys/uio.h>
        #include <time.h>
        #include <unistd.h>
        void absent(int *, int *);
        static int flag, other = 5, cells[4];
        static void handle(int signal) { printf("%d", other); flag = 1; }
        static int deep(int n) { cells[1] = other; return n > 0 ? deep(n - 1) + deep(n - 2) : 0; }
        #define OPEN FILE *f = fopen("data", "r"); if (!f) abort();

        """;

    [Theory]
    [InlineData(SharedInput, "v = atoi(argv[1]);")]
    [InlineData(Known, "v = atoi(argv[1]) - atoi(strdup(argv[1]));")]
    [InlineData(SharedInput, "v = atoi(argv[1]) - atoi(argv[2]);")]
    [InlineData(OwnInput, "v = atoi(argv[rank]);")]
    [InlineData(Known, "v = !strcmp(argv[1], \"a\") && !strcmp(argv[1], \"b\");")]
    [InlineData(Shared, "strcpy(text, argv[1]); strtok(text, \",\"); v = atoi(text);")]
    [InlineData(Own, "strcpy(text, argv[1]); text[9] = rank; v = strlen(text);")]
    [InlineData(SharedInput, "sprintf(text, \"%d\", argc); v = strlen(text);")]
    [InlineData(OwnInput, "sprintf(text, \"%s.%d\", argv[1], rank); v = strlen(text);")]
    [InlineData(Shared, "for (int c; (c = getopt(argc, argv, \"n:v\")) != -1;) if (c == 'n') v = atoi(optarg);")]
    [InlineData(
        Shared,
        "char *name = \"x\"; for (int c; (c = getopt(argc, argv, \"o:\")) != -1;) if (c == 'o') name = optarg; "
            + "v = strlen(name);"
    )]
    [InlineData(SharedInput, "v = getenv(\"STEPS\") ? atoi(getenv(\"STEPS\")) : 3;")]
    [InlineData(Own, "v = atoi(getenv(\"PMI_RANK\"));")]
    [InlineData(OwnInput, "scanf(\"%d\", &v);")]
    [InlineData(OwnInput, "fgets(text, sizeof text, stdin); v = atoi(text);")]
    [InlineData(OwnInput, "v = rand();")]
    [InlineData(SharedInput, "srand(7); rand(); v = rand();")]
    [InlineData(Known, "srand(7); v = rand(); srand(7); v -= rand();")]
    [InlineData(OwnInput, "srand(rank); v = rand();")]
    [InlineData(OwnInput, "srand(7); if (rank) rand(); v = rand();")]
    [InlineData(Known, "struct { unsigned odd : 1; int few : 4; } bits; bits.few = -3; bits.odd = rank; v = bits.few;")]
    [InlineData(Known, "v = getpid() - getpid();")]
    [InlineData(Own, "if (rank) chdir(\"sub\"); OPEN fscanf(f, \"%d\", &v);")]
    [InlineData(Own, "v = (size_t)&w >> 12 & 1;")]
    [InlineData(Own, "v = malloc(1) < malloc(1);")]
    [InlineData(Own, "*(char *)memchr(memset(text, 1, 4), 1, 4) = rank; v = text[0];")]
    [InlineData(Own, "int *inner = &v; void follow(int **); follow(&inner);")]
    [InlineData(Own, "struct iovec piece = { &v, sizeof v }; readv(0, &piece, 1);")]
    [InlineData(Own, "pthread_setspecific(0, &v); *(int *)pthread_getspecific(0) = rank;")]
    [InlineData(Own, "void later(void (*)(int)); later(handle); v = flag;")]
    [InlineData(OwnInput, "v = time(NULL) - time(NULL);")]
    [InlineData(SharedInput, "OPEN fscanf(f, \"%d\", &v);")]
    [InlineData(SharedInput, "OPEN fgets(text, sizeof text, f); sscanf(text, \"n = %d\", &v);")]
    [InlineData(SharedInput, "OPEN if (rank) fscanf(f, \"%d\", &v); else fscanf(f, \"%d\", &v);")]
    [InlineData(SharedInput, "OPEN fscanf(f, \"%d\", &v); fscanf(f, \"%d\", &w); v -= w;")]
    [InlineData(OwnInput, "OPEN fseek(f, 4 * rank, SEEK_SET); fread(&v, sizeof v, 1, f);")]
    [InlineData(OwnInput, "OPEN for (int i = 0; i <= rank; i++) fscanf(f, \"%d\", &v);")]
    [InlineData(OwnInput, "sprintf(text, \"in.%d\", rank); fscanf(fopen(text, \"r\"), \"%d\", &v);")]
    [InlineData(Own, "fclose(fopen(\"data\", \"w\")); OPEN fscanf(f, \"%d\", &v);")]
    [InlineData(Own, "OPEN fscanf(f, \"%d\", &v); fclose(f); if (!rank) remove(\"data\");")]
    [InlineData(SharedInput, "OPEN fscanf(f, \"%d\", &v); fclose(f); MPI_Barrier(MPI_COMM_WORLD); remove(\"data\");")]
    [InlineData(Own, "OPEN MPI_Barrier(MPI_COMM_WORLD); fclose(fopen(\"data\", \"w\")); fscanf(f, \"%d\", &v);")]
    [InlineData(Shared, "fclose(fopen(\"data\", \"w\")); MPI_Barrier(MPI_COMM_WORLD); OPEN fscanf(f, \"%d\", &v);")]
    [InlineData(SharedInput, "fclose(fopen(\"other\", \"w\")); OPEN fscanf(f, \"%d\", &v);")]
    [InlineData(Own, "sprintf(text, \"d%d\", rank); remove(text); v = access(\"d1\", F_OK);")]
    [InlineData(
        Known,
        "OPEN fscanf(f, \"%d %d\", &w, &v); rewind(f); fscanf(f, \"%*d\"); fscanf(f, \"%d\", &w); v -= w;"
    )]
    [InlineData(Known, "OPEN int a[2]; fread(a, 4, 2, f); fseek(f, 4, SEEK_SET); fread(&w, 4, 1, f); v = w - a[1];")]
    [InlineData(Known, "OPEN w = fgetc(f); ungetc(w, f); v = fgetc(f) - w;")]
    [InlineData(Known, "v = sprintf(text, \"%03d\", rank % 7);")]
    [InlineData(Known, "v = sprintf(text, \"a%d\", rank) - strlen(text);")]
    [InlineData(Known, "errno = 0; strtol(\"99999999999999999999\", 0, 10); v = errno == ERANGE ? 1 : rank;")]
    [InlineData(Shared, "errno = 0; strtol(argv[1], 0, 10); v = errno;")]
    [InlineData(Known, "v = 7.0L / 2 + 12.0L / 4;")]
    [InlineData(Shared, "v = 0.1L * 100;")]
    [InlineData(Own, "gethostname(text, sizeof text); v = text[0];")]
    [InlineData(Own, "errno = 0; unlink(\"x\"); v = errno;")]
    [InlineData(Own, "absent(&v, &w); v -= w;")]
    [InlineData(
        Own,
        "strcpy(text, argv[1]); char *token = strtok(text, \",\"); text[0] = 49 + rank % 2; v = atoi(token);"
    )]
    [InlineData(Own, "signal(SIGINT, handle); flag = 0; v = flag;")]
    [InlineData(Known, "signal(SIGINT, handle); v = other;")]
    [InlineData(Known, "deep(argc); v = other;")]
    [InlineData(
        OwnInput,
        "for (int i = 0; i < argc; i++) { if (!rank) cells[i * i % 4] = i; memset(cells, 0, i % 4); } v = cells[1];"
    )]
    public void AValueIs(string expected, string statements) =>
        Assert.Equal(expected, RankWalk.With(Program(statements), traverser => Tag(traverser) switch
                {
                    { IsInt: true } => Known,
                    { IsRanked: var ranked } tag when tag.Has(Traits.Approximate) => ranked ? Own : Shared,
                    { IsRanked: var ranked } => ranked ? OwnInput : SharedInput,
                }));

    [Theory]
    [InlineData("v = argc + atoi(argv[2]);", "3 -7", "1 -7")]
    [InlineData("v = argv[1][0] + argv[1][1] + argv[1][2];", "45 110 0", "-n")]
    [InlineData("v = argv[1][0] + strlen(argv[1]);", "97 3", "axx")]
    [InlineData("v = argv[1][0] + strlen(argv[1]);", "0 3", null)]
    [InlineData("v = argv[1][0] + atoi(argv[1]);", "52 42", "42")]
    [InlineData("v = argv[1][0] + atoi(argv[1]);", "97 3", null)]
    public void ArgumentsAreFoundForTheValuesOfInputs(string statements, string values, string? expected) =>
        RankWalk.With(Program(statements), traverser =>
        {
            Dictionary<Term, Term> model = Tag(traverser)
                .Unknowns()
                .OrderBy(input => input.Id)
                .Zip(values.Split(' ').Select(long.Parse).Select(Term.Int))
                .ToDictionary();
            Assert.Equal(expected, ArgumentWitness.From(model) is { } words ? string.Join(' ', words) : null);
            Assert.Equal(expected is null, ArgumentWitness.IsDoubtful(model));
            return true;
        });

    private static string Program(string statements) =>
        Prelude
        + Programs.Around(
            $"int v = 0, w; char text[64];\n{statements}\nMPI_Send(0, 0, MPI_INT, 0, v, MPI_COMM_WORLD);"
        );

    private static Term Tag(TreeBuilder traverser) =>
        traverser.Build(new EvaluationOptions()).Nodes.OfType<Post>().Single().Tag;
}

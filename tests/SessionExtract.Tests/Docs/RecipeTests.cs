namespace SessionExtract.Tests.Docs;

/// <summary>Runs the recipes as they are printed, on a project whose build decides whether it deadlocks.</summary>
public sealed class RecipeTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public RecipeTests()
    {
        _scratch.Write("include/share.h", "void share(int *value, int rank);\n");
        _scratch.Write("src/main.c", "#include \"share.h\"\n" + Programs.Around("share(&size, rank);"));
        _scratch.Write("src/other.c", Programs.Deadlock);
        _scratch.Write(
            "lib/share.c",
            """
            #include <mpi.h>
            #include "share.h"

            void share(int *value, int rank)
            {
                if (rank >= FIRST)
                    MPI_Bcast(value, 1, MPI_INT, 0, MPI_COMM_WORLD);
            }

            """
        );
    }

    public void Dispose() => _scratch.Dispose();

    [ExternalFact]
    public void CMake()
    {
        _scratch.Write(
            "CMakeLists.txt",
            $$"""
            cmake_minimum_required(VERSION 3.16)
            project(sample C)
            {{Assert.Single(Markdown.BlocksOf("docs/recipes.md", "cmake"))}}
            find_package(MPI REQUIRED)
            add_library(share lib/share.c)
            target_include_directories(share PUBLIC include)
            target_compile_definitions(share PRIVATE FIRST=${FIRST})
            target_link_libraries(share PUBLIC MPI::MPI_C)
            add_executable(main src/main.c)
            add_executable(other src/other.c)
            target_link_libraries(main share)
            target_link_libraries(other share)
            """
        );

        AssertGuards("build/protocol.scr", first =>
        {
            Tool.Require(_scratch.Root, "cmake", "-B", "build", $"-DFIRST={first}");
            return Tool.Run(_scratch.Root, "cmake", "--build", "build", "--target", "check-mpi");
        });
    }

    [ExternalFact]
    public void Make()
    {
        _scratch.Write(
            "Makefile",
            $"""
            SOURCES = src/main.c lib/share.c
            CPPFLAGS = -Iinclude -DFIRST=$(FIRST) -MMD
            CFLAGS = -O2 -Wall -std=c11 -pthread
            {Assert.Single(Markdown.BlocksOf("docs/recipes.md", "make"))}
            """
        );

        AssertGuards("protocol.scr", first => Tool.Run(_scratch.Root, "make", "check-mpi", $"FIRST={first}"));
    }

    private void AssertGuards(string protocol, Func<int, CliResult> check)
    {
        CliResult sound = check(0),
            faulty = check(1);

        Assert.True(sound.ExitCode == 0, sound.Error);
        Assert.Contains("Bcast(int) from Rank[0] to __All;", _scratch.Read(protocol), StringComparison.Ordinal);
        Assert.NotEqual(0, faulty.ExitCode);
        Assert.Contains("lib/share.c:7:9: ", faulty.Error, StringComparison.Ordinal);
    }
}

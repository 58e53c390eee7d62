using System.Text;

namespace SessionExtract.Tests.Commands;

/// <summary>Damaged input is read or refused, and never an internal error.</summary>
public sealed class ReaderFuzzTests
{
    private static readonly string[] s_splinters =
    [
        "\"",
        "'",
        "\\",
        "\0",
        "\n",
        "\r",
        " ",
        "[",
        "]",
        "{",
        "}",
        ",",
        "=",
        "#",
        "*",
        "@",
        "-",
        "..",
        "null",
        "1e999",
        "\\u0000",
        "\\ud800",
        "ÿ",
        "-I",
        "-D",
        "-Wp,",
        "-include",
        "-std=",
        "--",
        "\"\"",
        "\"\"\"",
        "-n",
        "(",
        ")",
        ";",
        "&",
        "goto",
        "struct",
        "int",
        "#include <absent.h>\n",
    ];

    [Theory]
    [InlineData(
        "words",
        "@words",
        "main.c -n 2..4 -I 'a b' -DX=\"1\" -std=c99 --args \"a 'b c'\" # note\n-- -O2 -Wp,-DY -include main.h"
    )]
    [InlineData(
        "compile_commands.json",
        "-p .",
        """[{"directory": ".", "file": "main.c", "command": "cc -I. -DX=\"1\""}, """
            + """{"file": "b.c", "arguments": ["cc", "-D", "Y"]}]"""
    )]
    [InlineData(
        "hints.toml",
        "--hints hints.toml",
        "version = 1\nfiles = [\"m*.c\", 'b.c']\nflags = [\"-I.\", \"-DX\"] # note\narguments = [\"a\"]\n"
    )]
    [InlineData(
        "b.c",
        "main.c b.c",
        """
            #include "gone.h"
            struct s { int a : 2, b[2]; } g = {1, {2}};
            int f(int n) { thing t = K; for (;;) switch (n) { case 1: return g.b[n] ?: *&n; } }
            """
    )]
    public void SurvivesMutations(string file, string words, string sample)
    {
        using var scratch = new Scratch();
        scratch.Write("main.c", "int main() { return f(1); }");
        scratch.Write("b.c", "");
        var random = new Random(1);
        HashSet<int> exits = [];
        for (int i = 0; i < 200; i++)
        {
            string text = Mutate(sample, random);
            File.WriteAllBytes(scratch.PathOf(file), Encoding.Latin1.GetBytes(text));

            CliResult result = scratch.Run(["--dump", "ir", .. words.Split(' ')]);

            bool isRefused = result.ExitCode == 2 && result.Error.Contains("error: ", StringComparison.Ordinal);
            Assert.True(result.ExitCode == 0 || isRefused, $"{text}\n{result.Error}");
            exits.Add(result.ExitCode);
        }

        Assert.Equal([0, 2], exits.Order());
    }

    private static string Mutate(string text, Random random)
    {
        for (int edits = random.Next(1, 4); edits > 0; edits--)
        {
            int at = random.Next(text.Length + 1);
            int removed = Math.Min(random.Next(4), text.Length - at);
            text = text.Remove(at, removed)
                .Insert(at, random.Next(3) == 0 ? "" : s_splinters[random.Next(s_splinters.Length)]);
        }

        return text;
    }
}

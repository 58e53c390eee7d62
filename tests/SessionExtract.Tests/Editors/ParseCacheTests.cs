using SessionExtract.FrontEnd;
using SessionExtract.Ir;

namespace SessionExtract.Tests.Editors;

public sealed class ParseCacheTests
{
    [Fact]
    public void OnlyFilesThatReadSomethingChangedAreParsedAgain()
    {
        using var scratch = new Scratch();
        using var cache = new ParseCache();
        scratch.Write("main.c", "int value(void); int main() { return value(); }");
        scratch.Write("value.c", "#include \"value.h\"\nint value(void) { return VALUE + 1; }");
        var compilation = new Compilation([new(scratch.PathOf("main.c"), []), new(scratch.PathOf("value.c"), [])])
        {
            Cache = cache,
        };
        (int Parses, string Ir) Load()
        {
            int before = cache.Parses;
            cache.Refresh([]);
            string ir = IrPrinter.Print(CFrontEnd.Load(compilation));
            return (cache.Parses - before, ir);
        }

        Load();
        scratch.Write("value.h", "#define VALUE 40");
        Assert.Contains("return 41", Load().Ir, StringComparison.Ordinal);
        Assert.Equal(0, Load().Parses);

        scratch.Write("value.h", "#define VALUE 41");
        (int parses, string ir) = Load();
        Assert.Equal(1, parses);
        Assert.Contains("return 42", ir, StringComparison.Ordinal);
    }
}

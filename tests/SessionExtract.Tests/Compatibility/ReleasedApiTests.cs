using System.Reflection;
using System.Runtime.CompilerServices;
using SessionExtract.Api;

namespace SessionExtract.Tests.Compatibility;

/// <summary>Code that was compiled against the released library still links, and still compiles.</summary>
public sealed class ReleasedApiTests
{
    private const BindingFlags Declared =
        BindingFlags.Public | BindingFlags.Instance | BindingFlags.Static | BindingFlags.DeclaredOnly;

    [Fact]
    public void EveryTypeAndMemberIsStillPublicWithItsSignature()
    {
        string[] released = File.ReadAllLines(Release.PathOf("api.txt"));

        Assert.NotEmpty(released);
        Assert.Empty(released.Except(typeof(MpiChecker).Assembly.GetExportedTypes().SelectMany(Describe)));
    }

    [Fact]
    public void ACallerGetsTheSameAnswers()
    {
        var settings = new CheckSettings
        {
            ProcessCount = 4,
            CompilerFlags = ["-DUNUSED"],
            Arguments = ["word"],
        };

        CheckResult clean = MpiChecker.Check([Release.PathOf("reports", "verified.c")]);
        CheckResult faulty = MpiChecker.Check([Release.PathOf("reports", "error.c")], settings);

        Assert.Equal("verified", clean.Verdict);
        Assert.Contains("global protocol", clean.Protocol, StringComparison.Ordinal);
        Assert.Equal("error", faulty.Verdict);
        Assert.Contains("\"deadlock\"", faulty.ToJson(), StringComparison.Ordinal);
        Assert.Contains("[deadlock]", faulty.ToString(), StringComparison.Ordinal);
        Assert.Throws<BadInputException>(() => MpiChecker.Check([Release.PathOf("absent.c")]));
    }

    private static IEnumerable<string> Describe(Type type) =>
        [
            $"{type} : {type.BaseType}",
            .. type.GetConstructors().Select(constructor => $"new {type.Name}({Parameters(constructor)})"),
            .. type.GetMethods(Declared).Select(Describe),
        ];

    /// <summary>A property shows as its accessors.</summary>
    private static string Describe(MethodInfo method)
    {
        bool isInit = method.ReturnParameter.GetRequiredCustomModifiers().Contains(typeof(IsExternalInit));
        string modifier =
            method.IsStatic ? "static "
            : isInit ? "init "
            : "";
        return $"{modifier}{TypeOf(method.ReturnParameter)} "
            + $"{method.DeclaringType!.Name}.{method.Name}({Parameters(method)})";
    }

    private static string Parameters(MethodBase method) =>
        string.Join(
            ", ",
            method
                .GetParameters()
                .Select(parameter =>
                    $"{TypeOf(parameter)} {parameter.Name}{(parameter.IsOptional ? " = default" : "")}"
                )
        );

    private static string TypeOf(ParameterInfo parameter)
    {
        bool mayBeNull = new NullabilityInfoContext().Create(parameter).ReadState == NullabilityState.Nullable;
        return $"{parameter.ParameterType}{(mayBeNull ? "?" : "")}";
    }
}

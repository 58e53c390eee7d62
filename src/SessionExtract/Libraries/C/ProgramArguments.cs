using System.Text;
using SessionExtract.Evaluation.Memory;
using SessionExtract.Evaluation.Models;
using SessionExtract.Ir;
using SessionExtract.Terms;

namespace SessionExtract.Libraries.C;

/// <summary>What <c>main</c> is given: the arguments that the user fixed, or else any, the same on all ranks.</summary>
internal sealed class ProgramArguments
{
    /// <summary>Arguments that are not known lie in one object, this far apart. None can be longer on Linux.</summary>
    public const long Spacing = 1 << 17;

    private const long MostArguments = 1 << 20;

    private Region? _words;

    public Term Count { get; private set; } = Term.One;

    /// <summary>Where an argument lies, if they are not fixed.</summary>
    public Term? AddressOf(Term index) => _words is null ? null : _words.Address + (index * Spacing);

    public Term[] Start(Invocation call)
    {
        var text = new OpenText("an argument", SymbolKind.Input, call.Source.Span)
        {
            IsArguments = true,
            Naming = key => $"argv[{key[0]}]",
        };

        // Some programs look for options in their own name too, so it is taken to start as a path does.
        Term Character(Term offset) =>
            offset == Term.Zero
                ? '.'
                : text.Read(Reading.Character, call.Setting.Options.Arguments is null ? Split(offset) : [0, offset]);
        if (call.Setting.Options.Arguments is { } given)
        {
            Count = given.Length + 1;
            Term argv = call
                .Regions.NewRegion(RegionKind.Static, "argv", (Count + 1) * sizeof(long), Layer.Zeroes())
                .Address;
            Layer[] words =
            [
                Text.Layer(Character),
                .. given.Select(word => Text.Layer(Encoding.Latin1.GetString(Encoding.UTF8.GetBytes(word)))),
            ];
            foreach ((int index, Layer word) in words.Index())
            {
                call.Memory.Store(
                    argv + (index * sizeof(long)),
                    Scalar.Pointer,
                    call.Regions.NewRegion(RegionKind.Static, $"argv[{index}]", null, word).Address
                );
            }

            return [Count, argv];
        }

        Count = Term.Apply(
            new Symbol(SymbolKind.Input, "argc")
            {
                Min = 1,
                Max = MostArguments,
                Origin = call.Source.Span,
                Meaning = new ArgumentPart(ArgumentAspect.Count),
            }
        );
        _words = call.Regions.NewRegion(RegionKind.Static, "the arguments", null, Text.Layer(Character));
        var pointers = new Layer(0, (offset, type) =>
            type.Size == sizeof(long) && !type.IsFloat
                ? Term.Ite(Term.Less(offset / sizeof(long), Count), AddressOf(offset / sizeof(long))!, 0)
                : call.Context.Approximate("a part of a pointer", type, call.Source.Span, offset)
        );
        Region array = call.Regions.NewRegion(RegionKind.Static, "argv", null, pointers);
        return [Count, array.Address];
    }

    // An offset as the index of an argument and a position in it.
    private static Term[] Split(Term offset)
    {
        Term index = offset.Constant / Spacing;
        foreach (Term part in offset.Parts.Where(part => offset.CoefficientOf(part) % Spacing == 0))
        {
            index += part * (offset.CoefficientOf(part) / Spacing);
        }

        return [index, offset - (index * Spacing)];
    }
}

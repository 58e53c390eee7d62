using System.Text;
using SessionExtract.Evaluation.Memory;
using SessionExtract.Evaluation.Models;
using SessionExtract.Ir;
using SessionExtract.Limits;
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

    /// <summary>A word that an argument is compared with is an option, and worth trying as a command line.</summary>
    public void NoteComparison(Invocation call, CString left, CString right)
    {
        (string? word, CString other) = left.Known is null ? (right.Known, left) : (left.Known, right);
        if (
            _words is not null
            && word is { Length: > 0 }
            && word.All(each => each is > ' ' and <= '~')
            && call.Paths.Scope.Counters.Length > 0
            && Region.In(other.Address).Contains(_words)
        )
        {
            call.Context.Notes.ExampleArguments.AddRange(["", word, word.EndsWith('=') ? $"{word}3" : $"{word} 3"]);
        }
    }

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
        call.Context.Notes.ArgumentUse = new ArgumentUse(Count);
        var pointers = new Layer(0, (offset, type) =>
            type.Size == sizeof(long) && !type.IsFloat
                ? Pointer(call, offset / sizeof(long))
                : call.Context.Approximate("a part of a pointer", type, call.Source.Span, offset)
        );
        Region array = call.Regions.NewRegion(RegionKind.Static, "argv", null, pointers);
        return [Count, array.Address];
    }

    private Term Pointer(Invocation call, Term index)
    {
        if (index is { IsInt: true, Value: > 0 and <= TermLimits.MostWitnessArguments })
        {
            ArgumentUse use = call.Context.Notes.ArgumentUse!;
            call.Context.Notes.ArgumentUse = use with
            {
                Read = Math.Max(use.Read, (int)index.Value),
                Needed = Math.Max(use.Needed, call.Paths.Path.Mentions(Count) ? 0 : (int)index.Value),
            };
        }

        return Term.Ite(Term.Less(index, Count), AddressOf(index)!, 0);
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

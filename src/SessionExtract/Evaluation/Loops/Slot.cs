using SessionExtract.Evaluation.Memory;
using SessionExtract.Ir;
using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Evaluation.Loops;

/// <summary>How a loop changes a scalar. Guesses only move down this list.</summary>
internal enum Growth
{
    None,
    Affine,

    /// <summary>Its step changes where the counter passes a threshold, as when one pass is skipped.</summary>
    Piecewise,
    Doubling,
    Halving,

    /// <summary>No formula: it becomes a variable of the loop.</summary>
    General,
}

/// <summary>A register, or a cell of memory, that a loop changes.</summary>
internal sealed class Slot(string name, Scalar type, Register? register, Region? region, long offset)
{
    private const long WidestOffset = 1L << 48;

    // A pointer is one of a few targets, so that accesses through it still name their objects.
    private readonly List<Term> _targets = [];
    private int _guesses;
    private bool _slides;
    private bool _strays;
    private Term? _variable;
    private Term? _selector;
    private Term? _counter;
    private Unknowns? _stray;
    private CarriedAllocation? _allocation;

    public string Name => name;

    public Scalar Type => type;

    public Register? Register => register;

    public Region? Region => region;

    public long Offset => offset;

    public Growth Growth { get; private set; }

    public Term Step { get; private set; } = Term.Zero;

    public bool IsRanked { get; private set; }

    public Term Initial { get; private set; } = Term.Zero;

    /// <summary>Its value at the end of the latest pass.</summary>
    public Term Next { get; private set; } = Term.Zero;

    /// <summary>Begins a visit to the loop, keeping the earlier guess if it still makes sense.</summary>
    public Slot Start(Term initial)
    {
        (Initial, _guesses, _variable, _selector, _stray) = (initial, 0, null, null, null);
        (_slides, _strays, _allocation) = (false, false, null);
        _targets.Clear();
        if (Growth == Growth.Halving && initial.Min < 0)
        {
            Growth = Growth.General;
        }

        IsRanked |= Growth == Growth.General && initial.IsRanked;
        if (Growth == Growth.General && type == Scalar.Pointer)
        {
            AddTargets(initial, _ => true);
        }

        return this;
    }

    /// <summary>Its value at the head, after <paramref name="passes"/> passes.</summary>
    public Term Head(Term passes, LoopPass pass) =>
        Growth switch
        {
            Growth.None => Initial,
            Growth.Affine => Initial + (Step * passes),
            Growth.Piecewise => Initial + Summation.Of(Step, _counter!, passes)!,
            Growth.Doubling => Initial * Term.ShiftLeft(1, passes),
            Growth.Halving => Term.ShiftRight(Initial, passes),
            _ when type == Scalar.Pointer => Pointer(pass),
            _ => _variable ??= NewVariable(name, Bounds.Of(type), pass),
        };

    /// <summary>The variables that stand for it, if it has no formula.</summary>
    public IEnumerable<Carried> Variables()
    {
        if (Growth == Growth.General && type != Scalar.Pointer)
        {
            yield return new Carried(_variable!, Initial, Next);
        }
        else if (Growth == Growth.General)
        {
            if (_selector is not null)
            {
                yield return new Carried(
                    _selector,
                    Describe(Initial, wantsOffset: false),
                    Describe(Next, wantsOffset: false)
                );
            }

            if (_variable is not null)
            {
                yield return new Carried(
                    _variable,
                    Describe(Initial, wantsOffset: true),
                    Describe(Next, wantsOffset: true)
                );
            }
        }
    }

    /// <summary>Takes in what a pass made of it; true if the guess had to change.</summary>
    public bool Absorb(Term head, Term next, LoopPass pass)
    {
        Next = next;
        _allocation?.Next = next;
        if (Growth != Growth.General)
        {
            (Growth growth, Term step) = Guess(head, next, pass);
            if (growth == Growth && step == Step)
            {
                return false;
            }

            (Growth, Step) =
                ++_guesses > EvaluationLimits.MostGuesses || (growth == Growth.None && Growth > Growth.Affine)
                    ? (Growth.General, Term.Zero)
                    : (growth, step);
            if (Growth != Growth.General)
            {
                return true;
            }
        }

        bool ranked = IsRanked || Initial.IsRanked || next.IsRanked || pass.IsRanked;
        bool changed =
            ranked != IsRanked || (type == Scalar.Pointer ? _targets.Count == 0 && !_strays : _variable is null);
        IsRanked = ranked;
        if (type == Scalar.Pointer)
        {
            changed |= AddTargets(Initial, _ => true) | AddTargets(next, pass.IsInvariant);
        }

        if (changed)
        {
            (_variable, _selector) = (null, null);
        }

        return changed;
    }

    private (Growth, Term) Guess(Term head, Term next, LoopPass pass)
    {
        // An unsigned counter that rises from a modest start is taken not to wrap, as a signed one is.
        if (
            next.Op == Op.Wrap
            && type.Size == 4
            && (Initial.Op == Op.Wrap ? Initial.Args[0].Constant : Initial.Min) <= int.MaxValue
            && next.Args[0] - head is { IsInt: true, Value: > 0 }
        )
        {
            next = next.Args[0];
        }

        if (next == head || next == head.Given(pass.Back!.Path))
        {
            return (Growth.None, Term.Zero);
        }

        if (type.IsFloat || type.Size < 4)
        {
            return (Growth.General, Term.Zero);
        }

        // A first halving of a value that is not known looks like a step.
        if (Growth == Growth.None && head is { IsInt: false, Min: >= 0 } && next == head / 2)
        {
            return (Growth.Halving, Term.Zero);
        }

        if (
            Growth == Growth.Piecewise
            && Step.Replace(_counter!, pass.Counter) is var expected
            && pass.IsFormula(expected)
            && (next - head - expected)
                .Cases()
                ?.All(each => each.Value == Term.Zero || Term.And(each.Guard, pass.Back!.Path) == Term.False) == true
        )
        {
            return (Growth, Step);
        }

        Term step = next - head;
        if (!pass.IsInvariant(step) && next.Cases() is { Length: > 1 } cases)
        {
            step = Case.Join(cases, each => each - head);
        }

        // Handles are told by their size: their differences mean nothing.
        bool isNumber =
            !step.Has(Traits.Address)
            && Math.Abs((double)step.Constant) < 1 << 26
            && step.Parts.All(part => part.Op != Op.Handle);
        if (Growth <= Growth.Affine && isNumber && PiecewiseStep(next - head, pass) is { } piecewise)
        {
            _counter = pass.Counter;
            return (Growth.Piecewise, piecewise);
        }

        return Growth <= Growth.Affine
            && isNumber
            && pass.IsInvariant(step)
            && !(Growth == Growth.None && Initial.Has(Traits.Approximate) && next.IsInt)
                ? (Growth.Affine, step)
            : next == head * 2 || next == Term.Wrap(head * 2, Scalar.U32) ? (Growth.Doubling, Term.Zero)
            : head.Min >= 0 && next == head / 2 ? (Growth.Halving, Term.Zero)
            : (Growth.General, Term.Zero);
    }

    // Only where the loop communicates: there it places requests and blocks, which a proof must follow.
    private Term? PiecewiseStep(Term change, LoopPass pass) =>
        pass.Shape.MayCommunicate
        && type != Scalar.Pointer
        && change.Cases() is { Length: > 1 } cases
        && Case.Join(cases, each => each) is var step
        && !step.Has(Traits.Approximate | Traits.Table | Traits.Address)
        && pass.IsFormula(step)
        && !pass.IsInvariant(step)
        && Summation.Of(step, pass.Counter, pass.Counter) is not null
            ? step
            : null;

    private Term NewVariable(string called, (long Min, long Max) range, LoopPass pass) =>
        Term.Variable(
            new Symbol(SymbolKind.Variable, called.Length > 0 ? called : "value")
            {
                Min = range.Min,
                Max = range.Max,
                IsReal = type.IsFloat,
                IsRanked = IsRanked,
                Origin = pass.Shape.Span,
                Loops = [pass.Shape.Head],
            }
        );

    private Term Pointer(LoopPass pass)
    {
        if (_slides)
        {
            _variable ??= NewVariable(name, (-WidestOffset, WidestOffset), pass);
        }

        if (_allocation?.Counter != pass.Counter)
        {
            (_allocation, _stray) = (new CarriedAllocation(pass.Scope.Counters), null);
        }

        _stray ??= new Unknowns(
            pass.Scope,
            SymbolKind.Approximation,
            $"the pointer '{name}'",
            ranked: true,
            pass.Shape.Span
        )
        {
            Imprecision = pass.Imprecision,
            Meaning = _allocation,
        };
        List<Term> values =
        [
            .. _targets.Select(target => _slides && target.Has(Traits.Address) ? target + _variable! : target),
        ];
        if (_strays)
        {
            _targets.ForEach(pass.Scope.MarkEscaped);
            values.Add(_stray.Value(Scalar.Pointer));
        }

        if (values.Count > 1)
        {
            _selector ??= NewVariable($"{name}_target", (0, values.Count - 1), pass);
        }

        return values
            .Index()
            .Reverse()
            .Skip(1)
            .Aggregate(values[^1], (rest, each) => Term.Ite(Term.Equal(_selector!, each.Index), each.Item, rest));
    }

    private bool AddTargets(Term pointer, Func<Term, bool> isInvariant)
    {
        (int count, bool slides, bool strays) = (_targets.Count, _slides, _strays);
        foreach (Place place in Place.Of(pointer))
        {
            Term whole = (place.Region?.Address ?? Term.Zero) + place.Offset;
            if (place.Region is null ? !place.Offset.IsInt : !isInvariant(place.Region.Address))
            {
                _strays = true;
                continue;
            }

            if (
                !_slides
                && place.Region is not null
                && (
                    !isInvariant(whole)
                    || (_targets.Count >= EvaluationLimits.MostPointerTargets && !_targets.Contains(whole))
                )
            )
            {
                _slides = true;
                Term[] bases = [.. _targets.Select(Base).Distinct()];
                _targets.Clear();
                _targets.AddRange(bases);
            }

            Term target = _slides ? Base(whole) : whole;
            if (!_targets.Contains(target))
            {
                _targets.Add(target);
            }
        }

        return count != _targets.Count || slides != _slides || strays != _strays;
    }

    private static Term Base(Term pointer) => Place.Of(pointer)[0].Region?.Address ?? pointer;

    private Term Describe(Term pointer, bool wantsOffset) =>
        Case.Join(
            [
                .. Place
                    .Of(pointer)
                    .Select(place => new Case(place.Guard, (place.Region?.Address ?? Term.Zero) + place.Offset)),
            ],
            each =>
                _targets.IndexOf(_slides ? Base(each) : each) is var at && wantsOffset
                    ? (at < 0 ? Term.Zero : each - _targets[at])
                    : (at < 0 ? _targets.Count : at)
        );
}

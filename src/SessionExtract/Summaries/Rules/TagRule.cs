using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Limits;
using SessionExtract.Summaries.Calls;
using SessionExtract.Summaries.Flow;
using SessionExtract.Summaries.Values;

namespace SessionExtract.Summaries.Rules;

/// <summary>Collects the tags that are sent and received, and looks for one that has no counterpart.</summary>
internal sealed class TagRule(ProgramFlow flow, AnswerSheet sheet)
{
    private readonly List<TagUse> _uses = [];
    private readonly HashSet<(CallFact, CallFact, bool, Formula?)> _seen = [];

    public void Check()
    {
        Collect();
        Side[] sides = [new([.. _uses.Where(use => !use.IsSend)]), new([.. _uses.Where(use => use.IsSend)])];
        Side Opposite(TagUse use) => sides[use.IsSend ? 0 : 1];
        HashSet<TagUse> lonely =
        [
            .. _uses.Where(use => use.Tag.Formula is not null && !IsWildcard(use) && !Meets(use, Opposite(use))),
        ];
        HashSet<SourceSpan> told = [];
        foreach (TagUse use in _uses.Where(lonely.Contains).OrderBy(use => !use.IsSend))
        {
            List<TagUse> near = [.. Opposite(use).ByFunction[use.Home]];
            TagUse? partner = near.Find(lonely.Contains);
            bool isSure =
                use.Tag.Constant is not null && !Opposite(use).HasComputed && (!flow.IsLibrary || near.Count > 0);
            if (
                (isSure || (partner is not null && near.TrueForAll(other => Differ(use, other))))
                && !told.Contains(use.Path.Outer.Call.Span)
            )
            {
                Report(use, partner);
                told.Add(partner?.Path.Outer.Call.Span ?? SourceSpan.None);
            }
        }
    }

    /// <summary>
    /// With one rank, looks for a receive that its function always makes, while no send that is left could answer it.
    /// </summary>
    public void CheckAlone()
    {
        Collect();
        TagUse[] sends = [.. _uses.Where(use => use.IsSend)];
        bool IsUnanswered(TagUse use) =>
            !sends.Any(send => send.Tag.Constant is not { } tag || (use.Tag.Constant ?? tag) == tag || IsWildcard(use));
        bool IsSure(CallFact call) =>
            call.Targets is [{ Effect: { MayFindNothing: false } effect }]
            && call.ArgumentAt(effect.Roles.IndexOf(ArgumentRole.ReceiveTag) - 1)?.Constant is not null
            && call.Caller.CopiedFor is null
            && flow.FactsOf(call.Caller).Shape.Spine.Contains(call.Block);

        if (flow.HasCancellations)
        {
            return;
        }

        foreach (TagUse use in _uses.Where(use => !use.IsSend && IsUnanswered(use) && IsSure(use.Path.Last)))
        {
            var finding = new Finding(
                FindingCode.Deadlock,
                0,
                $"with one process, nothing sends what '{use.Path.Last.Name}' waits for",
                use.Path.Described("no send is left for this receive")
            )
            {
                Help = "make this call only if there are other processes",
            };
            sheet.Suspect(use.Path.Last, SiteQuestion.Tag, use.Path.Outer.Call.Span, finding);
        }
    }

    private void Collect()
    {
        foreach ((CallFact call, CallEffect effect) in flow.LibraryCalls)
        {
            foreach (
                (int i, ArgumentRole role) in effect
                    .Roles.Index()
                    .Where(each => each.Item is ArgumentRole.SendTag or ArgumentRole.ReceiveTag)
            )
            {
                sheet.Answer(
                    call,
                    SiteQuestion.Tag,
                    SiteState.Open,
                    $"which call '{call.Name}' pairs with is not known"
                );
                if (
                    call.ArgumentAt(i) is { } tag
                    && call.ArgumentAt(i - 1)?.Constant != flow.Table.Constants.NoPeer.Value
                )
                {
                    Collect(
                        new TagUse(role == ArgumentRole.SendTag, new CallPath(call), tag, call.Communicator(effect)),
                        call.Caller,
                        isPassedOn: true
                    );
                }
            }
        }
    }

    private bool IsWildcard(TagUse use) => use.Tag.Constant == flow.Table.Constants.AnyTag;

    private bool Meets(TagUse use, Side others) =>
        others
            .ByTag[use.Tag.Formula]
            .Concat(others.ByTag[new Formula.Literal(flow.Table.Constants.AnyTag)])
            .Any(other => !AreApart(use.Communicator, other.Communicator));

    private static bool AreApart(RankValue a, RankValue b) =>
        (a.Formula?.Original, b.Formula?.Original) is (Formula.Made x, Formula.Made y) && x.Marker != y.Marker;

    private static bool Differ(TagUse a, TagUse b)
    {
        if (a.Tag.Formula is null || b.Tag.Formula is null)
        {
            return false;
        }

        ((Formula? first, long x), (Formula? second, long y)) = (a.Tag.Formula.Split(), b.Tag.Formula.Split());
        return first == second
            && Math.Abs(x - y) > (first is null ? 0 : SummaryLimits.TagDrift)
            && a.Tag.Variation.Difference is null;
    }

    /// <param name="isPassedOn">
    /// Whether all routines so far are wrappers, which pass on the tag that they are given.
    /// </param>
    private void Collect(TagUse use, Routine routine, bool isPassedOn)
    {
        flow.Steps.Take();
        isPassedOn &= use.Tag.Formula is Formula.OnEntry input && routine.Parameters.Contains(input.Cell);
        if (use.Tag.Formula is not { HasInputs: true } || routine.IsEntry)
        {
            _uses.Add(use);
            return;
        }

        foreach ((CallFact call, Callee callee) in flow.CallersOf(routine))
        {
            CallBinding binding = call.BindingFor(callee);
            var lifted = new TagUse(
                use.IsSend,
                isPassedOn ? new CallPath(call, use.Path) : use.Path,
                binding.Restate(use.Tag),
                binding.Restate(use.Communicator)
            );
            if (_seen.Add((lifted.Path.Outer, call, use.IsSend, lifted.Tag.Formula)))
            {
                Collect(lifted, call.Caller, isPassedOn);
            }
        }
    }

    private void Report(TagUse use, TagUse? partner)
    {
        static string Tag(TagUse each) => each.Tag.Constant is { } value ? $"tag {value}" : "this tag";
        static ImmutableArray<Involved> Calls(TagUse each) =>
            each.Path.Described(each.IsSend ? $"nothing receives {Tag(each)}" : $"nothing sends {Tag(each)}");

        string message = use.IsSend
            ? $"no receive takes {Tag(use)}, which '{use.Path.Last.Name}' sends"
            : $"no send has {Tag(use)}, which '{use.Path.Last.Name}' waits for";
        FindingCode code = use.IsSend && partner is null ? FindingCode.UnreceivedMessage : FindingCode.Deadlock;
        var finding = new Finding(code, 0, message, [.. Calls(use), .. partner is null ? [] : Calls(partner)])
        {
            Help = "use the same tag at both ends",
        };
        sheet.Suspect(use.Path.Last, SiteQuestion.Tag, use.Path.Outer.Call.Span, finding);
    }

    private sealed class TagUse(bool isSend, CallPath path, RankValue tag, RankValue communicator)
    {
        public bool IsSend => isSend;

        public CallPath Path => path;

        public RankValue Tag => tag;

        public RankValue Communicator => communicator;

        /// <summary>The function that chooses the tag.</summary>
        public Function Home => path.Outer.Caller.Function;
    }

    /// <summary>All sends, or all receives.</summary>
    private sealed class Side(List<TagUse> uses)
    {
        public ILookup<Formula?, TagUse> ByTag { get; } = uses.ToLookup(use => use.Tag.Formula);

        public ILookup<Function, TagUse> ByFunction { get; } = uses.ToLookup(use => use.Home);

        public bool HasComputed { get; } = uses.Exists(use => use.Tag.Constant is null);
    }
}

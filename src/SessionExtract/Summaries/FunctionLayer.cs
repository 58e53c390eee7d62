using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Summaries.Calls;
using SessionExtract.Summaries.Contracts;
using SessionExtract.Summaries.Flow;
using SessionExtract.Summaries.Pointers;
using SessionExtract.Summaries.Rules;

namespace SessionExtract.Summaries;

/// <summary>Checks a program or a library one function at a time, callees first, for any number of ranks.</summary>
internal static class FunctionLayer
{
    /// <summary>Null if it is cancelled, or runs out of steps.</summary>
    /// <param name="occasion">The runs that were asked about. Answers may hold for those alone.</param>
    public static FunctionResults? Run(
        CProgram program,
        ICallTable table,
        Occasion occasion,
        CancellationToken cancellation
    )
    {
        long size = program.Functions.Sum(function => function.Body is { } body ? (long)Operands.SizeOf(body) : 0);
        try
        {
            ProgramFlow flow = Follow(program, table, new StepCounter(size, cancellation));
            FunctionResults results = Check(flow);
            results = Further(
                results,
                flow,
                program is { IsLibrary: false, Main.Body.Parameters.Length: <= 2 } ? occasion : Occasion.Any
            );
            var threads = new Involved(
                new CallSite(program.Main.Span, program.Main.Name, null),
                "threads are not followed"
            );
            return program.HasParallelRegions ? results with { Gaps = results.Gaps.Add(threads) } : results;
        }
        catch (OperationCanceledException)
        {
            return null;
        }
    }

    private static ProgramFlow Follow(CProgram program, ICallTable table, StepCounter steps)
    {
        var graph = new CallGraph(program.Functions, table);
        var pointers = new PointsTo(graph, table, steps);
        Routine start = graph.Entry(Start(program));
        ImmutableArray<Routine> entries = program.IsLibrary ? [.. program.Entries.Select(graph.Entry)] : [start];
        foreach (Routine entry in entries)
        {
            foreach (Register parameter in entry.Body.Parameters.Where(each => each.Type == Scalar.Pointer))
            {
                var outside = new MemoryObject(MemoryKind.Outside, parameter.Name, entry.Function.Span);
                pointers.Pass(entry, parameter, pointers.Memory.Add(outside).First);
            }
        }

        pointers.Solve();
        return new ProgramFlow(graph, pointers, table, steps, program.IsLibrary ? null : start, entries);
    }

    /// <summary>A function that does what comes before <c>main</c>, and then calls it if there is one.</summary>
    private static Function Start(CProgram program)
    {
        ImmutableArray<Register> parameters =
        [
            .. (program.IsLibrary ? [] : program.Main.Body!.Parameters).Select(
                (each, i) => new Register(i, each.Name, each.Type)
            ),
        ];
        var block = new BasicBlock();
        block.Instructions.Add(new Call(null, new FunctionAddress(program.Initializer), [], null, SourceSpan.None));
        if (!program.IsLibrary)
        {
            ImmutableArray<Argument> arguments =
            [
                .. parameters.Select(each => new Argument(new Read(each), null, IsReadOnly: false)),
            ];
            block.Instructions.Add(new Call(null, new FunctionAddress(program.Main), arguments, null, SourceSpan.None));
        }

        return new Function("<start>", SourceSpan.None) { Body = new FunctionBody(parameters, parameters, [block]) };
    }

    private static FunctionResults Check(ProgramFlow flow)
    {
        var sheet = new AnswerSheet(flow.Twins);
        var uses = new CollectiveUses(flow);
        var sequences = new CollectiveSequences(flow, uses);
        var agreement = new AgreementRule(flow, uses, sequences, sheet);
        var requests = new RequestRule(flow, sheet);
        agreement.Check();
        requests.Check();
        new BufferRule(flow, sheet).Check();
        new TagRule(flow, sheet).Check();
        ImmutableArray<FunctionSummary> summaries = new Summariser(
            flow,
            uses,
            sequences,
            agreement,
            requests
        ).Summarise();
        return new FunctionResults(
            sheet.Answers,
            [.. sheet.Findings, .. summaries.SelectMany(WrittenContractRule.Check)],
            summaries,
            [.. Gaps(flow).Distinct()]
        )
        {
            Assumptions =
            [
                .. flow.Files.MayOverlap
                    ? ["no rank reads a file that the program changes under another name"]
                    : Array.Empty<string>(),
                .. flow.Assumptions,
            ],
        };
    }

    /// <summary>Goes on for the runs that were asked about. What is known already outlasts the steps.</summary>
    private static FunctionResults Further(FunctionResults results, ProgramFlow flow, Occasion occasion)
    {
        try
        {
            return occasion.IsAlone ? WithLoneRank(results, flow) : Sharpened(results, flow, occasion);
        }
        catch (OperationCanceledException)
        {
            return results;
        }
    }

    /// <summary>
    /// Proves more, from what the callers of each function pass it. Findings and contracts stay as they are, for any
    /// caller and any arguments.
    /// </summary>
    private static FunctionResults Sharpened(FunctionResults results, ProgramFlow flow, Occasion occasion)
    {
        static bool IsInQuestion(SiteAnswer answer) =>
            answer is { State: SiteState.Open, Code: FindingCode.CollectiveMismatch };

        if (flow.HasGivenUpCells || !results.Answers.Any(IsInQuestion))
        {
            return results;
        }

        if (occasion != Occasion.Any)
        {
            flow.Follow(occasion);
        }

        flow.Specialise();
        var sheet = new AnswerSheet(flow.Twins);
        var uses = new CollectiveUses(flow);
        new AgreementRule(flow, uses, new CollectiveSequences(flow, uses), sheet).Check();
        var sharper = sheet.Answers.ToDictionary(answer => (answer.Site.Span, answer.Question));

        // A call without an answer is not reached.
        SiteAnswer Sharper(SiteAnswer answer) =>
            sharper.GetValueOrDefault((answer.Site.Span, answer.Question)) switch
            {
                null => answer with { State = SiteState.Proved, Reason = "" },
                { State: SiteState.Suspected } => answer,
                var better => better,
            };

        return results with
        {
            Answers = [.. results.Answers.Select(answer => IsInQuestion(answer) ? Sharper(answer) : answer)],
        };
    }

    /// <summary>Adds the receives that nothing answers when there is one rank.</summary>
    private static FunctionResults WithLoneRank(FunctionResults results, ProgramFlow flow)
    {
        if (!results.Answers.Any(answer => answer.Question == SiteQuestion.Tag))
        {
            return results;
        }

        flow.Follow(new Occasion(null, IsAlone: true));
        flow.Specialise();
        var sheet = new AnswerSheet(flow.Twins);
        new TagRule(flow, sheet).CheckAlone();
        HashSet<SourceSpan> named = [.. results.Findings.Select(finding => finding.Calls[0].Site.Span)];
        return results with
        {
            Findings =
            [
                .. results.Findings,
                .. sheet.Findings.Where(finding => !named.Contains(finding.Calls[0].Site.Span)),
            ],
        };
    }

    private static IEnumerable<Involved> Gaps(ProgramFlow flow)
    {
        foreach (
            CallFact call in flow.Calls.Where(call =>
                call.Targets.Count == 0 || call.Targets.Exists(callee => callee.Effect is { IsOpaque: true })
            )
        )
        {
            yield return new Involved(new CallPath(call).Site(), $"what '{call.Name}' does is not followed");
        }

        foreach (Routine routine in flow.Routines)
        {
            FlowFacts facts = flow.FactsOf(routine);
            IEnumerable<CallFact> certain = facts.Shape.Spine.SelectMany(block => facts.Calls[block] ?? []);
            if (
                certain.FirstOrDefault(call => call.Targets is [{ Routine: var only }] && only == routine) is
                { } endless
            )
            {
                yield return new Involved(new CallPath(endless).Site(), $"'{routine}' always calls itself");
            }

            foreach (
                Untranslated gap in routine.Body.Blocks.SelectMany(block => block.Instructions).OfType<Untranslated>()
            )
            {
                yield return new Involved(new CallSite(gap.Span, routine.Function.Name, null), gap.Reason);
            }
        }
    }
}

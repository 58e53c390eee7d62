using System.Collections;
using SessionExtract.Engine;
using SessionExtract.Engine.Simulation;
using SessionExtract.Engine.States;
using SessionExtract.Evaluation;
using SessionExtract.Findings;
using SessionExtract.FrontEnd;
using SessionExtract.Ir;
using SessionExtract.Libraries;
using SessionExtract.Proof;
using SessionExtract.Solver;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Tests.Pipeline;

/// <summary>
/// C# cannot check that a switch has a case for every kind of node, so one program holds them all and goes through
/// every pass. A new kind fails here until that program has it.
/// </summary>
public sealed class NodeKindTests
{
    private const string Source = """
        #include <mpi.h>
        #include <stdlib.h>
        struct pair { int a, b; };
        static int twice(int x) { return 2 * x; }
        int main(int argc, char **argv) {
            int rank, size, flag = 0, cells[2] = {0}, (*scale)(int) = twice;
            struct pair p = {1, 2}, q;
            double _Complex z = 1;
            MPI_Request r;
            MPI_Win w;
            MPI_Init(&argc, &argv);
            MPI_Comm_rank(MPI_COMM_WORLD, &rank);
            MPI_Comm_size(MPI_COMM_WORLD, &size);
            q = p;
            { int inner[2] = {scale(-q.a), rank ? 1 : 2}; cells[1] = inner[0] * 0.5 + __real__ z; }
            for (int i = 0; i < size; i++) MPI_Barrier(MPI_COMM_WORLD);
            MPI_Isend(cells, 1, MPI_INT, (rank + 1) % size, 0, MPI_COMM_WORLD, &r);
            flag = cells[0];
            MPI_Probe((rank + size - 1) % size, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
            MPI_Recv(&q.b, 1, MPI_INT, (rank + size - 1) % size, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
            do MPI_Test(&r, &flag, MPI_STATUS_IGNORE); while (!flag);
            MPI_Irecv(&p.b, 1, MPI_INT, 0, 9, MPI_COMM_WORLD, &r);
            MPI_Cancel(&r);
            MPI_Request_free(&r);
            MPI_Win_create(cells, sizeof cells, sizeof(int), MPI_INFO_NULL, MPI_COMM_WORLD, &w);
            MPI_Win_fence(0, w);
            if (rank == 0) MPI_Put(&p.a, 1, MPI_INT, 1, 0, 1, MPI_INT, w);
            MPI_Win_fence(0, w);
            MPI_Win_free(&w);
            MPI_Finalize();
            if (rank == 2) { void *away = &&end; goto *away; }
        end:
            return 0;
        }
        """;

    [Fact]
    public void EveryKindOfIrIsPrintedAndEvaluated()
    {
        using var store = TermStore.Open();
        CProgram program = CFrontEnd.LoadText(Source);
        HashSet<Type> found =
        [
            .. program
                .Main.Body!.Blocks.SelectMany(block => block.Instructions.Append<object>(block.Terminator))
                .SelectMany(KindsIn),
        ];

        Assert.Empty(Kinds<Expr>().Concat(Kinds<Instruction>()).Concat(Kinds<Terminator>()).Except(found));
        Assert.Contains("twice", IrPrinter.Print(program), StringComparison.Ordinal);
        Assert.NotEmpty(Build(program).Nodes.OfType<Unsupported>());
    }

    [Fact]
    public void EveryKindOfTreeNodeGoesThroughEveryPass()
    {
        using var store = TermStore.Open();
        using var reasoner = new Reasoner();
        CommTree tree = Build(CFrontEnd.LoadText(Source));
        var options = new SimulationOptions(KnownLibraries.Matching);

        Assert.Empty(Kinds<Node>().Except(tree.Nodes.Select(node => node.GetType())));
        Assert.Equal(tree.Nodes.Count(node => node is not Sequence) + 1, CommTreePrinter.Print(tree).Count('\n'));
        Assert.Contains("MPI_Put", Roles.Print(tree, 3), StringComparison.Ordinal);
        Assert.Equal(Verdict.Verified, Simulator.Check(tree, 2, options).Verdict);
        Assert.Equal(FindingCode.Unsupported, Assert.Single(Simulator.Check(tree, 3, options).Findings).Code);
        Assert.NotEmpty(Simulator.Sample(tree, 2, options, new Sampling()).Runs);
        Assert.False(
            reasoner.IsPossible(Term.And(ProofSearch.Run(tree, options, reasoner).Sound, Term.Less(2, Term.Size)))
        );
    }

    private static CommTree Build(CProgram program) =>
        new TreeBuilder(program, KnownLibraries.Models()).Build(new EvaluationOptions());

    private static IEnumerable<Type> Kinds<T>() =>
        typeof(T).Assembly.GetTypes().Where(type => !type.IsAbstract && type.IsSubclassOf(typeof(T)));

    private static IEnumerable<Type> KindsIn(object? part) =>
        part switch
        {
            Expr or Instruction or Terminator or Argument => part.GetType()
                .GetProperties()
                .Select(property => property.GetValue(part))
                .SelectMany(KindsIn)
                .Append(part.GetType()),
            IEnumerable parts and not string => parts.Cast<object>().SelectMany(KindsIn),
            _ => [],
        };
}

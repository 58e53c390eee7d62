namespace SessionExtract.Pabble.Skeletons;

/// <summary>
/// What a skeleton sets up before it communicates, and releases afterwards. Each thing is made when a call first asks
/// for it.
/// </summary>
internal sealed class SkeletonResources(Protocol protocol, SkeletonNames names)
{
    private static readonly string[] s_operators =
    [
        "MPI_MAX",
        "MPI_MIN",
        "MPI_SUM",
        "MPI_PROD",
        "MPI_LAND",
        "MPI_LOR",
        "MPI_LXOR",
        "MPI_BAND",
        "MPI_BOR",
        "MPI_BXOR",
        "MPI_MINLOC",
        "MPI_MAXLOC",
    ];

    private readonly OrderedDictionary<string, (string Setup, string Release)> _made = [];
    private readonly List<string> _tags = [];
    private readonly List<Arith> _lengths = [];

    /// <summary>Functions for the top of the file, by name.</summary>
    public OrderedDictionary<string, string> Functions { get; } = [];

    public string Tag(string label)
    {
        string tag = names["tag", label.Length == 0 ? "Data" : label];
        if (!_tags.Contains(tag))
        {
            _tags.Add(tag);
        }

        return tag;
    }

    /// <summary>The message's length, if the constants give it and it cannot be negative; otherwise 1.</summary>
    public string Count(MessageStatement message)
    {
        bool usable = message
            .Length?.Parts()
            .All(part =>
                part switch
                {
                    Arith.Name name => protocol.Constants.Any(constant => constant.Name == name.Text),
                    Arith.Number number => number.Value is >= 0 and <= int.MaxValue,
                    _ => part
                        is Arith.Infix { Operator: ArithOperator.Add or ArithOperator.Multiply }
                            or Arith.Infix { Operator: ArithOperator.Divide, Right: Arith.Number { Value: > 0 } },
                }
            )
            ?? false;
        if (usable && message.Payload.Length > 0)
        {
            _lengths.Add(message.Length!);
        }

        return message.Payload.Length == 0 ? "0"
            : usable ? names.Expression(message.Length!)
            : "1";
    }

    public string Datatype(string payload)
    {
        if (payload.Length == 0 || PayloadType.Find(payload) is not null)
        {
            return PayloadType.Find(payload)?.Mpi ?? "MPI_BYTE";
        }

        return Make(names["type", Spelling.Identifier(payload)], name => (
                $"""
                // COMPUTE: describe the layout of '{SkeletonNames.Comment(payload)}'.
                MPI_Datatype {name};
                MPI_Type_contiguous(1, MPI_BYTE, &{name});
                MPI_Type_commit(&{name});
                """,
                $"MPI_Type_free(&{name});"
            ));
    }

    /// <summary>
    /// A buffer that holds the longest message, or with <paramref name="forEveryone"/> one for each process.
    /// </summary>
    public string Buffer(string payload, string use, bool forEveryone = false)
    {
        string wish = $"{use}_{(forEveryone ? "all_" : "")}{Spelling.Identifier(payload)}";
        return payload.Length == 0
            ? "NULL"
            : Make(names["buffer", wish], name =>
                (
                    $"{PayloadType.Find(payload)?.C ?? "unsigned char"} *{name} = "
                        + $"calloc({(forEveryone ? "(size_t)size * " : "")}longest, sizeof *{name});",
                    $"free({name});"
                )
            );
    }

    /// <summary>An array with an entry for each process, given by a C expression in <c>peer</c>.</summary>
    public string Table(string wish, string type, string entry) => Make(names["table", wish], name => (
                $$"""
                {{type}} *{{name}} = calloc(size, sizeof *{{name}});
                for (int peer = 0; peer < size; peer++) {
                    {{name}}[peer] = {{entry}};
                }
                """,
                $"free({name});"
            ));

    public string Operator(string? written, MessageStatement message)
    {
        // MPI's own operators work only on its own datatypes.
        if (written is not null && s_operators.Contains(written) && PayloadType.Find(message.Payload) is { } type)
        {
            return type.Allows(written)
                ? written
                : throw protocol.Error(message.Position, $"MPI does not define {written} for '{type.Name}'");
        }

        string function = names["function", $"combine_{written}"];
        Functions.TryAdd(
            function,
            $$"""
            static void {{function}}(void *in, void *inout, int *length, MPI_Datatype *datatype)
            {
                // COMPUTE: combine in with inout.
                (void)in, (void)inout, (void)length, (void)datatype;
            }
            """
        );
        return Make(names["operator", written ?? "combine"], name =>
            ($"MPI_Op {name};\nMPI_Op_create({function}, 1, &{name});", $"MPI_Op_free(&{name});")
        );
    }

    /// <summary>A communicator of the processes for which <paramref name="test"/> holds; null on the others.</summary>
    public string Communicator(string wish, string test) =>
        Make(names["communicator", wish], name =>
            (
                $"MPI_Comm {name};\nMPI_Comm_split(MPI_COMM_WORLD, ({test}) ? 0 : MPI_UNDEFINED, rank, &{name});",
                $"if ({name} != MPI_COMM_NULL) {{\n    MPI_Comm_free(&{name});\n}}"
            )
        );

    public string RankIn(string communicator, string worldRank)
    {
        Functions.TryAdd(
            "rank_in",
            """
            static int rank_in(MPI_Comm comm, int world_rank)
            {
                MPI_Group world, group;
                int translated;
                MPI_Comm_group(MPI_COMM_WORLD, &world);
                MPI_Comm_group(comm, &group);
                MPI_Group_translate_ranks(world, 1, &world_rank, group, &translated);
                MPI_Group_free(&world);
                MPI_Group_free(&group);
                return translated;
            }
            """
        );
        return $"rank_in({communicator}, {worldRank})";
    }

    public void WriteSetup(CodeWriter code)
    {
        if (_tags.Count > 0)
        {
            code.Line($"enum {{ {string.Join(", ", _tags)} }};", "tags");
        }

        if (_made.Values.Any(thing => thing.Setup.Contains("longest, sizeof", StringComparison.Ordinal)))
        {
            code.Line(
                $"int longest = {_lengths.OfType<Arith.Number>().Select(length => length.Value).Append(1).Max()};",
                "elements in a message"
            );
            foreach (
                string length in _lengths
                    .Where(length => length is not Arith.Number)
                    .Select(names.Expression)
                    .Distinct()
            )
            {
                code.Line($"longest = {length} > longest ? {length} : longest;");
            }
        }

        code.Lines(string.Join('\n', _made.Values.Select(thing => thing.Setup)));
    }

    public void WriteRelease(CodeWriter code) =>
        code.Lines(string.Join('\n', _made.Values.Reverse().Select(thing => thing.Release)));

    private string Make(string name, Func<string, (string Setup, string Release)> describe)
    {
        _made.TryAdd(name, describe(name));
        return name;
    }
}

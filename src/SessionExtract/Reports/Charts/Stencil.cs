namespace SessionExtract.Reports.Charts;

/// <summary>A message from a place in a <see cref="Stencil"/>, and its step of -1, 0 or 1 along each axis.</summary>
internal sealed record Spoke(int Row, int Column, int Down, int Right, MessageTraffic Flow);

/// <summary>Whom the corners, the middles of the edges and the centre of a two-dimensional grid send to.</summary>
/// <param name="Rows">The indices of the three rows shown.</param>
/// <param name="Columns">Likewise.</param>
internal sealed record Stencil(int[] Rows, int[] Columns, List<Spoke> Spokes)
{
    /// <summary>Null unless every message goes to a neighbour, if need be round the edge.</summary>
    public static Stencil? Of(Traffic traffic)
    {
        // Along a shorter axis, a step forwards could not be told from one backwards round the edge.
        if (traffic.Extents is not [>= 3 and var height, >= 3 and var width])
        {
            return null;
        }

        var stencil = new Stencil([0, height / 2, height - 1], [0, width / 2, width - 1], []);
        foreach (MessageTraffic flow in traffic.Flows)
        {
            foreach ((int sender, int receiver) in flow.Pairs.Order())
            {
                (int down, int right) = (
                    Step(sender / width, receiver / width, height),
                    Step(sender % width, receiver % width, width)
                );
                if (down > 1 || right > 1 || sender == receiver)
                {
                    return null;
                }

                if (
                    (Array.IndexOf(stencil.Rows, sender / width), Array.IndexOf(stencil.Columns, sender % width)) is
                    (>= 0 and var row, >= 0 and var column)
                )
                {
                    stencil.Spokes.Add(new Spoke(row, column, down, right, flow));
                }
            }
        }

        return stencil.Spokes.Count > 0 ? stencil : null;
    }

    private static int Step(int from, int to, int extent) => ((to - from + 1 + extent) % extent) - 1;
}

namespace SessionExtract.Pabble;

/// <summary>Ranks as formulas of the constants: role after role, and row by row within a role.</summary>
internal static class Numbering
{
    extension(Protocol protocol)
    {
        public Arith SizeFormula => Count(protocol.Roles);

        /// <summary>The rank of a single participant, or of the first in a range.</summary>
        public Arith RankOf(RoleReference participant) =>
            protocol.FirstRankOf(participant.Name)
            + participant
                .Subscripts.Zip(protocol.FindRole(participant.Name)!.Subscripts)
                .Aggregate((Arith)0, (rank, pair) => (rank * pair.Second.Extent) + (pair.First.Low - pair.Second.Low));

        public Arith FirstRankOf(string role) => Count(protocol.Roles.TakeWhile(earlier => earlier.Name != role));

        /// <summary>
        /// The indices of the participant that is number <paramref name="place"/> in its role, counted from 0.
        /// </summary>
        public ImmutableArray<Arith> IndicesAt(string role, Arith place)
        {
            ImmutableArray<Subscript> axes = protocol.FindRole(role)!.Subscripts;
            return
            [
                .. axes.Select(
                    (axis, i) =>
                        axis.Low + (i == 0 ? place / Count(axes[1..]) : place / Count(axes[(i + 1)..]) % axis.Extent)
                ),
            ];
        }

        /// <summary>
        /// The one constant that varies with the size, if the size is <c>Factor * Constant + Offset</c>.
        /// </summary>
        public (Constant Constant, long Factor, long Offset)? LinearSize()
        {
            WrittenSum size = WrittenSum.Of(
                protocol.SizeFormula.Substitute(name =>
                    protocol.Constants.FirstOrDefault(constant =>
                        constant.Name == name && constant.Low == constant.High
                    )
                        is { } only
                        ? only.Low
                        : (Arith?)null
                )
            );
            return
                size.Terms is [(Arith.Name name, > 0 and var factor)]
                && protocol.SizingConstants().Count(constant => constant.Low != constant.High) == 1
                ? (protocol.Constants.First(constant => constant.Name == name.Text), factor, size.Constant)
                : null;
        }
    }

    private static Arith Count(IEnumerable<RoleReference> roles) =>
        roles.Aggregate((Arith)0, (total, role) => total + Count(role.Subscripts));

    private static Arith Count(ImmutableArray<Subscript> axes) =>
        axes.Aggregate((Arith)1, (count, axis) => count * axis.Extent);
}

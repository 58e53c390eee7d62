using SessionExtract.Ir;

namespace SessionExtract.Terms;

/// <summary>Walks over the parts of a term, and makes it again from other parts.</summary>
internal static class TermParts
{
    extension(Term)
    {
        internal static Term Compute(Op op, Term a, Term b) =>
            op switch
            {
                Op.Product => a * b,
                Op.Quotient => a / b,
                Op.Remainder => a % b,
                Op.BitAnd => Term.BitAnd(a, b),
                Op.BitOr => Term.BitOr(a, b),
                Op.BitXor => Term.BitXor(a, b),
                Op.ShiftLeft => Term.ShiftLeft(a, b),
                Op.ShiftRight => Term.ShiftRight(a, b),
                >= Op.RealAdd and <= Op.RealDivide => Term.RealArithmetic(op, a, b),
                Op.RealLess or Op.RealEqual => RealTerms.RealComparison(op, a, b),
                Op.ToReal => Term.ToReal(a),
                Op.ToInt => Term.ToInt(a),
                Op.ToSingle => Term.ToSingle(a),
                _ => throw new UnreachableException($"{op} is not an operator"),
            };
    }

    extension(Term self)
    {
        /// <summary>The same operation on other arguments, folded again.</summary>
        public Term With(Term[] args)
        {
            switch (self.Op)
            {
                case Op.Sum:
                    Term total = Term.Int(self.Value);
                    for (int i = 0; i < args.Length; i++)
                    {
                        total += args[i] * self.Coefficients[i];
                    }

                    return total;
                case Op.Apply:
                    return Term.Apply(self.Symbol, args);
                case Op.Handle:
                    return Term.Handle(self.Data!, self.Value, args);
                case Op.Wrap:
                    return Term.Wrap(args[0], (Scalar)self.Value);
                case Op.Decision:
                    return Term.Ite(Term.AtMost(args[0], self.Value), args[1], args[2]);
                case Op.Ite:
                    return Term.Ite(Term.Truth(args[0]), args[1], args[2]);
                case Op.Select:
                    return Term.Select(args[0], args[2..], args[1]);
                case <= Op.Address:
                    return self;
                default:
                    return Compute(self.Op, args[0], args[^1]);
            }
        }

        public Term Replace(Term old, Term value) =>
            self.Id < old.Id ? self : new Replacement(new() { [old] = value }).Apply(self);

        /// <summary>
        /// Its value on the given rank; null if it mentions a variable that each rank binds for itself.
        /// </summary>
        public Term? OnRank(Term rank)
        {
            var substitution = new RankSubstitution(rank);
            Term result = substitution.Apply(self);
            return substitution.MetVariable ? null : result;
        }

        public bool Mentions(Term part) =>
            self.Id >= part.Id && self.Subterms(each => each.Id >= part.Id).Contains(part);

        /// <summary>
        /// Each distinct subterm once, itself included, leaving out those that fail <paramref name="enter"/> and their
        /// parts.
        /// </summary>
        public List<Term> Subterms(Func<Term, bool> enter, HashSet<Term>? seen = null)
        {
            seen ??= [];
            var found = new List<Term>();
            if (enter(self) && seen.Add(self))
            {
                found.Add(self);
            }

            for (int i = 0; i < found.Count; i++)
            {
                foreach (Term arg in found[i].Op == Op.Table ? [] : found[i].Args)
                {
                    if (!arg.IsInt && enter(arg) && seen.Add(arg))
                    {
                        found.Add(arg);
                    }
                }
            }

            return found;
        }

        /// <summary>Whether it is worked out, by arithmetic alone, from a variable that was never set.</summary>
        public bool IsFromUnset() =>
            self.Has(Traits.Approximate)
            && self.Subterms(part =>
                    part.Op is Op.Sum or Op.Product or Op.Quotient or Op.Wrap
                    || part is { Op: Op.Apply, Symbol.IsUninitialised: true }
                )
                .Exists(part => part.Op == Op.Apply);

        /// <summary>The variables in it.</summary>
        public IEnumerable<Term> Variables() =>
            self.Subterms(each => each.Has(Traits.Variable)).Where(each => each.Op == Op.Variable);

        /// <summary>The inputs and approximations in it.</summary>
        public IEnumerable<Term> Unknowns() =>
            self.Subterms(each => each.Has(Traits.Unknown))
                .Where(each => each.Op == Op.Apply && each.Symbol.Kind != SymbolKind.Function);
    }
}

//! The set of sizes at which a root has a model, and the roots of the refutations that show it.
//!
//! `docs/sizes.md` has the argument. It is about interpretations in which the *clock* `C_i` is true
//! exactly if a period divides `i`, so that `C_i-r` says that `i` leaves the remainder `r`.

use serde::{Deserialize, Serialize};

use crate::certificate::{Model, Step};
use crate::metered::list;
use crate::{Exceeded, Formula, FormulaId, Junction, Parameter, Pool, Set, Symbol, Term};

type Outcome<T = FormulaId> = Result<T, Exceeded>;

/// An ultimately periodic set of numbers.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Sizes {
    /// The members that are less than `from`, in order.
    #[serde(deserialize_with = "list")]
    pub below: Vec<u32>,
    /// From here on, only the remainder of a number counts.
    pub from: u32,
    /// The divisor.
    pub period: u32,
    /// The remainders of the members, in order.
    #[serde(deserialize_with = "list")]
    pub residues: Vec<u32>,
}

/// The evidence that a root has a model at exactly some sizes. It shares the tables of its part.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Census {
    /// The sizes.
    pub sizes: Sizes,
    /// The parameter `n`, whose value is the size.
    pub parameter: Parameter,
    /// A symbol that the root does not have.
    pub clock: Symbol,
    /// A refutation of [`outside`](Self::outside).
    #[serde(deserialize_with = "list")]
    pub proof: Vec<Step>,
    /// The size from which lassos take over from models.
    pub threshold: u32,
    /// The distance between the sizes of one lasso, which is a multiple of the period.
    pub stride: u32,
    /// A model for each member below the threshold.
    #[serde(deserialize_with = "list")]
    pub models: Vec<Model>,
    /// A lasso for each member among the `stride` sizes from the threshold on.
    #[serde(deserialize_with = "list")]
    pub lassos: Vec<Lasso>,
}

/// `(a, b)` is the index `a·n + b`.
pub type Index = (i64, i64);

/// An interpretation for each `n`, in which the rows repeat with the stride.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Lasso {
    /// The true atoms without an index.
    #[serde(deserialize_with = "list")]
    pub plain: Vec<Symbol>,
    /// The values of the others, sorted by symbol and index.
    #[serde(deserialize_with = "list")]
    pub pieces: Vec<Piece>,
    /// The range over which the proof is told that the clock repeats.
    pub reach: [Index; 2],
    /// A refutation of [`Census::inside`].
    #[serde(deserialize_with = "list")]
    pub proof: Vec<Step>,
}

/// The values of one symbol on one range.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Piece {
    /// The symbol.
    pub symbol: Symbol,
    /// The first index and the last.
    pub range: [Index; 2],
    /// The value of most atoms.
    pub value: bool,
    /// An atom has the other value if its index leaves one of these remainders by the stride.
    #[serde(deserialize_with = "list")]
    pub exceptions: Vec<u32>,
}

impl Sizes {
    /// Whether a size is a member.
    pub fn contains(&self, size: u64) -> bool {
        let (members, key) = match size.checked_rem(self.period.into()) {
            Some(remainder) if size >= self.from.into() => (&self.residues, remainder),
            _ => (&self.below, size),
        };
        members.binary_search_by_key(&key, |&member| member.into()).is_ok()
    }
}

impl Piece {
    /// A piece with no exceptions.
    pub fn new(symbol: Symbol, range: [Index; 2], value: bool) -> Self {
        Self { symbol, range, value, exceptions: Vec::new() }
    }
}

impl Census {
    /// A census with no evidence yet.
    pub fn new(sizes: Sizes, parameter: Parameter, clock: Symbol) -> Self {
        let (threshold, stride) = (sizes.from, sizes.period);
        let (proof, models, lassos) = Default::default();
        Self { sizes, parameter, clock, proof, threshold, stride, models, lassos }
    }

    /// Says that the root holds, and `n` is no member.
    pub fn outside(&self, pool: &mut Pool, root: [FormulaId; 2]) -> Outcome<[FormulaId; 2]> {
        let (Sizes { below, from, period, residues }, n) = (&self.sizes, self.parameter.into());
        let mut facts = vec![self.ticking(pool, *period, [(0, 1), (1, 0)])?];
        for &member in below {
            facts.push(!pool.equal(&n, &i64::from(member).into())?);
        }
        let is_late = pool.at_least(&n, &i64::from(*from).into())?;
        let has_residue = self.leaves(pool, &n, residues)?;
        facts.push(!pool.and([is_late, has_residue])?);
        Ok([pool.and(facts)?, pool.and(root)?])
    }

    /// Says that `n` is `size` plus some strides, the atoms are the lasso's, and the root fails.
    pub fn inside(
        &self,
        pool: &mut Pool,
        root: [FormulaId; 2],
        size: u32,
        lasso: &Lasso,
    ) -> Outcome<[FormulaId; 2]> {
        let (n, i) = (self.parameter.into(), Term::counter(0));
        let mut facts = vec![
            self.ticking(pool, self.stride, lasso.reach)?,
            pool.at_least(&n, &i64::from(size).into())?,
            self.leaves(pool, &n, size.checked_rem(self.stride).as_slice())?,
        ];
        pool.budget.spend(pool.size().saturating_mul(8))?;
        let plain = Set::from_iter(&lasso.plain);
        for id in pool.subformulas(root) {
            if let Formula::Atom(symbol, None) = &pool[id] {
                facts.push(id.negated_if(!plain.contains(symbol)));
            }
        }
        for Piece { symbol, range, value, exceptions } in &lasso.pieces {
            let atom = pool.atom(*symbol, i.clone())?;
            let is_exception = self.leaves(pool, &i, exceptions)?;
            let body = pool.iff(atom, is_exception.negated_if(*value))?;
            facts.push(self.throughout(pool, *range, body)?);
        }
        Ok([pool.and(facts)?, !pool.and(root)?])
    }

    /// What is true of a clock: one period up to 0, and that it repeats on a range.
    fn ticking(&self, pool: &mut Pool, period: u32, range: [Index; 2]) -> Outcome {
        let (i, mut facts) = (Term::counter(0), Vec::new());
        for back in 0..i64::from(period) {
            facts.push(pool.atom(self.clock, (-back).into())?.negated_if(back > 0));
        }
        let repeats = [self.leaves(pool, &i, &[0])?, self.leaves(pool, &i, &[period])?];
        let body = pool.iff(repeats[0], repeats[1])?;
        facts.push(self.throughout(pool, range, body)?);
        pool.and(facts)
    }

    /// Says that a term leaves one of the remainders.
    fn leaves(&self, pool: &mut Pool, term: &Term, remainders: &[u32]) -> Outcome {
        let tick = |&remainder: &u32| pool.atom(self.clock, term.plus(-i64::from(remainder))?);
        let ticks = remainders.iter().map(tick).collect::<Outcome<Vec<_>>>()?;
        pool.or(ticks)
    }

    /// Says that a body holds at each index of a range.
    fn throughout(&self, pool: &mut Pool, [first, last]: [Index; 2], body: FormulaId) -> Outcome {
        let term = |(slope, offset)| Term::from(offset).plus_times(slope, &self.parameter.into());
        if first == last {
            pool.rank(body, &term(first)?)
        } else {
            pool.iterate(Junction::And, (term(first)?, term(last)?), body)
        }
    }
}

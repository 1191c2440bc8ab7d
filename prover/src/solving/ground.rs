//! From formulas to gates, at given values of the parameters or at a large symbolic `n`.

use stabcert_formats::{Budget, Connective, Exceeded, Formula, FormulaId, Iteration, Junction};
use stabcert_formats::{Map, Parameter, Pool, Symbol, Term, Variable};

use crate::solving::circuit::Circuit;
use crate::solving::encode::Encoding;
use crate::solving::meter::{Meter, Outcome};
use crate::solving::sat::{Lit, Solver};

/// The memory of one gate, with its share of a solver.
const GATE_BYTES: usize = 100;

/// `slope * n + offset`. Lines are ordered as their values are for large `n`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Line {
    pub slope: i64,
    pub offset: i64,
}

impl Line {
    pub const N: Self = Self { slope: 1, offset: 0 };

    pub fn constant(offset: i64) -> Self {
        Self { slope: 0, offset }
    }

    /// A term's value, given those of its variables.
    pub fn evaluate(term: &Term, value: impl Fn(Variable) -> Self) -> Result<Self, Exceeded> {
        let offset = term.evaluate(|variable| value(variable).offset)?;
        let slope = term.evaluate(|variable| value(variable).slope)?.checked_sub(term.constant());
        Ok(Self { slope: slope.ok_or(Exceeded::Integer)?, offset })
    }

    /// The part of a term that has no counter, where `n` is the only parameter.
    pub fn of(term: &Term) -> Self {
        let parameter = term.monomials().iter().find(|m| matches!(m.0, Variable::Parameter(_)));
        Self { slope: parameter.map_or(0, |m| m.1), offset: term.constant() }
    }

    pub fn term(self, n: Parameter) -> Result<Term, Exceeded> {
        Term::from(self.offset).plus_times(self.slope, &n.into())
    }

    pub fn at(self, n: i64) -> i64 {
        self.slope.saturating_mul(n).saturating_add(self.offset)
    }

    pub fn plus(self, amount: i64) -> Self {
        Self { offset: self.offset.saturating_add(amount), ..self }
    }

    pub fn minus(self, other: Self) -> Self {
        Self {
            slope: self.slope.saturating_sub(other.slope),
            offset: self.offset.saturating_sub(other.offset),
        }
    }

    /// The least `n` from which `self >= 0` keeps one value. It may be negative.
    pub fn settles_at(self) -> i64 {
        match self.slope {
            0 => 0,
            1.. => self.offset.div_euclid(self.slope).saturating_neg(),
            _ => self.offset.div_euclid(self.slope.saturating_neg()).saturating_add(1),
        }
    }
}

/// What an input of the circuit stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Leaf {
    Atom(Symbol, Option<Line>),
    /// An iteration whose length grows with `n`, or a comparison that is left undecided.
    Opaque(FormulaId),
}

/// The inputs of one part of a circuit, in the order in which they were met.
#[derive(Default)]
pub(crate) struct Leaves {
    inputs: Map<Leaf, Lit>,
    pub order: Vec<(Leaf, Lit)>,
}

pub(crate) struct Grounder<'a, 'm> {
    pool: &'a Pool,
    pub circuit: &'a mut Circuit,
    meter: &'a mut Meter<'m>,
    budget: Budget,
    parameters: Map<Parameter, Line>,
    /// Whether comparisons that depend on the symbolic `n` become inputs, or take their last value.
    pub opaque_comparisons: bool,
    pub leaves: Leaves,
    counters: Vec<Line>,
    /// For each entry, its gate and the rank that this was built in. Ranks are numbered as entered.
    known: Vec<Option<(u64, Lit)>>,
    ranks: u64,
}

impl<'a, 'm> Grounder<'a, 'm> {
    pub fn new(
        pool: &'a Pool,
        parameters: impl IntoIterator<Item = (Parameter, Line)>,
        circuit: &'a mut Circuit,
        meter: &'a mut Meter<'m>,
    ) -> Self {
        Self {
            pool,
            circuit,
            meter,
            budget: Budget::new(pool.budget.limits),
            parameters: parameters.into_iter().collect(),
            opaque_comparisons: false,
            leaves: Leaves::default(),
            counters: Vec::new(),
            known: vec![None; pool.size()],
            ranks: 0,
        }
    }

    pub fn leaf(&mut self, leaf: Leaf) -> Lit {
        *self.leaves.inputs.entry(leaf).or_insert_with(|| {
            let input = self.circuit.input();
            self.leaves.order.push((leaf, input));
            input
        })
    }

    /// The conjunction of closed formulas.
    pub fn all(&mut self, formulas: &[FormulaId]) -> Outcome<Lit> {
        self.join(Junction::And, formulas.iter(), |this, &formula| this.formula(formula, 0))
    }

    /// The body of an iteration at one value of its counter.
    pub fn rank(&mut self, body: FormulaId, counter: Line) -> Outcome<Lit> {
        self.ranks += 1;
        self.counters.push(counter);
        let gate = self.formula(body, self.ranks);
        self.counters.pop();
        gate
    }

    fn value(&self, term: &Term) -> Result<Line, Exceeded> {
        Line::evaluate(term, |variable| match variable {
            Variable::Parameter(parameter) => {
                self.parameters.get(&parameter).copied().unwrap_or_default()
            }
            Variable::Counter(index) => self.counters[self.counters.len() - 1 - index as usize],
        })
    }

    fn formula(&mut self, id: FormulaId, rank: u64) -> Outcome<Lit> {
        let rank = if self.pool.scope(id) == 0 { 0 } else { rank };
        let gate = match self.known[id.entry()] {
            Some((built_in, gate)) if built_in == rank => gate,
            _ => self.entry(id.positive(), rank)?,
        };
        self.known[id.entry()] = Some((rank, gate));
        Ok(gate.negated_if(id.is_negated()))
    }

    fn entry(&mut self, id: FormulaId, rank: u64) -> Outcome<Lit> {
        self.meter.spend(12)?;
        self.budget.reserve(1, GATE_BYTES)?;
        Ok(match &self.pool[id] {
            Formula::Atom(symbol, index) => {
                self.leaf(Leaf::Atom(*symbol, index.as_ref().map(|t| self.value(t)).transpose()?))
            }
            Formula::Comparison(_) if self.opaque_comparisons => self.leaf(Leaf::Opaque(id)),
            Formula::Comparison(term) => Lit::TRUE.negated_if(self.value(term)? < Line::default()),
            Formula::Junction(junction, operands) => {
                self.join(*junction, operands.iter(), |this, &operand| this.formula(operand, rank))?
            }
            Formula::Binary(connective, [a, b]) => {
                let (a, b) = (self.formula(*a, rank)?, self.formula(*b, rank)?);
                match connective {
                    Connective::Xor => self.circuit.xor(a, b),
                    Connective::Iff => self.circuit.xor(!a, b),
                    Connective::Implies => self.circuit.or([!a, b]),
                }
            }
            Formula::Iteration(iteration) => self.iteration(id, iteration)?,
        })
    }

    fn iteration(&mut self, id: FormulaId, iteration: &Iteration) -> Outcome<Lit> {
        let (lower, upper) = (self.value(&iteration.lower)?, self.value(&iteration.upper)?);
        if lower.slope != upper.slope {
            return Ok(self.leaf(Leaf::Opaque(id)));
        }
        let offsets = lower.offset..=upper.offset;
        self.budget.reserve(offsets.size_hint().0, size_of::<Lit>())?;
        self.join(iteration.junction, offsets, |this, offset| {
            this.rank(iteration.body, Line { offset, ..lower })
        })
    }

    /// Builds operands until one decides the junction.
    fn join<T>(
        &mut self,
        junction: Junction,
        items: impl Iterator<Item = T>,
        build: impl Fn(&mut Self, T) -> Outcome<Lit>,
    ) -> Outcome<Lit> {
        let (dual, mut operands) = (junction == Junction::Or, Vec::new());
        for item in items {
            operands.push(build(self, item)?.negated_if(dual));
            if operands.last() == Some(&Lit::FALSE) {
                break;
            }
        }
        Ok(self.circuit.and(operands).negated_if(dual))
    }
}

/// The atoms that are true in a model.
pub(crate) type Atoms = Vec<(Symbol, Option<i64>)>;

impl Leaves {
    /// The atoms that are true in the solver's model, with their indices at `n`.
    pub fn true_atoms(&self, encoding: &Encoding, solver: &Solver, n: i64) -> Atoms {
        self.atoms(|input| encoding.is_true(solver, input), n)
    }

    /// The atoms whose inputs pass a test, with their indices at `n`.
    pub fn atoms(&self, is_true: impl Fn(Lit) -> bool, n: i64) -> Atoms {
        let true_leaves = self.order.iter().filter(|leaf| is_true(leaf.1));
        let atom = |leaf: &(Leaf, Lit)| match leaf.0 {
            Leaf::Atom(symbol, index) => Some((symbol, index.map(|line| line.at(n)))),
            Leaf::Opaque(_) => None,
        };
        true_leaves.filter_map(atom).collect()
    }
}

/// Solves one instance, without a proof.
pub(crate) fn solve_instance(
    pool: &Pool,
    formulas: &[FormulaId],
    values: &[(Parameter, i64)],
    meter: &mut Meter,
) -> Outcome<Option<Atoms>> {
    let mut circuit = Circuit::default();
    let parameters = values.iter().map(|&(parameter, value)| (parameter, Line::constant(value)));
    let mut grounder = Grounder::new(pool, parameters, &mut circuit, meter);
    let (root, leaves) = (grounder.all(formulas)?, grounder.leaves);
    let (mut solver, mut encoding) = (Solver::default(), Encoding::new(&circuit));
    encoding.assert(&mut solver, root);
    Ok(solver.solve(&[], meter)?.then(|| leaves.true_atoms(&encoding, &solver, 0)))
}

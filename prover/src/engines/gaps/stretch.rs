//! Models that are constant between the places where some range, or some atom, begins or ends.

use std::collections::BTreeMap;

use stabcert_formats::certificate::Model;
use stabcert_formats::{Connective, Formula, FormulaId, Iteration, Junction, Map, Parameter, Pool};
use stabcert_formats::{Set, Symbol, Term, Variable};

use super::GAP;
use crate::solving::circuit::Circuit;
use crate::solving::encode::Encoding;
use crate::solving::meter::{Meter, Outcome, Stop};
use crate::solving::sat::{Lit, Solver};

/// How many indices on each side of an end are free to differ.
const MARGIN: i64 = 8;
/// A search that would visit more subformulas is left to the engines.
const MOST_VISITS: usize = 2_000_000;
/// The longest run that a model can show.
const WIDEST: u64 = u32::MAX as u64;

/// The least and the greatest value of a counter.
type Extent = [i64; 2];

struct Stretcher<'a, 'm> {
    pool: &'a Pool,
    values: &'a [(Parameter, i64)],
    meter: &'a mut Meter<'m>,
    visits: usize,
    /// Where each *cell* starts. A symbol has one value in a cell.
    starts: Vec<i64>,
    circuit: Circuit,
    atoms: BTreeMap<(Symbol, Option<usize>), Lit>,
    counters: Vec<Extent>,
    /// For how many values of the innermost counter all that has been built stays the same.
    steady: i64,
}

/// A model with these parameters, if there is one of that kind.
pub(crate) fn model(
    pool: &Pool,
    node: &[FormulaId],
    values: &[(Parameter, i64)],
    meter: &mut Meter,
) -> Outcome<Option<Model>> {
    let (starts, circuit, atoms, counters) = Default::default();
    let mut search =
        Stretcher { pool, values, meter, visits: 0, starts, circuit, atoms, counters, steady: 1 };
    let root = match search.build(node) {
        Err(Stop::GaveUp(_)) => return Ok(None),
        root => root?,
    };
    let (mut solver, mut encoding) = (Solver::default(), Encoding::new(&search.circuit));
    encoding.assert(&mut solver, root);
    if !solver.solve(&[], search.meter)? {
        return Ok(None);
    }
    let mut model = Model { parameters: values.to_vec(), ..Model::default() };
    for (&(symbol, cell), _) in
        search.atoms.iter().filter(|atom| encoding.is_true(&solver, *atom.1))
    {
        match (cell.map(|cell| search.cell(cell)), model.runs.last_mut()) {
            (None, _) => model.plain.push(symbol),
            (Some([first, last]), Some(run)) if (run.0, run.2 + 1) == (symbol, first) => {
                run.2 = last
            }
            (Some([first, last]), _) => model.runs.push((symbol, first, last)),
        }
    }
    Ok(Some(model))
}

impl Stretcher<'_, '_> {
    fn build(&mut self, node: &[FormulaId]) -> Outcome<Lit> {
        let (mut ends, mut seen) = (Vec::new(), Set::default());
        node.iter().try_for_each(|&root| self.survey(root, &mut ends, &mut seen))?;
        ends.sort_unstable();
        if ends.first().zip(ends.last()).is_some_and(|(low, &high)| low.abs_diff(high) > WIDEST) {
            return Err(Stop::GaveUp("the model is too long to show".into()));
        }
        for end in ends {
            let next = self.starts.last().map(|last| last + 1).filter(|&next| end - GAP <= next);
            self.starts.extend(next.unwrap_or(end - MARGIN)..=end + MARGIN);
        }
        let mut known = Map::default();
        let gates =
            node.iter().map(|&root| self.gate(root, &mut known)).collect::<Outcome<Vec<_>>>()?;
        Ok(self.circuit.and(gates))
    }

    fn visit(&mut self) -> Outcome<()> {
        self.visits += 1;
        if self.visits > MOST_VISITS {
            return Err(Stop::GaveUp("too many ranks differ".into()));
        }
        self.meter.spend(12)
    }

    fn extent(&self, term: &Term) -> Outcome<Extent> {
        let end = |greatest: bool| {
            term.evaluate(|variable| match variable {
                Variable::Parameter(own) => {
                    self.values.iter().find(|v| v.0 == own).map_or(0, |v| v.1)
                }
                Variable::Counter(index) => {
                    let extent = self.counters[self.counters.len() - 1 - index as usize];
                    extent[usize::from(greatest == (term.coefficient(variable) > 0))]
                }
            })
        };
        Ok([end(false)?, end(true)?])
    }

    /// Collects the least and the greatest index of each atom, and the places where comparisons turn.
    fn survey(
        &mut self,
        id: FormulaId,
        ends: &mut Vec<i64>,
        seen: &mut Set<FormulaId>,
    ) -> Outcome<()> {
        if !seen.insert(id.positive()) {
            return Ok(());
        }
        self.visit()?;
        match &self.pool[id] {
            Formula::Atom(_, Some(index)) => ends.extend(self.extent(index)?),
            Formula::Comparison(term) => {
                let factor = term.coefficient(Variable::Counter(0));
                let rest = term.clone().plus_times(-factor, &Term::counter(0))?;
                ends.extend((-self.extent(&rest)?[0]).checked_div(factor));
            }
            Formula::Iteration(Iteration { lower, upper, body, .. }) => {
                self.counters.push([self.extent(lower)?[0], self.extent(upper)?[1]]);
                self.survey(*body, ends, &mut Set::default())?;
                self.counters.pop();
            }
            other => other.operands().iter().try_for_each(|&part| self.survey(part, ends, seen))?,
        }
        Ok(())
    }

    /// The first and the last index of a cell.
    fn cell(&self, number: usize) -> Extent {
        [
            self.starts[number],
            self.starts.get(number + 1).map_or(self.starts[number], |next| next - 1),
        ]
    }

    /// Notes that the gate for a term is the same while the term stays within these limits.
    fn keep(&mut self, term: &Term, value: i64, [first, last]: Extent) {
        let factor = term.coefficient(Variable::Counter(0));
        let room =
            if factor > 0 { last.saturating_sub(value) } else { value.saturating_sub(first) };
        let ranks = room.checked_div(factor.abs()).map_or(i64::MAX, |more| more.saturating_add(1));
        self.steady = self.steady.min(ranks);
    }

    fn gate(&mut self, id: FormulaId, known: &mut Map<FormulaId, Lit>) -> Outcome<Lit> {
        if let Some(gate) = known.get(&id.positive()) {
            return Ok(gate.negated_if(id.is_negated()));
        }
        self.visit()?;
        let gate = match &self.pool[id] {
            Formula::Atom(symbol, index) => {
                let cell = index.as_ref().map(|index| self.locate(index)).transpose()?;
                *self.atoms.entry((*symbol, cell)).or_insert_with(|| self.circuit.input())
            }
            Formula::Comparison(term) => {
                let value = self.extent(term)?[0];
                self.keep(term, value, if value < 0 { [i64::MIN, -1] } else { [0, i64::MAX] });
                Lit::TRUE.negated_if(value < 0)
            }
            Formula::Junction(junction, operands) => {
                let gates =
                    operands.iter().map(|&part| self.gate(part, known)).collect::<Outcome<_>>()?;
                self.join(*junction, gates)
            }
            &Formula::Binary(connective, [a, b]) => {
                match (self.gate(a, known)?, self.gate(b, known)?) {
                    (a, b) if connective == Connective::Implies => self.circuit.or([!a, b]),
                    (a, b) => self.circuit.xor(a.negated_if(connective == Connective::Iff), b),
                }
            }
            Formula::Iteration(iteration) => {
                let steady = if self.pool.scope(id) == 0 { self.steady } else { 1 };
                let gate = self.ranks(iteration)?;
                self.steady = steady;
                gate
            }
        };
        known.insert(id.positive(), gate);
        Ok(gate.negated_if(id.is_negated()))
    }

    fn locate(&mut self, index: &Term) -> Outcome<usize> {
        let value = self.extent(index)?[0];
        let number = self.starts.partition_point(|&start| start <= value).saturating_sub(1);
        self.keep(index, value, self.cell(number));
        Ok(number)
    }

    /// Joins one rank of each run of equal ones.
    fn ranks(&mut self, iteration: &Iteration) -> Outcome<Lit> {
        let (mut value, last) =
            (self.extent(&iteration.lower)?[0], self.extent(&iteration.upper)?[0]);
        let mut gates = Vec::new();
        while value <= last {
            self.counters.push([value; 2]);
            self.steady = i64::MAX;
            gates.push(self.gate(iteration.body, &mut Map::default())?);
            self.counters.pop();
            value = value.saturating_add(self.steady.max(1));
        }
        Ok(self.join(iteration.junction, gates))
    }

    fn join(&mut self, junction: Junction, gates: Vec<Lit>) -> Lit {
        if junction == Junction::And { self.circuit.and(gates) } else { self.circuit.or(gates) }
    }
}

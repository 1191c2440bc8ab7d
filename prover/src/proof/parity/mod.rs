//! Short proofs that two long parities are equal, for a resolution step that needs them.
//!
//! The premises are brought into the [normal form](crate::solving::parity), whose gates serve as
//! extension variables. Where two subformulas meet in one gate, the step is given a tautology: the
//! definitions among the premises imply that the two are equivalent.

mod lemmas;
mod rewriting;

use stabcert_formats::certificate::Step;
use stabcert_formats::{Connective, Formula, FormulaId, Junction, Map, Pool};

use super::builder::{Fact, Proof, surface};
use crate::solving::circuit::Gate;
use crate::solving::meter::{Meter, Outcome};
use crate::solving::parity::{Normal, Reading, Sums};
use crate::solving::sat::{Lit, Solver};
use rewriting::Rewriting;

/// The ticks that a solver gets for clauses over this many entries before parities are looked for.
/// With the order of a decision diagram they come first, since two solvers would race.
pub(super) fn patience(entries: usize, order: &[FormulaId]) -> usize {
    if order.is_empty() { 200_000 + 200 * entries } else { 0 }
}

/// The surface of some formulas, with a gate for each entry and nothing simplified.
struct Graph {
    gates: Vec<Gate>,
    /// What each gate computes.
    formulas: Vec<FormulaId>,
    literals: Map<FormulaId, Lit>,
}

impl Graph {
    fn of(pool: &Pool, roots: &[FormulaId]) -> Self {
        let mut graph = Self { gates: Vec::new(), formulas: Vec::new(), literals: Map::default() };
        for id in surface(pool, &[&[FormulaId::TRUE], roots].concat()) {
            let literal = |formula| graph.literal(formula);
            let (gate, negated) = match pool[id] {
                Formula::Junction(junction, ref operands) => {
                    let dual = junction == Junction::Or;
                    (
                        Gate::And(operands.iter().map(|x| literal(x.negated_if(dual))).collect()),
                        dual,
                    )
                }
                Formula::Binary(Connective::Implies, [a, b]) => {
                    (Gate::And([a, !b].into_iter().map(literal).collect()), true)
                }
                Formula::Binary(connective, operands) => {
                    (Gate::Xor(operands.map(literal)), connective == Connective::Iff)
                }
                _ => (Gate::Input, false),
            };
            graph.literals.insert(id, Lit::of(graph.gates.len()).negated_if(negated));
            graph.gates.push(gate);
            graph.formulas.push(id.negated_if(negated));
        }
        graph
    }

    fn literal(&self, formula: FormulaId) -> Lit {
        self.literals[&formula.positive()].negated_if(formula.is_negated())
    }

    fn formula(&self, literal: Lit) -> FormulaId {
        self.formulas[literal.variable()].negated_if(literal.is_negated())
    }

    /// The literals that follow from the premises by propagation.
    fn consequences(&self, premises: &[FormulaId], meter: &mut Meter) -> Outcome<Vec<Lit>> {
        let mut solver = Solver::default();
        let variables = Vec::from_iter(self.gates.iter().map(|_| solver.fresh()));
        for (gate, &output) in self.gates.iter().zip(&variables) {
            gate.clauses(output, |operand| operand, |clause| solver.add_clause(clause));
        }
        premises.iter().for_each(|&premise| solver.add_clause(&[self.literal(premise)]));
        solver.solve(&[Lit::FALSE], meter)?;
        Ok(variables.iter().flat_map(|&x| [x, !x]).filter(|&x| solver.is_fixed(x)).collect())
    }
}

/// Each long parity that is not the first with its image, with the first.
fn meetings(reading: &Reading, normal: &Normal) -> Vec<[Lit; 2]> {
    let (mut firsts, mut meetings) = (Map::from_iter([(0, Lit::TRUE)]), Vec::new());
    for &gate in reading.order.iter().filter(|&&gate| reading.definitions[gate].is_none()) {
        let image = normal.images[gate];
        let own = Lit::of(gate).negated_if(image.is_negated());
        let first = *firsts.entry(image.variable()).or_insert(own);
        if first != own
            && (reading.is_long(gate) || reading.is_long(first.variable()) && image.variable() > 0)
        {
            meetings.push([own, first]);
        }
    }
    meetings
}

impl Proof<'_, '_> {
    /// Formulas for the parities that the premises read but do not compute, if any parity is long.
    fn hidden_parities(&mut self, premises: &[FormulaId]) -> Outcome<Option<Vec<FormulaId>>> {
        let graph = Graph::of(self.pool, premises);
        let (source, facts) =
            (Vec::from_iter(&graph.gates), graph.consequences(premises, self.meter)?);
        let mut reading =
            Reading::new(&source, &facts, (0..source.len()).map(Lit::of), self.meter)?;
        if !reading.find_parities(self.meter)? {
            return Ok(None);
        }
        let mut xor = |sum, &term: &Lit| {
            self.pool.add(Formula::Binary(Connective::Xor, [sum, graph.formula(term)]))
        };
        let sums = reading
            .hidden
            .iter()
            .map(|terms| terms[1..].iter().try_fold(graph.formula(terms[0]), &mut xor));
        Ok(Some(sums.collect::<Result<_, _>>()?))
    }

    /// A tautology from which the premises get equivalences between their long parities, if there
    /// are any that they do not yet state.
    pub(super) fn parities(&mut self, premises: &[FormulaId]) -> Outcome<Option<Fact>> {
        let Some(hidden) = self.hidden_parities(premises)? else { return Ok(None) };
        let graph = Graph::of(self.pool, &[premises, &hidden].concat());
        let (source, facts) =
            (Vec::from_iter(&graph.gates), graph.consequences(premises, self.meter)?);
        let mut reading =
            Reading::new(&source, &facts, (0..source.len()).map(Lit::of), self.meter)?;
        reading.find_parities(self.meter)?;
        let Some(normal) = Normal::of(&reading, Sums::new(true), self.meter)? else {
            return Ok(None);
        };
        let (mut claims, mut pairs) = (Vec::new(), Vec::new());
        for pair in meetings(&reading, &normal) {
            let [own, first] = pair.map(|x| graph.formula(x));
            let claim = if first == FormulaId::TRUE { own } else { self.pool.iff(own, first)? };
            let is_stated = graph.literals.contains_key(&claim.positive())
                && facts.binary_search(&graph.literal(claim)).is_ok();
            if !is_stated {
                claims.push(claim);
                pairs.push(pair);
            }
        }
        if claims.is_empty() {
            return Ok(None);
        }
        let rewriting = Rewriting::new(self.pool, self.meter, &graph.formulas, &reading, normal);
        let (formula, lemmas) = rewriting.prove(&claims, &pairs)?;
        if premises.contains(&formula) {
            return Ok(None);
        }
        Ok(Some(Fact { formula, steps: vec![Step::Cut(!formula), Step::Resolution(lemmas)] }))
    }
}

//! Checks a model by evaluating the statement in it.

use stabcert_formats::certificate::{Claim, Model};
use stabcert_formats::{Budget, Connective, Exceeded, Formula, FormulaId, Iteration, Junction};
use stabcert_formats::{Pool, Problem, Symbol, Term, Variable};

use crate::rejection::{Reason, require};
use crate::table::Table;

/// What a model says about one name.
#[derive(Clone, Copy, Default)]
struct Meaning<'a> {
    value: Option<i64>,
    plain: bool,
    runs: &'a [(Symbol, i64, i64)],
}

struct Evaluation<'a> {
    pool: &'a Pool,
    budget: Budget,
    names: Vec<Meaning<'a>>,
    /// The value of each enclosing counter, outermost first.
    counters: Vec<i64>,
    /// How many ranks have been entered, which gives each its own number.
    ranks: u64,
    /// For each entry, its last value and the rank that it had this value in.
    known: Vec<Option<(u64, bool)>>,
    /// For how many values of the innermost counter, from this one on, all that has been evaluated
    /// in this rank keeps its truth.
    steady: i64,
}

pub(crate) fn check(
    pool: &mut Pool,
    table: Table,
    problem: &Problem,
    claim: Claim,
    model: &Model,
) -> Result<(), Reason> {
    let root = problem.root(claim);
    let name = |number: u32| pool.names()[number as usize].to_string();
    let mut names = vec![Meaning::default(); pool.names().len()];
    for &(parameter, value) in &model.parameters {
        table.name(parameter.0)?;
        require(value >= 0, || Reason::NegativeParameter(name(parameter.0)))?;
        let earlier = names[parameter.0 as usize].value.replace(value);
        require(earlier.is_none(), || Reason::RepeatedParameter(name(parameter.0)))?;
    }
    for parameter in pool.parameters(root) {
        let given = names[parameter.0 as usize].value.is_some();
        require(given, || Reason::MissingParameter(name(parameter.0)))?;
    }
    for symbol in &model.plain {
        table.name(symbol.0)?;
        names[symbol.0 as usize].plain = true;
    }
    let disjoint = model.runs.is_sorted_by(|a, b| (a.0, a.2) < (b.0, b.1));
    require(disjoint && model.runs.iter().all(|run| run.1 <= run.2), || Reason::UnsortedRuns)?;
    for runs in model.runs.chunk_by(|a, b| a.0 == b.0) {
        table.name(runs[0].0.0)?;
        names[runs[0].0.0 as usize].runs = runs;
    }
    let holds = match problem.meaning.judge(claim, model, &mut pool.budget)? {
        Some(holds) => holds,
        None => {
            let (budget, known) = (pool.budget.clone(), vec![None; pool.size()]);
            let mut evaluation = Evaluation {
                pool,
                budget,
                names,
                counters: Vec::new(),
                ranks: 0,
                known,
                steady: 1,
            };
            let holds = join(Junction::And, root.iter().map(|&id| evaluation.holds(id, 0)))?;
            pool.budget = evaluation.budget;
            holds
        }
    };
    require(holds, || Reason::FalseInModel)
}

impl Evaluation<'_> {
    fn value(&mut self, term: &Term) -> Result<i64, Exceeded> {
        self.budget.spend(4 + term.monomials().len())?;
        term.evaluate(|variable| match variable {
            Variable::Parameter(parameter) => self.names[parameter.0 as usize].value.unwrap_or(0),
            Variable::Counter(index) => self.counters[self.counters.len() - 1 - index as usize],
        })
    }

    /// The truth of a formula inside the rank numbered `rank`, or outside any if that is 0.
    fn holds(&mut self, id: FormulaId, rank: u64) -> Result<bool, Exceeded> {
        self.budget.spend(2)?;
        let rank = if self.pool.scope(id) == 0 { 0 } else { rank };
        let truth = match self.known[id.entry()] {
            Some((known_in, truth)) if known_in == rank => truth,
            _ => self.entry(id, rank)?,
        };
        self.known[id.entry()] = Some((rank, truth));
        Ok(truth != id.is_negated())
    }

    fn entry(&mut self, id: FormulaId, rank: u64) -> Result<bool, Exceeded> {
        Ok(match &self.pool[id] {
            Formula::Atom(symbol, None) => self.names[symbol.0 as usize].plain,
            Formula::Atom(symbol, Some(index)) => {
                self.is_in(index, self.names[symbol.0 as usize].runs)?
            }
            Formula::Comparison(term) => self.is_in(term, &[(Symbol(0), 0, i64::MAX)])?,
            Formula::Junction(junction, operands) => {
                join(*junction, operands.iter().map(|&operand| self.holds(operand, rank)))?
            }
            Formula::Binary(connective, [left, right]) => {
                let (left, right) = (self.holds(*left, rank)?, self.holds(*right, rank)?);
                match connective {
                    Connective::Xor => left != right,
                    Connective::Iff => left == right,
                    Connective::Implies => !left || right,
                }
            }
            Formula::Iteration(iteration) => {
                let steady = if self.pool.scope(id) == 0 { self.steady } else { 1 };
                let truth = self.iteration(iteration)?;
                self.steady = steady;
                truth
            }
        })
    }

    /// Whether a term lies in one of the runs. That stays so until it passes the end of one.
    fn is_in(&mut self, term: &Term, runs: &[(Symbol, i64, i64)]) -> Result<bool, Exceeded> {
        let value = self.value(term)?;
        let at = runs.partition_point(|run| run.2 < value);
        let (is_in, first, last) = match (runs[..at].last(), runs.get(at)) {
            (_, Some(run)) if run.1 <= value => (true, run.1, run.2),
            (below, above) => {
                let first = below.map_or(i64::MIN, |run| run.2 + 1);
                (false, first, above.map_or(i64::MAX, |run| run.1 - 1))
            }
        };
        let factor = term.coefficient(Variable::Counter(0));
        let room =
            if factor > 0 { last.saturating_sub(value) } else { value.saturating_sub(first) };
        if let Some(more) = room.checked_div(factor.saturating_abs()) {
            self.steady = self.steady.min(more.saturating_add(1));
        }
        Ok(is_in)
    }

    /// Evaluates one rank of each stretch in which nothing that it has read changes.
    fn iteration(&mut self, iteration: &Iteration) -> Result<bool, Exceeded> {
        let (mut value, last) = (self.value(&iteration.lower)?, self.value(&iteration.upper)?);
        let unit = iteration.junction == Junction::And;
        while value <= last {
            (self.ranks, self.steady) = (self.ranks + 1, i64::MAX);
            self.counters.push(value);
            let truth = self.holds(iteration.body, self.ranks)?;
            self.counters.pop();
            if truth != unit {
                return Ok(truth);
            }
            value = value.saturating_add(self.steady);
        }
        Ok(unit)
    }
}

/// Evaluates operands until one decides the junction.
fn join(
    junction: Junction,
    mut operands: impl Iterator<Item = Result<bool, Exceeded>>,
) -> Result<bool, Exceeded> {
    let unit = junction == Junction::And;
    operands.find(|truth| *truth != Ok(unit)).unwrap_or(Ok(unit))
}

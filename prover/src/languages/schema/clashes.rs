//! Definitions that restrict the inputs: two for one atom, or one that depends on its own atom.
//!
//! Suspects are found by the shape of a small instance. One is reported only with values of the
//! inputs that it excludes, so a repeated definition that agrees with the first draws no warning.

use stabcert_formats::schema::Plain;
use stabcert_formats::{Conjunct, Diagnostic, Formula, Map, Set, Term};

use super::equations::{self, Atom, Equation};
use crate::deciding::task::Task;
use crate::languages::vacuity::briefly;
use crate::solving::circuit::Circuit;
use crate::solving::encode::Encoding;
use crate::solving::ground::{Grounder, Leaf, Line};
use crate::solving::meter::{Meter, Outcome};
use crate::solving::sat::{Lit, Solver};

const MOST_SUSPECTS: usize = 8;
const MOST_WARNINGS: usize = 3;
const SAMPLES: u64 = 48;

/// Two equations, by number.
#[derive(Clone, Copy)]
enum Suspect {
    /// The second defines the atom of the first again.
    Twice([usize; 2]),
    /// The second reads the atom of the first, which depends on it.
    Loop([usize; 2]),
}

struct Instance<'a> {
    task: &'a Task,
    conjuncts: &'a [Conjunct],
    size: i64,
    equations: Vec<Equation>,
    /// The first equation for each atom.
    definitions: Map<Atom, usize>,
}

pub(super) fn check(task: &Task, conjuncts: &[Conjunct]) -> Vec<Diagnostic> {
    let entries = task.pool.subformulas(conjuncts.iter().map(|conjunct| conjunct.formula));
    let bounds =
        entries.iter().map(|&id| &task.pool[id]).filter(|f| matches!(f, Formula::Iteration(_)));
    let largest =
        bounds.flat_map(Formula::terms).map(|term| term.constant().saturating_abs()).max();
    let size = 2 + 2 * largest.unwrap_or(0).min(32);
    let equations = without_hypotheses(equations::find(&task.pool, conjuncts, size));
    let definitions = equations.iter().enumerate().rev().map(|(k, it)| (it.atom, k)).collect();
    let instance = Instance { task, conjuncts, size, equations, definitions };
    let mut warnings = Vec::new();
    briefly(|meter| {
        for suspect in instance.suspects() {
            if warnings.len() < MOST_WARNINGS && instance.restricts(suspect, meter)? {
                warnings.push(instance.describe(suspect));
            }
        }
        Ok(())
    });
    warnings
}

/// A literal is a definition only as the start of a recurrence: the lowest of a row that reads
/// itself. Any other, such as `~S_1`, is meant to restrict.
fn without_hypotheses(mut all: Vec<Equation>) -> Vec<Equation> {
    let recurs = |it: &&Equation| it.reads.iter().any(|read| read.0 == it.atom.0);
    let recurrences = Set::from_iter(all.iter().filter(recurs).map(|it| it.atom.0));
    let mut starts = Map::default();
    for Equation { atom: (symbol, index), .. } in all.iter().filter(|it| it.reads.is_empty()) {
        let start = starts.entry(*symbol).or_insert(*index);
        *start = (*index).min(*start);
    }
    let is_start =
        |(symbol, index): Atom| recurrences.contains(&symbol) && starts[&symbol] == index;
    all.retain(|it| !it.reads.is_empty() || is_start(it.atom));
    all
}

impl Instance<'_> {
    /// One suspect for each pair of formulas: the last, which the start constrains least.
    fn suspects(&self) -> Vec<Suspect> {
        let repeats =
            self.equations.iter().enumerate().map(|(k, it)| [self.definitions[&it.atom], k]);
        let twice = repeats.filter(|[first, k]| first != k).map(Suspect::Twice);
        let (mut seen, loops) = (Set::default(), self.loops());
        let is_new = |&(Suspect::Twice(pair) | Suspect::Loop(pair)): &Suspect| {
            seen.insert(pair.map(|k| self.equations[k].formula))
        };
        loops.into_iter().rev().chain(twice.rev()).filter(is_new).take(MOST_SUSPECTS).collect()
    }

    /// The reads that close a loop, by a depth-first search.
    fn loops(&self) -> Vec<Suspect> {
        let mut unread = Vec::from_iter(self.equations.iter().map(|it| it.reads.iter()));
        let (mut on_path, mut found) = (vec![false; self.equations.len()], Vec::new());
        for start in 0..self.equations.len() {
            let mut path = vec![start];
            while let Some(&here) = path.last() {
                on_path[here] = true;
                match unread[here].find_map(|atom| self.definitions.get(atom)) {
                    Some(&next) if on_path[next] => found.push(Suspect::Loop([next, here])),
                    Some(&next) => path.push(next),
                    None => on_path[path.pop().unwrap_or(here)] = false,
                }
            }
        }
        found
    }

    /// Whether some values of the inputs have no run under the first definitions and the suspect.
    fn restricts(&self, suspect: Suspect, meter: &mut Meter) -> Outcome<bool> {
        let (Suspect::Twice([_, extra]) | Suspect::Loop([_, extra])) = suspect;
        let (mut pool, mut formulas) = (self.task.pool.clone(), Vec::new());
        let is_first = |&k: &usize| k != extra && self.definitions[&self.equations[k].atom] == k;
        for number in (0..self.equations.len()).filter(is_first).chain([extra]) {
            let Equation { formula, counters, .. } = &self.equations[number];
            let value = |index: u32| Term::from(counters[counters.len() - 1 - index as usize]);
            formulas.push(pool.set_counters(*formula, value)?);
            meter.spend(200)?;
        }
        let size = |parameter| (parameter, Line::constant(self.size));
        let (sizes, mut circuit) = (pool.parameters(formulas.iter().copied()), Circuit::default());
        let mut grounder = Grounder::new(&pool, sizes.into_iter().map(size), &mut circuit, meter);
        let (others, suspected) = formulas.split_at(formulas.len() - 1);
        let (others, suspected) = (grounder.all(others)?, grounder.all(suspected)?);
        let is_input = |leaf: &&(Leaf, Lit)| match leaf.0 {
            Leaf::Atom(symbol, index) => {
                !self.definitions.contains_key(&(symbol, index.map(|it| it.offset)))
            }
            Leaf::Opaque(_) => false,
        };
        let inputs =
            Vec::from_iter(grounder.leaves.order.iter().filter(is_input).map(|leaf| leaf.1));

        let (mut solver, mut encoding) = (Solver::default(), Encoding::new(&circuit));
        encoding.assert(&mut solver, others);
        let suspected = encoding.literal(&mut solver, suspected);
        let inputs = Vec::from_iter(inputs.iter().map(|&it| encoding.literal(&mut solver, it)));
        if !solver.solve(&[!suspected], meter)? {
            return Ok(false);
        }
        // For a second definition, the inputs that break it are excluded. A loop may have another
        // solution there, so inputs are also drawn at random.
        let mut values =
            Vec::from_iter(inputs.iter().map(|&it| it.negated_if(!solver.is_true(it))));
        for sample in 0..SAMPLES {
            if !solver.solve(&[&values[..], &[suspected]].concat(), meter)?
                && solver.solve(&values, meter)?
            {
                return Ok(true);
            }
            let mut random = blake3::Hasher::new().update(&sample.to_le_bytes()).finalize_xof();
            let (mut bytes, bias) = (vec![0; inputs.len()], [128, 32, 224][sample as usize % 3]);
            random.fill(&mut bytes);
            values =
                inputs.iter().zip(bytes).map(|(it, byte)| it.negated_if(byte < bias)).collect();
        }
        Ok(false)
    }

    fn describe(&self, suspect: Suspect) -> Diagnostic {
        let (Suspect::Twice([first, second]) | Suspect::Loop([first, second])) = suspect;
        let (atom, [first, second]) = (self.name(first), [first, second].map(|k| self.places(k)));
        let fault = match suspect {
            Suspect::Twice(_) => {
                format!("is defined twice: here{} and at {}", second.note, first.text)
            }
            Suspect::Loop(_) if first.text == second.text => {
                format!("is defined in terms of itself at {}", first.text)
            }
            Suspect::Loop(_) => format!(
                "is defined in terms of itself: at {}, by way of {}",
                first.text, second.text
            ),
        };
        let message = format!("warning: `{atom}` {fault}, so the definitions restrict the inputs");
        self.task.source.diagnostic(second.at, message)
    }

    fn name(&self, equation: usize) -> String {
        let (symbol, index) = self.equations[equation].atom;
        let name = &self.task.pool.names()[symbol.0 as usize];
        index.map_or(name.to_string(), |index| format!("{name}_{index}"))
    }

    /// Where an equation stands: in its conjunct, or in a macro that the conjunct calls.
    fn places(&self, equation: usize) -> Place {
        let Equation { conjunct, formula, .. } = self.equations[equation];
        let span = &self.conjuncts[conjunct].span;
        let written =
            self.task.statement.details::<Plain>().and_then(|it| it.equations.get(&formula));
        let spell = |at| {
            let place = self.task.source.diagnostic(at, "");
            format!("line {}, column {}", place.line, place.column)
        };
        let (at, note) = match written {
            Some(&at) if span.contains(&at) => (at, String::new()),
            Some(&at) => (span.start, format!(" (in the macro, {})", spell(at))),
            None => (span.start, String::new()),
        };
        Place { at, text: spell(at) + &note, note }
    }
}

struct Place {
    at: usize,
    /// The place in words, with the note.
    text: String,
    /// For an equation in a macro, where it stands there.
    note: String,
}

//! The kinds of event that a model's rules can tell apart, and a trace of them as evidence.

use stabcert_formats::certificate::Model;
use stabcert_formats::declare::{Declared, Symbols};
use stabcert_formats::{Connective, Formula, FormulaId, Junction, Map, Pool, Problem, Set, Symbol};

use crate::deciding::search::model;

/// Of the ways to choose an activity's data, only so many are tried.
const MOST_CHOICES: usize = 4096;

/// One kind of event.
pub(super) struct Letter {
    /// The symbols that are true of it.
    symbols: Vec<Symbol>,
    /// Whether it passes each test.
    pub passes: Vec<bool>,
}

pub(super) struct Alphabet {
    /// The number of each formula that picks activations or targets.
    pub tests: Map<FormulaId, usize>,
    /// The first is an activity that the model does not name.
    pub letters: Vec<Letter>,
}

impl Alphabet {
    pub fn new(pool: &Pool, declared: &Declared) -> Self {
        let rules = declared.asserted.iter().map(|it| &it.1).chain(&declared.denied);
        let mut seen = Set::default();
        let tests = Vec::from_iter(rules.flat_map(|it| it.events).filter(|&it| seen.insert(it)));
        let mut mentions = Map::<Symbol, Vec<usize>>::default();
        for (number, &test) in tests.iter().enumerate() {
            symbols_in(pool, [test]).for_each(|it| mentions.entry(it).or_default().push(number));
        }
        let mut letters = vec![Letter { symbols: Vec::new(), passes: vec![false; tests.len()] }];
        for activity in declared.symbols.activities.values() {
            let own = mentions.get(activity).map_or(&[][..], Vec::as_slice);
            let tested = symbols_in(pool, own.iter().map(|&test| tests[test])).collect();
            let mut outcomes = Set::default();
            for symbols in choices(&declared.symbols, *activity, &tested) {
                let mut passes = vec![false; tests.len()];
                for &test in own {
                    passes[test] = holds(pool, tests[test], &|symbol, _| symbols.contains(&symbol));
                }
                if outcomes.insert(Vec::from_iter(own.iter().map(|&test| passes[test]))) {
                    letters.push(Letter { symbols, passes });
                }
            }
        }
        Self { tests: tests.into_iter().zip(0..).collect(), letters }
    }

    /// The interpretation of the schema that a trace stands for.
    pub fn evidence(&self, pool: &Pool, problem: &Problem, trace: &[usize]) -> Model {
        let mut rows = vec![vec![false; trace.len()]; pool.names().len()];
        for (position, &letter) in trace.iter().enumerate() {
            self.letters[letter].symbols.iter().for_each(|it| rows[it.0 as usize][position] = true);
        }
        for id in pool.subformulas([problem.assumption]) {
            if let Formula::Binary(Connective::Iff, [track, value]) = pool[id]
                && let Formula::Atom(track, _) = pool[track]
            {
                fill(pool, &mut rows, track, value);
            }
        }
        let atoms = (0..).zip(&rows).flat_map(|(symbol, row)| {
            (0..).zip(row).filter(|it| *it.1).map(move |(at, _)| (Symbol(symbol), Some(at)))
        });
        let last = trace.len() as i64 - 1;
        let parameters = pool.parameters([problem.assumption]).into_iter().map(|n| (n, last));
        model(parameters.collect(), atoms.collect())
    }
}

/// Gives a track the values that its definition forces. It looks one way, so of a sweep up and a
/// sweep down one settles it, and the other does no harm.
fn fill(pool: &Pool, rows: &mut [Vec<bool>], track: Symbol, value: FormulaId) {
    let positions = 0..rows[track.0 as usize].len();
    for position in positions.clone().chain(positions.rev()) {
        let atom = |symbol: Symbol, offset: i64| {
            let at = position.checked_add_signed(offset as isize);
            at.and_then(|at| rows[symbol.0 as usize].get(at)) == Some(&true)
        };
        rows[track.0 as usize][position] = holds(pool, value, &atom);
    }
}

fn symbols_in(
    pool: &Pool,
    formulas: impl IntoIterator<Item = FormulaId>,
) -> impl Iterator<Item = Symbol> {
    pool.subformulas(formulas).into_iter().filter_map(|id| match pool[id] {
        Formula::Atom(symbol, _) => Some(symbol),
        _ => None,
    })
}

/// The activity, with each way to place its attributes among the thresholds that are `tested`.
fn choices(symbols: &Symbols, activity: Symbol, tested: &Set<Symbol>) -> Vec<Vec<Symbol>> {
    let mut choices = vec![vec![activity]];
    for ladder in symbols.thresholds.values() {
        let (ladder, known) = (Vec::from_iter(ladder.values().copied()), choices.len());
        for height in (0..ladder.len()).filter(|&height| tested.contains(&ladder[height])) {
            for earlier in 0..known.min(MOST_CHOICES - choices.len()) {
                choices.push([&choices[earlier], &ladder[..=height]].concat());
            }
        }
    }
    choices
}

/// The truth of junctions over atoms, each of which is given by its offset from the position.
fn holds(pool: &Pool, id: FormulaId, atom: &dyn Fn(Symbol, i64) -> bool) -> bool {
    let part = |&operand: &FormulaId| holds(pool, operand, atom);
    let truth = match &pool[id] {
        Formula::Atom(symbol, index) => atom(*symbol, index.as_ref().map_or(0, |it| it.constant())),
        Formula::Junction(Junction::And, operands) => operands.iter().all(part),
        other => other.operands().iter().any(part),
    };
    truth != id.is_negated()
}

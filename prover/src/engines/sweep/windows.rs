//! The atoms and comparisons that the state must hold, and the arithmetic that ties them together.
//!
//! A comparison of `n` with a standing parameter is a *mark*: false up to some step, and true from
//! then on. All that is known about the standing parameters is said of one position at a time.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use stabcert_formats::certificate::{Premise, Step, Sum, Witness};
use stabcert_formats::{Formula, FormulaId, Parameter, Pool, Set, Symbol, Term, Variable};

use super::anchor::{Anchor, ceiling, opposite, origin, slope};
use super::latches::Latches;
use crate::proof::{Fact, surface};
use crate::solving::ground::Line;
use crate::solving::meter::Outcome;

/// The atoms of a symbol, or the marks, whose terms differ only in the constant.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Family {
    symbol: Option<Symbol>,
    origin: Term,
    /// Which of several windows this is, if wide gaps are left out.
    part: usize,
}

/// The constants of a family that are in the state. They are negated if the family moves down.
#[derive(Clone, Copy)]
struct Window {
    speed: i64,
    low: i64,
    top: i64,
}

impl Window {
    /// What one step brings in.
    fn news(self) -> RangeInclusive<i64> {
        self.top - self.speed + 1..=self.top
    }
}

/// What holds for every integer `n`.
enum Law {
    /// These terms are not all at least 0, as their sum with these multipliers shows.
    Absurd(Vec<(i64, Term)>),
    /// If the two indices are equal, the atom at the first implies that at the second.
    Alias(Symbol, [Term; 2]),
}

pub(super) struct Windows {
    n: Parameter,
    windows: BTreeMap<Family, Window>,
    laws: Vec<Law>,
    /// The widest gap that a window spans.
    reach: i64,
    /// Whether no wider gap has been met.
    pub is_complete: bool,
    /// The laws at `n`.
    pub facts: Vec<Fact>,
    /// The atoms and comparisons in the state.
    pub leaves: Vec<FormulaId>,
    /// From each of these `n` on, one more constant is out of the way.
    pub thresholds: Vec<i64>,
}

impl Windows {
    pub fn of(pool: &mut Pool, n: Parameter, latches: &Latches, reach: i64) -> Outcome<Self> {
        let (windows, laws, facts, leaves, thresholds) = Default::default();
        let mut this =
            Self { n, windows, laws, reach, is_complete: true, facts, leaves, thresholds };
        let mut carried = this.read(pool, &latches.passing, 0)?;
        carried.extend(this.read(
            pool,
            &[&latches.constraints[..], &latches.images].concat(),
            1,
        )?);
        let mut rigid = [this.read(pool, &latches.lasting, 0)?, carried.clone()].concat();
        rigid.sort_unstable();
        rigid.dedup();
        this.alias(pool, &rigid)?;
        this.divide()?;
        this.order(pool, &rigid)?;
        this.facts = this.laws_at(pool, &n.into())?;
        carried.extend(this.read(
            pool,
            &Vec::from_iter(this.facts.iter().map(|fact| fact.formula)),
            1,
        )?);

        for (Family { symbol, origin, .. }, window) in &this.windows {
            let offsets = window.low..=window.top;
            pool.budget.reserve(offsets.size_hint().0, 1000)?;
            for offset in offsets {
                let term = origin.plus(offset * slope(origin, n).signum())?;
                let leaf = match *symbol {
                    Some(symbol) => pool.atom(symbol, term)?,
                    None => pool.add(Formula::Comparison(term))?,
                };
                this.leaves.push(leaf.positive());
            }
        }
        // A literal that lasts needs no latch.
        let mut seen = Set::from_iter(latches.lasting.iter().map(|id| id.positive()));
        this.leaves.extend(carried.into_iter().filter(|&id| seen.insert(id)));
        Ok(this)
    }

    /// Makes room for the leaves of some formulas, which the state need not hold for the last
    /// `steps` steps. Returns the leaves that never move.
    fn read(&mut self, pool: &Pool, formulas: &[FormulaId], steps: i64) -> Outcome<Vec<FormulaId>> {
        let mut rigid = Vec::new();
        for id in surface(pool, formulas) {
            match &pool[id] {
                Formula::Atom(symbol, Some(index)) if slope(index, self.n) != 0 => {
                    self.note(Some(*symbol), index, steps)?
                }
                Formula::Comparison(term) if Anchor::of(term, self.n) == Anchor::Swept => {
                    self.thresholds.push(Line::of(term).settles_at())
                }
                Formula::Comparison(term) if slope(term, self.n) > 0 => {
                    self.note(None, term, steps)?
                }
                Formula::Comparison(term) if slope(term, self.n) < 0 => {
                    self.note(None, &opposite(term)?, steps)?
                }
                Formula::Atom(..) | Formula::Comparison(_) => rigid.push(id),
                _ => {}
            }
        }
        Ok(rigid)
    }

    fn note(&mut self, symbol: Option<Symbol>, term: &Term, steps: i64) -> Outcome<()> {
        let (speed, top) =
            (slope(term, self.n).abs(), term.constant() * slope(term, self.n).signum());
        let low = top.saturating_add(speed.saturating_mul(steps));
        let mut family = Family { symbol, origin: origin(term)?, part: 0 };
        let is_far = |window: &Window| {
            top.saturating_sub(window.top).max(window.low.min(window.top).saturating_sub(top))
                > self.reach
        };
        while self.windows.get(&family).is_some_and(is_far) {
            family.part += 1;
        }
        self.is_complete &= family.part == 0 && (symbol.is_some() || top <= self.reach);
        let window = self.windows.entry(family).or_insert(Window { speed, low, top });
        (window.low, window.top) = (window.low.min(low), window.top.max(top));
        Ok(())
    }

    /// The families of a symbol, or the marks.
    fn families(&self, symbol: Option<Symbol>) -> Vec<(Term, Window)> {
        let from = self.windows.range(Family { symbol, origin: Term::default(), part: 0 }..);
        let own = from.take_while(|(family, _)| family.symbol == symbol);
        own.map(|(family, window)| (family.origin.clone(), *window)).collect()
    }

    /// An atom such as `P_m` is met by the window of its symbol. One such as `P_3` lies behind it.
    fn alias(&mut self, pool: &Pool, rigid: &[FormulaId]) -> Outcome<()> {
        let atoms = Vec::from_iter(rigid.iter().filter_map(|&id| match &pool[id] {
            Formula::Atom(symbol, Some(index)) => Some((*symbol, index)),
            _ => None,
        }));
        for &(symbol, index) in &atoms {
            let furthest = ceiling(index, self.n)?;
            if furthest.as_constant().is_none() {
                self.note(Some(symbol), &furthest, i64::MAX)?;
            }
        }
        for (symbol, index) in atoms {
            for (origin, window) in self.families(Some(symbol)) {
                let sign = slope(&origin, self.n).signum();
                if let Some(constant) = index.as_constant() {
                    let offset = window.top.saturating_sub(sign * constant);
                    self.thresholds.push(Line { slope: window.speed, offset }.settles_at());
                } else if sign > 0 && Anchor::of(&origin, self.n) == Anchor::Swept {
                    for offset in window.news() {
                        let here = origin.plus(offset)?;
                        self.note(None, &here.minus(index)?, 1)?;
                        self.laws.push(Law::Alias(symbol, [here.clone(), index.clone()]));
                        self.laws.push(Law::Alias(symbol, [index.clone(), here]));
                    }
                }
            }
        }
        Ok(())
    }

    /// A mark such as `8n >= 8m + 3` is another name for one such as `n >= m + 1`.
    fn divide(&mut self) -> Outcome<()> {
        for (origin, window) in self.families(None).into_iter().filter(|mark| mark.1.speed > 1) {
            for offset in window.news() {
                let mark = origin.plus(offset)?;
                let Some(unit) = mark.clone().divided(window.speed) else { break };
                self.note(None, &unit, 1)?;
                self.laws
                    .push(Law::Absurd(vec![(1, mark.clone()), (window.speed, opposite(&unit)?)]));
                self.laws.push(Law::Absurd(vec![(1, opposite(&mark)?), (window.speed, unit)]));
            }
        }
        Ok(())
    }

    /// Marks stay true, and a comparison of two standing parameters says which turns first.
    fn order(&mut self, pool: &Pool, rigid: &[FormulaId]) -> Outcome<()> {
        let mut comparisons = Vec::new();
        for &id in rigid {
            comparisons.extend(pool.inequality(id)?.into_iter().chain(pool.inequality(!id)?));
        }
        for (first, window) in self.families(None) {
            for offset in window.news() {
                let (before, after) = (first.plus(offset - 1)?, first.plus(offset)?);
                self.laws.push(Law::Absurd(vec![(1, before), (1, opposite(&after)?)]));
            }
            for comparison in &comparisons {
                let (origin, gap) =
                    (first.clone().plus_times(1, &origin(comparison)?)?, comparison.constant());
                if Anchor::of(&origin, self.n) == Anchor::Swept {
                    let offset = window.top.saturating_add(gap);
                    self.thresholds.push(Line { slope: window.speed, offset }.settles_at());
                }
                let family = Family { symbol: None, origin, part: 0 };
                let Some(other) = self.windows.get(&family) else { continue };
                for offset in (Window { top: window.top.min(other.top - gap), ..window }).news() {
                    let second = opposite(&family.origin.plus(offset + gap)?)?;
                    let terms = [comparison.clone(), first.plus(offset)?, second];
                    self.laws.push(Law::Absurd(terms.map(|term| (1, term)).into()));
                }
            }
        }
        Ok(())
    }

    /// The laws at `last`, and at each smaller `n` where a mark can be true.
    pub fn laws_up_to(&self, pool: &mut Pool, last: i64) -> Outcome<Vec<Fact>> {
        let start = |(_, window): &(_, Window)| (-1 - window.top).div_euclid(window.speed);
        let first = self.families(None).iter().map(start).min().unwrap_or(i64::MAX);
        let (values, mut facts) = (first.max(-self.reach - 1)..=last, Vec::new());
        pool.budget.reserve(values.size_hint().0, 500 * self.laws.len())?;
        for value in values {
            facts.extend(self.laws_at(pool, &value.into())?);
        }
        Ok(facts)
    }

    fn laws_at(&self, pool: &mut Pool, value: &Term) -> Outcome<Vec<Fact>> {
        let swept = Variable::Parameter(self.n);
        let at = |term: &Term| {
            term.clone()
                .plus_times(-slope(term, self.n), &swept.into())?
                .plus_times(slope(term, self.n), value)
        };
        let mut facts = Vec::with_capacity(self.laws.len());
        for law in &self.laws {
            let (literals, closing) = match law {
                Law::Absurd(terms) => {
                    let (mut literals, mut parts) = (Vec::new(), Vec::new());
                    for (multiplier, term) in terms {
                        let literal = pool.add(Formula::Comparison(at(term)?))?;
                        literals.push(literal);
                        parts.push((*multiplier, Premise::Comparison(literal)));
                    }
                    (literals, vec![Step::Arithmetic(Witness(vec![Sum { parts, divisor: 1 }]))])
                }
                Law::Alias(symbol, [a, b]) => {
                    let (a, b) = (at(a)?, at(b)?);
                    let (above, below) = (pool.at_least(&a, &b)?, pool.at_least(&b, &a)?);
                    let (p, q) = (pool.atom(*symbol, a)?, pool.atom(*symbol, b)?);
                    let apart = !pool.and([above, below])?;
                    let closing = vec![
                        Step::Closure(p, !q),
                        Step::Decompose(apart),
                        Step::Clash(above),
                        Step::Clash(below),
                    ];
                    (vec![above, below, p, !q], closing)
                }
            };
            let absurd = pool.and(literals)?;
            let steps = [Step::Cut(absurd), Step::Decompose(absurd)].into_iter().chain(closing);
            facts.push(Fact { formula: !absurd, steps: steps.collect() });
        }
        Ok(facts)
    }
}

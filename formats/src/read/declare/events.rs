//! What one event is, as formulas over its position `i`.
//!
//! An activity has a symbol, and at most one of those holds. An attribute has a symbol for each
//! threshold that it is compared with, which says that its value is that or more. The words of an
//! enumeration count as their numbers.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use super::condition::{Condition, Operand, Relation};
use super::number::Number;
use super::process::{Domain, Events, Process};
use crate::read::ltlf::tracks::escaped;
use crate::{Exceeded, FormulaId, Pool, Symbol, Term};

pub(super) type Outcome<T = FormulaId> = Result<T, Exceeded>;

/// The symbols that describe an event. Any choice of at most one activity, and of a first few
/// thresholds for each attribute, is that of some event.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Symbols {
    /// By the number of the activity.
    pub activities: BTreeMap<usize, Symbol>,
    /// By the attribute and the threshold.
    pub thresholds: BTreeMap<String, BTreeMap<Number, Symbol>>,
}

impl Domain {
    /// A value that reaches one threshold and misses the next, with as few decimals as can be.
    pub fn value(&self, reached: Option<Number>, missed: Option<Number>) -> String {
        let [low, high, _] = self.grid();
        let (low, end) = (reached.map_or(low, |it| it.0), missed.map_or(high + 1, |it| it.0));
        let steps = std::iter::successors(Some(Number::ONE), |step| (*step > 1).then(|| step / 10));
        let value = steps.map(|step| round_up(low, step)).find(|&it| it < end).unwrap_or(low);
        match self {
            Self::Enumeration(words) => words[(value / Number::ONE) as usize].clone(),
            Self::Integers(..) | Self::Reals(..) => Number(value).to_string(),
        }
    }

    /// The least value, the greatest, and the step between values, in the units of a [`Number`].
    fn grid(&self) -> [i128; 3] {
        match self {
            Self::Enumeration(words) => [0, (words.len() as i128 - 1) * Number::ONE, Number::ONE],
            Self::Integers(low, high) => [low.0, high.0, Number::ONE],
            Self::Reals(low, high) => [low.0, high.0, 1],
        }
    }
}

fn round_up(value: i128, step: i128) -> i128 {
    value + (-value).rem_euclid(step)
}

pub(super) struct Describer<'a> {
    pub pool: &'a mut Pool,
    pub process: &'a Process,
    pub symbols: Symbols,
    /// Why some condition was replaced by a constant, if one was since this was last taken.
    pub undecided: Option<String>,
    /// A comparison that was decided, but is likely a slip.
    pub slip: Option<String>,
}

impl Describer<'_> {
    pub fn here(&mut self, symbol: Symbol) -> Outcome {
        self.pool.atom(symbol, Term::counter(0))
    }

    pub fn activity(&mut self, activity: usize) -> Outcome {
        if !self.symbols.activities.contains_key(&activity) {
            let name = format!("a'{}", escaped(&self.process.activities[activity]));
            self.symbols.activities.insert(activity, Symbol(self.pool.name(&name)?));
        }
        self.here(self.symbols.activities[&activity])
    }

    /// Holds of all these events if `generous`, and otherwise of these events only.
    pub fn events(&mut self, events: &Events, generous: bool) -> Outcome {
        let mut parts = vec![self.activity(events.activity)?];
        parts.extend(self.each(&events.conditions, events.activity, generous)?);
        self.pool.and(parts)
    }

    fn each(
        &mut self,
        all: &[Condition],
        activity: usize,
        generous: bool,
    ) -> Outcome<Vec<FormulaId>> {
        all.iter().map(|condition| self.condition(condition, activity, generous)).collect()
    }

    fn condition(&mut self, condition: &Condition, activity: usize, generous: bool) -> Outcome {
        use Operand::{Attribute, Value};
        self.pool.budget.spend(20)?;
        let decided = match condition {
            Condition::All(parts) => {
                let parts = self.each(parts, activity, generous)?;
                Ok(self.pool.and(parts)?)
            }
            Condition::Any(parts) => {
                let parts = self.each(parts, activity, generous)?;
                Ok(self.pool.or(parts)?)
            }
            Condition::Not(inner) => Ok(!self.condition(inner, activity, !generous)?),
            Condition::Compare(Attribute(_, name), relation, Value(value)) => {
                self.comparison(activity, name, *relation, value, false)?
            }
            Condition::Compare(Value(value), relation, Attribute(_, name)) => {
                self.comparison(activity, name, *relation, value, true)?
            }
            Condition::Compare(..) => Err("it compares two attributes".into()),
            Condition::Within(..) => Err("it is about time".into()),
            Condition::Arithmetic(_) => Err("it has arithmetic".into()),
        };
        Ok(decided.unwrap_or_else(|reason| {
            self.undecided = Some(reason);
            FormulaId::TRUE.negated_if(!generous)
        }))
    }

    /// `name relation value`, or the other way round. The inner error says why it is not decided.
    fn comparison(
        &mut self,
        activity: usize,
        name: &str,
        relation: Relation,
        value: &str,
        is_reversed: bool,
    ) -> Outcome<Result<FormulaId, String>> {
        let (process, mut cases) = (self.process, Vec::new());
        let Some(domain) = process.domains.get(name) else {
            return Ok(Err(format!("no line gives the values of `{name:.60}`")));
        };
        if !process.has(activity, name) {
            let activity = &process.activities[activity];
            self.slip =
                Some(format!("`{name:.60}` is not bound to `{activity:.60}`, so tests of it fail"));
            return Ok(Ok(FormulaId::FALSE));
        }
        match (domain, Number::parse(value)) {
            (Domain::Enumeration(words), number) if number.is_some() || !relation.is_order() => {
                self.pool.budget.spend(words.iter().map(|it| 40 + it.len() + value.len()).sum())?;
                if number.is_none() && !words.iter().any(|word| word == value) {
                    self.slip = Some(format!("`{value:.60}` is not a value of `{name:.60}`"));
                }
                for (place, word) in words.iter().enumerate() {
                    let [left, right] = if is_reversed { [value, word] } else { [word, value] };
                    if relation.holds(left, right) {
                        cases.push((place as i128 * Number::ONE, Ordering::Equal));
                    }
                }
            }
            (_, Some(number)) => {
                let oriented =
                    |&it: &Ordering| (number.0, if is_reversed { it.reverse() } else { it });
                cases.extend(relation.0.iter().map(oriented));
            }
            (_, None) => return Ok(Err(format!("`{value:.60}` is not a number"))),
        }
        let cases = cases.into_iter().map(|(value, outcome)| match outcome {
            Ordering::Less => Ok(!self.at_least(name, value)?),
            Ordering::Equal => {
                let bounds = [self.at_least(name, value)?, !self.at_least(name, value + 1)?];
                self.pool.and(bounds)
            }
            Ordering::Greater => self.at_least(name, value + 1),
        });
        let cases = cases.collect::<Outcome<Vec<_>>>()?;
        self.pool.or(cases).map(Ok)
    }

    fn at_least(&mut self, name: &str, bound: i128) -> Outcome {
        let [low, high, step] = self.process.domains[name].grid();
        let threshold = Number(round_up(bound, step));
        if threshold.0 <= low || threshold.0 > high {
            return Ok(FormulaId::TRUE.negated_if(threshold.0 > high));
        }
        let spelling = format!("d'{}", escaped(&format!("{name}>={threshold}")));
        self.pool.budget.spend(spelling.len())?;
        let symbol = Symbol(self.pool.name(&spelling)?);
        self.symbols.thresholds.entry(name.into()).or_default().insert(threshold, symbol);
        self.here(symbol)
    }

    /// What is true of every event of every model.
    pub fn laws(&mut self) -> Outcome {
        let (Symbols { activities, thresholds }, mut laws) = (self.symbols.clone(), Vec::new());
        // By name, so that the order of the declarations does not matter.
        let mut activities = Vec::from_iter(activities);
        activities.sort_by_key(|&(activity, _)| &self.process.activities[activity]);
        let mut earlier = None;
        for (_, symbol) in activities {
            let this = self.here(symbol)?;
            earlier = Some(match earlier {
                Some(earlier) => {
                    laws.push(!self.pool.and([earlier, this])?);
                    self.pool.or([earlier, this])?
                }
                None => this,
            });
        }
        for ladder in thresholds.values() {
            for (&lower, &higher) in ladder.values().zip(ladder.values().skip(1)) {
                let either = [self.here(lower)?, !self.here(higher)?];
                laws.push(self.pool.or(either)?);
            }
        }
        self.pool.and(laws)
    }
}

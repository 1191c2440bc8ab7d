//! Each rule as a formula about the trace `0..n`.

use super::condition::Condition;
use super::events::{Describer, Outcome};
use super::process::Demand;
use super::templates::{Reach, Rule};
use crate::read::frontend::Tracks;
use crate::read::ltlf::tracks::{Direction, FUTURE, PAST, last_position};
use crate::{FormulaId, Junction};

const TRUE: FormulaId = FormulaId::TRUE;

/// A rule whose activations and targets are formulas over the position `i`.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Instance {
    /// The rule.
    pub rule: Rule,
    /// The activations, and the targets.
    pub events: [FormulaId; 2],
}

pub(super) struct Translator<'a> {
    pub describer: Describer<'a>,
    pub tracks: &'a mut Tracks,
}

impl Translator<'_> {
    /// The demand, with all that is not decided set so that it asks for less, or else for more.
    pub fn instance(&mut self, demand: &Demand, weaken: bool) -> Outcome<Instance> {
        let generous = demand.rule.welcomes().map(|is_welcome| is_welcome == weaken);
        let activation = self.describer.events(&demand.events[0], generous[0])?;
        let mut target = self.describer.events(&demand.events[1], generous[1])?;
        if let Some(link) = demand.link.first() {
            let is_time = matches!(link, Condition::Within(..));
            let reason = if is_time { "it is about time" } else { "it relates two events" };
            self.describer.undecided = Some(reason.into());
            target = if generous[1] { target } else { FormulaId::FALSE };
        }
        Ok(Instance { rule: demand.rule, events: [activation, target] })
    }

    pub fn formula(&mut self, Instance { rule, events: [a, b] }: Instance) -> Outcome {
        match rule {
            Rule::AtLeast(count) => self.occurs(a, count),
            Rule::Fewer(count) => Ok(!self.occurs(a, count)?),
            Rule::First => self.describer.pool.rank(a, &0.into()),
            Rule::Last => self.at_end(a),
            Rule::Either | Rule::Together | Rule::Apart => {
                let a = self.occurs(a, 1)?.negated_if(rule != Rule::Either);
                let b = self.occurs(b, 1)?.negated_if(rule == Rule::Apart);
                self.describer.pool.or([a, b])
            }
            Rule::Followed(reach) => self.each_activation(FUTURE, reach, [a, b], true),
            Rule::Preceded(reach) => self.each_activation(PAST, reach, [a, b], true),
            Rule::NotFollowed(reach) => self.each_activation(FUTURE, reach, [a, b], false),
            Rule::NotPreceded(reach) => self.each_activation(PAST, reach, [a, b], false),
        }
    }

    /// Says that a formula holds at `count` positions or more.
    pub fn occurs(&mut self, event: FormulaId, count: u16) -> Outcome {
        let (pool, mut so_far, mut counts) = (&mut *self.describer.pool, TRUE, event);
        for _ in 0..count {
            let key = (PAST, TRUE, counts);
            so_far = self.tracks.at(pool, key, 0)?;
            let before = self.tracks.at(pool, key, PAST)?;
            counts = pool.and([event, before])?;
        }
        self.at_end(so_far)
    }

    fn at_end(&mut self, formula: FormulaId) -> Outcome {
        let last = last_position(self.describer.pool)?;
        self.describer.pool.rank(formula, &last)
    }

    pub fn everywhere(&mut self, formula: FormulaId) -> Outcome {
        let trace = (0.into(), last_position(self.describer.pool)?);
        self.describer.pool.iterate(Junction::And, trace, formula)
    }

    /// Says that each `a` has a `b` within reach, or that none has.
    fn each_activation(
        &mut self,
        direction: Direction,
        reach: Reach,
        [a, b]: [FormulaId; 2],
        wanted: bool,
    ) -> Outcome {
        let pool = &mut *self.describer.pool;
        let has_target = match reach {
            Reach::Eventual => self.tracks.at(pool, (direction, TRUE, b), 0)?,
            Reach::Chain => self.tracks.at(pool, (direction, FormulaId::FALSE, b), direction)?,
            Reach::Alternate => {
                let key = (direction, !a, pool.and([!a, b])?);
                let beyond = self.tracks.at(pool, key, direction)?;
                pool.or([b, beyond])?
            }
        };
        let body = pool.or([!a, has_target.negated_if(!wanted)])?;
        self.everywhere(body)
    }
}

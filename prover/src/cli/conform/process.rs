//! Evaluates a DECLARE model on a trace, with the conditions that the prover does not decide.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::ops::Range;

use stabcert_formats::declare::{Condition, Demand, Events, Operand, Process, Reach, Role, Rule};

use super::judge::{Breach, Judge};
use super::log::{Case, Event};
use super::values::compare;

pub struct Constraints<'a> {
    process: &'a Process,
    /// In order.
    attributes: Vec<String>,
    checks: Vec<Check<'a>>,
    /// The first value that had to be a number, and is none.
    no_number: OnceCell<String>,
}

/// A demand, with what most cases need to know of it close at hand.
struct Check<'a> {
    constraint: usize,
    rule: Rule,
    activities: [usize; 2],
    has_conditions: bool,
    demand: &'a Demand,
}

/// The event to blame, if there is one.
type Blame = Option<usize>;

impl<'a> Constraints<'a> {
    pub fn new(process: &'a Process) -> Self {
        let (mut attributes, mut checks) = (BTreeSet::new(), Vec::new());
        for (constraint, demands) in process.constraints.iter().map(|it| &it.demands).enumerate() {
            for demand @ Demand { rule, events: [a, b], link, .. } in demands {
                let conditions =
                    Vec::from_iter(a.conditions.iter().chain(&b.conditions).chain(link));
                conditions.iter().for_each(|condition| note_attributes(condition, &mut attributes));
                let (activities, has_conditions) =
                    ([a.activity, b.activity], !conditions.is_empty());
                checks.push(Check { constraint, rule: *rule, activities, has_conditions, demand });
            }
        }
        Self {
            process,
            attributes: attributes.into_iter().collect(),
            checks,
            no_number: OnceCell::new(),
        }
    }

    /// Checks a demand, with whatever cannot be evaluated set in the case's favour or against it.
    fn with_conditions(
        &self,
        demand: &Demand,
        case: &Case,
        places: &[Vec<usize>],
        lenient: bool,
    ) -> Result<(), Blame> {
        let (events, generous) = (&case.events, demand.rule.welcomes().map(|it| it == lenient));
        let pick = |Events { activity, conditions, .. }: &Events, generous| {
            let fits = |&at: &usize| {
                let scene = Scene {
                    constraints: self,
                    events: [&events[at]; 2],
                    clock: &events[0],
                    generous,
                };
                conditions.iter().all(|condition| scene.holds(condition))
            };
            match conditions.is_empty() {
                true => Cow::Borrowed(&places[*activity][..]),
                false => places[*activity].iter().copied().filter(fits).collect(),
            }
        };
        let linked = |activation: usize, target: usize| {
            let mut events = [&events[activation], &events[target]];
            events.rotate_left(usize::from(demand.is_mirrored));
            let scene =
                Scene { constraints: self, events, clock: events[1], generous: generous[1] };
            demand.link.iter().all(|condition| scene.holds(condition))
        };
        let [a, b] = [0, 1].map(|role| pick(&demand.events[role], generous[role]));
        check(demand.rule, [&a, &b], events.len(), linked)
    }
}

fn note_attributes(condition: &Condition, found: &mut BTreeSet<String>) {
    match condition {
        Condition::All(parts) | Condition::Any(parts) => {
            parts.iter().for_each(|it| note_attributes(it, found))
        }
        Condition::Not(inner) => note_attributes(inner, found),
        Condition::Compare(left, _, right) => {
            for side in [left, right] {
                if let Operand::Attribute(_, name) = side {
                    found.insert(name.clone());
                }
            }
        }
        _ => {}
    }
}

/// The events that a condition is evaluated on.
#[derive(Clone, Copy)]
struct Scene<'a> {
    constraints: &'a Constraints<'a>,
    /// `A` and `T`.
    events: [&'a Event; 2],
    /// The event from which the time to `A` is measured.
    clock: &'a Event,
    /// The value of what cannot be evaluated.
    generous: bool,
}

impl<'a> Scene<'a> {
    fn value(&self, operand: &'a Operand) -> Option<&'a str> {
        match operand {
            Operand::Value(value) => Some(value),
            Operand::Attribute(role, name) => {
                let event = self.events[usize::from(*role == Role::Target)];
                event.data[self.constraints.attributes.binary_search(name).ok()?].as_deref()
            }
        }
    }

    fn holds(&self, condition: &'a Condition) -> bool {
        match condition {
            Condition::All(parts) => parts.iter().all(|part| self.holds(part)),
            Condition::Any(parts) => parts.iter().any(|part| self.holds(part)),
            Condition::Not(inner) => !Self { generous: !self.generous, ..*self }.holds(inner),
            Condition::Compare(left, relation, right) => {
                let Some((left, right)) = self.value(left).zip(self.value(right)) else {
                    return false;
                };
                compare(left, *relation, right).unwrap_or_else(|value| {
                    self.constraints.no_number.get_or_init(|| value.into());
                    self.generous
                })
            }
            Condition::Within(least, most) => match self.events[0].time.zip(self.clock.time) {
                Some((one, other)) => {
                    (least.billionths()..=most.billionths()).contains(&(one - other).abs())
                }
                None => self.generous,
            },
            _ => self.generous,
        }
    }
}

/// Checks a rule, given the places of its activations and of its targets.
fn check(
    rule: Rule,
    [a, b]: [&[usize]; 2],
    length: usize,
    linked: impl Fn(usize, usize) -> bool,
) -> Result<(), Blame> {
    let require = |holds: bool, blame: Blame| if holds { Ok(()) } else { Err(blame) };
    match rule {
        Rule::AtLeast(count) => return require(a.len() >= count.into(), None),
        Rule::Fewer(count) => {
            let last_straw = usize::from(count).checked_sub(1).and_then(|it| a.get(it).copied());
            return require(a.len() < count.into(), last_straw);
        }
        Rule::First => return require(a.first() == Some(&0), Some(0)),
        Rule::Last => return require(a.last() == Some(&(length - 1)), Some(length - 1)),
        Rule::Either => return require(!a.is_empty() || !b.is_empty(), None),
        _ => {}
    }
    let ([_, wants_target], mut first_clash) = (rule.welcomes(), None::<usize>);
    for (number, &at) in a.iter().enumerate() {
        if first_clash.is_some_and(|clash| clash <= at) {
            break;
        }
        let reach = match rule {
            Rule::Followed(Reach::Chain) | Rule::NotFollowed(Reach::Chain) => at + 1..at + 2,
            Rule::Preceded(Reach::Chain) | Rule::NotPreceded(Reach::Chain) => {
                at.saturating_sub(1)..at
            }
            Rule::Followed(Reach::Alternate) => at..a.get(number + 1).copied().unwrap_or(length),
            Rule::Preceded(Reach::Alternate) => a[..number].last().map_or(0, |it| it + 1)..at + 1,
            Rule::Followed(_) | Rule::NotFollowed(_) => at..length,
            Rule::Preceded(_) | Rule::NotPreceded(_) => 0..at + 1,
            _ => 0..length,
        };
        let candidates = b[b.partition_point(|&it| it < reach.start)..].iter();
        match candidates.take_while(|&&it| it < reach.end).find(|&&it| linked(at, it)) {
            None if wants_target => return Err(Some(at)),
            // Of two events that must not both occur, the later is to blame.
            Some(&target) if !wants_target => {
                first_clash = Some(at.max(target).min(first_clash.unwrap_or(length)));
            }
            _ => {}
        }
    }
    require(first_clash.is_none(), first_clash)
}

impl Judge for Constraints<'_> {
    fn requirements(&self) -> Vec<Range<usize>> {
        self.process.constraints.iter().map(|constraint| constraint.span.clone()).collect()
    }

    fn names(&self) -> &[String] {
        &self.process.activities
    }

    fn attributes(&self) -> Vec<String> {
        self.attributes.clone()
    }

    fn doubt(&self) -> Option<String> {
        let value = self.no_number.get()?;
        Some(format!("`{value:.40}` is no number like 1500.25, so a test of it is not evaluated"))
    }

    fn check(&self, case: &Case, places: &[Vec<usize>]) -> Vec<Breach> {
        let mut breaches = Vec::<Breach>::new();
        for &Check { constraint, rule, activities, has_conditions, demand } in &self.checks {
            let outcome = match has_conditions {
                false => {
                    check(rule, activities.map(|it| &places[it][..]), case.events.len(), |_, _| {
                        true
                    })
                    .map_err(|event| (event, true))
                }
                true => self.with_conditions(demand, case, places, false).map_err(|doubted| {
                    let lenient = self.with_conditions(demand, case, places, true);
                    lenient.map_or_else(|event| (event, true), |()| (doubted, false))
                }),
            };
            let Err((event, is_certain)) = outcome else { continue };
            let breach = Breach { requirement: constraint, event, is_certain };
            // Of the two halves of a constraint, the surer is reported, and then the earlier.
            let rank = |it: &Breach| (!it.is_certain, it.event.unwrap_or(usize::MAX));
            match breaches.last_mut().filter(|last| last.requirement == constraint) {
                Some(half) if rank(&breach) < rank(half) => *half = breach,
                Some(_) => {}
                None => breaches.push(breach),
            }
        }
        breaches
    }
}

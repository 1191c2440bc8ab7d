//! A model as it was parsed.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::condition::Condition;
use super::number::Number;
use super::templates::Rule;

/// A DECLARE model.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Process {
    /// The declared activities, and then those that only a constraint names.
    pub activities: Vec<String>,
    /// How many activities are declared.
    pub declared: usize,
    /// The values that each attribute can take.
    pub domains: BTreeMap<String, Domain>,
    /// The activities that an attribute is bound to. One that is not listed is on all of them.
    pub bindings: BTreeMap<String, BTreeSet<String>>,
    /// The constraints, in the order of the text.
    pub constraints: Vec<Constraint>,
}

/// The values of an attribute.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Domain {
    /// These words.
    Enumeration(Vec<String>),
    /// The integers from one to the other.
    Integers(Number, Number),
    /// The real numbers from one to the other.
    Reals(Number, Number),
}

/// One line of a model that restricts its traces.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Constraint {
    /// Its line, from 1.
    pub line: usize,
    /// Its bytes in the text.
    pub span: Range<usize>,
    /// Its standard spelling.
    pub spelling: String,
    /// It holds if all of these do.
    pub demands: Vec<Demand>,
}

/// A rule, with the events that it is about.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Demand {
    /// The rule.
    pub rule: Rule,
    /// The activations, and the targets. For a rule without targets the two are the same.
    pub events: [Events; 2],
    /// What an activation and its target must meet together.
    pub link: Vec<Condition>,
    /// Whether the link calls the activation `T`, and the target `A`.
    pub is_mirrored: bool,
}

/// The events of one activity whose own data meet some conditions.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Events {
    /// The number of the activity.
    pub activity: usize,
    /// The conditions. Each attribute in them is this event's.
    pub conditions: Vec<Condition>,
}

impl Process {
    /// Whether the events of an activity have an attribute.
    pub fn has(&self, activity: usize, attribute: &str) -> bool {
        self.bindings.get(attribute).is_none_or(|all| all.contains(&self.activities[activity]))
    }
}

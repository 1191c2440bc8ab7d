//! DECLARE process models, as flat schemata over the trace `0..n`.
//!
//! A condition that is not decided makes the schema weaker than the model, so that only a refutation
//! carries over. The request [`STRENGTHEN`] turns that round. [`ONLY`] and [`REGARDLESS`] weaken it.

mod condition;
mod events;
mod lines;
mod number;
mod process;
mod rules;
mod templates;
mod text;

use std::sync::Arc;

pub use condition::{Condition, Operand, Relation, Role};
pub use events::Symbols;
pub use number::Number;
pub use process::{Constraint, Demand, Domain, Events, Process};
pub use rules::Instance;
pub use templates::{Reach, Rule};

use super::frontend::{Fault, Frontend, Order, Parsed, Translation};
use crate::certificate::Claim;
use crate::{Budget, Conjunct, Exceeded, FormulaId, Goal, Meaning, Set, Source, Wish};
use events::{Describer, Outcome};
use rules::Translator;

pub(super) const FRONTEND: Frontend =
    Frontend { goals, takes_requests: true, ..Frontend::of_formulas(read) };

/// Before an activity, the goal that it occurs in no conforming trace.
pub const DEAD: &str = "dead:";
/// Before a line's number, the goal that its constraint follows from the others.
pub const REDUNDANT: &str = "redundant:";
/// The request to make the schema stronger than the model, where a condition is not decided.
pub const STRENGTHEN: &str = "strengthen";
/// Before a constraint's spelling, the request to leave out all that no such request names.
pub const ONLY: &str = "only ";
/// The request to leave out that a goal's activity occurs: one refutation then serves for all.
pub const REGARDLESS: &str = "regardless";

/// More warnings than this would only hide the first.
const MOST_WARNINGS: usize = 10;

/// What the reader knows of a model.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Declared {
    /// The model.
    pub process: Process,
    /// The symbols that describe an event.
    pub symbols: Symbols,
    /// The rules of the constraints that the schema asserts, each by the number of its constraint.
    pub asserted: Vec<(usize, Instance)>,
    /// If there are any, the schema also says that one of these rules is broken.
    pub denied: Vec<Instance>,
    /// The constraints with a condition that is not decided, by number, and why it is not.
    pub undecided: Vec<(usize, String)>,
    left_out: Vec<usize>,
    is_strengthened: bool,
    is_regardless: bool,
}

impl Meaning for Declared {
    fn statement(&self) -> Option<String> {
        let Process { activities, domains, bindings, constraints, .. } = &self.process;
        let mut lines = Vec::from_iter(activities.iter().map(|name| format!("activity {name}")));
        for (attribute, activities) in bindings {
            lines.extend(activities.iter().map(|activity| format!("bind {activity}: {attribute}")));
        }
        lines.extend(domains.iter().map(|(attribute, domain)| match domain {
            Domain::Enumeration(words) => format!("{attribute}: {words:?}").replace(['[', ']'], ""),
            Domain::Integers(low, high) => format!("{attribute}: integer between {low} and {high}"),
            Domain::Reals(low, high) => format!("{attribute}: float between {low} and {high}"),
        }));
        lines.extend(constraints.iter().map(|constraint| constraint.spelling.clone()));
        Some(lines.join("\n"))
    }

    fn reading(&self) -> Option<String> {
        let count = self.undecided.len();
        let way = if self.is_strengthened { "strictest" } else { "most lenient" };
        (count > 0)
            .then(|| format!("each condition that is not decided at its {way} ({count} in all)"))
    }

    fn remainder(&self) -> String {
        let Process { domains, bindings, constraints, .. } = &self.process;
        let inexact = self.undecided.iter().map(|it| &it.0).chain(&self.left_out);
        match Vec::from_iter(inexact.map(|&number| &constraints[number].spelling)) {
            inexact if inexact.is_empty() => String::new(),
            inexact => format!("\n{inexact:?} {domains:?} {bindings:?}"),
        }
    }

    fn assumes_nothing(&self) -> bool {
        true
    }

    fn carries(&self, claim: Claim) -> bool {
        match claim {
            Claim::Unsatisfiable | Claim::Invalid => {
                self.undecided.is_empty() || !self.is_strengthened
            }
            Claim::Satisfiable | Claim::Valid => {
                self.left_out.is_empty()
                    && !self.is_regardless
                    && (self.undecided.is_empty() || self.is_strengthened)
            }
        }
    }
}

/// What a goal adds to the model's constraints.
#[derive(Clone, Copy, PartialEq)]
enum Question {
    Occurs(usize),
    Breaks(usize),
}

fn question(process: &Process, goal: &str) -> Option<Question> {
    if let Some(name) = goal.strip_prefix(DEAD) {
        return process.activities.iter().position(|it| it == name).map(Question::Occurs);
    }
    let line = goal.strip_prefix(REDUNDANT)?.parse().ok()?;
    process.constraints.binary_search_by_key(&line, |it| it.line).ok().map(Question::Breaks)
}

/// The model's consistency, unless the source asks about dead activities or redundant constraints.
fn goals(source: &Source, budget: &mut Budget) -> Parsed<Vec<Goal>> {
    if source.goals.is_empty() {
        return Ok(vec![Goal::default()]);
    }
    let (mut scratch, mut goals) = (budget.clone(), Vec::new());
    let (process, _) = lines::parse(&source.text, &mut scratch)?;
    budget.catch_up(&scratch);
    let mut seen = Set::default();
    for name in source.goals.iter().filter(|name| seen.insert(*name)) {
        budget.spend(2 * source.text.len()).map_err(|limit| Fault(0, limit.to_string()))?;
        let span = match question(&process, name) {
            Some(Question::Occurs(activity)) => {
                let at = source.text.find(&process.activities[activity]).unwrap_or(0);
                at..at
            }
            Some(Question::Breaks(number)) => process.constraints[number].span.clone(),
            None => {
                let advice =
                    format!("write `{DEAD}ACTIVITY`, or `{REDUNDANT}LINE` for a constraint");
                return Err(Fault(0, format!("there is no claim called `{name:.60}`; {advice}")));
            }
        };
        goals.push(Goal { name: name.clone(), wish: Wish::Unreachable, span, needs: Vec::new() });
    }
    goals.sort_by(|one, other| one.name.cmp(&other.name));
    Ok(goals)
}

fn read(Order { pool, source, goal, requests, tracks }: Order) -> Parsed<Translation> {
    let (process, mut warnings) = lines::parse(&source.text, &mut pool.budget)?;
    let only = Set::from_iter(requests.iter().filter_map(|request| request.strip_prefix(ONLY)));
    let is_known = |it: &str| [STRENGTHEN, REGARDLESS].contains(&it) || it.starts_with(ONLY);
    if let Some(other) = requests.iter().find(|it| !is_known(it)) {
        return Err(Fault(0, format!("there is no request `{other:.60}`")));
    }
    let [is_strengthened, is_regardless] =
        [STRENGTHEN, REGARDLESS].map(|it| requests.contains(&it.into()));
    let (symbols, undecided, slip) = Default::default();
    let describer = Describer { pool, process: &process, symbols, undecided, slip };
    let mut translator = Translator { describer, tracks };
    let (mut declared, mut conjuncts) =
        (Declared { is_strengthened, is_regardless, ..Declared::default() }, Vec::new());
    let (question, mut asked) = (question(&process, &goal.name), None);
    for (number, constraint @ Constraint { span, .. }) in process.constraints.iter().enumerate() {
        let is_denied = question == Some(Question::Breaks(number));
        if !is_denied && !only.is_empty() && !only.contains(&*constraint.spelling) {
            declared.left_out.push(number);
            continue;
        }
        // To weaken a negation is to strengthen what it negates.
        let (formula, rules) = translate(&mut translator, constraint, is_strengthened == is_denied)
            .map_err(|limit| Fault(span.start, limit.to_string()))?;
        if is_denied {
            (asked, declared.denied) = (Some(!formula), rules);
        } else {
            conjuncts.push(Conjunct { formula, span: span.clone() });
            declared.asserted.extend(rules.into_iter().map(|rule| (number, rule)));
        }
        warnings.extend(translator.describer.slip.take().map(|slip| Fault(span.start, slip)));
        if let Some(reason) = translator.describer.undecided.take() {
            let message = format!(
                "a condition is not decided, since {reason}; a verdict holds whatever it says"
            );
            warnings.push(Fault(span.start, message));
            declared.undecided.push((number, reason));
        }
    }
    let roots = || {
        if let Some(Question::Occurs(activity)) = question
            && !is_regardless
        {
            let event = translator.describer.activity(activity)?;
            declared.denied.push(Instance { rule: Rule::Fewer(1), events: [event; 2] });
            asked = Some(translator.occurs(event, 1)?);
        }
        let laws = translator.describer.laws()?;
        let laws = translator.everywhere(laws)?;
        let Translator { describer: Describer { pool, symbols, .. }, tracks } = translator;
        declared.symbols = symbols;
        let formula =
            pool.and(Vec::from_iter(conjuncts.iter().map(|it| it.formula).chain(asked)))?;
        let definitions = tracks.definitions(pool)?;
        Ok([formula, pool.and([laws, definitions])?])
    };
    let [formula, assumption] = roots().map_err(|limit: Exceeded| Fault(0, limit.to_string()))?;
    warnings.sort_by_key(|warning| warning.0);
    warnings.truncate(MOST_WARNINGS);
    let meaning = Arc::new(Declared { process, ..declared });
    Ok(Translation { formula, assumption, conjuncts, warnings, meaning })
}

fn translate(
    translator: &mut Translator,
    constraint: &Constraint,
    weaken: bool,
) -> Outcome<(FormulaId, Vec<Instance>)> {
    let (mut formulas, mut rules) = (Vec::new(), Vec::new());
    for demand in &constraint.demands {
        let instance = translator.instance(demand, weaken)?;
        formulas.push(translator.formula(instance)?);
        rules.push(instance);
    }
    Ok((translator.describer.pool.and(formulas)?, rules))
}

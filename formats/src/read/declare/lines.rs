//! The four kinds of line in a `.decl` file.

use super::condition::{self, Condition, Role};
use super::number::Number;
use super::process::{Constraint, Demand, Domain, Events, Process};
use super::templates::{self, Rule, Template};
use super::text::{Text, unquoted};
use crate::read::frontend::{Fault, Parsed};
use crate::text::is_bidirectional;
use crate::{Budget, Map};

/// The largest number after a template. Each step of it costs one track.
const LARGEST_COUNT: u16 = 1000;
/// An upper bound on the memory that a byte of a condition or of a list is parsed into.
const BYTES_PER_BYTE: usize = 200;
/// The same for a line.
const BYTES_PER_LINE: usize = 1000;
/// The longest condition, in bytes. A list in it repeats the attribute's name for each value.
const LONGEST_CONDITION: usize = 1 << 14;

#[derive(Default)]
struct Parser<'a> {
    process: Process,
    numbers: Map<&'a str, usize>,
    warnings: Vec<Fault>,
}

pub(super) fn parse(text: &str, budget: &mut Budget) -> Parsed<(Process, Vec<Fault>)> {
    let (mut parser, mut constraints) = (Parser::default(), Vec::new());
    if let Some(at) = text.find(is_bidirectional) {
        let reason = "a bidirectional control character can disguise the text; delete it";
        return Err(Fault(at, reason.into()));
    }
    for (number, line) in Text(text, 0).split('\n').enumerate() {
        if line.0.is_empty() || line.0.starts_with('#') || line.0.starts_with("//") {
            continue;
        }
        if let Some(at) = line.0.find(['\0', '\u{FFFD}']) {
            return Err(Fault(line.1 + at, "this is no character; save the file as UTF-8".into()));
        }
        pay(budget, line).map_err(|limit| line.fault(limit.to_string()))?;
        let bracket = line.split_once("[").filter(|(head, _)| !head.0.contains(':'));
        if let Some(name) = line.after_word("activity") {
            parser.activity(name.filled("the name of an activity")?.0);
        } else if let Some(rest) = line.after_word("bind") {
            parser.binding(rest)?;
        } else if let Some((head, rest)) = bracket {
            constraints.push((number + 1, line, head, rest));
        } else {
            parser.domain(line)?;
        }
    }
    parser.process.declared = parser.process.activities.len();
    for (number, line, head, rest) in constraints {
        let (spelling, demands) = parser.constraint(head, rest)?;
        let span = line.1..line.1 + line.0.len();
        parser.process.constraints.push(Constraint { line: number, span, spelling, demands });
    }
    if parser.process.activities.is_empty() {
        return Err(Fault(0, "expected an activity or a constraint, but the file has none".into()));
    }
    Ok((parser.process, parser.warnings))
}

fn pay(budget: &mut Budget, Text(line, _): Text) -> Result<(), crate::Exceeded> {
    // Lists are crossed: attributes with their values, and a condition's attribute with its own.
    let copies = 1 + line.matches(',').count();
    let lists = line.split_once('|').or(line.split_once(':')).map_or(0, |(_, rest)| rest.len());
    let repeated = if line.contains('|') { lists } else { line.len() - lists };
    budget.spend(BYTES_PER_LINE + 40 * line.len() + copies.saturating_mul(repeated))?;
    budget.reserve(1, BYTES_PER_LINE + 4 * line.len() + BYTES_PER_BYTE * lists)?;
    budget.reserve(copies, 4 * repeated)
}

/// Splits at the first colon with a space after it, since names such as `org:group` have colons.
fn at_colon(line: Text) -> Option<(Text, Text)> {
    let spaced =
        line.0.match_indices(':').find(|it| line.0[it.0 + 1..].starts_with(char::is_whitespace));
    Some(line.cut(spaced.map(|it| it.0).or(line.0.rfind(':'))?, 1))
}

impl<'a> Parser<'a> {
    fn activity(&mut self, name: &'a str) -> usize {
        *self.numbers.entry(name).or_insert_with(|| {
            self.process.activities.push(name.into());
            self.process.activities.len() - 1
        })
    }

    fn binding(&mut self, rest: Text) -> Parsed<()> {
        // The name of an activity may have a colon too, so the last one that fits is taken.
        let parts = rest.0.rfind(": ").map(|at| rest.cut(at, 1)).or_else(|| {
            let mut cuts = rest.0.match_indices(':').take(8).map(|it| rest.cut(it.0, 1));
            cuts.find(|(activity, _)| self.numbers.contains_key(activity.0)).or(at_colon(rest))
        });
        let (activity, attributes) =
            parts.ok_or_else(|| rest.fault("expected `bind activity: attribute, …`"))?;
        for Text(attribute, _) in attributes.list().filter(|it| !it.0.is_empty()) {
            self.process.bindings.entry(attribute.into()).or_default().insert(activity.0.into());
        }
        Ok(())
    }

    fn domain(&mut self, line: Text) -> Parsed<()> {
        let (names, values) = at_colon(line).ok_or_else(|| {
            line.fault("expected `activity …`, `bind …`, `attribute: values` or `Template[…]`")
        })?;
        if values.split_once("[").is_some_and(|(head, _)| template(head).is_ok()) {
            return Err(
                line.fault("a constraint must start its line; put a label in a `#` comment")
            );
        }
        let range = |kind| {
            let bounds = values.after_word(kind)?.after_word("between")?;
            let words = Vec::from_iter(bounds.0.split_whitespace().take(4));
            let range = match words[..] {
                [low, and, high] if and.eq_ignore_ascii_case("and") => {
                    Number::parse(low).zip(Number::parse(high))
                }
                _ => None,
            };
            let is_whole = |bound: Number| kind == "float" || bound.0 % Number::ONE == 0;
            let range = range.filter(|&(low, high)| low <= high && is_whole(low) && is_whole(high));
            Some(
                range.ok_or_else(|| {
                    bounds.fault("expected bounds as in `0 and 9`, the lower first")
                }),
            )
        };
        let domain = match (range("integer").transpose()?, range("float").transpose()?) {
            (Some((low, high)), _) => Domain::Integers(low, high),
            (_, Some((low, high))) => Domain::Reals(low, high),
            _ if ["integer", "float"].iter().any(|kind| values.after_word(kind).is_some())
                && !values.0.contains(',') =>
            {
                return Err(values.fault("expected a range as in `integer between 0 and 9`"));
            }
            _ => {
                let words = values.list().filter(|it| !it.0.is_empty());
                let words = Vec::from_iter(words.map(|it| unquoted(it.0).into()));
                if words.is_empty() {
                    return Err(values.fault("expected the values of the attribute"));
                }
                Domain::Enumeration(words)
            }
        };
        for name in names.list() {
            let name = name.filled("the name of an attribute")?;
            let earlier = self.process.domains.insert(name.0.into(), domain.clone());
            if earlier.is_some_and(|earlier| earlier != domain) {
                return Err(name.fault(format!("`{:.60}` already has other values", name.0)));
            }
        }
        Ok(())
    }

    /// The activities between a template's brackets. A declared name may hold a comma.
    fn activities(&mut self, list: Text<'a>, template: &Template) -> Parsed<Vec<usize>> {
        let is_known =
            |name: &Text| self.numbers.get(name.0).is_some_and(|&it| it < self.process.declared);
        let cuts = Vec::from_iter(list.0.match_indices(',').take(16).map(|it| list.cut(it.0, 1)));
        let known = Vec::from_iter(cuts.iter().filter(|it| is_known(&it.0) && is_known(&it.1)));
        let names = match (template.activities, &cuts[..], &known[..]) {
            (1, ..) if cuts.is_empty() || is_known(&list) => vec![list],
            (2, &[(first, second)], _) | (2, _, &[&(first, second)]) => vec![first, second],
            (1, ..) => return Err(list.fault(format!("`{}` takes one activity", template.name))),
            _ => return Err(list.fault(format!("`{}` takes two activities", template.name))),
        };
        let mut number = |name: Text<'a>| {
            let Text(word, _) = name.filled("the name of an activity")?;
            if !self.numbers.contains_key(word) && word.contains(['{', '}']) {
                return Err(name.fault("a template takes single activities, not sets of them"));
            }
            if !self.numbers.contains_key(word) && self.process.declared > 0 {
                self.warnings
                    .push(name.fault(format!("the activity `{word:.60}` is not declared")));
            }
            Ok(self.activity(word))
        };
        names.into_iter().map(&mut number).collect()
    }

    /// Reads `Template[` and then `a, b] |activation |target |time`.
    fn constraint(&mut self, head: Text, rest: Text<'a>) -> Parsed<(String, Vec<Demand>)> {
        let (template, count) = template(head)?;
        let ends_list = |&(at, _): &(usize, &str)| {
            let after = rest.0[at + 1..].trim_start();
            after.is_empty() || after.starts_with(['|', '#'])
        };
        let end = rest.0.match_indices(']').find(ends_list);
        let end = end.ok_or_else(|| rest.fault("expected `]`, and `|` before each condition"))?;
        let (list, tail) = rest.cut(end.0, 1);
        let activities = self.activities(list, template)?;
        let mut fields = fields(tail)?;

        let names = Vec::from_iter(activities.iter().map(|&it| &*self.process.activities[it]));
        let number = if count == 1 { String::new() } else { count.to_string() };
        let mut spelling = format!("{}{number}[{}]", template.name, names.join(", "));
        fields.iter().for_each(|field| spelling.extend([" |", field.0]));

        // A template with one activity has no field for a target, though some write an empty one.
        if let [_, time] = fields[..]
            && template.activities == 1
        {
            fields.insert(1, Text("", time.1));
        }
        fields.resize(3, Text("", tail.1));
        Ok((spelling, demands(template, count, &activities, &fields)?))
    }
}

fn template(head: Text) -> Parsed<(&'static Template, u16)> {
    let (name, digits) = head.cut(head.0.trim_end_matches(|c: char| c.is_ascii_digit()).len(), 0);
    let unknown = || head.fault(format!("there is no template called `{:.60}`", head.0));
    let template = templates::find(name.0).ok_or_else(unknown)?;
    match template.halves[0].0 {
        _ if digits.0.is_empty() => Ok((template, 1)),
        Rule::AtLeast(_) | Rule::Fewer(_) => match digits.0.parse() {
            Ok(count @ ..=LARGEST_COUNT) => Ok((template, count)),
            _ => Err(digits.fault(format!("a count is over the limit of {LARGEST_COUNT}"))),
        },
        _ => Err(digits.fault(format!("`{}` takes no number", template.name))),
    }
}

/// The conditions after a template, up to the last that is not empty, and without a comment.
fn fields(tail: Text) -> Parsed<Vec<Text>> {
    let starts_comment = |&(at, _): &(usize, &str)| {
        at == 0 || tail.0[..at].trim_end().ends_with('|') || tail.0[at..].starts_with("# ")
    };
    if tail.0.len() > LONGEST_CONDITION {
        return Err(tail.fault(format!("conditions may be {LONGEST_CONDITION} bytes long")));
    }
    let tail =
        tail.0.match_indices('#').find(starts_comment).map_or(tail, |it| tail.cut(it.0, 0).0);
    let mut fields = Vec::from_iter(tail.split('|').skip(1));
    fields.truncate(fields.iter().rposition(|it| !it.0.is_empty()).map_or(0, |last| last + 1));
    match fields.get(3) {
        Some(extra) => {
            Err(extra.fault("the conditions are `|activation |target |time`, and no more"))
        }
        None => Ok(fields),
    }
}

fn demands(
    template: &Template,
    count: u16,
    activities: &[usize],
    fields: &[Text],
) -> Parsed<Vec<Demand>> {
    let (mut on_activation, (first_rule, first)) =
        (condition::conjuncts(fields[0])?, template.halves[0]);
    if !on_activation.iter().all(|it| it.is_only_about(Role::Activation)) {
        return Err(
            fields[0].fault("the first condition is about `A` alone; move this to the second")
        );
    }
    let (mut on_target, mut link): (Vec<_>, Vec<Condition>) =
        condition::conjuncts(fields[1])?.into_iter().partition(|it| it.is_only_about(Role::Target));
    let time = (!fields[2].0.is_empty()).then(|| condition::time(fields[2])).transpose()?;
    if template.activities == 1 || first_rule == Rule::Either {
        // Such an event counts on its own, with no other to be its target.
        if !link.is_empty() || template.activities == 1 && !on_target.is_empty() {
            return Err(fields[1].fault(format!("`{}` has no target to relate", template.name)));
        }
        if fields[1].0.is_empty() {
            on_target.clone_from(&on_activation);
        }
        on_activation.extend(time.clone());
        on_target.extend(time);
    } else {
        link.extend(time);
    }
    let demand = |&(rule, activating): &templates::Half| {
        let rule = match rule {
            Rule::AtLeast(base) => Rule::AtLeast(base + count - 1),
            Rule::Fewer(base) => Rule::Fewer(base + count - 1),
            other => other,
        };
        let events = [activating, (activating + 1) % activities.len()].map(|place| Events {
            activity: activities[place],
            conditions: if place == first { on_activation.clone() } else { on_target.clone() },
        });
        Demand { rule, events, link: link.clone(), is_mirrored: activating != first }
    };
    Ok(template.halves.iter().map(demand).collect())
}

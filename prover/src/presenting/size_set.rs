//! A checked set of sizes, in words.

use std::fmt;

use stabcert_formats::Language;
use stabcert_formats::certificate::Claim;
use stabcert_formats::sizes::Sizes;
use stabcheck::Verified;

use crate::languages::{Measure, frontend};

/// The sizes at which a problem has a model or, if its validity is asked for, a counterexample.
///
/// It is displayed as a sentence without its subject: `has a model exactly when n is even`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SizeSet {
    /// The sizes.
    pub members: Sizes,
    /// The name of the size.
    pub parameter: String,
    /// Whether the members have counterexamples, so that the problem holds at all other sizes.
    pub counterexamples: bool,
    /// What a size counts, as a sentence, unless it is a parameter that the author wrote.
    pub legend: Option<String>,
    /// The least size that the problem is about.
    least: u32,
}

impl SizeSet {
    /// The set that a certificate settles, if it settles one.
    pub fn of(verified: &Verified) -> Option<Self> {
        let Verified { census, certificate, problem, pool, .. } = verified;
        let members = census.as_ref()?.sizes.clone();
        let Measure { name, least, is_position } =
            frontend(problem.language).measure(verified.shown());
        let is_own =
            name.is_some() || matches!(problem.language, Language::Schema | Language::Design);
        let parameters = pool.parameters(problem.root(certificate.claim));
        let in_schema = parameters.first().map_or("n", |n| &pool.names()[n.0 as usize]);
        let parameter = name.unwrap_or_else(|| in_schema.into());
        let counterexamples = matches!(certificate.claim, Claim::Valid | Claim::Invalid);
        let mut set = Self { members, parameter, counterexamples, legend: None, least };
        set.legend = problem.meaning.size().filter(|_| !is_own).map(|what| match is_position {
            true => format!("{} is {what}: it {}", set.parameter, set.sentence("the length", 1)),
            false => format!("{} is {what}", set.parameter),
        });
        Some(set)
    }

    /// Says where the problem has a model or holds, in terms of the size plus `shift`.
    fn sentence(&self, name: &str, shift: u32) -> String {
        let Self { members, counterexamples, least, .. } = self;
        let verb = if *counterexamples { "holds" } else { "has a model" };
        let is_named = |&value: &u32| members.contains((value - shift).into()) != *counterexamples;
        let (least, period) = (least + shift, members.period);
        let from = least.max(members.from + shift);
        let early = Vec::from_iter((least..from).filter(is_named));
        let late = Vec::from_iter((from..from + period).filter(is_named));
        let noun = name.trim_start_matches("the ");
        let Some(&first) = late.first() else {
            return match &early[..] {
                [] => format!("{verb} for no {noun}"),
                _ => format!("{verb} for {noun} = {}, and for no other {noun}", list(&early)),
            };
        };
        let mut remainders = Vec::from_iter(late.iter().map(|value| value % period));
        remainders.sort_unstable();
        let pattern = match (period, &remainders[..]) {
            _ if late.len() == period as usize => None,
            (2, [0]) => Some(format!("{name} is even")),
            (2, _) => Some(format!("{name} is odd")),
            _ => Some(format!("{name} mod {period} = {}", list(&remainders))),
        };
        let bound = (from > least).then(|| format!("{name} >= {first}"));
        let tail = Vec::from_iter(bound.into_iter().chain(pattern)).join(" and ");
        match &early[..] {
            [] if tail.is_empty() => format!("{verb} for every {noun}"),
            [] => format!("{verb} exactly when {tail}"),
            _ => format!("{verb} exactly when {name} = {}, or {tail}", list(&early)),
        }
    }
}

impl fmt::Display for SizeSet {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.sentence(&self.parameter, 0))
    }
}

/// Rising numbers, as in `1..3, 7 or 9`.
pub(super) fn list(numbers: &[u32]) -> String {
    let mut items = Vec::new();
    for run in numbers.chunk_by(|a, b| a + 1 == *b) {
        match run {
            [first, _, .., last] => items.push(format!("{first}..{last}")),
            _ => items.extend(run.iter().map(u32::to_string)),
        }
    }
    match items.split_last() {
        Some((last, others @ [_, ..])) => format!("{} or {last}", others.join(", ")),
        _ => items.concat(),
    }
}

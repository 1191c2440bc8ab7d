//! From a goal to the set of sizes at which it has a model, with a census that is not yet checked.
//!
//! Each round solves more instances and [guesses](guess) the set from them. It then looks for
//! [`lassos`] that cover the guess, and for the [`proofs`] in both directions. A size at which one
//! of these fails is among the instances of the next round. For a flat schema the set is ultimately
//! periodic and has lassos, so some round succeeds.

mod footprint;
mod guess;
pub(crate) mod lassos;
mod proofs;

use stabcert_formats::certificate::{Evidence, Model};
use stabcert_formats::sizes::{Census, Sizes};
use stabcert_formats::{FormulaId, Parameter, Part, Pool, Symbol};

use super::options::Options;
use super::search::model;
use super::task::Task;
use crate::solving::ground::solve_instance;
use crate::solving::meter::{Meter, Outcome, Stop};
use footprint::Footprint;
use guess::guess;
use proofs::Prover;

/// How many instances the first round solves, from the least that has a model on.
const FIRST_WINDOW: u32 = 8;
/// A census lists the members below its threshold one by one, so that must stay small.
const LARGEST_THRESHOLD: u32 = 100_000;

/// One goal, and what is known of its instances.
pub(crate) struct Survey<'a> {
    task: &'a Task,
    options: &'a Options,
    /// The task's pool, with the names of the parameter and the clock.
    pool: Pool,
    root: [FormulaId; 2],
    n: Parameter,
    clock: Symbol,
    footprint: Footprint,
    /// For each size so far, a model if there is one.
    instances: Vec<Option<Model>>,
}

/// How a round ends.
enum Round {
    Settled(Box<(Part, Census)>),
    /// The instances do not yet show the set, or its lassos.
    TooFew,
    /// No size up to this one has a model, except for those that are known.
    NextMember(u32),
    /// The guess or a lasso is wrong at this size.
    WrongAt(u32),
}

impl<'a> Survey<'a> {
    /// The task has at most one parameter.
    pub fn new(task: &'a Task, options: &'a Options) -> Outcome<Self> {
        let (mut pool, root) = (task.pool.clone(), task.statement.root(task.claims(options)[0]));
        let n = match pool.parameters(root).first() {
            Some(&n) => n,
            None => Parameter(pool.name("n")?),
        };
        let mut name = String::from("clock'");
        while pool.find_name(&name).is_some() {
            name.push('\'');
        }
        let clock = Symbol(pool.name(&name)?);
        let footprint = Footprint::of(&pool, &root)?;
        Ok(Self { task, options, pool, root, n, clock, footprint, instances: Vec::new() })
    }

    /// Whether [`settle`](Self::settle) is sure to end.
    pub fn is_decidable(&self) -> bool {
        self.footprint.is_flat
    }

    /// Adds a census to the goal's own part, whose model should be a least one.
    pub fn settle(mut self, mut part: Part, meter: &mut Meter) -> Outcome<(Part, Census)> {
        let Evidence::Model(least) = &part.evidence else {
            let [n, clock] = [self.n.0, self.clock.0].map(|name| self.list(name, &mut part.names));
            let nothing =
                guess(&[false; FIRST_WINDOW as usize]).expect("the empty set has a period");
            return Ok((part, Census::new(nothing, Parameter(n), Symbol(clock))));
        };
        if self.task.statement.meaning.size().is_none() {
            let reason = "the schema only approximates the problem, so its sizes may be others";
            return Err(Stop::GaveUp(reason.into()));
        }
        let number = self.list(self.n.0, &mut part.names);
        let mut start = size(least.parameter(Parameter(number)).unwrap_or(0))?;
        let mut window = FIRST_WINDOW;
        self.instances.resize(start as usize, None);
        loop {
            self.solve_below(start + window, meter)?;
            match self.round(window, meter)? {
                Round::Settled(settled) => return Ok(*settled),
                Round::TooFew => window *= 2,
                Round::NextMember(member) if member as usize >= self.instances.len() => {
                    self.instances.resize(member as usize, None);
                    (start, window) = (member, 2 * window);
                }
                Round::NextMember(size) | Round::WrongAt(size) => {
                    if let Some(None) = self.instances.get(size as usize) {
                        self.instances[size as usize] = self.solve(size, meter)?;
                    }
                    window = (2 * window).max(size.saturating_sub(start) + FIRST_WINDOW);
                }
            }
        }
    }

    /// The number of one of the pool's names in another table, to which it is added if need be.
    fn list(&self, name: u32, names: &mut Vec<String>) -> u32 {
        let name = &*self.pool.names()[name as usize];
        let number = names.iter().position(|listed| listed == name).unwrap_or(names.len());
        names.extend((number == names.len()).then(|| name.into()));
        number as u32
    }

    fn solve(&self, size: u32, meter: &mut Meter) -> Outcome<Option<Model>> {
        meter.spend(200 + self.pool.size())?;
        let values = vec![(self.n, size.into())];
        Ok(solve_instance(&self.pool, &self.root, &values, meter)?
            .map(|atoms| model(values, atoms)))
    }

    fn solve_below(&mut self, end: u32, meter: &mut Meter) -> Outcome<()> {
        self.options.monitor.enter("solving instances");
        for size in self.instances.len() as u32..size(end.into())? {
            let instance = self.solve(size, meter)?;
            self.instances.push(instance);
        }
        Ok(())
    }

    fn agrees_with(&self, sizes: &Sizes) -> bool {
        (0..).zip(&self.instances).all(|(size, model)| sizes.contains(size) == model.is_some())
    }

    fn round(&mut self, window: u32, meter: &mut Meter) -> Outcome<Round> {
        let Some(sizes) = guess(&Vec::from_iter(self.instances.iter().map(Option::is_some))) else {
            return Ok(Round::TooFew);
        };
        self.options.monitor.enter("looking for lassos");
        let mut census = Census::new(sizes, self.n, self.clock);
        let (pool, root, footprint) = (&self.pool, self.root, &self.footprint);
        let search = lassos::Search { pool, root, footprint, known: self.instances.len() as u32 };
        if !search.cover(&mut census, window, meter)? {
            return Ok(Round::TooFew);
        }
        self.solve_below(census.threshold, meter)?;
        if !self.agrees_with(&census.sizes) {
            return Ok(Round::TooFew);
        }

        let mut prover = Prover { pool: self.pool.clone(), root: self.root, options: self.options };
        if let Some(missed) = prover.outside(&mut census, meter)?.map(size).transpose()? {
            let is_finite = census.sizes.residues.is_empty();
            return Ok(if is_finite { Round::NextMember(missed) } else { Round::WrongAt(missed) });
        }
        if let Some(broken) = prover.inside(&mut census, meter)? {
            return Ok(Round::WrongAt(size(broken)?));
        }
        let models = self.instances.iter().flatten().cloned();
        let least = models.clone().next().ok_or(Stop::bug("no instance has a model"))?;
        let count = self.instances[..census.threshold as usize].iter().flatten().count();
        census.models.extend(models.take(count));
        let [_, claim] = self.task.claims(self.options);
        let mut part = Part::new(&self.task.statement.goal.name, claim, Evidence::Model(least));
        prover.assemble(&mut part, &mut census);
        Ok(Round::Settled(Box::new((part, census))))
    }
}

/// A value of the parameter that the search must look at.
fn size(value: i64) -> Outcome<u32> {
    u32::try_from(value).ok().filter(|&size| size <= LARGEST_THRESHOLD).ok_or_else(|| {
        Stop::GaveUp(format!(
            "the sizes up to {LARGEST_THRESHOLD} are too few to confirm a regular pattern"
        ))
    })
}

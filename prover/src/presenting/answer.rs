//! Proving from start to end: search, write the certificate, and check it.

use std::fmt;
use std::time::Instant;

use stabcert_formats::certificate::{Certificate, Claim, Evidence};
use stabcert_formats::{Exceeded, Id};
use stabcheck::{Reason, Rejection};

use crate::deciding::monitor::Monitor;
use crate::deciding::options::Options;
use crate::deciding::problem::Problem;
use crate::deciding::strategy::Strategy;
use crate::presenting::model;
use crate::presenting::model::Model;
use crate::presenting::stats::{Stats, Tally};
use crate::proof::assemble;
use crate::proof::{Proof, Solution};
use crate::solving::ground::solve_instance;
use crate::solving::meter::{Meter, Outcome, Stop};

/// How many ticks pass between two looks at the clock.
const POLL: u64 = 200_000;

/// A verdict, with a certificate that the checker has accepted.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// The verdict.
    pub claim: Claim,
    /// The bytes of the certificate. The same problem and options always give the same bytes.
    pub certificate: Vec<u8>,
    /// The BLAKE3 of those bytes.
    pub id: Id,
    /// The model, for [`Claim::Satisfiable`] and [`Claim::Invalid`].
    pub model: Option<Model>,
    /// What the proof consists of, and what it cost.
    pub stats: Stats,
}

/// Why there is no verdict.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unknown {
    /// What ended the search.
    pub reason: String,
    /// The construct that puts the problem outside what can be decided, if one does.
    pub obstacle: Option<String>,
    /// The search found no model whose parameters sum to less than this. No certificate backs it.
    pub ruled_out: u64,
}

impl Unknown {
    /// The state of a search that was ended from outside, for this reason.
    pub fn new(reason: impl fmt::Display, monitor: &Monitor) -> Self {
        Self {
            reason: reason.to_string(),
            obstacle: monitor.obstacle(),
            ruled_out: monitor.ruled_out(),
        }
    }
}

impl fmt::Display for Unknown {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.reason)?;
        if let Some(obstacle) = &self.obstacle {
            write!(out, "\nthe problem is outside the decidable class: {obstacle}")?;
        }
        if self.ruled_out > 0 {
            write!(
                out,
                "\nthere is no model whose parameters sum to {} or less",
                self.ruled_out - 1
            )?;
        }
        Ok(())
    }
}

impl std::error::Error for Unknown {}

/// Decides a problem for all values of its parameters.
pub fn prove(problem: &Problem, options: &Options) -> Result<Answer, Unknown> {
    let (start, monitor) = (Instant::now(), &options.monitor);
    monitor.start();
    let found = problem.limits.with_stack(|| search(problem, options, start)).map_err(Stop::from);
    let (certificate, methods, searched) =
        found.and_then(|found| found).map_err(|stop| Unknown::new(stop, monitor))?;
    let written = Instant::now();
    monitor.enter("checking");
    let mut answer = confirm(problem, certificate).map_err(|rejection| {
        let reason = match rejection.reason {
            Reason::Limit(_) | Reason::Decode(_) | Reason::Statement(_) => {
                format!("the certificate cannot be checked: {rejection}")
            }
            _ => Stop::bug(rejection).to_string(),
        };
        Unknown::new(reason, monitor)
    })?;
    answer.stats.methods = methods;
    answer.stats.seconds.search = (searched - start).as_secs_f64();
    answer.stats.seconds.write = (written - searched).as_secs_f64();
    Ok(answer)
}

/// Checks a certificate against a problem, and presents it as [`prove`] would have.
pub fn confirm(problem: &Problem, certificate: Vec<u8>) -> Result<Answer, Rejection> {
    let (start, mut tally) = (Instant::now(), Tally::default());
    if certificate.len().div_ceil(1 << 20) as u64 > problem.limits.file_mib {
        return Err(Exceeded::File(problem.limits.file_mib).into());
    }
    let verified =
        stabcheck::observe(&certificate, Some(problem.subject()), problem.limits, &mut |event| {
            tally.count(event)
        })?;
    let mut stats = tally.finish(certificate.len());
    stats.seconds.read = problem.reading_time.as_secs_f64();
    stats.seconds.check = start.elapsed().as_secs_f64();
    Ok(Answer {
        claim: verified.certificate.claim,
        id: verified.id,
        model: Model::of(&verified),
        certificate,
        stats,
    })
}

/// The certificate, the methods that found it, and when they had.
fn search(
    problem: &Problem,
    options: &Options,
    start: Instant,
) -> Outcome<(Vec<u8>, Vec<&'static str>, Instant)> {
    let monitor = &options.monitor;
    let default_timeout = || monitor.obstacle().map(|_| Options::UNDECIDABLE_TIMEOUT);
    let checkpoint = |spent: u64| match options.timeout.or_else(default_timeout) {
        _ if monitor.is_cancelled() => Err(Stop::Cancelled),
        Some(limit) if start.elapsed() >= limit => Err(Stop::Timeout(limit)),
        _ => Ok(spent + POLL),
    };
    let strategy = Strategy {
        engine: options.engine,
        least: options.least,
        monitor,
        methods: Default::default(),
    };
    let ([proved, modelled], mut pool, mut meter) =
        (options.claims(), problem.pool.clone(), Meter::new(&checkpoint));
    let root = problem.statement.root(proved);
    let mut proof = Proof::new(&mut pool, &mut meter);
    let (solution, mut steps) = (strategy.decide(&mut proof, &root)?, proof.steps);
    let model = solution.map(|solution| {
        let values = Vec::from_iter(
            problem.pool.parameters(root).into_iter().map(|p| (p, solution.value(p))),
        );
        let atoms = match solution {
            Solution { atoms: Some(atoms), .. } => atoms,
            _ => solve_instance(&problem.pool, &root, &values, &mut meter)?
                .ok_or(Stop::bug("an instance has no model"))?,
        };
        Ok::<_, Stop>(model::evidence(values, atoms))
    });
    let (model, searched) = (model.transpose()?, Instant::now());
    monitor.enter("writing");
    let (claim, pool, formulas, evidence) = match model {
        Some(model) => (modelled, &problem.pool, Vec::new(), Evidence::Model(model)),
        None => (proved, &pool, assemble::table(&pool, &mut steps), Evidence::Proof(steps)),
    };
    let (statement, names) = (
        problem.statement.statement(pool)?,
        pool.names().iter().map(|name| name.to_string()).collect(),
    );
    let certificate =
        Certificate { language: problem.language(), statement, claim, names, formulas, evidence };
    Ok((certificate.encode(), strategy.methods.into_inner().unwrap_or_default(), searched))
}

//! Runs several methods side by side, with a result that no schedule can change.
//!
//! Each method has a clock that advances with its own ticks. The winner is the one that finishes
//! at the earliest reading, not the first in real time. Only the methods with the earliest clocks
//! run at any moment, so the two orders stay close.

use std::sync::{Condvar, Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread::{self, Scope};

use crate::solving::meter::{Checkpoint, Meter, Outcome, Stop};

/// The least number of clock units between two checkpoints.
const QUANTUM: u64 = 20_000;
/// A handicap that lets a small problem finish before any thread is started.
pub(crate) const HEAD_START: u64 = 100_000;
const FINISHED: u64 = u64::MAX;

pub(crate) struct Runner<'a, T> {
    pub name: &'static str,
    /// The clock at the start. The thread is spawned only when another runner gets this far.
    pub handicap: u64,
    /// Clock units per tick: a dear method gets a smaller share of the time.
    pub price: u64,
    pub run: &'a (dyn Fn(&mut Meter) -> Outcome<T> + Sync),
}

struct Standings<T> {
    clocks: Vec<u64>,
    started: Vec<bool>,
    /// The best finish so far: its clock, its lane and its result.
    best: Option<(u64, usize, T)>,
    failures: Vec<(usize, Stop)>,
}

impl<T> Standings<T> {
    /// The clock and the lane that are to be beaten.
    fn deadline(&self) -> (u64, usize) {
        self.best.as_ref().map_or((FINISHED, 0), |best| (best.0, best.1))
    }
}

struct Race<'a, T> {
    runners: &'a [Runner<'a, T>],
    outer: Checkpoint<'a>,
    /// The ticks of the outer meter at the start.
    before: u64,
    /// How many lanes run at once. Asking the system takes time, so that waits for a second lane.
    jobs: OnceLock<usize>,
    stack: usize,
    standings: Mutex<Standings<T>>,
    /// Wakes each lane.
    turns: Vec<Condvar>,
}

/// The winner's name and result; `meter` pays for its clock. The first runner uses this thread, and
/// the others get `stack` bytes.
pub(crate) fn race<T: Send>(
    runners: &[Runner<T>],
    stack: usize,
    meter: &mut Meter,
) -> Outcome<(&'static str, T)> {
    let clocks = runners.iter().map(|runner| runner.handicap).collect();
    let started = (0..runners.len()).map(|lane| lane == 0).collect();
    let standings = Mutex::new(Standings { clocks, started, best: None, failures: Vec::new() });
    let (outer, before) = (meter.checkpoint(), meter.spent());
    let jobs = meter.jobs().map_or_else(OnceLock::new, |jobs| jobs.get().into());
    let turns = runners.iter().map(|_| Condvar::new()).collect();
    let race = Race { runners, outer, before, jobs, stack, standings, turns };
    thread::scope(|scope| race.run(0, scope));
    let standings = race.standings.into_inner().unwrap_or_else(PoisonError::into_inner);
    match standings.best {
        Some((clock, lane, result)) => {
            // A lane may have passed a cap since its last checkpoint, whose place is not fixed.
            outer(before + clock)?;
            meter.spend(clock as usize)?;
            Ok((runners[lane].name, result))
        }
        None => {
            outer(before)?;
            Err(standings.failures.into_iter().min_by_key(|f| f.0).map_or(Stop::Outrun, |f| f.1))
        }
    }
}

impl<T: Send> Race<'_, T> {
    /// Runs one lane to its end.
    fn run<'s>(&'s self, lane: usize, scope: &'s Scope<'s, '_>) {
        let Runner { handicap, price, run, .. } = self.runners[lane];
        let checkpoint = |spent: u64| {
            let clock = handicap + spent * price;
            (self.outer)(self.before + clock)?;
            self.start_others(clock, scope);
            Ok(spent + self.wait_for_turn(lane, clock)? / price + 1)
        };
        // Whatever ends the lane, even a panic, the others must not wait for it.
        let _leave = Leave(self, lane);
        let mut meter = Meter::new(&checkpoint);
        let result = meter.spend(0).and_then(|()| run(&mut meter));
        let clock = if result.is_ok() { handicap + meter.spent() * price } else { FINISHED };
        self.finish(lane, clock, result);
        // Those that are due before the best finish must have their chance. Without one, the
        // others' checkpoints will start them in their time, unless no other is left.
        let standings = self.standings();
        let mut running = standings.clocks.iter().zip(&standings.started).filter(|other| *other.1);
        let is_last = running.all(|other| *other.0 == FINISHED);
        let due = if standings.best.is_some() || is_last { standings.deadline().0 } else { 0 };
        drop(standings);
        self.start_others(due, scope);
    }

    /// Starts the lanes that are due at this clock.
    fn start_others<'s>(&'s self, clock: u64, scope: &'s Scope<'s, '_>) {
        for lane in (0..self.runners.len()).filter(|&lane| self.runners[lane].handicap <= clock) {
            if !std::mem::replace(&mut self.standings().started[lane], true) {
                let builder = thread::Builder::new().stack_size(self.stack);
                if builder.spawn_scoped(scope, move || self.run(lane, scope)).is_err() {
                    self.finish(lane, FINISHED, Err(Stop::GaveUp("no thread".into())));
                    self.wake(&self.standings());
                }
            }
        }
    }

    /// Blocks while enough other lanes are behind this one. Returns how long it may then run.
    fn wait_for_turn(&self, lane: usize, clock: u64) -> Outcome<u64> {
        let mut standings = self.standings();
        standings.clocks[lane] = clock;
        self.wake(&standings);
        while !self.may_go_on(&standings, lane) {
            standings = self.turns[lane].wait(standings).unwrap_or_else(PoisonError::into_inner);
        }
        match standings.deadline() {
            deadline if deadline < (clock, lane) => Err(Stop::Outrun),
            deadline => Ok((QUANTUM + clock / 16).min(50 * QUANTUM).min(deadline.0 - clock)),
        }
    }

    /// Whether a lane is to run, or to give up.
    fn may_go_on(&self, standings: &Standings<T>, lane: usize) -> bool {
        let own = (standings.clocks[lane], lane);
        let behind = standings.clocks.iter().copied().zip(0..).filter(|&other| other < own).count();
        let cores = || thread::available_parallelism().map_or(1, usize::from);
        behind == 0 || standings.deadline() < own || behind < *self.jobs.get_or_init(cores)
    }

    fn wake(&self, standings: &Standings<T>) {
        for (lane, turn) in self.turns.iter().enumerate() {
            let is_running = standings.started[lane] && standings.clocks[lane] < FINISHED;
            if is_running && self.may_go_on(standings, lane) {
                turn.notify_one();
            }
        }
    }

    fn standings(&self) -> MutexGuard<'_, Standings<T>> {
        self.standings.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn finish(&self, lane: usize, clock: u64, result: Outcome<T>) {
        let mut standings = self.standings();
        standings.clocks[lane] = FINISHED;
        match result {
            Ok(_) if standings.deadline() < (clock, lane) => {}
            Ok(result) => standings.best = Some((clock, lane, result)),
            Err(stop) => standings.failures.push((lane, stop)),
        }
    }
}

struct Leave<'a, T: Send>(&'a Race<'a, T>, usize);

impl<T: Send> Drop for Leave<'_, T> {
    fn drop(&mut self) {
        let mut standings = self.0.standings();
        standings.clocks[self.1] = FINISHED;
        self.0.wake(&standings);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn working(ticks: usize) -> impl Fn(&mut Meter) -> Outcome<usize> {
        move |meter| (0..ticks / 100).try_for_each(|_| meter.spend(100)).map(|()| ticks)
    }

    #[test]
    fn a_cap_on_the_outer_meter_bounds_a_race() {
        let (endless, quick) = (working(usize::MAX), working(300_000));
        let runners = [
            Runner { name: "endless", handicap: 0, price: 1, run: &endless },
            Runner { name: "quick", handicap: 0, price: 1, run: &quick },
        ];
        for (cap, spent) in [(301_000, Err(Stop::Cancelled)), (301_001, Ok(301_000))] {
            let capped = |spent| if spent < cap { Ok(cap) } else { Err(Stop::Cancelled) };
            let mut meter = Meter::new(&capped);
            meter.spend(1000).unwrap();
            assert_eq!(race(&runners, 1 << 20, &mut meter).map(|_| meter.spent()), spent);
        }
    }

    #[test]
    fn the_earliest_clock_wins_and_failures_do_not() {
        let (slow, quick, dear) = (working(900_000), working(300_000), working(200_000));
        let failing = |_: &mut Meter| Err(Stop::GaveUp("no".into()));
        let runners = [
            Runner { name: "slow", handicap: 0, price: 1, run: &slow },
            Runner { name: "failing", handicap: 10, price: 1, run: &failing },
            Runner { name: "dear", handicap: 10, price: 2, run: &dear },
            Runner { name: "quick", handicap: 50_000, price: 1, run: &quick },
        ];
        for round in 0..20 {
            let mut meter = Meter::unlimited().with_jobs(std::num::NonZeroUsize::new(round % 5));
            assert_eq!(race(&runners, 1 << 20, &mut meter), Ok(("quick", 300_000)));
        }
    }
}

//! Runs several methods side by side, with a result that no schedule can change.
//!
//! Each method has a clock that advances with its own ticks. The winner is the one that finishes
//! at the earliest reading, not the first in real time. Only the methods with the earliest clocks
//! run at any moment, so the two orders stay close.

use std::sync::{Condvar, Mutex, Once, PoisonError};
use std::thread;

use crate::solving::meter::{Checkpoint, Meter, Outcome, Stop};

/// How many methods run at once.
const CORES: usize = 2;
/// The least number of clock units between two checkpoints.
const QUANTUM: u64 = 20_000;
/// A handicap that lets a small problem finish before any thread is started.
pub(crate) const HEAD_START: u64 = 100_000;
const FINISHED: u64 = u64::MAX;

pub(crate) struct Runner<'a, T> {
    pub name: &'static str,
    /// The clock at the start. Threads are spawned only when the first runner gets this far.
    pub handicap: u64,
    /// Clock units per tick: a dear method gets a smaller share of the time.
    pub price: u64,
    pub run: &'a (dyn Fn(&mut Meter) -> Outcome<T> + Sync),
}

struct Standings<T> {
    clocks: Vec<u64>,
    /// The best finish so far: its clock, its lane and its result.
    best: Option<(u64, usize, T)>,
    failures: Vec<(usize, Stop)>,
}

struct Race<'a, T> {
    runners: &'a [Runner<'a, T>],
    outer: Checkpoint<'a>,
    /// The ticks of the outer meter at the start.
    before: u64,
    standings: Mutex<Standings<T>>,
    changed: Condvar,
}

/// The winner's name and result; `meter` pays for its clock. The first runner uses this thread, and
/// the others get `stack` bytes.
pub(crate) fn race<T: Send>(
    runners: &[Runner<T>],
    stack: usize,
    meter: &mut Meter,
) -> Outcome<(&'static str, T)> {
    let clocks = runners.iter().map(|runner| runner.handicap).collect();
    let standings = Mutex::new(Standings { clocks, best: None, failures: Vec::new() });
    let (outer, before) = (meter.checkpoint(), meter.spent());
    let race = Race { runners, outer, before, standings, changed: Condvar::new() };
    let solo = runners[1..].iter().map(|runner| runner.handicap).min().unwrap_or(FINISHED);
    let (race_ref, started) = (&race, Once::new());
    thread::scope(|scope| {
        let start_others = |clock: u64| {
            if clock >= solo {
                started.call_once(|| {
                    for lane in 1..runners.len() {
                        let run = move || race_ref.run(lane, &|_| {});
                        if thread::Builder::new()
                            .stack_size(stack)
                            .spawn_scoped(scope, run)
                            .is_err()
                        {
                            race_ref.finish(lane, FINISHED, Err(Stop::GaveUp("no thread".into())));
                        }
                    }
                });
            }
        };
        start_others(race.run(0, &start_others));
    });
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
    /// Runs one lane to its end, and returns the clock of its finish.
    fn run(&self, lane: usize, on_checkpoint: &(dyn Fn(u64) + Sync)) -> u64 {
        let Runner { handicap, price, run, .. } = self.runners[lane];
        let checkpoint = |spent: u64| {
            let clock = handicap + spent * price;
            on_checkpoint(clock);
            (self.outer)(self.before + clock)?;
            Ok(spent + self.wait_for_turn(lane, clock)? / price + 1)
        };
        // Whatever ends the lane, even a panic, the others must not wait for it.
        let _leave = Leave(self, lane);
        let mut meter = Meter::new(&checkpoint);
        let result = meter.spend(0).and_then(|()| run(&mut meter));
        let clock = if result.is_ok() { handicap + meter.spent() * price } else { FINISHED };
        self.finish(lane, clock, result);
        clock
    }

    /// Blocks while enough other lanes are behind this one. Returns how long it may then run.
    fn wait_for_turn(&self, lane: usize, clock: u64) -> Outcome<u64> {
        let mut standings = self.standings.lock().unwrap_or_else(PoisonError::into_inner);
        standings.clocks[lane] = clock;
        self.changed.notify_all();
        loop {
            let finish = standings.best.as_ref().map_or((FINISHED, 0), |best| (best.0, best.1));
            if finish < (clock, lane) {
                return Err(Stop::Outrun);
            }
            let others = standings.clocks.iter().enumerate();
            if others.filter(|&(other, &time)| (time, other) < (clock, lane)).count() < CORES {
                return Ok((QUANTUM + clock / 16).min(50 * QUANTUM).min(finish.0 - clock));
            }
            standings = self.changed.wait(standings).unwrap_or_else(PoisonError::into_inner);
        }
    }

    fn finish(&self, lane: usize, clock: u64, result: Outcome<T>) {
        let mut standings = self.standings.lock().unwrap_or_else(PoisonError::into_inner);
        standings.clocks[lane] = FINISHED;
        match result {
            Ok(_) if standings.best.as_ref().is_some_and(|b| (b.0, b.1) < (clock, lane)) => {}
            Ok(result) => standings.best = Some((clock, lane, result)),
            Err(stop) => standings.failures.push((lane, stop)),
        }
    }
}

struct Leave<'a, T>(&'a Race<'a, T>, usize);

impl<T> Drop for Leave<'_, T> {
    fn drop(&mut self) {
        self.0.standings.lock().unwrap_or_else(PoisonError::into_inner).clocks[self.1] = FINISHED;
        self.0.changed.notify_all();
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
        for _ in 0..20 {
            assert_eq!(race(&runners, 1 << 20, &mut Meter::unlimited()), Ok(("quick", 300_000)));
        }
    }
}

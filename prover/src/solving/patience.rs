//! Work on terms of its own: worth a try for so many ticks, or promising enough to be hurried.

use crate::solving::meter::{Meter, Outcome, Stop};

/// Favoured work pays for one tick in so many.
const FAVOUR: u64 = 16;

impl Meter<'_> {
    /// The result of `work`, or `None` if it takes more than `ticks`. Either way it is paid for.
    pub fn attempt<T>(
        &mut self,
        ticks: usize,
        work: impl FnOnce(&mut Meter) -> Outcome<T>,
    ) -> Outcome<Option<T>> {
        if ticks == 0 {
            return Ok(None);
        }
        let (outer, before, limit) = (self.checkpoint(), self.spent(), ticks as u64);
        let checkpoint = |spent: u64| match spent < limit {
            true => Ok(outer(before + spent)?.saturating_sub(before).min(limit)),
            false => Err(Stop::Outrun),
        };
        let mut meter = Meter::new(&checkpoint).with_jobs(self.jobs());
        let result = work(&mut meter);
        if result.is_err() && meter.spent() < limit {
            return result.map(Some);
        }
        self.spend(meter.spent() as usize)?;
        Ok(result.ok())
    }

    /// Does work whose first `ticks` are cheap, and so get most of a race's time.
    pub fn favour<T>(
        &mut self,
        ticks: u64,
        work: impl FnOnce(&mut Meter) -> Outcome<T>,
    ) -> Outcome<T> {
        let (outer, before) = (self.checkpoint(), self.spent());
        let cost = |spent: u64| spent.min(ticks) / FAVOUR + spent.saturating_sub(ticks);
        let checkpoint = |spent: u64| {
            let now = before + cost(spent);
            let leeway = outer(now)?.saturating_sub(now);
            Ok(spent.saturating_add(leeway.saturating_mul(if spent < ticks { FAVOUR } else { 1 })))
        };
        let mut meter = Meter::new(&checkpoint).with_jobs(self.jobs());
        let result = work(&mut meter);
        self.spend(cost(meter.spent()) as usize)?;
        result
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_its_own_limit_ends_an_attempt_quietly() {
        let work = |meter: &mut Meter| (0..10).try_for_each(|_| meter.spend(10));
        let mut meter =
            Meter::new(&|spent| if spent < 200 { Ok(200) } else { Err(Stop::Cancelled) });
        assert_eq!(meter.attempt(50, work), Ok(None));
        assert_eq!(meter.attempt(500, work), Ok(Some(())));
        assert_eq!(meter.spent(), 150);
        assert_eq!(meter.attempt(500, work), Err(Stop::Cancelled));
    }

    #[test]
    fn a_favour_ends() {
        let mut meter = Meter::unlimited();
        assert_eq!(meter.favour(800, |meter| meter.spend(1000)), Ok(()));
        assert_eq!(meter.spent(), 800 / FAVOUR + 200);
    }
}

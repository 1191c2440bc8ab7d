//! A normal form of circuits in which a parity is the same gate in whatever order it was summed.
//!
//! Clauses need exponentially many steps to reorder a long parity. [`Reading`] finds the parities
//! of a circuit, and [`Normal`] rebuilds each as the one tree that its terms have in a [`Sums`].

mod reading;
mod spelling;
mod sums;

use crate::solving::circuit::Gate;
use crate::solving::meter::{Meter, Outcome};
use crate::solving::sat::Lit;
pub(crate) use reading::Reading;
pub(crate) use sums::Sums;

/// The gates that reordering may add, beyond this many for each gate that is read.
const SPARE_GATES: usize = 100_000;
const GROWTH: usize = 20;

/// A circuit that computes what another does, wherever the facts of its reading hold.
pub(crate) struct Normal {
    pub sums: Sums,
    /// By the gates of the source.
    pub images: Vec<Lit>,
}

impl Normal {
    /// `None` if the sums grow too large.
    pub fn of(reading: &Reading, mut sums: Sums, meter: &mut Meter) -> Outcome<Option<Self>> {
        let mut images = vec![Lit::TRUE; reading.source.len()];
        for &gate in &reading.order {
            images[gate] = match (&reading.parities[gate], reading.source[gate]) {
                (Some(parity), _) => {
                    sums.total(parity.terms.iter().map(|x| x.under(&images)), meter)?
                }
                (None, Gate::Xor(terms)) => sums.total(terms.map(|x| x.under(&images)), meter)?,
                (None, other) => sums.circuit.copy(other, &images),
            };
            meter.spend(4)?;
            if sums.circuit.size() > SPARE_GATES + GROWTH * reading.order.len() {
                return Ok(None);
            }
        }
        Ok(Some(Self { sums, images }))
    }
}

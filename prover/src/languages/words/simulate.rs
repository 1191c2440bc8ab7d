//! Looks for a model among pseudo-random words, 64 at a time.

use stabcert_formats::words::Gates;
use stabcert_formats::{Budget, Exceeded};

use super::goal::{Goal, Sizes, Witness};
use crate::solving::meter::{Meter, Outcome};

/// Bit `j` of every wire belongs to sample `j`.
struct Samples {
    budget: Budget,
    gates: usize,
    seed: u64,
}

impl Gates for Samples {
    type Bit = u64;
    const ZERO: u64 = 0;

    fn budget(&mut self) -> &mut Budget {
        &mut self.budget
    }

    fn both(&mut self, a: u64, b: u64) -> Result<u64, Exceeded> {
        self.gates += 1;
        Ok(a & b)
    }

    fn differ(&mut self, a: u64, b: u64) -> Result<u64, Exceeded> {
        self.gates += 1;
        Ok(a ^ b)
    }
}

impl Samples {
    /// The generator SplitMix64.
    fn random(&mut self) -> u64 {
        self.seed = self.seed.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.seed ^ self.seed >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ mixed >> 31
    }

    /// Rules break at the edges, so many samples are near 0, -1 or the sign bit, or are amounts
    /// that do not shift everything out.
    fn word(&mut self, width: usize) -> Vec<u64> {
        let (short, shorter) = (self.random(), self.random());
        let [sparse, inverted, signed] = [(); 3].map(|()| self.random() & self.random());
        let bit = |at: usize| {
            let zeros = match at {
                0 => 0,
                _ if at <= width.ilog2() as usize => short & shorter,
                _ => short,
            };
            let bit = self.random() & !zeros & !(sparse & (self.random() | self.random()));
            bit ^ inverted ^ if at + 1 == width { signed } else { 0 }
        };
        (0..width).map(bit).collect()
    }
}

/// A model at these sizes, if one of `rounds` times 64 samples is one. The samples never change.
pub(super) fn simulate(
    goal: &Goal,
    sizes: &Sizes,
    rounds: u64,
    meter: &mut Meter,
) -> Outcome<Option<Witness>> {
    for round in 0..rounds {
        let mut samples = Samples { budget: goal.budget(), gates: 0, seed: round << 32 };
        let valuation = goal.valuation(sizes, &mut samples, Samples::word);
        // Words that are too wide to evaluate may still be within reach of a proof.
        let Ok(mut valuation) = valuation else { break };
        let Ok(models) = goal.holds(&mut valuation, &mut samples) else { break };
        meter.spend(20 * valuation.bits.len() + samples.gates / 8)?;
        if models != 0 {
            let sample = 1 << models.trailing_zeros();
            return Ok(Some(goal.read(&valuation, &[], |bit| bit & sample != 0)));
        }
    }
    Ok(None)
}

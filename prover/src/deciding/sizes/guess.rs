//! The shortest description that fits the instances so far.

use stabcert_formats::sizes::Sizes;

/// So many instances must repeat, beyond a second period.
const CONFIRMATIONS: usize = 2;

/// The set with the least sum of threshold and period whose first members are these.
///
/// A set has one description in which both numbers are least. That fits whenever another does, so
/// a guess that is true is also the shortest.
pub(super) fn guess(members: &[bool]) -> Option<Sizes> {
    let mut best = None::<(usize, usize)>;
    for period in 1..=members.len() / 2 {
        let shortest = best.map_or(usize::MAX, |(from, period)| from + period);
        if period >= shortest {
            break;
        }
        let last_change = members.windows(period + 1).rposition(|run| run[0] != run[period]);
        let from = last_change.map_or(0, |size| size + 1);
        if from + 2 * period + CONFIRMATIONS <= members.len() && from + period < shortest {
            best = Some((from, period));
        }
    }
    let (from, period) = best?;
    let among = |start, end| (start..end).filter(|&size: &usize| members[size]);
    let mut sizes = Sizes::default();
    (sizes.from, sizes.period) = (from as u32, period as u32);
    sizes.below.extend(among(0, from).map(|size| size as u32));
    sizes.residues.extend(among(from, from + period).map(|size| (size % period) as u32));
    sizes.residues.sort_unstable();
    Some(sizes)
}

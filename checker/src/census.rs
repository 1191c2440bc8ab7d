//! Checks that a goal has a model at exactly the sizes of a census. `docs/sizes.md` says why.

use stabcert_formats::certificate::{Claim, Evidence};
use stabcert_formats::sizes::{Census, Index, Lasso, Sizes};
use stabcert_formats::{Formula, Part, Pool, Problem};

use crate::rejection::{Reason, Rejection, require};
use crate::replay::{Event, replay};
use crate::{model, table::Table};

/// The part's own evidence has been accepted.
pub(crate) fn check(
    pool: &mut Pool,
    table: Table,
    problem: &Problem,
    part: &Part,
    census: &Census,
    observer: &mut dyn FnMut(Event),
) -> Result<(), Rejection> {
    let claim = match part.claim {
        Claim::Unsatisfiable | Claim::Satisfiable => Claim::Satisfiable,
        Claim::Valid | Claim::Invalid => Claim::Invalid,
    };
    let (root, Census { parameter: n, models, lassos, .. }) = (problem.root(claim), census);
    [n.0, census.clock.0].into_iter().try_for_each(|name| table.name(name))?;
    demand(pool.parameters(root).iter().all(|other| other == n), "there is another parameter")?;
    let is_clock = |&id: &_| matches!(pool[id], Formula::Atom(it, _) if it == census.clock);
    demand(!pool.subformulas(root).iter().any(is_clock), "the clock is not fresh")?;
    let members = members(pool, census)?;
    let (small, large) = members.split_at(members.partition_point(|&it| it < census.threshold));
    demand(small.len() == models.len(), "small members and models differ in number")?;
    demand(large.len() == lassos.len(), "large members and lassos differ in number")?;

    // A part that refutes the root has shown that no size at all has a model.
    if let Evidence::Model(_) = part.evidence {
        demand(problem.meaning.size().is_some(), "the schema is not exact at each size")?;
        let outside = census.outside(pool, root)?;
        replay(pool, table, outside, &census.proof, observer)?;
    }
    for (&size, model) in small.iter().zip(models) {
        demand(model.parameter(*n) == Some(size.into()), "a model is of another size")?;
        pool.budget.spend(pool.size() + table.names)?;
        model::check(pool, table, problem, claim, model)?;
    }
    for (&size, lasso) in large.iter().zip(lassos) {
        consistent(table, census, size, lasso)?;
        let inside = census.inside(pool, root, size, lasso)?;
        replay(pool, table, inside, &lasso.proof, observer)?;
    }
    Ok(())
}

/// The members up to one stride past the threshold. Each later one is some strides past one of these.
fn members(pool: &mut Pool, census: &Census) -> Result<Vec<u32>, Reason> {
    let &Census { ref sizes, threshold, stride, .. } = census;
    let &Sizes { ref below, from, period, ref residues, .. } = sizes;
    let ascends = |list: &[u32], end| list.iter().chain([&end]).is_sorted_by(|a, b| a < b);
    demand(ascends(below, from) && ascends(residues, period), "a list is not in order")?;
    demand(stride > 0 && stride.is_multiple_of(period), "the period does not divide the stride")?;
    let end = threshold.checked_add(stride).filter(|_| threshold >= from);
    let periodic = from..end.ok_or(Reason::Sizes("the threshold is out of range"))?;
    pool.budget.reserve(periodic.len(), 8)?;
    Ok(below.iter().copied().chain(periodic.filter(|&size| sizes.contains(size.into()))).collect())
}

/// Confirms that from `size` on a lasso gives no atom two values, and none to the clock.
fn consistent(table: Table, census: &Census, size: u32, lasso: &Lasso) -> Result<(), Reason> {
    let at = |(slope, offset): Index| i128::from(slope) * i128::from(size) + i128::from(offset);
    let precedes = |a: Index, b: Index| a.0 <= b.0 && at(a) < at(b);
    for piece in &lasso.pieces {
        let [first, last] = piece.range;
        table.name(piece.symbol.0)?;
        demand(piece.symbol != census.clock, "a piece sets the clock")?;
        demand(first == last || precedes(first, last), "a piece can run backwards")?;
    }
    let are_apart = lasso.pieces.is_sorted_by(|a, b| {
        a.symbol < b.symbol || a.symbol == b.symbol && precedes(a.range[1], b.range[0])
    });
    demand(are_apart, "two pieces can overlap, or are out of order")
}

fn demand(holds: bool, flaw: &'static str) -> Result<(), Reason> {
    require(holds, || Reason::Sizes(flaw))
}

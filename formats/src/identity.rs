//! The id of a source as a whole.

use crate::{Budget, Exceeded, Id, Limits, Pool, Reader, Source, Wish};

impl Source {
    /// The id of its one formula, or else a hash over the names, wishes and ids of its goals.
    ///
    /// The source must be one that has been read before. Run this inside [`Limits::with_stack`].
    pub fn id(&self, limits: Limits) -> Result<Id, Exceeded> {
        // What has been read once can fail only for want of work, which here is shared.
        let exhausted = |_| Exceeded::Work(limits.work);
        let (mut budget, mut hasher) = (Budget::new(limits), blake3::Hasher::new());
        for goal in self.list_goals(&mut budget).map_err(exhausted)? {
            let mut pool = Pool::within(&budget);
            let problem = Reader::new(&mut pool).read_goal(self, &goal, &[]).map_err(exhausted)?;
            let id = problem.id(&pool)?;
            if goal.wish == Wish::Open && goal.name.is_empty() {
                return Ok(id);
            }
            budget.catch_up(&pool.budget);
            hasher.update(format!("{:?} {id} {}\n", goal.wish, goal.name).as_bytes());
        }
        Ok(hasher.finalize())
    }
}

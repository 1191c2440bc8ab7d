//! The decision order: variables move to the front of a list when they take part in a conflict.
//!
//! Unlike a heap, the list costs nothing to restore after a query.

const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Link {
    before: u32,
    after: u32,
    /// Larger is nearer the front.
    stamp: i64,
}

#[derive(Clone)]
pub(super) struct Queue {
    links: Vec<Link>,
    front: u32,
    back: u32,
    /// Every variable before this one has a value.
    cursor: u32,
}

impl Default for Queue {
    fn default() -> Self {
        Self { links: Vec::new(), front: NONE, back: NONE, cursor: NONE }
    }
}

impl Queue {
    /// Adds a variable at the back, so that a circuit is decided from its inputs on.
    pub fn grow(&mut self) {
        let variable = self.links.len() as u32;
        self.links.push(Link { before: self.back, after: NONE, stamp: -i64::from(variable) });
        match self.back {
            NONE => self.front = variable,
            back => self.links[back as usize].after = variable,
        }
        self.back = variable;
        self.release(variable as usize);
    }

    pub fn stamp(&self, variable: usize) -> i64 {
        self.links[variable].stamp
    }

    /// Moves a variable that has a value to the front.
    pub fn bump(&mut self, variable: usize) {
        let Link { before, after, .. } = self.links[variable];
        if before == NONE {
            return;
        }
        if self.cursor == variable as u32 {
            self.cursor = after;
        }
        self.links[before as usize].after = after;
        match after {
            NONE => self.back = before,
            after => self.links[after as usize].before = before,
        }
        let front = &mut self.links[self.front as usize];
        front.before = variable as u32;
        let stamp = front.stamp + 1;
        self.links[variable] = Link { before: NONE, after: self.front, stamp };
        self.front = variable as u32;
    }

    /// Notes that a variable has lost its value.
    #[inline]
    pub fn release(&mut self, variable: usize) {
        if self.cursor == NONE || self.stamp(variable) > self.stamp(self.cursor as usize) {
            self.cursor = variable as u32;
        }
    }

    /// Starts again from the front, and returns the stamp there.
    pub fn rewind(&mut self) -> i64 {
        self.cursor = self.front;
        self.links.get(self.front as usize).map_or(0, |link| link.stamp)
    }

    /// The first variable that is open, among those with a stamp above `horizon`.
    pub fn next(&mut self, horizon: i64, is_open: impl Fn(usize) -> bool) -> Option<usize> {
        while let Some(link) = self.links.get(self.cursor as usize).filter(|l| l.stamp > horizon) {
            if is_open(self.cursor as usize) {
                return Some(self.cursor as usize);
            }
            self.cursor = link.after;
        }
        None
    }
}

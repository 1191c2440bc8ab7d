//! The classes, the reduction to a flat schema, and the engines that decide one.

pub(crate) mod classify;
#[cfg(test)]
mod growth;
pub(crate) mod induction;
pub(crate) mod reduce;
pub(crate) mod stab;

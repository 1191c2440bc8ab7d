//! The classes, the reduction to a flat schema, and the engines that decide one.

pub(crate) mod classify;
pub(crate) mod fragment;
pub(crate) mod gaps;
#[cfg(test)]
mod growth;
pub(crate) mod induction;
pub(crate) mod reduce;
pub(crate) mod stab;
pub(crate) mod sweep;

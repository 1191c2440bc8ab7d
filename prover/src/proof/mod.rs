//! Building proofs: steps are appended in preorder, and assembled into a certificate's table.

pub(crate) mod assemble;
mod builder;
mod cases;
pub(crate) mod naming;
mod narrow;
mod parity;
pub(crate) mod resolution;

pub(crate) use builder::{Closed, Proof, Solution, surface};

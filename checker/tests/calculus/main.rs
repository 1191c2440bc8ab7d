//! Certificates written step by step, without the prover. Each side condition has one that breaks
//! only it, on a satisfiable statement where possible, beside a twin that is accepted.

#[cfg(target_os = "linux")]
mod aborts;
mod arithmetic;
mod builder;
mod command;
mod compatibility;
mod cycles;
mod limits;
mod models;
mod parameters;
mod resolution;
mod rewrites;
mod subjects;
mod table;
mod tableau;
mod tracks;
mod unfold;
mod version_2;

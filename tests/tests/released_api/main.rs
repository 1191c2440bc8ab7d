//! A caller of the whole public API of release 0.1.0. If this stops compiling, so do the programs
//! of users. Mend the library, never this folder.

// Each signature is spelt out on purpose.
#![allow(clippy::type_complexity)]

/// Functions with their exact signatures, and constants with their types.
macro_rules! items {
    ($($item:expr => $type:ty;)*) => { $(let _: $type = $item;)* };
}

/// Traits that types implement.
macro_rules! implement {
    ($($type:ty),+ => $($bounds:tt)+) => {{
        fn has<T: $($bounds)+>() {}
        $(has::<$type>();)+
    }};
}

/// The public fields of a struct that may gain others.
macro_rules! fields {
    ($type:ty { $($field:ident: $of:ty),* $(,)? }) => {
        let _ = |it: $type| { $(let _: $of = it.$field;)* };
    };
}

/// All fields of a struct, in a literal and in a pattern.
macro_rules! exhaustive_struct {
    ($type:ident { $($field:ident: $of:ty),* $(,)? }) => {
        let _ = |$type { $($field),* }: $type| {
            $(let $field: $of = $field;)*
            let _ = $type { $($field),* };
        };
    };
}

/// Variants, as constructors.
macro_rules! variants {
    ($type:ident { $($variant:ident $(($($of:ty),*))?),* $(,)? }) => {
        $(let _: $(fn($($of),*) ->)? $type = $type::$variant;)*
    };
}

/// All variants of an enum, as constructors and in a match without a default.
macro_rules! exhaustive_enum {
    ($type:ident { $($variant:ident $(($($of:ty),*))?),* $(,)? }) => {
        variants!($type { $($variant $(($($of),*))?),* });
        let _ = |it: $type| match it { $($type::$variant { .. } => {})* };
    };
}

mod checker;
mod corpus;
mod formats;
mod prover;

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::{Index, Not, Range, RangeInclusive};
use std::path::{Path, PathBuf};
use std::{error, io};

use serde::Serialize;
use serde::de::DeserializeOwned;

/// What callers rely on without saying so.
trait Shared: Debug + Send + Sync {}
impl<T: Debug + Send + Sync> Shared for T {}

trait Data: Shared + Clone + PartialEq {}
impl<T: Shared + Clone + PartialEq> Data for T {}

trait Stored: Data + Serialize + DeserializeOwned {}
impl<T: Data + Serialize + DeserializeOwned> Stored for T {}

//! Lists and texts that are paid for while serde decodes them.

use std::{cell::RefCell, fmt, marker::PhantomData};

use serde::de::{Deserialize, Deserializer, Error, SeqAccess, Visitor};

use crate::Budget;

thread_local! {
    /// The budget of the decoding in progress, which serde has no argument for.
    static BUDGET: RefCell<Option<Budget>> = const { RefCell::new(None) };
}

/// Runs a decoder, which draws on `budget`.
pub(crate) fn paying<T>(budget: &mut Budget, decode: impl FnOnce() -> T) -> T {
    BUDGET.set(Some(budget.clone()));
    let decoded = decode();
    *budget = BUDGET.take().expect("set above");
    decoded
}

fn reserve<E: Error>(bytes: usize) -> Result<(), E> {
    let pay = |budget: &mut Budget| budget.reserve(1, bytes).map_err(E::custom);
    BUDGET.with_borrow_mut(|budget| budget.as_mut().map_or(Ok(()), pay))
}

/// Decodes a list. Its stated length is never trusted: it grows as its items arrive.
pub(crate) fn list<'de, D: Deserializer<'de>, T: Deserialize<'de>>(
    input: D,
) -> Result<Vec<T>, D::Error> {
    struct List<T>(PhantomData<T>);

    impl<'de, T: Deserialize<'de>> Visitor<'de> for List<T> {
        type Value = Vec<T>;

        fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
            out.write_str("a list")
        }

        fn visit_seq<A: SeqAccess<'de>>(self, mut input: A) -> Result<Vec<T>, A::Error> {
            let mut items = Vec::new();
            while let Some(item) = input.next_element()? {
                if items.len() == items.capacity() {
                    let more = (1 + input.size_hint().unwrap_or(15)).min(items.len() + 64);
                    reserve(32 + more * size_of::<T>())?;
                    items.reserve_exact(more);
                }
                items.push(item);
            }
            Ok(items)
        }
    }

    input.deserialize_seq(List(PhantomData))
}

/// A string that is looked at in the input before anything is allocated for it.
#[derive(serde::Deserialize)]
struct Text<'a>(#[serde(borrow)] std::borrow::Cow<'a, str>);

impl Text<'_> {
    fn paid<E: Error>(self) -> Result<String, E> {
        reserve(32 + self.0.len()).map(|()| self.0.into_owned())
    }
}

pub(crate) fn text<'de, D: Deserializer<'de>>(input: D) -> Result<String, D::Error> {
    Text::deserialize(input)?.paid()
}

pub(crate) fn texts<'de, D: Deserializer<'de>>(input: D) -> Result<Vec<String>, D::Error> {
    list(input)?.into_iter().map(Text::paid).collect()
}

//! Certificates as bytes: a magic number, a version, and bincode's standard encoding.

use std::{cell::RefCell, fmt, marker::PhantomData};

use bincode::{config::standard, error::DecodeError as Bincode, serde as coding};
use serde::de::{Deserialize, Deserializer, Error, SeqAccess, Visitor};

use crate::{Budget, certificate::Certificate};

/// The first bytes of every certificate.
pub const MAGIC: &[u8; 8] = b"STABCERT";
/// The format version that this release writes, and the latest that it reads.
pub const VERSION: u32 = 1;

/// The BLAKE3 hash that identifies a certificate or a problem.
pub type Id = blake3::Hash;

/// Why some bytes are not a certificate.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DecodeError(String);

impl fmt::Display for DecodeError {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.0)
    }
}

impl std::error::Error for DecodeError {}

thread_local! {
    /// The budget of the decoding in progress, which serde has no argument for.
    static BUDGET: RefCell<Option<Budget>> = const { RefCell::new(None) };
}

impl Certificate {
    /// The bytes of the file.
    pub fn encode(&self) -> Vec<u8> {
        let mut bytes = [&MAGIC[..], &VERSION.to_le_bytes()].concat();
        coding::encode_into_std_write(self, &mut bytes, standard()).expect("writing to memory");
        bytes
    }

    /// Reads a file, paying for all that it holds. Only the bytes that [`encode`](Self::encode)
    /// writes are accepted, so one certificate has one id.
    pub fn decode(bytes: &[u8], budget: &mut Budget) -> Result<Self, DecodeError> {
        let fail = |reason: &str| Err(DecodeError(reason.into()));
        let Some((version, body)) = bytes.strip_prefix(MAGIC).and_then(<[u8]>::split_first_chunk)
        else {
            return fail("not a certificate: the file does not start with STABCERT and a version");
        };
        match u32::from_le_bytes(*version) {
            VERSION => {}
            0 => return fail("format version 0 does not exist"),
            later => {
                let advice = "is from a later release: upgrade to read it";
                return fail(&format!("format version {later} {advice}"));
            }
        }
        BUDGET.set(Some(budget.clone()));
        let decoded = coding::borrow_decode_from_slice::<Self, _>(body, standard());
        *budget = BUDGET.take().expect("set above");
        match decoded {
            Ok((_, used)) if used < body.len() => fail("trailing bytes follow the certificate"),
            Ok((certificate, _)) if certificate.encode() == bytes => Ok(certificate),
            Ok(_) => fail("damaged certificate: an integer is not in its shortest form"),
            Err(Bincode::UnexpectedEnd { .. }) => fail("the certificate is cut short"),
            Err(Bincode::OtherString(reason)) => fail(&format!("cannot decode: {reason}")),
            Err(error) => fail(&format!("damaged certificate: {error}")),
        }
    }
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

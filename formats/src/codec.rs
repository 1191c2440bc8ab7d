//! Certificates as bytes: a magic number, a version, and bincode's standard encoding.

use std::fmt;

use bincode::{config::standard, error::DecodeError as Bincode, serde as coding};
use serde::{Deserialize, Serialize};

use crate::certificate::Certificate;
use crate::{Budget, Dossier, Part, Source, metered};

/// The first bytes of every certificate.
pub const MAGIC: &[u8; 8] = b"STABCERT";
/// The format version of a [`Certificate`]. The latest is [`Dossier::VERSION`].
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

impl Certificate {
    /// The bytes of the file.
    pub fn encode(&self) -> Vec<u8> {
        encode(VERSION, self)
    }

    /// Reads a file of version 1, as [`Dossier::decode`] reads one of any version.
    pub fn decode(bytes: &[u8], budget: &mut Budget) -> Result<Self, DecodeError> {
        let mut dossier = Dossier::decode(bytes, budget)?;
        match dossier.version() {
            VERSION => Ok(dossier.parts.remove(0).into_certificate(&dossier.source)),
            later => fail(format!("format version {later} holds a `Dossier`: decode it as one")),
        }
    }
}

impl Dossier {
    /// The latest format version that this release reads.
    pub const VERSION: u32 = 2;

    /// The bytes of the file, in the first version that can hold it.
    pub fn encode(&self) -> Vec<u8> {
        match self.version() {
            VERSION => {
                let Source { language, text, .. } = &self.source;
                let Part { claim, names, formulas, evidence, .. } = &self.parts[0];
                encode(VERSION, &(language, text, claim, names, formulas, evidence))
            }
            later => encode(later, self),
        }
    }

    /// Reads a file, paying for all that it holds. Only the bytes that [`encode`](Self::encode)
    /// writes are accepted, so one certificate has one id.
    pub fn decode(bytes: &[u8], budget: &mut Budget) -> Result<Self, DecodeError> {
        let Some((version, body)) = bytes.strip_prefix(MAGIC).and_then(<[u8]>::split_first_chunk)
        else {
            return fail("not a certificate: the file does not start with STABCERT and a version");
        };
        let version = u32::from_le_bytes(*version);
        let dossier = match version {
            0 => fail("format version 0 does not exist"),
            VERSION => decode::<Certificate>(body, budget).map(Self::from),
            Self::VERSION => decode(body, budget),
            _ => fail(format!(
                "format version {version} is from a later release: upgrade to read it"
            )),
        }?;
        if dossier.version() != version {
            fail("damaged certificate: its contents belong to another format version")
        } else if dossier.encode() != bytes {
            fail("damaged certificate: an integer is not in its shortest form")
        } else {
            Ok(dossier)
        }
    }
}

fn fail<T>(reason: impl Into<String>) -> Result<T, DecodeError> {
    Err(DecodeError(reason.into()))
}

fn encode(version: u32, body: &impl Serialize) -> Vec<u8> {
    let mut bytes = [&MAGIC[..], &version.to_le_bytes()].concat();
    coding::encode_into_std_write(body, &mut bytes, standard()).expect("writing to memory");
    bytes
}

fn decode<'a, T: Deserialize<'a>>(body: &'a [u8], budget: &mut Budget) -> Result<T, DecodeError> {
    match metered::paying(budget, || coding::borrow_decode_from_slice(body, standard())) {
        Ok((_, used)) if used < body.len() => fail("trailing bytes follow the certificate"),
        Ok((decoded, _)) => Ok(decoded),
        Err(Bincode::UnexpectedEnd { .. }) => fail("the certificate is cut short"),
        Err(Bincode::OtherString(reason)) => fail(format!("cannot decode: {reason}")),
        Err(error) => fail(format!("damaged certificate: {error}")),
    }
}

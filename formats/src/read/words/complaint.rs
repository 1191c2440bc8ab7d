//! What is wrong with something whose place only the caller knows.

use crate::Exceeded;

pub(super) struct Complaint(pub String);

pub(super) type Checked<T> = Result<T, Complaint>;

pub(super) fn complain(message: impl Into<String>) -> Complaint {
    Complaint(message.into())
}

impl From<Exceeded> for Complaint {
    fn from(limit: Exceeded) -> Self {
        Self(limit.to_string())
    }
}

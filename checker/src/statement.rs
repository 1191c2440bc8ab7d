//! Reads a certificate's statement, and ties it to the user's file.

use stabcert_formats::certificate::{Certificate, Claim};
use stabcert_formats::{Language, Pool, Problem, Reader, Set};

use crate::Subject;
use crate::rejection::{Reason, require};

/// Both texts are read into one pool, where equal ids mean equal formulas. So the comparison
/// trusts neither the printer nor a hash.
pub(crate) fn read(
    pool: &mut Pool,
    certificate: &Certificate,
    subject: Option<Subject>,
) -> Result<Problem, Reason> {
    let mut reader = Reader::new(pool);
    let own =
        reader.read(certificate.language, &certificate.statement).map_err(Reason::Statement)?;
    let Some(subject) = subject else { return Ok(own) };
    // `p | ~p` is an unsatisfiable schema and a valid LTLf formula, so a certificate must not get
    // to choose: a text of unknown language is LTLf only if it is no schema. Nor can a
    // certificate make that reading fail by using up the budget: the next one would fail too.
    let same_language = match subject.language {
        Some(known) => known == own.language,
        None => {
            own.language == Language::Schema || reader.read(Language::Schema, subject.text).is_err()
        }
    };
    require(same_language, || Reason::OtherLanguage)?;
    let file = reader.read(own.language, subject.text).map_err(Reason::Subject)?;
    if subject.core {
        require(is_core(pool, &own, &file, certificate.claim), || Reason::NotACore)?;
    } else {
        let same = own.root(certificate.claim) == file.root(certificate.claim);
        require(same, || Reason::OtherProblem)?;
    }
    Ok(own)
}

/// Whether `claim` on `part` is a refutation, of nothing but conjuncts of `whole`.
fn is_core(pool: &Pool, part: &Problem, whole: &Problem, claim: Claim) -> bool {
    // In LTLf the assumption only defines tracks, which every trace can satisfy.
    let stated = if part.language == Language::Ltlf { 1 } else { 2 };
    let conjuncts =
        |problem: &Problem| pool.conjuncts(problem.root(claim).into_iter().take(stated));
    let available = Set::from_iter(conjuncts(whole));
    matches!(claim, Claim::Unsatisfiable | Claim::Valid)
        && conjuncts(part).iter().all(|conjunct| available.contains(conjunct))
}

//! A schema that only approximates its problem gives no set.

use stabcert::{Language, Limits, Options};
use stabcert_formats::sizes::{Census, Sizes};
use stabcert_formats::{Budget, Dossier, Parameter, Symbol};

use crate::{contains, read};

/// The prover gives up, and the checker rejects a census beside the problem's own model.
pub fn assert_refused(language: Language, text: &str) {
    let problem = read(language, text);
    let unknown = stabcert::sizes(&problem, &Options::default()).unwrap().unwrap_err();
    contains(&unknown.reason, "only approximates");

    let bytes = stabcert::prove(&problem, &Options::default()).unwrap().certificate;
    let mut dossier = Dossier::decode(&bytes, &mut Budget::new(Limits::default())).unwrap();
    let names = &mut dossier.parts[0].names;
    let n = Parameter(names.iter().position(|name| name == "n").unwrap() as u32);
    names.push("clock".into());
    let mut nothing = Sizes::default();
    nothing.period = 1;
    dossier.census = Some(Census::new(nothing, n, Symbol(names.len() as u32 - 1)));
    let rejection = stabcert::check(&dossier.encode(), None, Limits::default()).unwrap_err();
    contains(&rejection.to_string(), "not exact at each size");
}

#[test]
fn a_condition_on_time_is_not_decided() {
    let process = "activity a\nactivity b\nExistence[b] | |\nResponse[a, b] | | |1,2,h\n";
    assert_refused(Language::Declare, process);
}

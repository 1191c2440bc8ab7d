//! Checked arithmetic on terms.

use stabcert_formats::{Exceeded, Parameter, Term};

fn n() -> Term {
    Parameter(0).into()
}

#[test]
fn equal_sums_have_one_form() {
    let one_way = n().plus_times(2, &Term::counter(0)).unwrap();
    assert_eq!(one_way, Term::counter(0).times(2).unwrap().plus_times(1, &n()).unwrap());
    assert_eq!(one_way.minus(&one_way), Ok(Term::default()));
    assert_eq!(one_way.times(0), Ok(Term::default()));
}

#[test]
fn division_rounds_towards_minus_infinity() {
    let halved = |constant| n().times(2).unwrap().plus(constant).unwrap().divided(2);
    assert_eq!([halved(-1), halved(1)], [n().plus(-1).ok(), Some(n())]);
    assert_eq!([n().divided(2), n().divided(0), n().divided(-1)], [None, None, None]);
}

#[test]
fn no_operation_passes_the_largest_magnitude() {
    let largest = Term::from(Term::LARGEST);
    assert_eq!(largest.times(-1), Ok((-Term::LARGEST).into()));
    assert_eq!(largest.plus(1), Err(Exceeded::Integer));
    assert_eq!(Term::from(i64::MIN).times(i64::MIN), Err(Exceeded::Integer));
    assert_eq!(n().times(Term::LARGEST + 1), Err(Exceeded::Integer));
    assert_eq!(n().times(4).unwrap().evaluate(|_| Term::LARGEST), Err(Exceeded::Integer));
    assert_eq!(Term::counter(u32::MAX).lifted(1), Err(Exceeded::Integer));
}

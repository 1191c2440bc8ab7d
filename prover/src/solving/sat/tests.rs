//! The solver against truth tables, over a long run of incremental queries.

use quickcheck::{Arbitrary, Gen};

use super::{Lit, Solver};
use crate::solving::meter::Meter;

const VARIABLES: usize = 10;

fn literals(random: &mut Gen, count: usize) -> Vec<Lit> {
    (0..count).map(|_| Lit(u32::arbitrary(random) % (2 * VARIABLES as u32))).collect()
}

fn satisfiable(clauses: &[Vec<Lit>], units: &[Lit]) -> bool {
    (0..1 << VARIABLES).any(|row| {
        let holds = |literal: &Lit| (row >> literal.variable() & 1 == 1) != literal.is_negated();
        units.iter().all(holds) && clauses.iter().all(|clause| clause.iter().any(holds))
    })
}

#[test]
fn answers_models_and_cores_agree_with_truth_tables() {
    let random = &mut Gen::from_size_and_seed(100, 7);
    for _ in 0..60 {
        let (mut solver, mut clauses) = (Solver::default(), Vec::new());
        (0..VARIABLES).for_each(|_| _ = solver.fresh());
        for round in 0..50 {
            clauses.push(literals(random, 3));
            solver.add_clause(&clauses[round]);
            let (extra, assumptions) =
                (literals(random, 1 + round % 3), literals(random, round % 4));
            let all = [&clauses[..], std::slice::from_ref(&extra)].concat();
            let answer = solver.solve_with(&extra, &assumptions, &mut Meter::unlimited()).unwrap();
            assert_eq!(answer, satisfiable(&all, &assumptions));
            if answer {
                assert!(all.iter().all(|clause| clause.iter().any(|&lit| solver.is_true(lit))));
            } else {
                let core =
                    Vec::from_iter(assumptions.into_iter().filter(|a| solver.core().contains(a)));
                assert!(!satisfiable(&all, &core));
            }
        }
    }
}

//! The library, against the arithmetic of Rust.

use stabcert::Claim;

use crate::prove;

fn holds(text: &str) {
    let answer = prove(&format!("include std\n{text}"));
    assert_eq!(
        answer.claim,
        Claim::Valid,
        "{:?}",
        answer.verdicts.iter().find(|it| it.holds != Some(true))
    );
}

#[test]
fn every_block_computes_its_function_on_three_bits() {
    let (mut text, mut count) = (String::new(), 0);
    text += "block Bits(const V) -> x { x_0 := V[0]; x_1 := V[1]; x_2 := V[2]; x_i+3 := false }\n";
    text += "block Bus(const V) -> x[3] { x := V }\n";
    for (a, b) in (0..64u32).map(|pair| (pair / 8, pair % 8)) {
        let row = |call: &str, value: u32| format!(r"/\k=0..2 ({call}_k <-> ({value})[k])");
        let bus = |call: &str, value: u32| format!("{call}_0 = {value}");
        let flag = |call: &str, value: bool| format!("({call} <-> {value})");
        let (sum, difference) = ((a + b) % 8, a.wrapping_sub(b) % 8);
        let facts = [
            row("Add(A, B)", sum),
            row("Sub(A, B)", difference),
            row("Mux(true, A, B)", a),
            row("Mux(false, A, B)", b),
            flag("Add(A, B).carry_3", a + b > 7),
            flag("Less(A, B)_3", a < b),
            flag("LessEqual(A, B)_3", a <= b),
            flag("Equal(A, B)_3", a == b),
            flag("Parity(A)_3", a.count_ones() % 2 == 1),
            flag("OneHot(A)_3", a.count_ones() == 1),
            bus("BusAdd(X, Y)", sum),
            bus("BusSub(X, Y)", difference),
            bus("BusMux(false, X, Y)", b),
            flag("BusLess(X, Y)_0", a < b),
            flag("BusLessEqual(X, Y)_0", a <= b),
            flag("BusEqual(X, Y)_0", a == b),
            flag("BusParity(X)_0", a.count_ones() % 2 == 1),
            flag("BusOneHot(X)_0", a.count_ones() == 1),
        ];
        let mut claim = facts.join(r" /\ ");
        for (name, block, value) in
            [("A", "Bits", a), ("B", "Bits", b), ("X", "Bus", a), ("Y", "Bus", b)]
        {
            for end in [",", ")"] {
                claim = claim.replace(&format!("{name}{end}"), &format!("{block}({value}){end}"));
            }
        }
        count += 1;
        text += &format!("claim c{count}: {claim}\n");
    }
    holds(&text);
}

#[test]
fn the_blocks_agree_with_each_other_at_every_size() {
    holds(
        r"word a, b
          input up, down
          wire count[3]
          count := Counter(3, up, down)
          claim undo: Equal(Sub(Add(a, b), b), a)_n
          claim total: exactly 1 (Less(a, b)_n, Equal(a, b)_n, Less(b, a)_n)
          claim one_is_odd: OneHot(a)_n -> Parity(a)_n
          claim starts: count_0 = 0
          claim steps: count_n+1 = BusSub(BusAdd(count, if up then 1 else 0), if down then 1 else 0)_n",
    );
}

#[test]
fn the_constants_of_a_design_do_not_reach_into_it() {
    holds(
        "const k = 1\nconst i = 2\nconst t = 0\ninput x[2], a\nclaim c: BusAdd(x, 0)_n = x_n /\\ ~Less(a, a)_n",
    );
}

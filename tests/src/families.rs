//! Families of circuits and protocols, at any size.

/// A problem for each size.
pub struct Family {
    /// Its name.
    pub name: &'static str,
    /// The sizes that the benchmark runs by default.
    pub sizes: &'static [usize],
    /// Whether its problems have a model.
    pub satisfiable: bool,
    /// The schema of one size, which must be at least 2.
    pub schema: fn(usize) -> String,
}

/// All families.
pub const FAMILIES: [Family; 11] = [
    Family { name: "carry-save", sizes: &[4, 6, 8], satisfiable: false, schema: carry_save },
    Family { name: "counter", sizes: &[6, 8, 10, 12], satisfiable: true, schema: counter },
    Family { name: "delay", sizes: &[4, 8, 16, 32], satisfiable: false, schema: delay },
    Family { name: "monotone", sizes: &[4, 6, 8, 16], satisfiable: false, schema: monotone },
    Family { name: "multiple", sizes: &[7, 15, 23], satisfiable: false, schema: multiple },
    Family { name: "parity", sizes: &[4, 8, 10, 12], satisfiable: false, schema: parity },
    Family { name: "ring", sizes: &[8, 16, 32, 64], satisfiable: false, schema: ring },
    Family { name: "rotate", sizes: &[4, 8, 16, 32], satisfiable: false, schema: rotate },
    Family { name: "sum-order", sizes: &[4, 5, 6, 8], satisfiable: false, schema: sum_order },
    Family { name: "transitive", sizes: &[8, 16, 32, 64], satisfiable: false, schema: transitive },
    Family { name: "far-model", sizes: &[10_000, 100_000], satisfiable: true, schema: far_model },
];

const ARITHMETIC: &str = r"
let Add(A, B, C, S) := ~C_1 /\ /\i=1..n ((S_i <-> A_i (+) B_i (+) C_i)
    /\ (C_i+1 <-> A_i /\ B_i \/ C_i /\ A_i \/ C_i /\ B_i)) in
let Exact(A, B, C, S) := Add(A, B, C, S) /\ ~C_n+1 in
let Cmp(A, B, R) := R_0 /\ /\i=1..n (R_i <-> R_i-1 /\ (A_i <-> B_i) \/ ~A_i /\ B_i) in
let Leq(A, B, R) := Cmp(A, B, R) /\ R_n in
";

fn join(
    sign: &str,
    items: impl IntoIterator<Item = usize>,
    each: impl Fn(usize) -> String,
) -> String {
    Vec::from_iter(items.into_iter().map(|item| format!("({})", each(item)))).join(sign)
}

fn all(items: impl IntoIterator<Item = usize>, each: impl Fn(usize) -> String) -> String {
    Some(join(r" /\ ", items, each)).filter(|text| !text.is_empty()).unwrap_or("true".into())
}

/// `k` vectors added one after the other, and the symbol of the sum.
fn sum(side: &str, k: usize, term: impl Fn(usize) -> String) -> (String, String) {
    let partial = |j| if j == 1 { term(1) } else { format!("S{side}{j}") };
    let add = |j| format!("Add({}, {}, C{side}{j}, {})", partial(j - 1), term(j), partial(j));
    (all(2..=k, add), partial(k))
}

/// Carry-save adders and one final addition give the sum of `k + 1` vectors.
fn carry_save(k: usize) -> String {
    let (ripple, total) = sum("", k + 1, |j| format!("X{j}"));
    let save = all(3..=k + 1, |j| {
        let (u, v) = (format!("U{}_i", j - 1), format!("V{}_i", j - 1));
        format!(
            r"~V{j}_1 /\ /\i=1..n ((U{j}_i <-> {u} (+) {v} (+) X{j}_i) /\ (V{j}_i+1 <-> {u} /\ {v} \/ X{j}_i /\ ({u} \/ {v})))"
        )
    });
    let first = r"/\i=1..n ((U2_i <-> X1_i) /\ (V2_i <-> X2_i))";
    let last = format!("Add(U{0}, V{0}, D, T)", k + 1);
    format!(r"{ARITHMETIC}{ripple} /\ {first} /\ {save} /\ {last} /\ \/i=1..n (T_i (+) {total}_i)")
}

/// Adding `k` copies of a vector is adding its shifts by the bits of `k`.
fn multiple(k: usize) -> String {
    let bits = Vec::from_iter((0..=k.ilog2()).filter(|bit| k >> bit & 1 == 1));
    let shifts = all(1..=k.ilog2() as usize, |b| {
        format!(r"~X{b}_1 /\ /\i=1..n (X{b}_i+1 <-> X{}_i)", b - 1)
    });
    let (slow, a) = sum("a", k, |_| "X0".into());
    let (quick, b) = sum("b", bits.len(), |j| format!("X{}", bits[j - 1]));
    format!(r"{ARITHMETIC}{shifts} /\ {slow} /\ {quick} /\ \/i=1..n ({a}_i (+) {b}_i)")
}

/// A counter of `k` bits reaches all ones.
fn counter(k: usize) -> String {
    let carry = |b| all(0..b, |low| format!("B{low}_i-1"));
    let step = all(0..k, |b| format!("B{b}_i <-> B{b}_i-1 (+) {}", carry(b)));
    format!(
        r"{} /\ /\i=1..n ({step}) /\ {}",
        all(0..k, |b| format!("~B{b}_0")),
        all(0..k, |b| format!("B{b}_n"))
    )
}

/// `k` registers in series delay by `k` steps.
fn delay(k: usize) -> String {
    let step = all(1..=k, |r| format!("D{r}_i <-> D{}_i-1", r - 1));
    format!(r"/\i=1..n ({step}) /\ \/i={k}..n (D{k}_i (+) D0_i-{k})")
}

/// Two ordered `k`-tuples have ordered sums, if none overflows.
fn monotone(k: usize) -> String {
    let ordered = |v: &str| all(1..k, |j| format!("Leq({v}{j}, {v}{}, R{v}{j})", j + 1));
    let sums = all(1..=k, |j| format!("Exact(X{j}, Y{j}, C{j}, S{j})"));
    let compared = all(1..k, |j| format!("Cmp(S{j}, S{}, R{j})", j + 1));
    let goal = all(1..k, |j| format!("R{j}_n"));
    format!(
        r"{ARITHMETIC}{} /\ {} /\ {sums} /\ {compared} /\ ~({goal})",
        ordered("X"),
        ordered("Y")
    )
}

/// The parity of `k` rows is the same by rows and by columns.
fn parity(k: usize) -> String {
    let rows = all(0..k, |r| format!(r"~P{r}_0 /\ /\i=1..n (P{r}_i <-> P{r}_i-1 (+) X{r}_i)"));
    let (column, total) =
        (join(" (+) ", 0..k, |r| format!("X{r}_i")), join(" (+) ", 0..k, |r| format!("P{r}_n")));
    format!(r"{rows} /\ ~Q_0 /\ /\i=1..n (Q_i <-> Q_i-1 (+) {column}) /\ (Q_n (+) {total})")
}

/// In a ring of `k` stations, one that is in use is the only one with a token.
fn ring(k: usize) -> String {
    let pass = all(0..k, |s| {
        format!(r"T{s}_i+1 <-> Pass_i /\ T{}_i \/ ~Pass_i /\ T{s}_i", (s + k - 1) % k)
    });
    let used = all(0..k, |s| format!(r"U{s}_i+1 -> T{s}_i /\ ~Pass_i"));
    let others = |s| join(r" \/ ", (0..k).filter(|&t| t != s), |t| format!("T{t}_n+1"));
    let clash = join(r" \/ ", 0..k, |s| format!(r"U{s}_n+1 /\ ({})", others(s)));
    format!(
        r"T0_1 /\ {} /\ /\i=1..n ({pass} /\ {used}) /\ ({clash}) | n >= 1",
        all(1..k, |s| format!("~T{s}_1"))
    )
}

/// `n` rotations to the right and `n` to the left restore a register of `k` cells.
fn rotate(k: usize) -> String {
    let turn = |by: usize| all(0..k, |c| format!("P{c}_i <-> P{}_i-1", (c + by) % k));
    let (left, right, same) = (turn(1), turn(k - 1), all(0..k, |c| format!("P{c}_0 <-> P{c}_2n")));
    format!(
        r"/\i=1..2n ((L_i -> {left}) /\ (R_i -> {right})) /\ /\i=1..n R_i /\ /\i=n+1..2n L_i /\ ~({same})"
    )
}

/// The sum of `k` vectors is the same from either end.
fn sum_order(k: usize) -> String {
    let (upwards, a) = sum("a", k, |j| format!("X{j}"));
    let (downwards, b) = sum("b", k, |j| format!("X{}", k + 1 - j));
    format!(r"{ARITHMETIC}{upwards} /\ {downwards} /\ \/i=1..n ({a}_i (+) {b}_i)")
}

/// `<=` is transitive along `k` vectors.
fn transitive(k: usize) -> String {
    format!(
        r"{ARITHMETIC}{} /\ Cmp(X1, X{k}, R) /\ ~R_n",
        all(1..k, |j| format!("Leq(X{j}, X{}, R{j})", j + 1))
    )
}

/// An addition of width at least `k` overflows.
fn far_model(k: usize) -> String {
    format!(r"{ARITHMETIC}Add(X, Y, C, S) /\ C_n+1 | n >= {k}")
}

//! The web page, in a browser.

use std::collections::BTreeSet;

use serde_json::json;
use stabcert::export::Export;
use stabcert::{Engine, Limits};
use stabcert_formats::FormulaId;

use crate::browser::Browser;
use crate::{assert_has, checked, example, schema, written};

const CHOSEN: &str = "[aria-selected=true]";

fn chain() -> Export {
    checked(&example("chain.stab", Engine::Stab))
}

fn press_until(page: &mut Browser, key: &str, arrived: impl Fn(&mut Browser) -> bool) {
    let found = (0..50).any(|_| {
        page.press(key);
        arrived(page)
    });
    assert!(found, "{key} does not get there");
}

fn tab_to_tree(page: &mut Browser) {
    press_until(page, "Tab", |page| page.count("#tree:focus") == 1);
}

#[test]
fn the_claim_comes_first_then_the_rewrites_then_the_tableau() {
    let html = checked(&example("palindrome.stab", Engine::Induction)).html().unwrap();
    let parts =
        ["</span> UNSATISFIABLE", "<dt>certificate", "<h2>Rewrites", "<dt>before", "Tableau</h2>"];
    assert!(parts.map(|part| html.find(part).unwrap()).is_sorted());
}

#[test]
#[ignore = "needs chromium"]
fn the_keyboard_follows_a_loop_to_its_companion_and_back() {
    let mut page = Browser::open(&chain());
    tab_to_tree(&mut page);
    press_until(&mut page, "ArrowDown", |page| page.text(CHOSEN).contains("loop"));
    assert_has(&page.text("#node"), "witness of n-1 >= 0");

    page.press("Enter");
    assert_has(&page.text(CHOSEN), "drop keep 3 formulas as hypothesis 1");
    assert_has(&page.text("#node"), "never all hold\nP_0\n/\\i=1..n (P_i-1 -> P_i)\n~P_n");

    page.evaluate("new Promise(r => { addEventListener('hashchange', r); history.back(); })");
    assert_has(&page.text(CHOSEN), "loop hypothesis 1 (step 1) with n-1 for n");
    assert_eq!(page.requests.len(), 1, "{:?}", page.requests);
}

#[test]
#[ignore = "needs chromium"]
fn the_mouse_follows_a_loop_to_its_companion() {
    let mut page = Browser::open(&chain());
    page.click("#next-loop");
    page.click("#tree a");
    assert_eq!(page.text("#node h3"), "Step 1: drop");
    page.click("#node li a");
    assert_has(&page.text(CHOSEN), "loop hypothesis 1");
}

#[test]
#[ignore = "needs chromium"]
fn cases_close_and_open() {
    let mut page = Browser::open(&chain());
    let all = page.count(".row");
    tab_to_tree(&mut page);
    page.press("End");
    press_until(&mut page, "ArrowLeft", |page| page.count("[aria-expanded=false]") == 1);
    assert!(page.count(".row") < all);
    page.press("ArrowRight");
    assert_eq!(page.count(".row"), all);

    page.click("#collapse");
    assert_eq!(page.count("#tree a"), 0);
    page.click("#next-loop");
    assert_has(&page.text(CHOSEN), "loop");
    page.click("#expand");
    assert_eq!(page.count(".row"), all);
}

#[test]
#[ignore = "needs chromium"]
fn every_node_shows_the_formulas_that_the_checker_had() {
    let (certificate, mut nodes) = (example("palindrome.stab", Engine::Induction), Vec::new());
    stabcheck::observe(&certificate, None, Limits::default(), &mut |event| {
        let formulas = event.node.iter().filter(|&&formula| formula != FormulaId::TRUE);
        nodes.push(BTreeSet::from_iter(formulas.map(|&f| event.pool.show(f).replace('\n', " "))));
    })
    .unwrap();
    let mut page = Browser::open(&checked(&certificate));
    for (step, node) in nodes.iter().enumerate() {
        let shown = page.evaluate(&format!(
            "{{ document.getElementById('goto').value = {step};
            document.getElementById('tools').requestSubmit();
            const titles = [...document.querySelectorAll('#node h4')];
            const list = titles.find(title => title.textContent.startsWith('The node')).nextSibling;
            [...list.querySelectorAll('li')].map(item => item.textContent).sort() }}"
        ));
        assert_eq!(shown, json!(node), "step {step}");
    }
}

#[test]
#[ignore = "needs chromium"]
fn a_proof_of_100_000_steps_has_only_the_rows_in_view() {
    let formulas = r#"{"atom": [0, null]}, {"junction": ["and", [2, 3]]}"#;
    let cuts = r#"{"cut": 2}, {"clash": 2}, "#.repeat(49_999);
    let steps = format!(r#"{{"decompose": 4}}, {cuts} {{"clash": 2}}"#);
    let mut page = Browser::open(&written(r"P /\ ~P", &["P"], formulas, &steps));
    page.click("#expand");
    tab_to_tree(&mut page);
    page.press("End");
    assert!(page.text(CHOSEN).starts_with("99999"));
    assert!(page.count("*") < 1_000);
}

#[test]
#[ignore = "needs chromium"]
fn names_stay_text() {
    let mut page = Browser::open(&schema(r"img<script /\ script<img", Engine::Stab));
    assert_has(&page.text("#statement"), "img<script");
    for place in ["#tree", "#node"] {
        assert_has(&page.text(place), "img < script");
    }
    assert_eq!((page.count("img"), page.count("script")), (0, 2));
}

#[test]
#[ignore = "needs chromium"]
fn a_model_is_a_waveform() {
    let mut page = Browser::open(&schema(r"~P_0 /\ /\i=1..99 P_i /\ ~Q_100", Engine::Auto));
    assert_eq!(page.text(".waveform ul"), "index\nP\nQ");
    let all = |selector, property| {
        format!("[...document.querySelectorAll('{selector}')].map(e => e.{property})")
    };
    assert_eq!(page.evaluate(&all("svg text", "textContent")), json!(["0", "1..99", "100"]));
    // P is low, then high, then free. Q is free until it is low.
    let lines = page.evaluate(&all("svg .line", "getAttribute('d')"));
    assert_eq!(lines, json!(["M0 63H40L40 45H112", "M112 99H168"]));
}

//! Small edits to a certificate, in its JSON form.

use quickcheck::Gen;
use serde_json::Value;

use crate::random::{number, pick};

/// The value with some of its numbers, lists and flags changed.
pub fn edited(random: &mut Gen, value: &Value, edits: usize) -> Value {
    let (mut value, mut all) = (value.clone(), Vec::new());
    places(&value, String::new(), &mut all);
    for _ in 0..edits {
        value.pointer_mut(&pick(random, &all)).into_iter().for_each(|place| edit(random, place));
    }
    value
}

/// Every number, list and flag in a JSON value, as a pointer.
fn places(value: &Value, path: String, found: &mut Vec<String>) {
    match value {
        Value::Object(fields) => {
            return fields
                .iter()
                .for_each(|(key, field)| places(field, format!("{path}/{key}"), found));
        }
        Value::Array(items) => items
            .iter()
            .enumerate()
            .for_each(|(k, item)| places(item, format!("{path}/{k}"), found)),
        Value::String(_) | Value::Null => return,
        _ => {}
    }
    found.push(path);
}

fn edit(random: &mut Gen, value: &mut Value) {
    match value {
        Value::Bool(flag) => *flag = !*flag,
        Value::Number(old) => {
            let old = old.as_i64().unwrap();
            *value = pick(random, &[old + 1, old - 1, old + 2, old - 2, old ^ 1, -old, 0]).into();
        }
        Value::Array(items) if !items.is_empty() => {
            let [a, b] = [(); 2].map(|()| number(random, 0..=items.len() as i64 - 1) as usize);
            match number(random, 0..=3) {
                0 => drop(items.remove(a)),
                1 => items.insert(a, items[b].clone()),
                2 => items.swap(a, b),
                _ => items.truncate(a),
            }
        }
        _ => {}
    }
}

//! The models that `prove --json` prints, one after another, and plain lists of activities.

use std::io::Read;

use serde_json::{Deserializer, Value};

use super::{Case, Event, Fault, Sink};

/// A model gives its length as a number, which must not make us fill the memory.
const MOST_EVENTS: u64 = 10_000_000;

pub fn read(input: impl Read, sink: &mut Sink) -> Result<(), Fault> {
    let mut count = 0;
    for value in Deserializer::from_reader(input).into_iter::<Value>() {
        let value = value.map_err(|error| Fault::Log(None, error.to_string()))?;
        let traces = match &value {
            Value::Array(items) if items.iter().any(|it| it.is_array() || it.is_object()) => items,
            only => std::slice::from_ref(only),
        };
        for trace in traces {
            count += 1;
            let events = events(trace.get("model").unwrap_or(trace), sink.attributes).ok_or_else(|| {
                let reason = "is not a model of a formula or of a DECLARE model, nor a list of activities";
                Fault::Log(None, format!("value {count} {reason}"))
            })?;
            sink.take(&Case { id: count.to_string(), events })?;
        }
    }
    Ok(())
}

fn events(model: &Value, attributes: &[String]) -> Option<Vec<Event>> {
    let Value::Array(trace) = model.get("trace").unwrap_or(model) else {
        return valuations(model, attributes);
    };
    let event = |(position, activity): (usize, &Value)| {
        let value = |name: &String| match &model["data"][position][name] {
            Value::Null => None,
            Value::String(text) => Some(text.clone()),
            other => Some(other.to_string()),
        };
        let names = if activity.is_null() { Vec::new() } else { vec![activity.as_str()?.into()] };
        Some(Event { names, time: None, data: attributes.iter().map(value).collect() })
    };
    trace.iter().enumerate().map(event).collect()
}

fn valuations(model: &Value, attributes: &[String]) -> Option<Vec<Event>> {
    let last = model["parameters"]["n"].as_u64().filter(|&last| last < MOST_EVENTS)?;
    let mut events =
        vec![Event { data: vec![None; attributes.len()], ..Event::default() }; last as usize + 1];
    for (name, ranges) in model["true"].as_object()? {
        for range in ranges.as_array()? {
            let [from, to] = [0, 1].map(|end| usize::try_from(range[end].as_u64()?).ok());
            events
                .get_mut(from?..=to?)?
                .iter_mut()
                .for_each(|event| event.names.push(name.clone()));
        }
    }
    Some(events)
}

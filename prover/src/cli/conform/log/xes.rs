//! Logs as XES: events inside traces, each with attributes as child elements.

use std::io::{self, BufRead, Read};

use quick_xml::events::{BytesStart, Event as Xml};
use quick_xml::{Reader, XmlVersion};

use super::{Case, Event, Fault, Sink, time};

const NAME: &str = "concept:name";
const TIME: &str = "time:timestamp";

/// Counts the line ends in what has been consumed.
struct Lines<R> {
    input: R,
    ends: u64,
}

impl<R: BufRead> Read for Lines<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.fill_buf()?.read(buffer)?;
        self.consume(length);
        Ok(length)
    }
}

impl<R: BufRead> BufRead for Lines<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.input.fill_buf()
    }

    fn consume(&mut self, length: usize) {
        let consumed = self.input.fill_buf().unwrap_or_default().iter().take(length);
        self.ends += consumed.filter(|&&byte| byte == b'\n').count() as u64;
        self.input.consume(length);
    }
}

/// The elements that matter.
#[derive(Clone, Copy, PartialEq)]
enum Element {
    Log,
    Trace,
    Event,
    Other,
}

struct Log<'a, 'b> {
    sink: &'a mut Sink<'b>,
    open: Vec<Element>,
    case: Case,
    /// The trace's own attributes, which its events inherit.
    shared: Event,
    traces: u64,
}

pub fn read(input: impl BufRead, sink: &mut Sink) -> Result<(), Fault> {
    let (mut reader, mut buffer) = (Reader::from_reader(Lines { input, ends: 0 }), Vec::new());
    let (open, case, shared, traces) = Default::default();
    let mut log = Log { sink, open, case, shared, traces };
    loop {
        buffer.clear();
        let step = match reader.read_event_into(&mut buffer) {
            Ok(Xml::Start(tag)) => log.enter(&tag),
            Ok(Xml::Empty(tag)) => log.enter(&tag).and_then(|()| log.leave()),
            Ok(Xml::End(_)) => log.leave(),
            Ok(Xml::Eof) if log.open.is_empty() => return Ok(()),
            Ok(Xml::Eof) => Err(fault("the file ends before `</log>`")),
            Ok(_) => Ok(()),
            Err(error) => Err(fault(error)),
        };
        step.map_err(|fault| match fault {
            Fault::Log(_, reason) => Fault::Log(Some(reader.get_ref().ends + 1), reason),
            stopped => stopped,
        })?;
    }
}

fn fault(reason: impl ToString) -> Fault {
    Fault::Log(None, reason.to_string())
}

impl Log<'_, '_> {
    fn enter(&mut self, tag: &BytesStart) -> Result<(), Fault> {
        let blank = || Event { data: vec![None; self.sink.attributes.len()], ..Event::default() };
        let element = match (self.open.last(), tag.local_name().as_ref()) {
            (None, "log") => Element::Log,
            (None, other) => return Err(fault(format!("expected `<log>`, found `<{other:.40}>`"))),
            (Some(Element::Log), "trace") => {
                (self.shared, self.traces) = (blank(), self.traces + 1);
                Element::Trace
            }
            (Some(Element::Log), "event") => return Err(fault("this event is in no trace")),
            (Some(Element::Trace), "event") => {
                self.case.events.push(blank());
                Element::Event
            }
            (Some(&parent @ (Element::Trace | Element::Event)), _) => {
                self.attribute(tag, parent)?;
                Element::Other
            }
            _ => Element::Other,
        };
        self.open.push(element);
        Ok(())
    }

    fn attribute(&mut self, tag: &BytesStart, parent: Element) -> Result<(), Fault> {
        let (mut key, mut value) = (None, None);
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(fault)?;
            let slot = match attribute.key.as_ref() {
                "key" => &mut key,
                "value" => &mut value,
                _ => continue,
            };
            *slot = Some(attribute.normalized_value(XmlVersion::Implicit1_0).map_err(fault)?);
        }
        let (Some(key), Some(value)) = (key, value) else { return Ok(()) };
        let event = self.case.events.last_mut().filter(|_| parent == Element::Event);
        let (event, value) = (event.unwrap_or(&mut self.shared), value.trim());
        match &*key {
            NAME => event.names = vec![value.into()],
            TIME => event.time = time(value),
            _ => {}
        }
        for (name, slot) in self.sink.attributes.iter().zip(&mut event.data) {
            if *name == key || parent == Element::Trace && name.strip_prefix("case:") == Some(&key)
            {
                *slot = Some(value.into());
            }
        }
        Ok(())
    }

    fn leave(&mut self) -> Result<(), Fault> {
        match self.open.pop() {
            Some(Element::Event)
                if self.case.events.last().is_some_and(|it| it.names.is_empty()) =>
            {
                Err(fault(format!("this event has no `{NAME}`")))
            }
            Some(Element::Trace) => {
                self.case.id = self.shared.names.pop().unwrap_or_else(|| self.traces.to_string());
                for event in &mut self.case.events {
                    let slots = event.data.iter_mut().zip(&self.shared.data);
                    slots
                        .filter(|it| it.0.is_none())
                        .for_each(|(own, shared)| own.clone_from(shared));
                }
                self.sink.take(&self.case)?;
                self.case.events.clear();
                Ok(())
            }
            _ => Ok(()),
        }
    }
}

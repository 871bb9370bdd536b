//! The XML parts of a workbook, as a stream of tags and texts.

use std::io::BufReader;
use std::str::FromStr;

use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};

use super::{Package, damaged};
use crate::control::Tally;
use crate::error::Result;

/// Names have no prefix: `table:table-row` is `table-row`.
pub(super) enum Node<'a> {
    Start(&'a str, Attributes<'a>),
    End(&'a str),
    Text(&'a str),
}

pub(super) struct Attributes<'a>(&'a BytesStart<'a>);

impl Attributes<'_> {
    /// The value of the last attribute called `name`, whatever its prefix.
    pub fn get<T: FromStr>(&self, name: &str) -> Option<T> {
        let mut all = self.0.attributes();
        let named =
            all.with_checks(false).flatten().filter(|it| it.key.local_name().as_ref() == name);
        unescape(&named.last()?.value).ok()?.parse().ok()
    }

    pub fn is_set(&self, name: &str) -> bool {
        self.get::<String>(name).is_some_and(|value| value == "1" || value == "true")
    }
}

/// Gives each node of the part at `index` to `visit`.
pub(super) fn walk(
    archive: &mut Package,
    index: usize,
    tally: &Tally,
    mut visit: impl FnMut(Node) -> Result<()>,
) -> Result<()> {
    let part = BufReader::new(archive.by_index(index).map_err(damaged)?);
    let (mut reader, mut buffer) = (quick_xml::Reader::from_reader(part), Vec::new());
    reader.config_mut().expand_empty_elements = true;
    loop {
        tally.work(0, buffer.len())?;
        buffer.clear();
        match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Start(tag) => visit(Node::Start(tag.local_name().as_ref(), Attributes(&tag)))?,
            Event::End(tag) => visit(Node::End(tag.local_name().as_ref()))?,
            Event::Text(text) => visit(Node::Text(&text))?,
            Event::CData(text) => visit(Node::Text(&text))?,
            Event::GeneralRef(name) => {
                visit(Node::Text(&unescape(&format!("&{};", &*name)).map_err(damaged)?))?;
            }
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

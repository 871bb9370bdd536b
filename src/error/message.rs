//! Sentences for the user, in which the options are data.
//!
//! One option is `--max-items 3` in the command, `max_items = 3` in an experiment, a keyword in
//! Python and a control on the page. So a message keeps a list of the options that it names, and
//! each front end spells them. Nothing searches a finished sentence, which may quote the user.

use std::cell::RefCell;
use std::fmt;
use std::ops::{Deref, Range};

use serde::{Serialize, Serializer};

use super::quoting::abridged;

/// Makes a [`Message`] as `format!` makes a string. Each `{}` takes an [`option`], another message
/// or plain text: `message!("{count} is too many; raise {}", option("max_items"))`.
macro_rules! message {
    ($template:literal $(, $part:expr)* $(,)?) => {{
        let draft = $crate::error::Draft::default();
        draft.write(format_args!($template $(, draft.slot($part))*));
        draft.finish()
    }};
}
pub(crate) use message;

/// A sentence for the user. As text it names an option in the library's way, as in "option
/// `max_items=3`"; [`Message::spelled`] names it in another.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Message {
    text: String,
    /// In order, each with its place in `text`.
    mentions: Vec<(Range<usize>, Mention)>,
}

/// An option that a [`Message`] names.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mention {
    /// The option's name, such as `max_items`.
    pub option: String,
    /// The value that the message suggests, if any.
    pub value: Option<String>,
}

/// A stretch of a [`Message`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MessagePart<'a> {
    /// Words that every front end shows as they are.
    Text(&'a str),
    /// An option, which each front end spells in its own way.
    Option(&'a Mention),
}

/// The option called `name`, as a part of a [`message!`].
pub(crate) fn option(name: &str) -> Mention {
    Mention { option: name.into(), value: None }
}

impl Mention {
    /// The same option with a value.
    pub(crate) fn set_to(self, value: impl fmt::Display) -> Self {
        Self { value: Some(value.to_string()), ..self }
    }
}

impl Message {
    /// Its words and its options, in order.
    pub fn parts(&self) -> Vec<MessagePart<'_>> {
        let (mut parts, mut done) = (Vec::new(), 0);
        for (place, mention) in &self.mentions {
            parts.push(MessagePart::Text(&self.text[done..place.start]));
            parts.push(MessagePart::Option(mention));
            done = place.end;
        }
        parts.push(MessagePart::Text(&self.text[done..]));
        parts
    }

    /// The options that it names.
    pub fn options(&self) -> impl Iterator<Item = &Mention> {
        self.mentions.iter().map(|(_, mention)| mention)
    }

    /// The sentence with each option as `spell` writes it, such as [`Mention::flag`].
    pub fn spelled(&self, spell: impl Fn(&Mention) -> String) -> String {
        let spelled = self.parts().into_iter().map(|part| match part {
            MessagePart::Text(text) => text.to_owned(),
            MessagePart::Option(mention) => spell(mention),
        });
        spelled.collect()
    }

    /// The same with any overlong quotation of the user's text shortened.
    pub(super) fn abridged(&self) -> Self {
        let mut shorter = Self::default();
        for part in self.parts() {
            shorter.push(&match part {
                MessagePart::Text(text) => abridged(text.into()).into(),
                MessagePart::Option(mention) => mention.clone().into(),
            });
        }
        shorter
    }

    fn push(&mut self, other: &Self) {
        let offset = self.text.len();
        for (place, mention) in &other.mentions {
            self.mentions.push((place.start + offset..place.end + offset, mention.clone()));
        }
        self.text += &other.text;
    }
}

impl From<Mention> for Message {
    fn from(mention: Mention) -> Self {
        let text = abridged(match &mention.value {
            Some(value) => format!("option `{}={value}`", mention.option),
            None => format!("option `{}`", mention.option),
        });
        Self { mentions: vec![(0..text.len(), mention)], text }
    }
}

impl From<String> for Message {
    fn from(text: String) -> Self {
        Self { text, mentions: Vec::new() }
    }
}

impl From<fmt::Arguments<'_>> for Message {
    fn from(text: fmt::Arguments) -> Self {
        text.to_string().into()
    }
}

impl From<&str> for Message {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl<T: Clone + Into<Message>> From<&T> for Message {
    fn from(part: &T) -> Self {
        part.clone().into()
    }
}

/// As its text.
impl Serialize for Message {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self)
    }
}

impl Deref for Message {
    type Target = str;

    fn deref(&self) -> &str {
        &self.text
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// The message that [`message!`] is writing. The formatter appends the template's words, and each
/// slot appends its own part when its turn comes.
#[derive(Default)]
pub(crate) struct Draft(RefCell<Message>);

impl Draft {
    pub fn slot(&self, part: impl Into<Message>) -> impl fmt::Display {
        let part = part.into();
        fmt::from_fn(move |_| {
            self.0.borrow_mut().push(&part);
            Ok(())
        })
    }

    pub fn write(mut self: &Self, template: fmt::Arguments) {
        fmt::write(&mut self, template).expect("a string takes any text");
    }

    pub fn finish(self) -> Message {
        self.0.into_inner()
    }
}

impl fmt::Write for &Draft {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0.borrow_mut().text += text;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_its_own_options_are_spelled_and_never_the_users_text() {
        let name = "option `kerf`";
        let remedy = message!("use {}", option("max_items").set_to(3));
        let message = message!("{name} is too long: {} or {}.", remedy, option("partial"));
        assert_eq!(
            &*message,
            "option `kerf` is too long: use option `max_items=3` or option `partial`."
        );
        assert_eq!(
            message.abridged().spelled(Mention::flag),
            "option `kerf` is too long: use --max-items 3 or --partial."
        );
    }
}

//! The library's messages in parts, so that the page can name each option by its control.

use arcpack::{Message, MessagePart};
use serde::Serialize;

#[derive(Serialize)]
pub struct Sentence(Vec<Part>);

#[derive(Serialize)]
#[serde(untagged)]
enum Part {
    Text(String),
    Option { option: String, value: Option<String> },
}

impl Sentence {
    /// Whether it names the option called `name`.
    pub fn names(&self, name: &str) -> bool {
        self.0.iter().any(|part| matches!(part, Part::Option { option, .. } if option == name))
    }
}

impl<T: Into<Message>> From<T> for Sentence {
    fn from(message: T) -> Self {
        let part = |part| match part {
            MessagePart::Text(text) => Part::Text(text.into()),
            MessagePart::Option(it) => {
                Part::Option { option: it.option.clone(), value: it.value.clone() }
            }
        };
        let message = message.into();
        Self(message.parts().into_iter().map(part).collect())
    }
}

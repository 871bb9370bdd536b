//! An option as the command line and an experiment spell it.

use super::{READING, RULES, ValueType};
use crate::error::Mention;
use crate::text::shell_quoted;

impl Mention {
    /// As arguments of the command, with the value quoted for a shell: `--max-items 3`.
    pub fn flag(&self) -> String {
        self.arguments().iter().map(|word| shell_quoted(word)).collect::<Vec<_>>().join(" ")
    }

    /// The same, an argument each and without quotes.
    pub(crate) fn arguments(&self) -> Vec<String> {
        let name = self.option.replace('_', "-");
        let is_switch = self.takes() == Some(ValueType::Switch);
        match self.value.as_deref() {
            Some("false") if is_switch => vec![format!("--no-{name}")],
            Some(value) if value.starts_with('-') => vec![format!("--{name}={value}")],
            Some(value) if !is_switch => vec![format!("--{name}"), value.into()],
            _ => vec![format!("--{name}")],
        }
    }

    /// As a line of TOML, if it has a value: `max_items = 3`.
    #[cfg(any(feature = "cli", test))]
    pub(crate) fn toml_line(&self) -> Option<String> {
        let value = self.value.as_deref()?;
        Some(match self.takes() {
            Some(ValueType::Switch | ValueType::Count) => format!("{} = {value}", self.option),
            _ => format!("{} = {}", self.option, toml::Value::from(value)),
        })
    }

    /// What the option takes, if it is one of reading an instance.
    pub(crate) fn takes(&self) -> Option<ValueType> {
        let rules = RULES.iter().map(|it| (it.name, it.takes));
        let mut all = rules.chain(READING.iter().map(|it| (it.name, it.takes)));
        all.find(|(name, _)| *name == self.option).map(|(_, takes)| takes)
    }
}

#[cfg(test)]
mod tests {
    use crate::error::option;

    #[test]
    fn a_flag_quotes_its_value_for_a_shell() {
        let flag = |value| option("column").set_to(value).flag();
        assert_eq!(flag("$(it's)=size"), r"--column '$(it'\''s)=size'");
        assert_eq!(flag("-x=size"), "--column=-x=size");
        assert_eq!([flag("=size"), flag("")], ["--column '=size'", "--column ''"]);
    }

    #[test]
    fn only_a_switch_takes_false_for_off() {
        let [strict, sheet] = ["strict", "sheet"].map(|name| option(name).set_to(false));
        assert_eq!([strict.flag(), sheet.flag()], ["--no-strict", "--sheet false"]);
        assert_eq!(strict.toml_line().unwrap(), "strict = false");
        assert_eq!(sheet.toml_line().unwrap(), "sheet = \"false\"");
    }
}

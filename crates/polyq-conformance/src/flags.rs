//! The settings of one case, which have the names and meanings of the command's flags.

use std::collections::BTreeMap;
use std::time::SystemTime;

use polyq::{Data, Dialect, Options, Pointer, Query, Result};

use crate::malformed::malformed;

#[derive(Clone, Debug, Default)]
pub(crate) struct Flags {
    pub(crate) pick: Option<Query>,
    pub(crate) at: Option<Pointer>,
    pub(crate) this: Option<String>,
    pub(crate) note: Option<String>,
    now: Option<String>,
    timezone: Option<String>,
    order_strings: bool,
    keys: BTreeMap<String, String>,
    formulas: BTreeMap<String, String>,
    parameters: BTreeMap<String, Data>,
}

impl Flags {
    pub(crate) const NAMES: [&str; 10] =
        ["pick", "at", "this", "note", "timezone", "now", "order-strings", "key", "formula", "arg"];

    /// Sets one of the [`NAMES`](Self::NAMES) to a value as a case file writes it. The members of
    /// `key`, `formula` and `arg` add to those that were set before.
    pub(crate) fn set(&mut self, name: &str, value: &Data) -> Result<()> {
        match (name, value) {
            ("pick", _) => self.pick = Some(Query::parse(Dialect::JmesPath, &text(value)?)?),
            ("at", _) => self.at = Some(text(value)?.parse()?),
            ("this", _) => self.this = Some(text(value)?),
            ("note", _) => self.note = Some(text(value)?),
            ("now", _) => self.now = Some(text(value)?),
            ("timezone", _) => self.timezone = Some(text(value)?),
            ("order-strings", Data::Bool(order)) => self.order_strings = *order,
            ("order-strings", _) => return Err(malformed("expected true or false")),
            ("key", _) => self.keys.extend(members(value, text)?),
            ("formula", _) => self.formulas.extend(members(value, text)?),
            _ => self.parameters.extend(members(value, |value| Ok(value.clone()))?),
        }
        // A bad date or zone is the fault of the case, so it is reported before anything runs.
        self.options().map(drop)
    }

    /// The options to parse with. The clock is always stopped, so that every backend sees the same
    /// moment, and the zone is UTC unless one is set, so that no answer depends on the machine.
    pub(crate) fn options(&self) -> Result<Options> {
        let mut options = Options::default().timezone(self.timezone.as_deref().unwrap_or("UTC"))?;
        options = match &self.now {
            Some(now) => options.now_at(now)?,
            None => options.now(SystemTime::now()),
        };
        options = self.keys.iter().fold(options, |options, (key, path)| options.key(key, path));
        options = self.formulas.iter().fold(options, |options, (name, text)| options.formula(name, text));
        for (name, value) in &self.parameters {
            options = options.parameter(name, value.clone());
        }
        Ok(options.order_strings(self.order_strings))
    }

    /// The flags that are set, as members of a request. `pick` is left out, since polyq does the picking.
    pub(crate) fn for_request(&self) -> impl Iterator<Item = (&'static str, Data)> {
        let members = [
            ("at", self.at.as_ref().map(|at| at.to_string().into())),
            ("this", self.this.clone().map(Data::from)),
            ("note", self.note.clone().map(Data::from)),
            ("now", self.now.clone().map(Data::from)),
            ("timezone", self.timezone.clone().map(Data::from)),
            ("order-strings", self.order_strings.then_some(true.into())),
            ("key", object(&self.keys)),
            ("formula", object(&self.formulas)),
            ("arg", object(&self.parameters)),
        ];
        members.into_iter().filter_map(|(name, value)| Some((name, value?)))
    }
}

fn text(value: &Data) -> Result<String> {
    value.as_str().map(str::to_owned).ok_or_else(|| malformed("expected a string"))
}

fn members<T>(object: &Data, read: fn(&Data) -> Result<T>) -> Result<Vec<(String, T)>> {
    let Data::Object(map) = object else { return Err(malformed("expected an object, from name to value")) };
    map.members().iter().map(|(name, value)| Ok((name.to_string(), read(value)?))).collect()
}

fn object<T: Clone + Into<Data>>(map: &BTreeMap<String, T>) -> Option<Data> {
    (!map.is_empty()).then(|| Data::object(map.iter().map(|(name, value)| (&**name, value.clone().into()))))
}

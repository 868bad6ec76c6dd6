use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;
use std::time::SystemTime;

use jiff::Timestamp;
use jiff::tz::{Offset, TimeZone};
use polyq_ir::text::shortened;
use polyq_ir::{Code, Data, Error, Limits, Result};

use crate::time::Moment;

/// A function that an application registers. Its `Err` becomes null and a warning.
#[derive(Clone)]
pub(crate) struct Extension(pub(crate) Arc<ExtensionFn>);

type ExtensionFn = dyn Fn(&[Data]) -> Result<Data, String> + Send + Sync;

impl fmt::Debug for Extension {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Extension")
    }
}

/// What a [`Plan`](crate::Plan) needs besides its program: limits, a clock, and functions.
#[doc(hidden)]
#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// The limits on evaluation.
    pub limits: Limits,
    now: Option<Timestamp>,
    zone: Option<TimeZone>,
    pub(crate) extensions: BTreeMap<String, Extension>,
}

impl Settings {
    /// Stops the clock at `now`, or at the end of the calendar if that is beyond it.
    pub fn set_now(&mut self, now: SystemTime) {
        let end = if now < SystemTime::UNIX_EPOCH { Timestamp::MIN } else { Timestamp::MAX };
        self.now = Some(now.try_into().unwrap_or(end));
    }

    /// The instant that an ISO date or datetime names in the zone that is set.
    ///
    /// # Errors
    ///
    /// `invalid-value` if `text` is neither.
    pub fn parse_time(&self, text: &str) -> Result<SystemTime> {
        let instant =
            Moment::parse(text, || self.zone()).and_then(|moment| moment.instant(|| self.zone()).timestamp());
        instant.and_then(|instant| instant.try_into().ok()).ok_or_else(|| {
            Error::new(Code::InvalidValue, format!("`{}` is not a date or a datetime", shortened(text)))
                .with_help("write it as 2024-02-16, 2024-02-16T09:30:00 or 2024-02-16T09:30:00Z")
        })
    }

    /// Sets the zone of dates, and of datetimes without an offset: an IANA name or an offset.
    ///
    /// # Errors
    ///
    /// `invalid-value` if there is no such zone.
    pub fn set_timezone(&mut self, name: &str) -> Result<()> {
        let zone = match name {
            "UTC" | "Z" => Ok(TimeZone::fixed(Offset::UTC)),
            _ => jiff::fmt::temporal::DateTimeParser::new().parse_time_zone(name),
        };
        self.zone = Some(zone.map_err(|_| {
            Error::new(Code::InvalidValue, format!("unknown time zone `{}`", shortened(name)))
                .with_help("write an IANA name such as Europe/Paris, an offset such as +05:30, or UTC")
        })?);
        Ok(())
    }

    /// Registers the function that [`Kind::Extension`](polyq_ir::Kind::Extension) calls `name`.
    pub fn register(
        &mut self,
        name: impl Into<String>,
        function: impl Fn(&[Data]) -> Result<Data, String> + Send + Sync + 'static,
    ) {
        self.extensions.insert(name.into(), Extension(Arc::new(function)));
    }

    /// Takes over what `other` has and this has not: functions, a clock, a zone.
    pub fn complete_from(&mut self, other: &Self) {
        self.now = self.now.or(other.now);
        self.zone = self.zone.take().or_else(|| other.zone.clone());
        for (name, function) in &other.extensions {
            self.extensions.entry(name.clone()).or_insert_with(|| function.clone());
        }
    }

    pub(crate) fn now(&self) -> Timestamp {
        self.now.unwrap_or_else(Timestamp::now)
    }

    pub(crate) fn zone(&self) -> TimeZone {
        self.zone.clone().unwrap_or_else(TimeZone::system)
    }
}

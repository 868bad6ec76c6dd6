use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;
use std::time::SystemTime;

use jiff::Timestamp;
use jiff::tz::TimeZone;
use polyq_ir::text::shortened;
use polyq_ir::{Code, Data, Error, Limits, Result};

use crate::time::Moment;

/// A function that an application registers. Its `Err` becomes null and a warning.
#[derive(Clone)]
pub(crate) struct Extension(pub(crate) Arc<ExtensionFn>);

type ExtensionFn = dyn Fn(&[Data]) -> Result<Data, String> + Send + Sync;

/// Two are equal if they come from one registration.
impl PartialEq for Extension {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl fmt::Debug for Extension {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Extension")
    }
}

/// What a [`Plan`](crate::Plan) needs besides its program: limits, a clock, and functions.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// The limits on evaluation.
    pub limits: Limits,
    /// The paths of keys that a schema allows. Selected records are cut down to them.
    pub visible: Option<Vec<Vec<String>>>,
    pub(crate) environment: Environment,
    /// The environments that [`Kind::Isolated`](polyq_ir::Kind::Isolated) refers to by number.
    pub(crate) isolated: Vec<Environment>,
}

/// The settings that each side of a combined query keeps to itself.
#[derive(Clone, Debug, Default)]
pub(crate) struct Environment {
    pub(crate) now: Option<Timestamp>,
    pub(crate) zone: Option<TimeZone>,
    pub(crate) extensions: BTreeMap<String, Extension>,
    /// Whether what would give null and a warning is an error.
    pub(crate) strict: bool,
}

impl Environment {
    pub(crate) fn zone(&self) -> TimeZone {
        self.zone.clone().unwrap_or_else(TimeZone::system)
    }
}

impl Settings {
    /// Stops the clock at `now`, or at the end of the calendar if that is beyond it.
    pub fn set_now(&mut self, now: SystemTime) {
        let end = if now < SystemTime::UNIX_EPOCH { Timestamp::MIN } else { Timestamp::MAX };
        self.environment.now = Some(now.try_into().unwrap_or(end));
    }

    /// The instant that an ISO date or datetime names in the zone that is set.
    ///
    /// # Errors
    ///
    /// `invalid-value` if `text` is neither.
    pub fn parse_time(&self, text: &str) -> Result<SystemTime> {
        let zone = || self.environment.zone();
        let instant = Moment::parse(text, zone).and_then(|moment| moment.instant(zone).timestamp());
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
        self.environment.zone = Some(crate::zone::parse(name)?);
        Ok(())
    }

    /// Registers the function that [`Kind::Extension`](polyq_ir::Kind::Extension) calls `name`.
    pub fn register(
        &mut self,
        name: impl Into<String>,
        function: impl Fn(&[Data]) -> Result<Data, String> + Send + Sync + 'static,
    ) {
        self.environment.extensions.insert(name.into(), Extension(Arc::new(function)));
    }

    /// The instant that the clock is stopped at, or else the system's.
    pub fn now(&self) -> Timestamp {
        self.environment.now.unwrap_or_else(Timestamp::now)
    }

    /// Whether a zone was set.
    pub fn has_timezone(&self) -> bool {
        self.environment.zone.is_some()
    }

    /// The zone that is set, or else the system's.
    pub fn zone(&self) -> TimeZone {
        self.environment.zone()
    }

    /// What the body of [`Kind::Isolated`](polyq_ir::Kind::Isolated) with this number runs under.
    pub fn isolated(&self, number: usize) -> Option<Self> {
        Some(Self { environment: self.isolated.get(number)?.clone(), ..self.clone() })
    }

    /// Makes an error of whatever would give null and a warning.
    pub fn set_strict(&mut self, strict: bool) {
        self.environment.strict = strict;
    }
}

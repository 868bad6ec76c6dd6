//! Puts what a survey found into words.

use polyq_ir::text::{JsonString, is_identifier, nearest, shortened};

use super::probes::{Compared, Need, Probe, Probes, Reach};
use super::survey::Sighting;
use super::types::{Types, listed};
use super::{Outline, Survey};
use crate::{Code, Dialect, Error, Pointer, Query, Span};

/// A shorter name is near too many others to be taken for a typo on that ground alone.
const TELLING_LENGTH: usize = 4;

struct Explainer<'e> {
    query: &'e Query,
    survey: &'e Survey,
    /// What the values that were surveyed are called.
    subject: &'static str,
    /// The pointer to the records, if a longer one can be suggested.
    pointer: Option<String>,
}

impl Probes {
    /// Why the query found nothing. What `warnings` already say is left out.
    pub(crate) fn explain(
        &self,
        query: &Query,
        survey: &Survey,
        at: Option<&Pointer>,
        warnings: &[Error],
    ) -> Vec<Error> {
        let pointer = survey.has_documents.then(|| at.map(Pointer::to_string).unwrap_or_default());
        let explainer = Explainer { query, survey, subject: "record", pointer };
        if survey.has_result {
            return Vec::from_iter(explainer.without_fields(self));
        }
        if !survey.may_have_pages {
            return explainer.explain(self, warnings);
        }
        let warning = Error::new(
            Code::Suspicious,
            "each list in this stream was taken as one record, since the query may read a record as a list",
        );
        vec![
            warning.with_help(
                "if they are pages of records, pipe them through `polyq select -d expr true` first",
            ),
        ]
    }

    /// The fields of a key that no match had.
    #[cfg(feature = "formats")]
    pub(crate) fn explain_key(&self, key: &Query, survey: &Survey, warnings: &[Error]) -> Vec<Error> {
        Explainer { query: key, survey, subject: "match", pointer: None }.explain(self, warnings)
    }
}

impl Explainer<'_> {
    fn explain(&self, probes: &Probes, warnings: &[Error]) -> Vec<Error> {
        let mut causes: Vec<Error> = Vec::new();
        let seen = probes.all.iter().zip(&self.survey.sightings).filter(|_| !self.survey.is_empty());
        // The two halves of `due-date` are one mistake.
        let mut explained_to = 0;
        for (probe, &sighting) in seen {
            let need = if probes.is_key && probe.need == Need::Negated { Need::Optional } else { probe.need };
            let cause = match need {
                _ if probe.span.start() < explained_to && probe.span.end() == explained_to => None,
                Need::Negated => None,
                _ if sighting.depth < probe.path.len() => {
                    self.missing(probe, sighting, need, &mut explained_to)
                }
                _ => self.mismatched(probe, sighting),
            };
            let Some(cause) = cause.map(|cause| self.query.0.sources.attach(cause)) else { continue };
            let is_said = warnings.iter().any(|warning| warning.span() == cause.span());
            if !is_said && causes.iter().all(|known| known.message() != cause.message()) {
                causes.push(cause);
            }
        }
        for &([own, other], span) in probes.clashes.iter().filter(|_| !self.survey.is_empty()) {
            let clash = self.never_meet("this value", own, other, span);
            causes.extend(
                warnings
                    .iter()
                    .all(|warning| warning.span() != Some(span))
                    .then(|| self.query.0.sources.attach(clash)),
            );
        }
        causes
    }

    /// A text such as `502` is a document too, of which `state != "failed"` is true.
    fn without_fields(&self, probes: &Probes) -> Option<Error> {
        let mut seen = probes.all.iter().zip(&self.survey.sightings).filter(|_| !self.survey.has_structure);
        let (probe, sighting) = seen.find(|(probe, sighting)| {
            matches!(probe.path[0], Reach::Key(_)) && sighting.types != Types::default()
        })?;
        let message = format!(
            "no record has the field `{}`, as the input is only {}",
            written(&probe.path[..1]),
            listed(sighting.types)
        );
        let warning = Error::new(Code::Suspicious, message).with_label(probe.span, "this is never there");
        Some(
            self.query
                .0
                .sources
                .attach(warning.with_help("check that the input is what you expect, or name its `--format`")),
        )
    }

    fn missing(
        &self,
        probe: &Probe,
        sighting: Sighting,
        need: Need,
        explained_to: &mut usize,
    ) -> Option<Error> {
        let (above, subject) = (&probe.path[..sighting.depth], self.subject);
        let (name, message) = match &probe.path[sighting.depth] {
            Reach::Key(name) => {
                (name, format!("no {subject} has the field `{}`", written(&probe.path[..=sighting.depth])))
            }
            Reach::Element(Some(name)) => (name, format!("nothing is called `{}`", shortened(name))),
            Reach::Property(name) => {
                (name, format!("{} has the property `{}`", none_of(above), shortened(name)))
            }
            Reach::Annotation(name) => {
                let message = format!("{} has the type annotation `{}`", none_of(above), shortened(name));
                return Some(
                    Error::new(Code::Suspicious, message).with_label(probe.span, "this is never there"),
                );
            }
            Reach::Items => {
                return self.of_other_type(probe, sighting, "a list").filter(|_| need == Need::Required);
            }
            Reach::MemberValues => {
                return self.of_other_type(probe, sighting, "an object").filter(|_| need == Need::Required);
            }
            _ => return None,
        };
        let is_key = matches!(probe.path[sighting.depth], Reach::Key(_));
        let outlines = self
            .survey
            .outline
            .at(&probe.path[..sighting.depth + usize::from(sighting.depth == 0 && !is_key)]);
        let names = || outlines.iter().flat_map(|outline| outline.members.keys()).map(String::as_str);
        let near = nearest(name, names()).filter(|near| near != name);
        let error = Error::new(Code::Suspicious, message).with_label(probe.span, "this is never there");
        if let Some((whole, end)) = self.hyphenated(probe.span, name, names()) {
            *explained_to = end;
            return Some(error.with_help(format!(
                "`-` subtracts; for the field of that name write note[{}]",
                JsonString(whole)
            )));
        }
        if need == Need::Optional && near.is_none_or(|near| name.len().max(near.len()) < TELLING_LENGTH) {
            return None;
        }
        if !is_key && self.survey.has_documents && self.survey.outline.members.contains_key(name) {
            return Some(error.with_help("the document itself has it, and KQL selects only what is in a document; `--format jsonl` makes it a record"));
        }
        let near = near.filter(|_| name.len() > 1).map(|near| format!("did you mean `{}`?", shortened(near)));
        let deeper = outlines.iter().filter(|_| is_key).find_map(|outline| self.deeper(outline, above, name));
        let is_no_object = is_key
            && sighting.types != Types::default()
            && !sighting.types.meet(Types::of(crate::View::Object));
        let other_type =
            is_no_object.then(|| format!("{} is {}", self.called(above), listed(sighting.types)));
        Some([other_type, deeper, near].into_iter().flatten().fold(error, Error::with_help))
    }

    fn of_other_type(&self, probe: &Probe, sighting: Sighting, wanted: &str) -> Option<Error> {
        let found = listed(sighting.types);
        (!found.is_empty() && !found.contains(wanted)).then(|| {
            let above = &probe.path[..sighting.depth];
            let error = Error::new(
                Code::Suspicious,
                format!("{} is never {wanted}, but {found}", self.called(above)),
            );
            let mut lists = self
                .survey
                .outline
                .at(above)
                .into_iter()
                .flat_map(Outline::descendants)
                .filter(|(_, below)| below.items.is_some());
            let list = lists.next().filter(|_| wanted == "a list");
            let help =
                list.map(|(path, _)| format!("there is a list at `{}`", written(&[above, &path].concat())));
            help.into_iter().fold(error.with_label(probe.span, "this is never reached"), Error::with_help)
        })
    }

    fn mismatched(&self, probe: &Probe, sighting: Sighting) -> Option<Error> {
        let (compared, span) = probe.compared?;
        let other = match compared {
            Compared::With(types) => types,
            Compared::WithProbe(other) => self.survey.sightings[other].types,
        };
        if sighting.types.meet(other) || sighting.types == Types::default() || other == Types::default() {
            return None;
        }
        Some(self.never_meet(&self.called(&probe.path), sighting.types, other, span))
    }

    fn never_meet(&self, subject: &str, own: Types, other: Types, span: Span) -> Error {
        let (own, other) = (listed(own), listed(other));
        let other = other.strip_suffix(" or an object").unwrap_or(&other);
        let message = format!("{subject} is always {own}, and is compared with {other}");
        let has_parameter = self
            .query
            .text()
            .and_then(|text| text.get(span.range()))
            .is_some_and(|text| text.contains("$param") || text.contains(" $") || text.contains("=$"));
        let help = match (own.as_str(), other) {
            ("a list", _) => Some("test whether the list contains the value"),
            ("an object", _) => Some("compare one of its fields"),
            ("a string", "a number") => Some("compare it with a string, or convert it to a number first"),
            (_, "a string") if self.query.dialect() == Some(Dialect::Tokens) => {
                Some("`tokens` compares only text; `-d expr` compares any value")
            }
            (_, "a string") if has_parameter => Some("`--arg` binds a string, and `--argjson` any value"),
            (_, "a string") => Some("write the value without quotes"),
            _ => None,
        };
        help.into_iter().fold(
            Error::new(Code::Suspicious, message).with_label(span, "these types never meet"),
            Error::with_help,
        )
    }

    /// The field whose name starts at `span` and goes on past a hyphen, and where that name ends.
    fn hyphenated<'n>(
        &self,
        span: Span,
        name: &str,
        names: impl Iterator<Item = &'n str>,
    ) -> Option<(&'n str, usize)> {
        let start = span.end().checked_sub(name.len())?;
        let text =
            self.query.text().filter(|_| self.query.dialect() != Some(Dialect::JmesPath))?.get(start..)?;
        let whole = names
            .filter(|whole| {
                text.starts_with(whole) && whole.get(name.len()..).is_some_and(|rest| rest.starts_with('-'))
            })
            .last()?;
        Some((whole, start + whole.len()))
    }

    /// Where a field of this name lies further down, and how to get there.
    fn deeper(&self, outline: &Outline, above: &[Reach], name: &str) -> Option<String> {
        let mut holders =
            outline.descendants().filter(|(_, below)| below.members.contains_key(name)).map(|(path, _)| path);
        let (first, second) = (holders.next()?, holders.next());
        let (last, container) = first.split_last()?;
        // Objects side by side that all have the field are records, as a list's items are.
        let are_records = *last == Reach::Items
            || second.is_some_and(|second| second.split_last().is_some_and(|(_, own)| own == container));
        let token = |reach: &Reach| match reach {
            Reach::Key(key) => Some(format!("/{}", key.replace('~', "~0").replace('/', "~1"))),
            _ => None,
        };
        let at = container
            .iter()
            .map(token)
            .collect::<Option<String>>()
            .filter(|at| are_records && !at.is_empty());
        Some(
            match at
                .zip(self.pointer.as_ref())
                .filter(|_| above.iter().all(|reach| !matches!(reach, Reach::Key(_))))
            {
                Some((at, pointer)) => {
                    let is_plain =
                        pointer.chars().chain(at.chars()).all(|c| c.is_alphanumeric() || "/_-.@".contains(c));
                    let quote = if is_plain { "" } else { "'" };
                    format!("the records seem to lie deeper: try `--at {quote}{pointer}{at}{quote}`")
                }
                None if above.is_empty() && first == [Reach::Items] => {
                    match self.query.dialect().map(Dialect::language) {
                        Some(Dialect::JmesPath) => {
                            "its items have that field: start with `[].` or `[?...]`".to_owned()
                        }
                        _ => "its items have that field: point `--at` at the list itself".to_owned(),
                    }
                }
                None => format!(
                    "there is `{}`",
                    written(&[above, &first, &[Reach::Key(name.to_owned())]].concat())
                ),
            },
        )
    }

    fn called(&self, path: &[Reach]) -> String {
        match written(path) {
            written if written.is_empty() => format!(
                "the {}",
                if path.is_empty() && self.pointer.is_some() { "document" } else { self.subject }
            ),
            written if path.last() == Some(&Reach::ItemsOrSelf) => format!("what `{written}` holds"),
            written => format!("`{written}`"),
        }
    }
}

/// The subject of a sentence on what none of the elements at `path` has.
fn none_of(path: &[Reach]) -> String {
    match path {
        [Reach::Element(Some(name))] => format!("no `{}`", shortened(name)),
        _ => "nothing".to_owned(),
    }
}

/// A path as a person would write it, from the record on.
fn written(path: &[Reach]) -> String {
    let mut text = String::new();
    for reach in path {
        let dot = if text.is_empty() { "" } else { "." };
        match reach {
            Reach::Key(key) | Reach::Element(Some(key)) | Reach::Property(key) if is_identifier(key) => {
                text += &format!("{dot}{}", shortened(key))
            }
            Reach::Key(key) | Reach::Element(Some(key)) | Reach::Property(key) => {
                text += &format!("{dot}{}", JsonString(&shortened(key)))
            }
            Reach::Items if !text.is_empty() => text += "[]",
            Reach::MemberValues => text += &format!("{dot}*"),
            Reach::Values if text.is_empty() => text += "val()",
            _ => {}
        }
    }
    text
}

//! Warnings about what JSON output leaves out of a YAML value.

use polyq_ir::text::shortened;
use polyq_ir::{Code, Error};

use super::Handle;
use crate::Parsed;
use crate::tree::{Loss, Slot};

impl Handle<'_> {
    /// What printing this value as JSON would lose: the leading zeros of a number, or a YAML tag. There
    /// is one warning for each kind, at its first place in the value.
    ///
    /// ```
    /// use polyq_core::{Document, Node};
    /// use polyq_formats::{Format, Parsed};
    ///
    /// let parsed = Parsed::parse("zip: 01067\ncity: Dresden", Format::Yaml, &Default::default())?;
    /// assert!(parsed.root().printing_warnings()[0].message().contains("01067"));
    /// assert!(parsed.root().get("city").unwrap().printing_warnings().is_empty());
    /// # Ok::<(), polyq_ir::Error>(())
    /// ```
    #[inline]
    pub fn printing_warnings(self) -> Vec<Error> {
        if !self.document.tree.has_losses() {
            return Vec::new();
        }
        let first = |loss| warning(self.document, self.first_with(loss)?, loss);
        Loss::ALL.into_iter().filter_map(first).collect()
    }
}

impl<'a> Handle<'a> {
    fn first_with(self, loss: Loss) -> Option<&'a Slot> {
        if self.details().has(loss) {
            return Some(self.slot);
        }
        let below = self.document.tree.below(self.slot);
        below.iter().find_map(|child| self.to(child).first_with(loss))
    }
}

/// The warning for a slot that has this `loss`.
pub(super) fn warning(document: &Parsed<'_>, slot: &Slot, loss: Loss) -> Option<Error> {
    let details = document.tree.details(slot);
    let written = details.written.range();
    if let Some(place) = document.source.elsewhere(written.start) {
        return place.warnings[loss as usize].clone();
    }
    let (message, help) = match loss {
        Loss::LeadingZeros => {
            let [before, after] = [details.written, slot.content].map(|text| shortened(document.text(text)));
            (
                format!("the number `{before}` is printed as {after}, without its leading zeros"),
                "if it is an id, put it in quotes; if it is octal, write `0o` before it, or read a YAML file with `--format yaml1.1`",
            )
        }
        Loss::Tag => (
            format!("the YAML tag `!{}` is not printed", shortened(document.text(details.annotation?))),
            r#"`--yaml-tags` reads `!Ref x` as `{"Ref": "x"}`"#,
        ),
    };
    Some(
        document
            .source
            .locate(Error::new(Code::Suspicious, message).with_label(written, "here").with_help(help)),
    )
}

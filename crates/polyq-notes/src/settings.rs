//! The settings of `mdbase.yaml` that decide what a link names.

use polyq_core::Node;
use polyq_ir::Data;

use crate::path;

pub(crate) const FILE: &str = "mdbase.yaml";

#[derive(Debug)]
pub(crate) struct Settings {
    /// What makes a file a note, in the order that a link without an extension tries them.
    pub(crate) extensions: Vec<String>,
    pub(crate) id_field: String,
}

impl Settings {
    pub(crate) fn new(config: &Data) -> Self {
        let setting = |name| config.get("settings")?.get(name);
        let more = setting("extensions").into_iter().flat_map(Node::items).filter_map(Data::as_str);
        let extensions = ["md", "markdown"].into_iter().chain(more);
        Self {
            extensions: extensions
                .map(|extension| extension.trim_start_matches('.').to_lowercase())
                .collect(),
            id_field: setting("id_field").and_then(Data::as_str).unwrap_or("id").to_owned(),
        }
    }

    pub(crate) fn is_note(&self, path: &str) -> bool {
        path::split_extension(path).is_some_and(|(_, extension)| {
            self.extensions.iter().any(|known| known.eq_ignore_ascii_case(extension))
        })
    }
}

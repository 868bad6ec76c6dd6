use crate::{Encoding, Format};

/// How to read an [`Input`](crate::Input). By default its name or its content tells the format, and
/// JSON is strict.
///
/// ```
/// use polyq_formats::{Input, ReadOptions};
///
/// let mut options = ReadOptions::default();
/// options.lenient_json = true;
/// let input = Input::bytes("{\"strict\": true, /* for now */}").options(&options);
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The format, whatever the name and the content suggest.
    pub format: Option<Format>,
    /// The encoding of a text that has no byte-order mark. Default: UTF-8 or UTF-16.
    pub encoding: Option<Encoding>,
    /// Allows comments, trailing commas, `NaN`, `Infinity` and half surrogate pairs in JSON that is
    /// recognised by its name or its content. JSON that `format` asks for stays strict.
    pub lenient_json: bool,
    /// Passes over the lines of a log that are not a JSON object.
    pub skip_text: bool,
    /// Reads YAML's `!Ref x` as `{"Ref": "x"}`, instead of `"x"`.
    pub yaml_tags: bool,
}

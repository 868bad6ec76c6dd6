//! Tells a format from the first lines of a text.
//!
//! It goes by the look of them and parses nothing, so that a broken document gets the error of
//! the format that it was meant to be.

use polyq_ir::Number;

use crate::Format;

impl Format {
    /// The format that the first lines of `text` look like. It is never Markdown.
    pub fn from_content(text: &str) -> Self {
        sniff(text)
    }
}

fn sniff(text: &str) -> Format {
    let text = text.trim_start_matches('\u{feff}').trim_start();
    if text.starts_with("//") || text.starts_with("/*") {
        return if after_comments(text).starts_with(['{', '[']) { Format::Json } else { Format::Kdl };
    }
    let has_hash_comment = text.starts_with('#') && !text.starts_with("#\"");
    let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    let Some(line) = lines.next() else {
        return if has_hash_comment { Format::Yaml } else { Format::Json };
    };
    let is_toml = |line: &str| is_assignment(line) || is_header(line) && !could_be_json(line);
    if is_toml(line) || is_header(line) && lines.next().is_some_and(is_toml) {
        Format::Toml
    } else if has_hash_comment || is_yaml(line) {
        Format::Yaml
    } else if starts_json(line) {
        Format::Json
    } else {
        Format::Kdl
    }
}

fn after_comments(mut text: &str) -> &str {
    loop {
        let end = match text.get(..2) {
            Some("//") => "\n",
            Some("/*") => "*/",
            _ => return text,
        };
        text = text.split_once(end).map_or("", |(_, rest)| rest.trim_start());
    }
}

/// What follows the quoted string that `text` starts with.
fn after_quoted(text: &str) -> Option<&str> {
    let quote = text.chars().next().filter(|quote| matches!(quote, '"' | '\''))?;
    let mut characters = text[1..].chars();
    loop {
        match characters.next()? {
            '\\' if quote == '"' => drop(characters.next()),
            character if character == quote => return Some(characters.as_str()),
            _ => {}
        }
    }
}

/// What follows the TOML key, dotted or not, that `text` starts with.
fn after_key(mut text: &str) -> Option<&str> {
    loop {
        text = text.trim_start();
        let bare = text.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_' || c == '-');
        let rest = after_quoted(text).or((bare.len() < text.len()).then_some(bare))?.trim_start();
        match rest.strip_prefix('.') {
            Some(next) => text = next,
            None => return Some(rest),
        }
    }
}

fn is_assignment(line: &str) -> bool {
    after_key(line).is_some_and(|rest| rest.starts_with('='))
}

fn is_header(line: &str) -> bool {
    let inner = line.strip_prefix("[[").or(line.strip_prefix('['));
    let rest = inner.and_then(after_key).filter(|rest| rest.starts_with(']'));
    rest.map(|rest| rest.trim_start_matches(']').trim_start())
        .is_some_and(|rest| rest.is_empty() || rest.starts_with('#'))
}

/// Whether a TOML header, such as `["a"]` or `[1]`, is also a JSON list.
fn could_be_json(header: &str) -> bool {
    is_json_scalar(header.trim_matches(['[', ']', ' ']))
}

fn is_json_scalar(word: &str) -> bool {
    matches!(word, "true" | "false" | "null")
        || Number::parse(word).is_some()
        || after_quoted(word) == Some("")
}

fn starts_json(line: &str) -> bool {
    line.starts_with(['{', '['])
        || after_quoted(line) == Some("")
        || line.split_whitespace().next().is_some_and(|word| !word.starts_with('"') && is_json_scalar(word))
}

/// KDL names the items of a list `-` as well. One `FOO=1` or `FOO="a"` is more often a YAML string.
fn is_kdl_item(item: &str) -> bool {
    let has_keyword = ["=#true", "=#false", "=#null"].iter().any(|keyword| item.contains(keyword));
    let is_property = |word: &&str| word.starts_with(char::is_alphabetic) && word.contains('=');
    let properties = || item.split_whitespace().filter(is_property);
    let has_fields = item.split_whitespace().next().is_some_and(|first| is_property(&first))
        && properties().count() > 1
        && properties().any(|word| word.contains("=\""));
    has_keyword || has_fields || item.ends_with('{') || item.contains("{ ")
}

fn is_yaml(line: &str) -> bool {
    if line.starts_with(['{', '[']) {
        return false;
    }
    if let Some(item) = line.strip_prefix("- ") {
        return item.contains(": ") || !is_kdl_item(item);
    }
    let plain = &line[line.find([':', '"', '{', '=', '/']).unwrap_or(line.len())..];
    let first_word = line.split_whitespace().next().unwrap_or(line);
    let ends_key = |rest: &str| rest == ":" || rest.starts_with(": ") || rest.starts_with(":\t");
    line == "-"
        || ["---", "%YAML", "%TAG", "? ", "!", "&"].iter().any(|start| line.starts_with(start))
        || after_quoted(line)
            .map_or(first_word.ends_with(':') || ends_key(plain), |rest| ends_key(rest.trim()))
}

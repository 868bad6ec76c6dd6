//! Fills each target's corpus from the project's case files and from the blocks of its pages.

use std::error::Error;
use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

use serde_json::Value;

type Result = std::result::Result<(), Box<dyn Error>>;

fn main() -> Result {
    for entry in
        ["conformance", "spec", "docs"].into_iter().flat_map(|folder| polyq_notes::walk(Path::new(folder)))
    {
        let path = entry?;
        let text = fs::read_to_string(&path)?;
        if path.extension().is_some_and(|extension| extension == "json") {
            serde_json::from_str::<Vec<Value>>(&text)?.iter().try_for_each(add_group)?;
        } else {
            for (info, block) in
                text.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'))
            {
                if let Some((format, _)) = info.split_once(" document=") {
                    add_document(format, block)?;
                }
            }
        }
    }
    Ok(())
}

fn add_group(group: &Value) -> Result {
    add_document("json", &group["given"].to_string())?;
    if let Some((format, text)) = group["format"].as_str().zip(group["text"].as_str()) {
        add_document(format, text)?;
    }
    for text in
        group["files"].as_object().into_iter().flat_map(|files| files.values()).filter_map(Value::as_str)
    {
        add("note", text)?;
    }
    for case in group["cases"].as_array().into_iter().flatten() {
        let dialect = case["dialect"].as_str().or(group["dialect"].as_str()).unwrap_or("jmespath");
        let expression = case["expression"].as_str().unwrap_or_default();
        add(&dialect.replace('-', "_"), expression)?;
        if let Some((_, pattern)) = expression.split_once(".matches(") {
            add("regex", &pattern.trim_matches(['"', '\'', ')']).replace("\\\\", "\\"))?;
        }
    }
    Ok(())
}

fn add_document(format: &str, text: &str) -> Result {
    add("sniff", text)?;
    match format {
        "json" | "jsonl" => ["json", "jsonc", "json5"].iter().try_for_each(|target| add(target, text)),
        "yaml" => ["yaml", "yaml11"].iter().try_for_each(|target| add(target, text)),
        "markdown" => add("note", text),
        _ => add(format, text),
    }
}

fn add(target: &str, input: &str) -> Result {
    let mut name = DefaultHasher::new();
    input.hash(&mut name);
    let folder = Path::new("fuzz/corpus").join(target);
    fs::create_dir_all(&folder)?;
    Ok(fs::write(folder.join(format!("{:x}", name.finish())), input)?)
}

//! What a service needs of the library: schemas, parameters, its own types, and serde.

mod documents;
mod hidden_fields;
mod schemas;
mod stored;

use polyq::{Options, Schema};

const SCHEMA: &str = r#"{"fields": {
    "status": {"type": "string"},
    "n": {"type": "integer"},
    "weight": {"type": "number"},
    "done": {"type": "boolean"},
    "due": {"type": "date"},
    "tags": {"type": "list"},
    "words": {"type": "list", "items": "string"},
    "meta": {"type": "json"},
    "meta.size": {"type": "integer"},
    "owner.id": {"type": "integer"},
    "box.length": {"type": "number"},
    "name.state": {"type": "string"},
    "file.name": {"type": "string"}
}}"#;

/// The options of [`open`], under [`SCHEMA`].
fn restricted() -> Options {
    open().schema(SCHEMA.parse::<Schema>().unwrap())
}

fn open() -> Options {
    let keys = [("status", "status"), ("n", "n"), ("tags", "tags"), ("secret", "secret"), ("owner", "owner")];
    keys.into_iter()
        .fold(Options::default(), |options, (key, path)| options.key(key, path))
        .now(std::time::UNIX_EPOCH)
        .formula("whole", "note")
        .formula("double", "n * 2")
        .formula("leak", "secret")
        .function("echo", |args| Ok(polyq::Data::list(args.iter().cloned())))
}

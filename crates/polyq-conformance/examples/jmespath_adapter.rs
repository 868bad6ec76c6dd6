//! Lets `polyq conformance --exec` test the `jmespath` crate, and shows what an adapter takes.
//!
//! ```sh
//! cargo build --example jmespath_adapter
//! polyq conformance -d jmespath --exec target/debug/examples/jmespath_adapter conformance/
//! ```

use jmespath::{ErrorReason, JmespathError, RuntimeError};
use serde_json::{Value, json};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    for line in std::io::stdin().lines() {
        let request: Value = serde_json::from_str(&line?)?;
        let reply = match answer(&request) {
            Ok(result) => json!({"result": result}),
            Err(error) => json!({"error": code(&error.reason), "message": error.reason.to_string()}),
        };
        // `println!` flushes each line. Most languages need to be told to.
        println!("{reply}");
    }
    Ok(())
}

fn answer(request: &Value) -> Result<Value, JmespathError> {
    let query = jmespath::compile(request["expression"].as_str().unwrap_or_default())?;
    if request["call"] == "parse" {
        return Ok(Value::Null);
    }
    let result = json!(*query.search(&request["given"])?);
    Ok(match result {
        Value::Null if request["call"] == "select" => json!([]),
        _ if request["call"] == "select" && !result.is_array() => json!([result]),
        _ => result,
    })
}

fn code(reason: &ErrorReason) -> &'static str {
    let ErrorReason::Runtime(error) = reason else { return "syntax" };
    match error {
        RuntimeError::InvalidSlice => "invalid-value",
        RuntimeError::TooManyArguments { .. } | RuntimeError::NotEnoughArguments { .. } => "invalid-arity",
        RuntimeError::UnknownFunction(_) => "unknown-function",
        RuntimeError::InvalidType { .. } | RuntimeError::InvalidReturnType { .. } => "invalid-type",
    }
}

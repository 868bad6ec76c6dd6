//! Calling the functions that an application registers.

use polyq_ir::text::shortened;
use polyq_ir::{Code, Error, Mismatch, Result};

use super::Evaluator;
use crate::plan::{ExtensionCall, unknown_extension};
use crate::value::SLOT;
use crate::{Node, Value};

impl<'a, N: Node<'a>> Evaluator<'_, '_, 'a, N> {
    pub(super) fn extension(&mut self, call: &ExtensionCall, current: &Value<'a, N>) -> Result<Value<'a, N>> {
        let Some(function) = &call.function else { return Ok(self.missing_extension(call)) };
        let (mut args, mut bytes) = (Vec::with_capacity(call.args.len()), 0);
        for arg in &call.args {
            let value = self.eval(arg, current)?;
            let size = self.check_printed_size(&value)?;
            bytes += size;
            self.allocate(bytes)?;
            self.spend(size / SLOT)?;
            args.push(value.to_data());
        }
        // The application's code must not run on the null that stands in for an error.
        if self.failure.is_some() {
            return Ok(Value::NULL);
        }
        function.0(&args).map(Value::of).or_else(|problem| self.failed_extension(call, &problem))
    }

    fn failed_extension(&mut self, call: &ExtensionCall, problem: &str) -> Result<Value<'a, N>> {
        let (prefix, label) =
            if call.mismatch == Mismatch::Fail { ("", "in this call") } else { ("ext::", "this is null") };
        self.mismatch(call.mismatch, Code::InvalidValue, call.span, || {
            Error::new(Code::InvalidValue, format!("`{prefix}{}` failed: {problem}", shortened(&call.name)))
                .with_label(call.span, label)
        })
    }

    fn missing_extension(&mut self, call: &ExtensionCall) -> Value<'a, N> {
        let environment = self.environment;
        self.warn(Code::UnknownFunction, call.span, || {
            unknown_extension(&call.name, environment, call.span, "this is null")
        });
        Value::NULL
    }
}

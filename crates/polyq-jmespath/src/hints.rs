//! What is valid JMESPath, and probably not what its author meant.

use polyq_ir::text::{is_identifier, shortened};
use polyq_ir::{Code, Data, Error, Expr, Function, Kind, Ordered, Program, Step};

/// Finds likely mistakes in `program`, which was parsed from `text`.
///
/// ```
/// let text = r#"people[?name == "Bob"]"#;
/// let program = polyq_jmespath::parse(text, &Default::default(), &Default::default())?;
/// let hints = polyq_jmespath::hints(text, &program);
/// assert_eq!(hints[0].help(), Some("a string has single quotes: 'Bob'"));
/// # Ok::<(), polyq_ir::Error>(())
/// ```
pub fn hints(text: &str, program: &Program) -> Vec<Error> {
    let mut hints = Hints { text, found: Vec::new() };
    program.root().walk(|expr| hints.inspect(expr));
    hints.found.sort_by_key(Error::span);
    hints.found
}

struct Hints<'t> {
    text: &'t str,
    found: Vec<Error>,
}

impl Hints<'_> {
    fn inspect(&mut self, expr: &Expr) {
        match expr.kind() {
            Kind::Equal { left, right, .. } => {
                self.field_for_value(right, left.as_literal().is_none());
                self.field_for_value(left, false);
            }
            Kind::Order { left, right, ordered, .. } => {
                self.field_for_value(right, left.as_literal().is_none());
                let string =
                    [left, right].into_iter().find(|side| matches!(side.as_literal(), Some(Data::String(_))));
                if let (Some(string), Ordered::Numbers) = (string, ordered) {
                    let help = "a number goes between backticks, as `20`; `--order-strings` also orders dates and text";
                    self.add(string, "only numbers have an order, so this is always null", "a string", help);
                }
            }
            Kind::Call {
                function: Function::Contains | Function::StartsWith | Function::EndsWith | Function::Join,
                args,
                ..
            } => {
                args.iter().skip(1).for_each(|argument| self.field_for_value(argument, true));
            }
            Kind::Pipe(stages) => stages.windows(2).for_each(|pair| self.index_of_each(&pair[0], &pair[1])),
            Kind::Literal(Data::String(string)) => self.failed_json(expr, string),
            _ => {}
        }
    }

    fn written(&self, expr: &Expr) -> &str {
        self.text.get(expr.span().range()).unwrap_or_default()
    }

    fn add(&mut self, at: &Expr, message: &str, label: &str, help: &str) {
        self.found.push(Error::new(Code::Suspicious, message).with_label(at.span(), label).with_help(help));
    }

    /// `name == "Bob"` and `active == true` both compare two fields.
    fn field_for_value(&mut self, operand: &Expr, is_in_place_of_value: bool) {
        let Some([Step::Key(key)]) = operand.as_path() else { return };
        let (advice, value) = match self.written(operand) {
            word @ ("true" | "false" | "null") => ("a constant has backticks", format!("`{word}`")),
            written
                if written.starts_with('"')
                    && written.ends_with('"')
                    && (is_in_place_of_value || is_identifier(key)) =>
            {
                ("a string has single quotes", format!("'{}'", key.replace('\'', "\\'")))
            }
            _ => return,
        };
        let help = format!("{advice}: {}", shortened(&value));
        self.add(
            operand,
            &format!("this reads the field `{}`", shortened(key)),
            "a field, not a value",
            &help,
        );
    }

    /// `[?test][0]` indexes every match.
    fn index_of_each(&mut self, source: &Expr, each: &Expr) {
        if let (Kind::Filter { .. }, Kind::Each(body)) = (source.kind(), each.kind())
            && let Some(first) = body.stages().first()
            && let Some([Step::Index(_), ..]) = first.as_path()
        {
            let help = "to take one match, end the projection with a pipe: [?test] | [0]";
            self.add(first, "this indexes each match, not the list of matches", "projected", help);
        }
    }

    /// Between backticks, what is no JSON is a string, even where JSON was meant.
    fn failed_json(&mut self, literal: &Expr, string: &str) {
        let is_unquoted =
            self.written(literal).strip_prefix('`').is_some_and(|inner| !inner.trim_start().starts_with('"'));
        if is_unquoted
            && (string.starts_with(['[', '{', '\'']) || matches!(string, "True" | "False" | "None"))
        {
            let help = "JSON has double quotes, no trailing comma, and true, false and null in lower case";
            self.add(literal, "this is no JSON, so it is a string", "read as a string", help);
        }
    }
}

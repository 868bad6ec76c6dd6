use polyq_testkit::Frontend;
use polyq_tokens::{Options, hints, parse, print};

pub(crate) const FRONTEND: Frontend = Frontend {
    parse: |text, limits| parse(text, limits, &Options::default()),
    hints,
    print: |program| print(program, &Options::default()),
};

//! The released names that `polyq` takes from other crates. `scripts/check-api` does not see
//! those, so it is this file that stops compiling if one goes.

#[expect(unused_imports, reason = "that they resolve is the check")]
use polyq::{
    Code, Data, Document, Encoding, Error, Format, Handle, Host, Input, KdlRef, Key, Limits, Map, Metadata,
    Node, NoteMatch, Number, NumberBuf, Parsed, Pointer, Position, Program, Result, Run, Span, SqlClause,
    SqlEngine, Target, Value, View, decode,
};

//! Translation between dialects and into SQL: exact, or refused.

mod dialects;
mod examples;
mod filters;
mod manual;
mod proof;
mod records;
mod sqlite;

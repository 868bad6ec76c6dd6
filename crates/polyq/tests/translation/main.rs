//! Translation between dialects and into SQL: exact, or refused.

mod dialects;
mod everyday;
mod examples;
mod filters;
mod indexes;
mod manual;
mod proof;
mod records;
mod sqlite;
mod typed;

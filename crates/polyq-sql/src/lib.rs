//! Turns a polyq filter into a SQL WHERE clause.

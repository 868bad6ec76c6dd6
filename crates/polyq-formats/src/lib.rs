//! JSON, JSON Lines, KDL, YAML and TOML readers for polyq.

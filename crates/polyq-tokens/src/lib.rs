//! The design-token filter notation, for polyq.

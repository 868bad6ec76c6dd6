//! mdbase expressions, for polyq.

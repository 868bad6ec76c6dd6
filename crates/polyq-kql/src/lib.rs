//! The KDL Query Language, for polyq.

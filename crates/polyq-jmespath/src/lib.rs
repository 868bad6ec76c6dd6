//! JMESPath, for polyq.

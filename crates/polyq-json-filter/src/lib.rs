//! JSON $and/$or filter documents, for polyq.

//! Reads the records of an input in bounded memory, on several threads.
//!
//! An [`Input`] is opened as a [`Reader`], which looks far enough ahead to tell its format and its
//! shape. A [`Scan`] then hands it out in [`Chunk`]s, and delivers what is made of each in order.

mod boundary;
mod chunk;
mod documents;
mod feed;
mod input;
mod opening;
mod origin;
mod reader;
mod scan;
mod workers;

pub use chunk::Chunk;
pub use input::Input;
pub use origin::Origin;
pub use reader::Reader;
pub use scan::{Delivery, Scan};
pub use workers::Workers;

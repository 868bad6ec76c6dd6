//! Where records come from. A source only reads them and says where they lie.

#[cfg(feature = "folders")]
mod files;
#[cfg(feature = "folders")]
mod notes;
mod parsed;
mod streamed;
mod text;

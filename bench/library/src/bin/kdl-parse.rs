//! Parses a file with the `kdl` crate, as a peer for the command's own KDL reader.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let file = std::env::args().nth(1).ok_or("give a KDL file")?;
    let document: kdl::KdlDocument = std::fs::read_to_string(file)?.parse()?;
    println!("{}", document.nodes().len());
    // Freeing the tree is no part of parsing it.
    std::mem::forget(document);
    Ok(())
}

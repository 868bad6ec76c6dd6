//! Brings the nodes that a pass is about to visit into the cache.
//!
//! A `KdlNode` is 448 bytes, and its entries and children lie elsewhere, so a depth-first pass waits
//! for memory several times on each, one wait after another. Touching a batch breadth first makes
//! those loads independent, and the processor overlaps them.

use std::hint::black_box;

use kdl::KdlNode;

use super::kdl::children;

/// How many siblings are fetched together. A shorter list is left to the batch that it lies below.
pub(super) const BATCH: usize = 32;
/// How many nodes a batch may come to, with those below it.
const REACH: usize = 16 * BATCH;

#[inline(never)]
pub(super) fn fetch(batch: &[KdlNode], entries: bool) {
    let Some(first) = batch.first() else { return };
    let (mut queue, mut queued, mut sum) = ([first; REACH], 0, 0);
    let mut siblings = batch;
    for next in 0..REACH {
        for (slot, node) in queue[queued..].iter_mut().zip(siblings) {
            (*slot, queued) = (node, queued + 1);
            sum ^= node.name().value().len() ^ node.entries().len() ^ usize::from(node.children().is_some());
        }
        let Some(parent) = queue[..queued].get(next) else { break };
        siblings = children(parent);
    }
    // A property is looked for from the last entry back.
    let last_entries =
        || queue[..if entries { queued } else { 0 }].iter().filter_map(|node| node.entries().last());
    for entry in last_entries() {
        sum ^= usize::from(entry.name().is_some()) ^ usize::from(entry.value().is_null());
    }
    for name in last_entries().filter_map(|entry| entry.name()) {
        sum ^= name.value().bytes().next().map_or(0, usize::from);
    }
    black_box(sum);
}

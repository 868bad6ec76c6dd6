//! Turns 64 bytes into masks of 64 bits, with vector instructions.

use fearless_simd::prelude::*;
use fearless_simd::{u8x16, u8x64};

pub(super) const BLOCK: usize = 64;

/// The bytes that wanted keys start with, known only by their low four bits. So it holds others too.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Initials([u8; 16]);

impl Initials {
    pub(crate) fn add(&mut self, key: &[u8]) {
        // Any key may be written with an escape first. An empty one starts with its closing quote.
        for initial in [b'\\', key.first().copied().unwrap_or(b'"')] {
            self.0[usize::from(initial & 15)] = u8::MAX;
        }
    }
}

/// 64 bytes. Each method gives a mask whose lowest bit stands for the first of them.
#[derive(Clone, Copy)]
pub(super) struct Block<S: Simd> {
    simd: S,
    bytes: u8x64<S>,
}

impl<S: Simd> Block<S> {
    #[inline(always)]
    pub(super) fn new(simd: S, text: &[u8; BLOCK]) -> Self {
        Self { simd, bytes: u8x64::from_slice(simd, text) }
    }

    /// The same with `[` and `]` turned into `{` and `}`, from which they differ in one bit.
    #[inline(always)]
    pub(super) fn folded(self) -> Self {
        Self { bytes: self.bytes | u8x64::splat(self.simd, 0x20), ..self }
    }

    #[inline(always)]
    pub(super) fn equal(self, byte: u8) -> u64 {
        self.bytes.simd_eq(byte).to_bitmask()
    }

    #[inline(always)]
    pub(super) fn below(self, byte: u8) -> u64 {
        self.bytes.simd_lt(byte).to_bitmask()
    }

    #[inline(always)]
    pub(super) fn digits(self) -> u64 {
        Self { bytes: self.bytes ^ u8x64::splat(self.simd, b'0'), ..self }.below(10)
    }

    #[inline(always)]
    pub(super) fn among(self, set: &Initials) -> u64 {
        let table = u8x64::block_splat(u8x16::from_slice(self.simd, &set.0));
        let bytes = table.swizzle_dyn_within_blocks(self.bytes & u8x64::splat(self.simd, 15));
        Self { bytes, ..self }.equal(u8::MAX)
    }
}

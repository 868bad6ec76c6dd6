//! Turns each 64 bytes into masks of 64 bits, whose lowest bit stands for the first byte.

use fearless_simd::prelude::*;
use fearless_simd::{u8x16, u8x64};

pub(super) const BLOCK: usize = 64;

/// A byte for each value of another byte's low four bits.
type Table = [u8; 16];

/// Only a space equals its own entry, as no other byte has the low bits of its place.
const SPACES: Table = *b" \0\0\0\0\0\0\0\0\t\n\0\0\r\0\0";

/// The bytes that wanted keys start with, known only by their low four bits. So it holds others too.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Initials(Table);

impl Initials {
    pub(crate) fn add(&mut self, key: &[u8]) {
        // An empty key starts with its closing quote.
        self.0[usize::from(key.first().unwrap_or(&b'"') & 15)] = u8::MAX;
    }
}

/// Where the bytes of each kind are, inside strings or not.
pub(super) struct Classes {
    pub(super) quotes: u64,
    pub(super) backslashes: u64,
    pub(super) opens: u64,
    pub(super) closes: u64,
    pub(super) commas: u64,
    pub(super) colons: u64,
    pub(super) spaces: u64,
    pub(super) controls: u64,
    pub(super) initials: u64,
    pub(super) digits: u64,
    pub(super) zeros: u64,
    pub(super) points: u64,
}

impl Classes {
    #[inline(always)]
    pub(super) fn of<S: Simd>(simd: S, text: &[u8; BLOCK], initials: &Initials) -> Self {
        let bytes = u8x64::from_slice(simd, text);
        let low_bits = bytes & u8x64::splat(simd, 15);
        // `[` and `]` differ from `{` and `}` in one bit.
        let as_braces = bytes | u8x64::splat(simd, 0x20);
        Self {
            quotes: bytes.simd_eq(b'"').to_bitmask(),
            backslashes: bytes.simd_eq(b'\\').to_bitmask(),
            opens: as_braces.simd_eq(b'{').to_bitmask(),
            closes: as_braces.simd_eq(b'}').to_bitmask(),
            commas: bytes.simd_eq(b',').to_bitmask(),
            colons: bytes.simd_eq(b':').to_bitmask(),
            spaces: look_up(&SPACES, low_bits).simd_eq(bytes).to_bitmask(),
            controls: bytes.simd_lt(b' ').to_bitmask(),
            initials: look_up(&initials.0, low_bits).simd_eq(u8::MAX).to_bitmask(),
            digits: (bytes ^ u8x64::splat(simd, b'0')).simd_lt(10).to_bitmask(),
            zeros: bytes.simd_eq(b'0').to_bitmask(),
            points: bytes.simd_eq(b'.').to_bitmask(),
        }
    }
}

#[inline(always)]
fn look_up<S: Simd>(table: &Table, places: u8x64<S>) -> u8x64<S> {
    u8x64::block_splat(u8x16::from_slice(places.simd, table)).swizzle_dyn_within_blocks(places)
}

/// Clears the lowest set bit, and returns its place.
#[inline(always)]
pub(super) fn take_lowest(bits: &mut u64) -> usize {
    let place = bits.trailing_zeros();
    *bits &= bits.wrapping_sub(1);
    place as usize
}

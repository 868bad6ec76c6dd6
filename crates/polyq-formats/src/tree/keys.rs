//! Comparing keys, which are short and compared for every record.

/// As `==`, without the call to `memcmp` that costs more than comparing a short key.
#[inline(always)]
pub(crate) fn same_key(one: &[u8], other: &[u8]) -> bool {
    /// Compares the first `N` bytes and the last `N`, which may overlap.
    #[inline(always)]
    fn same_ends<const N: usize>(one: &[u8], other: &[u8]) -> bool {
        let last = one.len() - N;
        one[..N] == other[..N] && one[last..][..N] == other[last..][..N]
    }
    one.len() == other.len()
        && match one.len() {
            0..4 => one.iter().zip(other).all(|(one, other)| one == other),
            4..8 => same_ends::<4>(one, other),
            8..=16 => same_ends::<8>(one, other),
            _ => one == other,
        }
}

#[cfg(test)]
mod tests {
    use super::same_key;

    #[test]
    fn every_byte_counts_at_every_length() {
        for length in 0..20 {
            let key = vec![b'a'; length];
            assert!(same_key(&key, &key) && !same_key(&key, &vec![b'a'; length + 1]));
            for place in 0..length {
                let mut other = key.clone();
                other[place] = b'b';
                assert!(!same_key(&key, &other), "{length} {place}");
            }
        }
    }
}

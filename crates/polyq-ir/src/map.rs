use std::collections::HashMap;
use std::sync::Arc;

/// Up to this many members, a scan is faster than a hash.
const SCANNED: usize = 16;

/// An object's members, in order. A repeated key keeps its first place and its last value.
///
/// ```
/// let map = polyq_ir::Map::from_iter([("a", 1), ("b", 2), ("a", 3)]);
/// assert_eq!(map.get("a"), Some(&3));
/// assert_eq!(map.members(), [("a".into(), 3), ("b".into(), 2)]);
/// ```
#[derive(Clone, Debug)]
pub struct Map<V> {
    members: Vec<(Arc<str>, V)>,
    places: Option<HashMap<Arc<str>, usize>>,
}

impl<V> Map<V> {
    /// Sets a member, and returns the value that it replaces.
    pub fn insert(&mut self, key: Arc<str>, value: V) -> Option<V> {
        if let Some(place) = self.place(&key) {
            return Some(std::mem::replace(&mut self.members[place].1, value));
        }
        if self.members.len() == SCANNED {
            self.places = Some(self.members.iter().map(|(key, _)| key.clone()).zip(0..).collect());
        }
        if let Some(places) = &mut self.places {
            places.insert(key.clone(), self.members.len());
        }
        self.members.push((key, value));
        None
    }

    /// The member named `key`.
    #[inline]
    pub fn get(&self, key: &str) -> Option<&V> {
        self.place(key).map(|place| &self.members[place].1)
    }

    /// The members, in order.
    pub fn members(&self) -> &[(Arc<str>, V)] {
        &self.members
    }

    #[inline]
    fn place(&self, key: &str) -> Option<usize> {
        match &self.places {
            Some(places) => places.get(key).copied(),
            None => self.members.iter().position(|(name, _)| **name == *key),
        }
    }
}

impl<V> Default for Map<V> {
    fn default() -> Self {
        Self { members: Vec::new(), places: None }
    }
}

impl<K: Into<Arc<str>>, V> FromIterator<(K, V)> for Map<V> {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(members: I) -> Self {
        let mut map = Self::default();
        for (key, value) in members {
            map.insert(key.into(), value);
        }
        map
    }
}

/// Order does not count.
impl<V: PartialEq> PartialEq for Map<V> {
    fn eq(&self, other: &Self) -> bool {
        self.members.len() == other.members.len()
            && self.members.iter().all(|(key, value)| other.get(key) == Some(value))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[rstest::rstest]
    fn a_repeated_key_keeps_its_first_place_and_last_value(
        #[values(2, SCANNED, SCANNED + 1, 100)] size: usize,
    ) {
        let map: Map<usize> = (0..2 * size).map(|n| ((n % size).to_string(), n)).collect();
        assert_eq!(map.members().len(), size);
        for (place, (key, value)) in map.members().iter().enumerate() {
            assert_eq!((&**key, *value), (&*place.to_string(), place + size));
            assert_eq!(map.get(key), Some(value));
        }
    }
}

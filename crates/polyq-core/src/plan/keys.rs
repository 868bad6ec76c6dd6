use std::collections::HashMap;

/// Paths of keys, merged into a tree. Its nodes lie in one list, so no depth makes it recurse.
#[derive(Debug)]
pub(crate) struct KeyTree(Vec<Branch>);

#[derive(Debug, Default)]
pub(crate) struct Branch {
    /// Whether a path ends here.
    pub(crate) is_end: bool,
    below: HashMap<String, usize>,
}

impl KeyTree {
    pub(super) fn new(paths: &[Vec<String>]) -> Self {
        let mut branches = vec![Branch::default()];
        for path in paths {
            let mut at = 0;
            for key in path {
                let fresh = branches.len();
                at = *branches[at].below.entry(key.clone()).or_insert(fresh);
                if at == fresh {
                    branches.push(Branch::default());
                }
            }
            branches[at].is_end = true;
        }
        Self(branches)
    }

    pub(crate) fn root(&self) -> &Branch {
        &self.0[0]
    }

    pub(crate) fn below(&self, branch: &Branch, key: &str) -> Option<&Branch> {
        branch.below.get(key).map(|&place| &self.0[place])
    }
}

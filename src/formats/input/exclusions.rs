//! The genomes that a run leaves out.

use hashbrown::HashSet;

use crate::error::{Error, Result};
use crate::seq::shown;

/// The values of `--exclude`. Each is a list with commas, or else one name that holds a comma.
#[derive(Clone, Debug, Default)]
pub(crate) struct Exclusions {
    values: Vec<Vec<u8>>,
    names: HashSet<Vec<u8>>,
}

fn listed(value: &[u8]) -> impl Iterator<Item = &[u8]> {
    let names = value.split(|&byte| byte == b',');
    names.filter(|name| !name.is_empty())
}

impl Exclusions {
    pub(crate) fn new(values: Vec<Vec<u8>>) -> Self {
        let names = (values.iter()).flat_map(|value| listed(value).chain([&value[..]]));
        Self {
            names: names.map(Vec::from).collect(),
            values,
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    pub(crate) fn contains(&self, name: &[u8]) -> bool {
        self.names.contains(name)
    }

    /// Fails unless each excluded name is among the `genomes`, and one of those remains.
    pub(crate) fn check<'a>(&self, genomes: impl IntoIterator<Item = &'a [u8]>) -> Result<()> {
        if self.is_empty() {
            return Ok(());
        }
        let genomes: Vec<_> = genomes.into_iter().collect();
        let known: HashSet<_> = genomes.iter().copied().collect();
        let lists = (self.values.iter()).filter(|value| !known.contains(&value[..]));
        let mut names = lists.flat_map(|value| listed(value));
        if let Some(unknown) = names.find(|name| !known.contains(name)) {
            let example = genomes.first().copied().unwrap_or_default();
            return Err(Error::Usage(format!(
                "--exclude: no genome is named '{}'; the names are like '{}'",
                shown(unknown),
                shown(example)
            )));
        } else if genomes.iter().all(|name| self.contains(name)) {
            return Err(Error::Usage("--exclude leaves no genome".into()));
        }
        Ok(())
    }
}

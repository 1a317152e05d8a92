//! The genomes that a run leaves out.

use hashbrown::HashSet;

use crate::error::{Error, Result};
use crate::seq::{GenomeId, shown};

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

    /// The places of the `genomes` that remain, which must be some, and the exclusions that name none of them.
    pub(crate) fn apply(&self, genomes: &[&[u8]]) -> Result<(Vec<GenomeId>, Self)> {
        let known: HashSet<_> = genomes.iter().copied().collect();
        let numbered = (0..).map(GenomeId).zip(genomes);
        let kept = Vec::from_iter(
            numbered
                .filter(|(_, name)| !self.contains(name))
                .map(|(at, _)| at),
        );
        if kept.is_empty() && !self.is_empty() {
            return Err(Error::Usage("--exclude leaves no genome".into()));
        }
        let unknown = |name: &&[u8]| !known.contains(name);
        let rest = (self.values.iter().map(Vec::as_slice).filter(unknown))
            .map(|value| Vec::from_iter(listed(value).filter(unknown)).join(&b','));
        Ok((
            kept,
            Self::new(rest.filter(|value| !value.is_empty()).collect()),
        ))
    }

    /// Fails unless each excluded name is among the `genomes`, and one of those remains.
    pub(crate) fn check<'a>(&self, genomes: impl IntoIterator<Item = &'a [u8]>) -> Result<()> {
        if self.is_empty() {
            return Ok(());
        }
        let genomes: Vec<_> = genomes.into_iter().collect();
        let (_, unknown) = self.apply(&genomes)?;
        match unknown.values.iter().flat_map(|value| listed(value)).next() {
            Some(name) => Err(Error::Usage(format!(
                "--exclude: no genome is named '{}'; the names are like '{}'",
                shown(name),
                shown(genomes[0])
            ))),
            None => Ok(()),
        }
    }
}

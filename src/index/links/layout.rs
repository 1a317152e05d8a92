//! The link index as a layout: its parts, and their order in the file.

use super::buckets::Buckets;
use super::finder::Finder;
use super::shape::Shape;
use super::strands::{Locus, Placed};
use super::table::LinkTable;
use super::text::PhraseText;
use crate::index::file::{Contents, Loader, Stored};
use crate::index::part::Checked;
use crate::seq::TextPos;

/// An index of the matches of K bases or more, on both strands.
pub(crate) struct LinkIndex {
    pub(crate) finder: Finder,
    pub(crate) links: LinkTable,
}

impl Placed {
    /// Where it starts in the text of the catalog, which lacks the first separator.
    #[inline(always)]
    pub(crate) fn position(self) -> TextPos {
        TextPos(self.locus().forward_start(self.len()).saturating_sub(1))
    }
}

impl LinkIndex {
    /// Fills `codes` with the text from `position` on, where it has bases only.
    pub(crate) fn extract(&self, TextPos(position): TextPos, codes: &mut [u8]) -> Checked<()> {
        self.finder.text.extract(Locus(position as i64 + 1), codes)
    }

    /// The name of each part, and its bytes in the file.
    pub(crate) fn parts(&self) -> [(&'static str, u64); 4] {
        [
            ("text", self.finder.text.stored_size()),
            ("seeds", self.finder.seeds.stored_size()),
            ("samples", self.finder.samples.stored_size()),
            ("links", self.links.stored_size()),
        ]
    }

    /// The numbers of seeds, of samples and of links.
    pub(crate) fn counts(&self) -> [u64; 3] {
        [
            self.finder.seeds.len(),
            self.finder.samples.len(),
            self.links.len(),
        ]
    }
}

impl Stored for LinkIndex {
    fn save<'a>(&'a self, contents: &mut Contents<'a>) {
        self.finder.shape.save(contents);
        self.finder.text.save(contents);
        self.finder.seeds.save(contents);
        self.finder.samples.save(contents);
        self.links.save(contents);
    }

    fn load(loader: &mut Loader) -> Checked<Self> {
        let finder = Finder {
            shape: Shape::load(loader)?,
            text: PhraseText::load(loader)?,
            seeds: Buckets::load(loader)?,
            samples: Buckets::load(loader)?,
        };
        Ok(Self {
            finder,
            links: LinkTable::load(loader)?,
        })
    }
}

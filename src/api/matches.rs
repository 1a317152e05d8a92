//! The public searches, which give their results by name and position.

use std::ops::Range;

use crate::error::{Error, Result};
use crate::index::catalog::Place;
use crate::index::{Checked, Index};
use crate::search::{Options, Search, ems};
use crate::seq::{MAX_RECORD_LEN, PackedGenome, Strand, TextPos};

/// A position in the reference.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Location<'a> {
    /// The name of the genome.
    pub genome: &'a [u8],
    /// The name of the record.
    pub record: &'a [u8],
    /// 0-based, on the forward strand of the record.
    pub start: u64,
}

/// An exact match between the query and the reference.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Match<'a> {
    /// 0-based and half-open, on the forward strand of the query.
    pub query: Range<usize>,
    /// Whether that stretch or its reverse complement is in the reference.
    pub strand: Strand,
    /// Where it starts there.
    pub reference: Location<'a>,
}

/// The extended matching statistics of one query position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Ems<'a> {
    /// One place where the longest match is; `None` if `len` is 0.
    pub pos: Option<Location<'a>>,
    /// The length of the longest match that starts at this position.
    pub len: usize,
    /// The length of the longest such match at any other place.
    pub slen: usize,
}

impl Index {
    /// The matches of one query record, by genome under [`Options::per_genome`], then by start in the query.
    ///
    /// Every byte of `query` holds a position. It fails if the index file is damaged, or if
    /// `query` is longer than 4,000,000,000 bytes.
    ///
    /// ```
    /// use mumph::{IndexBuilder, Options, Strand};
    ///
    /// let index = IndexBuilder::new().add_record("genome", "chr1", "CCGATTACA").build()?;
    /// let mums = index.find_matches("TGTAATC", &Options::default().min_length(5))?;
    /// assert_eq!((mums.len(), mums[0].strand, mums[0].reference.start), (1, Strand::Reverse, 2));
    /// # Ok::<(), mumph::Error>(())
    /// ```
    pub fn find_matches(
        &self,
        query: impl AsRef<[u8]>,
        options: &Options,
    ) -> Result<Vec<Match<'_>>, Error> {
        let hits = Search::new(self, options)?.collect(&batch_of(query.as_ref())?)?;
        let matches = hits.iter().map(|hit| {
            let query = hit.query as usize..hit.query_end() as usize;
            Ok(Match {
                query,
                strand: hit.strand(),
                reference: self.location(hit.reference)?,
            })
        });
        self.checked(matches.collect())
    }

    /// The extended matching statistics of each position on the forward strand of `query`.
    ///
    /// It fails as [`find_matches`](Self::find_matches) does, and on an index that was built with a least length.
    ///
    /// ```
    /// let index = mumph::IndexBuilder::new().add_record("genome", "chr1", "GATTGATC").build()?;
    /// let first = index.ems("GATCA")?[0];
    /// // GATC is at 4, and GAT also at 0.
    /// assert_eq!((first.pos.unwrap().start, first.len, first.slen), (4, 4, 3));
    /// # Ok::<(), mumph::Error>(())
    /// ```
    pub fn ems(&self, query: impl AsRef<[u8]>) -> Result<Vec<Ems<'_>>, Error> {
        self.require_length(1)?;
        let (batch, mut all) = (batch_of(query.as_ref())?, Vec::new());
        for section in self.checked(ems::Section::all(self, &batch, MAX_RECORD_LEN as usize))? {
            for ems::Statistic { pos, len, slen } in
                self.checked(section.statistics(self, &batch))?
            {
                let pos = self.checked((len > 0).then(|| self.location(pos)).transpose())?;
                all.push(Ems {
                    pos,
                    len: len as usize,
                    slen: slen as usize,
                });
            }
        }
        Ok(all)
    }

    pub(crate) fn location(&self, position: TextPos) -> Checked<Location<'_>> {
        self.named(&self.catalog.place(position)?)
    }

    pub(crate) fn named(&self, place: &Place) -> Checked<Location<'_>> {
        Ok(Location {
            genome: self.catalog.genome_names.get(place.genome.0.into())?,
            record: self.catalog.record_names.get(place.record)?,
            start: place.offset,
        })
    }
}

fn batch_of(query: &[u8]) -> Result<PackedGenome> {
    if query.len() as u64 > MAX_RECORD_LEN {
        let cause = format!(
            "{} positions, and a record may have {MAX_RECORD_LEN}",
            query.len()
        );
        return Err(Error::input("<query>", None, cause));
    }
    let mut batch = PackedGenome::default();
    batch.push(b"", query);
    Ok(batch)
}

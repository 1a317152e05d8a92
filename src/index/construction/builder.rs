//! Takes in a reference as it is read.

use foldhash::HashMap;

use super::catalog::CatalogBuilder;
use super::choice::{BuildPlan, Choice, HasRoom, IncomingText};
use super::clock::{BuildStage, Clock};
use crate::error::Error;
use crate::index::handle::Index;
use crate::index::links::{LEAST_K, Shape};
use crate::seq::dna::{self, OTHER};
use crate::seq::{MAX_RECORD_LEN, PackedGenome, shown};

/// Builds an [`Index`] from records and files.
///
/// Like searches, it runs on the current [rayon](https://docs.rs/rayon) thread pool.
pub struct IndexBuilder {
    text: IncomingText,
    catalog: CatalogBuilder,
    /// The genomes of the public methods, by name.
    genomes: HashMap<Vec<u8>, usize>,
    /// Whether the text ends with a base.
    in_stretch: bool,
    codes: Vec<u8>,
    clock: Clock,
    /// Why [`build`](Self::build) will fail.
    fault: Option<Error>,
}

impl Default for IndexBuilder {
    fn default() -> Self {
        Self::with_choice(Choice::default())
    }
}

impl std::fmt::Debug for IndexBuilder {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("IndexBuilder")
            .finish_non_exhaustive()
    }
}

impl IndexBuilder {
    /// A builder with no sequence yet.
    ///
    /// ```
    /// let index = mumph::IndexBuilder::new().build()?;
    /// assert!(index.find_matches("ACGT", &mumph::Options::default())?.is_empty());
    /// # Ok::<(), mumph::Error>(())
    /// ```
    pub fn new() -> Self {
        Self::default()
    }

    pub(crate) fn with_choice(choice: Choice) -> Self {
        Self {
            text: IncomingText::new(choice),
            catalog: CatalogBuilder::default(),
            genomes: HashMap::default(),
            in_stretch: false,
            codes: Vec::new(),
            clock: Clock::default(),
            fault: None,
        }
    }

    /// Asks for a link index, which finds only the matches of `min_length` bases or more, and is far
    /// smaller and faster for a collection. In it, a match is unique only if its reverse complement
    /// occurs nowhere else either.
    ///
    /// The build fails unless this is called before any record is added, with 20 or more. 1 stands for the usual index.
    ///
    /// ```
    /// use mumph::{IndexBuilder, Options};
    ///
    /// let sequence = "GATTACAGGCTTAACCGTATCGGA";
    /// let index = IndexBuilder::new().min_length(20).add_record("genome", "chr1", sequence).build()?;
    /// assert_eq!(index.find_matches(sequence, &Options::default())?[0].query, 0..24);
    /// assert!(index.find_matches(sequence, &Options::default().min_length(19)).is_err());
    /// # Ok::<(), mumph::Error>(())
    /// ```
    #[must_use]
    pub fn min_length(mut self, min_length: usize) -> Self {
        if self.text.len() > 0
            || min_length != 1 && !(LEAST_K..=u32::MAX as usize).contains(&min_length)
        {
            let cause = format!(
                "an index's least length must be 1, or {LEAST_K} or more, and be set before any record is added"
            );
            self.fault.get_or_insert(Error::Usage(cause));
            return self;
        }
        let links = (min_length > 1).then(|| Shape::new(min_length));
        self.text = IncomingText::new(Choice {
            links,
            ..Choice::default()
        });
        self
    }

    /// Makes it the builder of a reference for gapped alignment. From a gigabase up that gets a link
    /// index, which then takes a third of the memory and is searched many times faster.
    pub(crate) fn for_alignment(mut self) -> Self {
        let (links, linked_from) = (Some(Shape::new(32)), 1_000_000_000);
        self.text = IncomingText::new(Choice {
            links,
            linked_from,
            ..Choice::default()
        });
        self
    }

    /// About the bytes that the build of a link index holds so far.
    pub(crate) fn link_memory(&self) -> Option<u64> {
        self.text.linked().map(|intake| intake.memory())
    }

    /// Takes all records of `index` without indexing them again, if it can. Says whether it did.
    pub(crate) fn adopt(&mut self, index: &Index) -> Result<bool, Error> {
        if !self.text.adopt(index)? {
            return Ok(false);
        }
        let mut stretches = index
            .checked(index.catalog.stretches_from(0, 0))?
            .peekable();
        for record in 0..index.catalog.records.len() {
            let (genome, name, len) = index.describe_record(record)?;
            self.begin_named(genome, name);
            while let Some(stretch) =
                stretches.next_if(|next| next.as_ref().is_ok_and(|next| next.record == record))
            {
                let stretch = index.checked(stretch)?;
                self.catalog
                    .begin_stretch(stretch.text.0, stretch.offset as usize);
            }
            self.catalog.lengthen_record(len as usize);
        }
        index.checked(stretches.next().transpose())?;
        index.contents().release();
        Ok(true)
    }

    pub(crate) fn timed(clock: Clock) -> Self {
        Self {
            clock,
            ..Self::default()
        }
    }

    /// Drops the text once it has no room, after which the plan only tells what it would need.
    pub(crate) fn within(mut self, has_room: HasRoom) -> Self {
        self.text.has_room = Some(has_room);
        self
    }

    /// Adds a record to the genome of that name. Every byte of `sequence` holds a position.
    ///
    /// A record of more than 4,000,000,000 positions makes [`build`](Self::build) fail.
    ///
    /// ```
    /// let index = mumph::IndexBuilder::new()
    ///     .add_record("yeast", "chrI", "NNNGATTACA")
    ///     .add_record("yeast", "chrII", "ccgcgc")
    ///     .build()?;
    /// let place = index.ems("GATT")?[0].pos.unwrap();
    /// assert_eq!((place.genome, place.record, place.start), (&b"yeast"[..], &b"chrI"[..], 3));
    /// # Ok::<(), mumph::Error>(())
    /// ```
    pub fn add_record(
        mut self,
        genome: impl AsRef<[u8]>,
        name: impl AsRef<[u8]>,
        sequence: impl AsRef<[u8]>,
    ) -> Self {
        if sequence.as_ref().len() as u64 > MAX_RECORD_LEN {
            let cause = format!(
                "record '{}' has more than {MAX_RECORD_LEN} positions",
                shown(name.as_ref())
            );
            self.fault
                .get_or_insert(Error::input(shown(genome.as_ref()), None, cause));
            return self;
        }
        self.begin_named(genome.as_ref(), name.as_ref());
        sequence
            .as_ref()
            .chunks(1 << 16)
            .for_each(|letters| self.push(letters));
        self.end_stretch();
        self
    }

    /// Builds the index, in memory, in the layout that is the smaller for its text.
    ///
    /// ```
    /// let index = mumph::IndexBuilder::new().add_record("genome", "chr1", "GATTACA").build()?;
    /// assert_eq!(index.ems("TTAG")?[0].len, 3);
    /// # Ok::<(), mumph::Error>(())
    /// ```
    pub fn build(self) -> Result<Index, Error> {
        if let Some(fault) = self.fault {
            return Err(fault);
        }
        let (plan, mut clock) = self.plan();
        plan.build(u64::MAX, &mut clock)
    }

    /// Ends the input.
    pub(crate) fn plan(mut self) -> (BuildPlan, Clock) {
        (self.text.plan(self.catalog, &mut self.clock), self.clock)
    }

    /// Adds a genome's records to the genome of its name.
    pub(crate) fn add_packed(mut self, genome: &PackedGenome) -> Self {
        let mut codes = Vec::new();
        for record in 0..genome.records() {
            self.begin_named(&genome.name, genome.record_name(record));
            let range = genome.range(record);
            for start in range.clone().step_by(1 << 16) {
                codes.clear();
                genome.append_codes(start..range.end.min(start + (1 << 16)), &mut codes);
                self.push_codes(&codes);
            }
            self.end_stretch();
        }
        self
    }

    /// Adds the records of `index`, in their order, each to the genome of its name.
    pub(crate) fn add_index(&mut self, index: &Index) -> Result<(), Error> {
        let mut replay = index.replay();
        for record in 0..index.catalog.records.len() {
            let (genome, name, _) = index.describe_record(record)?;
            self.begin_named(genome, name);
            replay.record(record, |codes| {
                self.push_codes(codes);
                Ok(())
            })?;
            self.end_stretch();
        }
        Ok(())
    }

    /// Runs `work`, which parses input on all threads, and counts its time as such.
    pub(crate) fn time_parallel_parsing(&mut self, work: &mut dyn FnMut()) {
        self.clock.interlude(BuildStage::PARSE, work);
    }

    /// Opens a record of the genome of that number.
    pub(crate) fn begin_record(&mut self, genome: usize, genome_name: &[u8], name: &[u8]) {
        self.catalog.begin_record(genome, genome_name, name);
    }

    /// Opens a record of the genome of that name.
    pub(crate) fn begin_named(&mut self, genome: &[u8], name: &[u8]) {
        let next = self.genomes.len();
        let number = *self.genomes.entry(genome.to_vec()).or_insert(next);
        self.catalog.begin_record(number, genome, name);
    }

    /// Adds the next letters of the open record.
    pub(crate) fn push(&mut self, letters: &[u8]) {
        let mut codes = std::mem::take(&mut self.codes);
        dna::encode(letters, &mut codes);
        self.push_codes(&codes);
        self.codes = codes;
    }

    /// Ends the open record, or a stretch of bases in it.
    pub(crate) fn end_stretch(&mut self) {
        if std::mem::take(&mut self.in_stretch) {
            self.text.push(&[OTHER], &mut self.clock);
        }
    }

    /// Adds the [codes](dna::encode) of the open record's next letters.
    pub(crate) fn push_codes(&mut self, codes: &[u8]) {
        for stretch in dna::stretches(codes) {
            if stretch.start > 0 {
                self.end_stretch();
            }
            if !std::mem::replace(&mut self.in_stretch, true) {
                self.catalog.begin_stretch(self.text.len(), stretch.start);
            }
            self.text.push(&codes[stretch], &mut self.clock);
        }
        if codes.last() == Some(&OTHER) {
            self.end_stretch();
        }
        self.catalog.lengthen_record(codes.len());
        self.catalog.is_closed = self.text.is_dropped();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_record_past_the_limit_fails_the_build() {
        // Pages that are never touched take no memory.
        let mut pages = memmap2::MmapOptions::new();
        let letters = pages
            .len(MAX_RECORD_LEN as usize + 1)
            .no_reserve_swap()
            .map_anon()
            .unwrap();
        let builder = IndexBuilder::new().add_record("g", "long", letters);
        let error = builder
            .add_record("g", "short", "ACGT")
            .build()
            .unwrap_err();
        assert_eq!(
            error.to_string(),
            "g: record 'long' has more than 4000000000 positions"
        );
    }
}

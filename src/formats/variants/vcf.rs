//! VCF, with the haploid samples of an alignment or the one sample of a comparison.

use noodles_core::Position;
use noodles_vcf::header::FileFormat;
use noodles_vcf::header::record::value::Map;
use noodles_vcf::header::record::value::map::info::{Number, Type};
use noodles_vcf::header::record::value::map::{self, Contig, Format};
use noodles_vcf::variant::RecordBuf;
use noodles_vcf::variant::io::Write as _;
use noodles_vcf::variant::record::samples::keys::key::GENOTYPE;
use noodles_vcf::variant::record_buf::info::field::Value;
use noodles_vcf::variant::record_buf::{Filters, Info};

use crate::error::{Error, Result};
use crate::formats::percent;
use crate::formats::table::push_number;
use crate::pairwise::results::{Alternative, Filter, LONG, Records, Site, spell};
use crate::seq::shown;

/// The version that the most programs read.
const VERSION: FileFormat = FileFormat::new(4, 2);

/// Formats the sites of one reference. Threads may share it.
pub(crate) struct VcfWriter {
    /// The header less its samples: noodles writes the columns of a site, and the genotypes are added
    /// to them, because it would allocate for each.
    sites: noodles_vcf::Header,
    header: Vec<u8>,
    file: String,
    /// Set if some record has another name here than in its file.
    pub(crate) warning: Option<String>,
}

/// A record's name, with `%XX` for each byte that would break a contig line or a row.
pub(super) fn contig_name(name: &[u8]) -> String {
    let is_reserved = |letter: char| letter.is_whitespace() || ",<>\"".contains(letter);
    let mut text = String::new();
    for chunk in name.utf8_chunks() {
        text += &percent::escaped(chunk.valid(), is_reserved);
        text += &percent::encoded(chunk.invalid());
    }
    if text.starts_with('#') {
        text.replace_range(..1, &percent::encoded(b"#"));
    }
    text
}

impl VcfWriter {
    /// Refuses two records or samples of one name. `file` is the reference's.
    pub(crate) fn new(reference: &dyn Records, file: &str, samples: &[&[u8]]) -> Result<Self> {
        Self::with_fields(noodles_vcf::Header::builder(), reference, file, samples)
    }

    /// The same for the variants of one sample, which have filters and may be structural.
    pub(crate) fn of_comparison(
        reference: &dyn Records,
        file: &str,
        sample: &[u8],
    ) -> Result<Self> {
        let filter = Map::<map::Filter>::new("The two sides may be different copies of a repeat");
        let kind = "INS or DEL, if an allele is at least 50 bases longer or shorter than REF";
        let len = "The length of each ALT allele less that of REF";
        let fields = noodles_vcf::Header::builder()
            .add_filter(Filter::Repeat.name(), filter)
            .add_info(
                "SVTYPE",
                Map::<map::Info>::new(Number::Count(1), Type::String, kind),
            )
            .add_info(
                "SVLEN",
                Map::<map::Info>::new(Number::AlternateBases, Type::Integer, len),
            );
        Self::with_fields(fields, reference, file, &[sample])
    }

    fn with_fields(
        fields: noodles_vcf::header::Builder,
        reference: &dyn Records,
        file: &str,
        samples: &[&[u8]],
    ) -> Result<Self> {
        let unfit = |what: &str, name: &[u8], fault: &str| {
            let cause = format!("VCF cannot hold the {what} '{}': {fault}", shown(name));
            Error::input(file, None, cause)
        };
        let mut sites = fields
            .set_file_format(VERSION)
            .add_format(GENOTYPE, Map::<Format>::from(GENOTYPE))
            .build();
        let mut warning = None;
        for record in 0..reference.count() {
            let name = reference.name(record)?;
            let text = contig_name(name);
            if warning.is_none() && text.as_bytes() != name {
                warning = Some(format!(
                    "{file}: VCF cannot hold the name '{}', and has '{text}'; rename such records before the VCF is used with this reference",
                    shown(name)
                ));
            }
            let mut contig = Map::<Contig>::new();
            *contig.length_mut() = Some(reference.length(record)? as usize);
            if sites.contigs_mut().insert(text, contig).is_some() {
                return Err(unfit("record", name, "another has the same name"));
            }
        }
        let mut whole = sites.clone();
        for name in samples {
            let text = String::from_utf8_lossy(name).replace(char::is_control, "_");
            if !whole.sample_names_mut().insert(text) {
                return Err(unfit("sample", name, "another has the same name"));
            }
        }
        let mut writer = noodles_vcf::io::Writer::new(Vec::new());
        (writer.write_header(&whole)).map_err(|error| Error::io(file, error))?;
        Ok(Self {
            sites,
            header: writer.into_inner(),
            file: file.into(),
            warning,
        })
    }

    pub(crate) fn header(&self) -> &[u8] {
        &self.header
    }

    /// Appends a site whose `start` is 0-based. `alleles` are codes, the reference's first. Each sample
    /// has the number of its allele, or `None` if that is not known.
    pub(crate) fn write_site(
        &self,
        record: u64,
        start: u64,
        alleles: &[&[u8]],
        genotypes: impl IntoIterator<Item = Option<usize>>,
        out: &mut Vec<u8>,
    ) -> Result<()> {
        let alternatives = alleles[1..].iter().map(|allele| spell(allele));
        let site = self.site(record, start, alleles[0], alternatives.collect());
        self.write(&site, genotypes, b'\t', out)
    }

    /// Appends a site of a comparison. A genotype of two haplotypes is phased.
    pub(crate) fn write_variant(&self, site: &Site, out: &mut Vec<u8>) -> Result<()> {
        let spelled = site.alternatives.iter().map(|allele| match allele {
            Alternative::Codes(codes) => spell(codes),
            Alternative::Overlapped => "*".into(),
        });
        let mut row = self.site(site.record, site.start, site.reference, spelled.collect());
        *row.info_mut() = structural_fields(site);
        if site.filter != Filter::Pass {
            *row.filters_mut() = Filters::from_iter([site.filter.name().into()]);
        }
        self.write(&row, site.genotype.iter().copied(), b'|', out)
    }

    fn site(&self, record: u64, start: u64, own: &[u8], alternatives: Vec<String>) -> RecordBuf {
        let contigs = self.sites.contigs();
        let (name, _) =
            (contigs.get_index(record as usize)).expect("each record has a contig line");
        RecordBuf::builder()
            .set_reference_sequence_name(name)
            .set_variant_start(Position::new(start as usize + 1).unwrap_or(Position::MIN))
            .set_reference_bases(spell(own))
            .set_alternate_bases(alternatives.into())
            .set_filters(Filters::pass())
            .build()
    }

    fn write(
        &self,
        site: &RecordBuf,
        alleles: impl IntoIterator<Item = Option<usize>>,
        separator: u8,
        out: &mut Vec<u8>,
    ) -> Result<()> {
        let written =
            noodles_vcf::io::Writer::new(&mut *out).write_variant_record(&self.sites, site);
        written.map_err(|error| Error::io(&self.file, error))?;
        out.pop();
        for (number, allele) in alleles.into_iter().enumerate() {
            match number {
                0 => out.extend_from_slice(b"\tGT\t"),
                _ => out.push(separator),
            }
            match allele {
                Some(allele) => push_number(out, allele),
                None => out.push(b'.'),
            }
        }
        out.push(b'\n');
        Ok(())
    }
}

/// `SVTYPE` and `SVLEN`, if an allele changes the length by so much that it is a structural variant.
fn structural_fields(site: &Site) -> Info {
    let changes = site.alternatives.iter().map(|allele| match allele {
        Alternative::Codes(codes) => Some(codes.len() as i64 - site.reference.len() as i64),
        Alternative::Overlapped => None,
    });
    let longest = changes.clone().flatten().max_by_key(|change| change.abs());
    let Some(longest) = longest.filter(|change| change.abs() >= LONG as i64) else {
        return Info::default();
    };
    let kind = if longest > 0 { "INS" } else { "DEL" };
    let lens = Vec::from_iter(changes.map(|change| i32::try_from(change?).ok()));
    let fields = [("SVTYPE", Value::from(kind)), ("SVLEN", Value::from(lens))];
    Info::from_iter(fields.map(|(key, value)| (key.into(), Some(value))))
}

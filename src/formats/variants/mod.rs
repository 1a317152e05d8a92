//! Variants as VCF, and the tables of `mumph diff`.

mod vcf;

pub(crate) use self::vcf::Writer;

//! Lets the library's enums be the values of options, without the library knowing clap.

/// Gives each variant that an option takes its name and its line of help.
macro_rules! choices {
    ($type:ty { $($variant:ident = $name:literal $help:literal,)+ }) => {
        impl clap::ValueEnum for $type {
            fn value_variants<'a>() -> &'a [Self] {
                &[$(Self::$variant),+]
            }

            fn to_possible_value(&self) -> Option<clap::builder::PossibleValue> {
                let (name, help) = match self {
                    $(Self::$variant => ($name, $help),)+
                    #[allow(unreachable_patterns)]
                    _ => return None,
                };
                Some(clap::builder::PossibleValue::new(name).help(help))
            }
        }
    };
}

pub(super) use choices;

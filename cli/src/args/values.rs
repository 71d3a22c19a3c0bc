//! The kinds of values that flags of several commands take.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::str::FromStr;

use clap::ValueEnum;
use clap::builder::{PossibleValuesParser, TypedValueParser};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Switch {
    On,
    Off,
}

impl Switch {
    pub fn is_on(self) -> bool {
        self == Switch::On
    }
}

/// The name of a value on the command line.
pub fn name_of(value: impl ValueEnum) -> String {
    value.to_possible_value().map_or(String::new(), |value| value.get_name().into())
}

#[derive(clap::Args)]
pub struct Format {
    /// Print one JSON object
    #[arg(long, help_heading = "Output")]
    pub json: bool,
}

/// A reader of whole numbers whose error names the range.
pub fn whole<T>(range: RangeInclusive<T>) -> impl Fn(&str) -> Result<T, String> + Clone
where
    T: FromStr + PartialOrd + Display + Clone,
{
    move |text| {
        let value = text.trim().parse().ok().filter(|value| range.contains(value));
        value.ok_or_else(|| match (range.start(), range.end()) {
            (only, last) if only == last => format!("give {only}"),
            (first, last) => format!("give a whole number from {first} to {last}"),
        })
    }
}

/// Reads a finite number that is not negative.
pub fn non_negative(text: &str) -> Result<f32, String> {
    let value = text.trim().parse().ok().filter(|value: &f32| value.is_finite() && *value >= 0.0);
    value.ok_or_else(|| "give a finite number, 0 or more".into())
}

/// A reader of the library's own names for `values`.
pub fn named<T: Copy + Send + Sync>(
    values: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    let values = || values.iter().copied();
    PossibleValuesParser::new(values().map(name))
        .try_map(move |text| values().find(|&value| name(value) == text).ok_or("no such name"))
}

pub fn fraction(text: &str) -> Result<f32, String> {
    let value = text.trim().parse().ok().filter(|value| (0.0..=1.0).contains(value));
    value.ok_or_else(|| "give a number from 0 to 1".into())
}

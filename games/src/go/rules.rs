//! The rule sets, and what sets them apart.

use core::fmt;
use core::str::FromStr;

use super::{Error, KoRule};

/// A set of rules. It decides how the board is counted, what White gets for a handicap, whether suicide
/// is legal, and which repetitions are forbidden. It does not set the komi.
///
/// | Rules | Count | For a handicap of N | Suicide | Ko |
/// |---|---|---|---|---|
/// | Chinese | area | N points | no | positional |
/// | Japanese | territory | none | no | simple |
/// | AGA | area | N - 1 points | no | situational |
/// | New Zealand | area | none | yes | situational |
/// | Tromp-Taylor | area, with no stone dead | none | yes | positional |
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Rules {
    /// Chinese rules, as servers apply them.
    #[default]
    Chinese,
    /// Japanese rules. Korean rules count in the same way.
    Japanese,
    /// The rules of the American Go Association, which Britain and France use too.
    Aga,
    /// New Zealand rules.
    NewZealand,
    /// The rules of John Tromp and Bill Taylor, which servers for programs use.
    TrompTaylor,
}

/// What the rule sets are called, in lower case and with letters only.
const NAMES: [(Rules, &[&str]); 5] = [
    (Rules::Chinese, &["chinese", "china", "cn", "zh"]),
    (Rules::Japanese, &["japanese", "japan", "jp", "jpn", "ja", "korean", "korea", "kr", "ko"]),
    (Rules::Aga, &["aga", "american", "bga", "british", "french"]),
    (Rules::NewZealand, &["nz", "newzealand"]),
    (Rules::TrompTaylor, &["tromptaylor", "tt"]),
];

impl Rules {
    /// Whether a side's points are the empty vertices that it surrounds and its prisoners. If not, they
    /// are its area: those vertices and its stones.
    #[inline(always)]
    pub const fn counts_territory(self) -> bool {
        matches!(self, Rules::Japanese)
    }

    /// Whether the players take dead stones off before they count.
    pub const fn removes_dead_stones(self) -> bool {
        !matches!(self, Rules::TrompTaylor)
    }

    /// Whether a move may take the last liberty of its own chain, which then leaves the board. A single
    /// stone never may, since that would only be a pass.
    pub const fn allows_suicide(self) -> bool {
        matches!(self, Rules::NewZealand | Rules::TrompTaylor)
    }

    /// Which repetitions are forbidden.
    pub const fn ko_rule(self) -> KoRule {
        match self {
            Rules::Japanese => KoRule::Simple,
            Rules::Aga | Rules::NewZealand => KoRule::Situational,
            Rules::Chinese | Rules::TrompTaylor => KoRule::Positional,
        }
    }

    /// The points that White gets, beside the komi, for a handicap of so many stones.
    #[inline(always)]
    pub const fn compensation(self, handicap: u16) -> u16 {
        match self {
            _ if handicap < 2 => 0,
            Rules::Chinese => handicap,
            Rules::Aga => handicap - 1,
            Rules::Japanese | Rules::NewZealand | Rules::TrompTaylor => 0,
        }
    }
}

impl fmt::Display for Rules {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Rules::Chinese => "Chinese",
            Rules::Japanese => "Japanese",
            Rules::Aga => "AGA",
            Rules::NewZealand => "New Zealand",
            Rules::TrompTaylor => "Tromp-Taylor",
        })
    }
}

impl FromStr for Rules {
    type Err = Error;

    /// Reads a name or a usual short form, in either case and with any marks between its words.
    fn from_str(text: &str) -> Result<Rules, Error> {
        let letters =
            || text.chars().filter(|c| c.is_alphanumeric()).map(|c| c.to_ascii_lowercase());
        let is_it = |name: &&str| {
            letters().eq(name.chars()) || letters().eq(name.chars().chain("rules".chars()))
        };
        let found = NAMES.iter().find(|(_, names)| names.iter().any(is_it));
        found.map(|&(rules, _)| rules).ok_or(Error::Rules)
    }
}

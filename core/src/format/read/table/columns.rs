//! What each column of a table is taken for, as `--columns` spells it.

use std::fmt;
use std::str::FromStr;

use crate::format::read::names::{self, Meaning, TaskKey, USUAL_TASK_KEYS};
use crate::format::text::quoted;

/// The columns of a table in order, such as `name,T,C,-,D`. Each is a name that a header could
/// have, or `-` for a column to leave out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Columns(pub(super) Vec<Option<TaskKey>>);

impl Columns {
    pub(super) fn position(&self, meaning: Meaning) -> Option<usize> {
        self.0.iter().position(|key| key.is_some_and(|key| key.meaning == meaning))
    }

    pub(super) fn is_time(&self, index: usize) -> bool {
        self.0.get(index).copied().flatten().is_some_and(|key| key.meaning.is_time())
    }

    /// Whether some column gives this field, in any of its forms.
    pub(super) fn supply(&self, meaning: Meaning) -> bool {
        let forms = match meaning {
            Meaning::M => &[Meaning::M, Meaning::MaxMisses, Meaning::Constraint][..],
            Meaning::K => &[Meaning::K, Meaning::Constraint],
            _ => &[meaning],
        };
        forms.iter().any(|&form| self.position(form).is_some())
    }
}

impl FromStr for Columns {
    type Err = String;

    fn from_str(list: &str) -> Result<Self, String> {
        let mut columns = Self(Vec::new());
        for name in list.split(',').map(str::trim) {
            let key = names::task_key(name);
            if key.is_none() && name != "-" {
                return Err(format!(
                    "{} is not a field; write - to leave a column out, or one of {}",
                    quoted(name),
                    USUAL_TASK_KEYS.join(", ")
                ));
            }
            if key.is_some_and(|key| columns.position(key.meaning).is_some()) {
                return Err(format!("{} names a field for the second time", quoted(name)));
            }
            columns.0.push(key);
        }
        if !columns.supply(Meaning::Period) || !columns.supply(Meaning::Wcet) {
            return Err("the columns must include T and C, as in name,T,C,-,D".into());
        }
        Ok(columns)
    }
}

/// In a form that reads back the same, and that a shell leaves alone.
impl fmt::Display for Columns {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<_> = self.0.iter().map(|key| key.map_or("-".into(), short_name)).collect();
        f.write_str(&names.join(","))
    }
}

pub fn short_name(key: TaskKey) -> String {
    let name = match key.meaning {
        Meaning::Period => "T",
        Meaning::Wcet => "C",
        Meaning::Deadline => "D",
        other => other.word(),
    };
    match key.unit {
        Some(unit) => format!("{name}_{}", unit.symbol()),
        None => name.into(),
    }
}

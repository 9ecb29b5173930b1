//! Decides from a header what each column is for. Where that would take a guess, the refusal shows
//! the `--columns` that settles it.

use super::columns::Columns;
use super::rows::{Row, is_above_zero, is_number};
use crate::format::read::error::ReadError;
use crate::format::read::names::{self, Meaning, TaskKey};
use crate::format::read::role::{self, Role};
use crate::format::text::quoted;

pub struct Header<'a> {
    row: &'a Row,
    tasks: &'a [&'a Row],
    roles: Vec<Role>,
    /// The first column for each field that the model has. All others are left out.
    plain: Columns,
}

impl<'a> Header<'a> {
    pub fn new(row: &'a Row, tasks: &'a [&'a Row]) -> Self {
        let names: Vec<_> = row.cells[..row.width()].iter().map(String::as_str).collect();
        let roles = role::of_each(&names);
        let mut plain = Columns(Vec::new());
        for role in &roles {
            let key = match *role {
                Role::Field(key) if key.meaning.why_only_zero().is_none() => Some(key),
                _ => None,
            };
            plain.0.push(key.filter(|key| plain.position(key.meaning).is_none()));
        }
        Self { row, tasks, roles, plain }
    }

    /// The columns, unless one is missing or leaving one out could change the verdict.
    pub fn columns(&self) -> Result<Columns, ReadError> {
        self.check_required()?;
        let mut columns = self.plain.clone();
        for (index, &role) in self.roles.iter().enumerate() {
            if self.plain.0[index].is_none() {
                self.check_left_out(index)?;
            }
            // Such a column is all zeros or text by now, and the builder refuses the text.
            if let Role::Field(key) = role
                && key.meaning.why_only_zero().is_some()
            {
                columns.0[index] = Some(key);
            }
        }
        Ok(columns)
    }

    fn check_required(&self) -> Result<(), ReadError> {
        let mut missing = Vec::new();
        let mut guesses = Vec::new();
        let mut guessed = self.plain.clone();
        for (meaning, names) in
            [(Meaning::Period, "`period` or `T`"), (Meaning::Wcet, "`wcet` or `C`")]
        {
            if self.plain.supply(meaning) {
                continue;
            }
            missing.push(names);
            if let Some(index) = self.stand_in(meaning, &guessed) {
                guessed.0[index] = Some(self.key(index, meaning));
                guesses.push(format!("{} is the {}", self.name(index), meaning.word()));
            }
        }
        let fix = if missing.is_empty() {
            return Ok(());
        } else if guesses.len() == missing.len() {
            format!("if {}, in a unit of time, pass {}", guesses.join(" and "), guessed.flag())
        } else {
            "add it, or name the columns in order with a flag such as `--columns name,T,C,-`".into()
        };
        let missing = missing.join(", and no column ");
        Err(self.row.place().error(format!("the header has no column {missing}; {fix}")))
    }

    /// The column of numbers, left out in `taken`, that is most likely to be this field.
    fn stand_in(&self, meaning: Meaning, taken: &Columns) -> Option<usize> {
        let free = (0..self.roles.len())
            .filter(|&index| taken.0[index].is_none() && self.has_a_value(index));
        let with_role = |role| free.clone().find(|&index| self.roles[index] == role);
        [Role::NearMiss(meaning), Role::Perhaps(meaning), Role::Unknown]
            .into_iter()
            .find_map(with_role)
    }

    fn check_left_out(&self, index: usize) -> Result<(), ReadError> {
        let name = self.name(index);
        let mut place = self.row.place();
        let problem = match self.roles[index] {
            Role::Harmless | Role::Unknown => return Ok(()),
            Role::Perhaps(meaning) if self.plain.supply(meaning) || !self.has_a_value(index) => {
                return Ok(());
            }
            Role::NearMiss(meaning) | Role::Perhaps(meaning) => self.doubt(index, meaning),
            Role::Rule => format!("column {name} is a rule, which a table takes as a flag"),
            Role::Divides(group) => {
                let differs = |row: &&&Row| row.cell(index) != self.tasks[0].cell(index);
                let Some(row) = self.tasks.iter().find(differs) else { return Ok(()) };
                place = row.place();
                format!("{name} has several values; {}", group.why_only_one())
            }
            Role::Field(key) => match key.meaning.why_only_zero() {
                Some(why) => {
                    let Some(row) = self.first_with_a_value(index) else { return Ok(()) };
                    place = row.place();
                    format!("{name}: only 0 is accepted, since {why}")
                }
                None if key.meaning == Meaning::Offset && !self.has_a_value(index) => return Ok(()),
                None => {
                    let first = self.name(self.plain.position(key.meaning).unwrap_or(index));
                    format!("column {name} is a duplicate of {first}")
                }
            },
        };
        Err(place.error(format!("{problem}. To leave the column out, pass {}", self.plain.flag())))
    }

    fn doubt(&self, index: usize, meaning: Meaning) -> String {
        let doubt = format!(
            "column {} may bear on the verdict, but its name or unit is unknown",
            self.name(index)
        );
        if meaning.why_only_zero().is_some() {
            return format!("{doubt}, and {} is outside the model", meaning.word());
        }
        let mut taken = self.plain.clone();
        if let Some(other) = taken.position(meaning) {
            taken.0[other] = None;
        }
        taken.0[index] = Some(self.key(index, meaning));
        format!("{doubt}; did you mean `{}`? Then pass {}", meaning.word(), taken.flag())
    }

    /// The key that would take a column for this field, with the unit in its name.
    fn key(&self, index: usize, meaning: Meaning) -> TaskKey {
        let (_, unit) = names::split_unit(&names::words(self.row.cell(index)));
        TaskKey { meaning, unit: unit.filter(|_| meaning.is_time()) }
    }

    fn name(&self, index: usize) -> String {
        quoted(self.row.cell(index))
    }

    fn first_with_a_value(&self, index: usize) -> Option<&Row> {
        self.tasks.iter().copied().find(|row| is_above_zero(row.cell(index)))
    }

    fn has_a_value(&self, index: usize) -> bool {
        self.first_with_a_value(index).is_some()
    }
}

/// Columns that would fit a task's row, to show the form of the flag: T, C, m and k for its first
/// numbers, and the name for its first text.
pub fn example(task: &Row) -> Columns {
    let mut numbers = vec![Meaning::Period, Meaning::Wcet];
    if task.cells.iter().filter(|cell| is_number(cell)).count() >= 4 {
        numbers.extend([Meaning::M, Meaning::K]);
    }
    let mut numbers = numbers.into_iter();
    let mut name = Some(Meaning::Name);
    let key = |cell: &String| {
        let meaning = if is_number(cell) { numbers.next() } else { name.take() };
        meaning.map(|meaning| TaskKey { meaning, unit: None })
    };
    Columns(task.cells[..task.width()].iter().map(key).collect())
}

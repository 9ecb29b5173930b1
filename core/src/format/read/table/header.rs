//! Decides from the header what each column means. An error suggests a complete `--columns` flag
//! only if the cells confirm it, since users paste such advice without checking it.

use super::columns::{Columns, short_name};
use super::layout::Table;
use super::rows::{Row, is_above_zero};
use crate::format::read::error::ReadError;
use crate::format::read::names::{self, Meaning, TaskKey, among, unit_in};
use crate::format::read::role::{self, Group, Role};
use crate::format::read::stated_rule::StatedRule;
use crate::format::read::{Overrides, build};
use crate::format::text::{MAX_LISTED, listed, quoted};
use crate::model::Rules;

/// Words for how often something happens, which is the inverse of a period.
const RATES: &str = "hz khz mhz hertz rate frequency freq frequenz f fps rpm";

/// Units that are not supported. A time in one of them must not be read as ticks, or it would be
/// out of scale with the other times.
pub const OTHER_UNITS: &str = "percent ratio factor min minutes h hours ps cycles ticks";

/// Words in the header of a list of single jobs, or of a trace.
const JOB_WORDS: &str = "job jobs pid arrival release start finish end completion timestamp";

/// If a guess at the columns gives a higher load than this, the numbers are more likely timestamps
/// than periods and execution times.
const MAX_PLAUSIBLE_LOAD: f64 = 2.0;

const NO_HEADER: &str = "no header names the columns, so their order is ambiguous; add a header \
    such as `T,C,m,k` or `name,offset,T,C,D,m,k`";

struct Header<'a> {
    table: &'a Table<'a>,
    /// The title of each column. All are empty if the table has no header.
    titles: Vec<&'a str>,
    roles: Vec<Role>,
    /// The first column for each field that the model has. All others are left out.
    known: Columns,
}

/// Returns the meaning of each column. It fails if a required column is missing, or if leaving one
/// out would change the verdict. If that only might change the verdict, it adds a warning to
/// `assumptions`.
pub fn columns(
    table: &Table,
    rules: Rules,
    assumptions: &mut Vec<String>,
) -> Result<Columns, ReadError> {
    let header = Header::new(table);
    if let Some(problem) = header.missing_time_error() {
        return Err(table.place().error(problem));
    }
    let problems =
        header.left_out().filter_map(|index| Some((index, header.problem(index, rules)?)));
    let (indexes, problems): (Vec<_>, Vec<_>) = problems.take(MAX_LISTED).unzip();
    if !problems.is_empty() {
        let fitting =
            if let [index] = indexes[..] { header.with_column_as_time(index) } else { None };
        let fitting = fitting.map(|it| format!(", or pass `--columns {it}`")).unwrap_or_default();
        return Err(table.place().error(format!(
            "{}{fitting}. If the column does not matter, leave it out with `--columns {}`",
            problems.join(". Also, "),
            header.known
        )));
    }
    assumptions.extend(header.assumptions());
    // A column such as jitter now holds only zeros or text. It is passed on, so that `build`
    // refuses the text.
    let key = |(key, role): (&Option<TaskKey>, &Role)| match *role {
        Role::Field(key) if key.meaning.why_only_zero().is_some() => Some(key),
        _ => *key,
    };
    Ok(Columns(header.known.0.iter().zip(&header.roles).map(key).collect()))
}

/// Suggests a `--columns` flag in which the user has to replace each `?` among `names`.
pub fn columns_flag_template(names: impl Iterator<Item = String>) -> String {
    let names = names.collect::<Vec<_>>().join(",");
    format!("pass `--columns {names}` with name, T, C, D, offset, m, k or - for each ?")
}

impl<'a> Header<'a> {
    fn new(table: &'a Table) -> Self {
        let titles = table.titles(table.header.as_ref().unwrap_or(&table.tasks[0]).width());
        let (mut roles, mut known) = (role::of_each(&titles), Columns(Vec::new()));
        for (index, role) in roles.iter_mut().enumerate() {
            *role = role.or_rule(titles[index], table.first_value(index));
            *role = role.with_value(table.tasks[0].cell(index));
            known.0.push(match *role {
                Role::Field(key) if known.position(key.meaning).is_some() => None,
                Role::Field(key) if key.meaning.why_only_zero().is_none() => Some(key),
                _ => None,
            });
        }
        Self { table, titles, roles, known }
    }

    fn left_out(&self) -> impl Iterator<Item = usize> {
        (0..self.roles.len()).filter(|&index| self.known.0[index].is_none())
    }

    /// Returns the reason why this column cannot be left out under the `rules` in force.
    fn problem(&self, index: usize, rules: Rules) -> Option<String> {
        let name = quoted(self.titles[index]);
        match self.roles[index] {
            Role::Harmless | Role::Statistic | Role::Unknown | Role::Grouping(Group::Unclear) => {
                None
            }
            Role::Synonym(it)
                if self.known.provides(it) || self.first_nonzero_line(index).is_none() =>
            {
                None
            }
            Role::Resembles(meaning) | Role::Synonym(meaning) => Some(format!(
                "column {name} may affect the verdict, but its name or unit is unknown; did you \
                 mean `{}`? If so, rename it, and give any times in ns, us, ms or s",
                meaning.word()
            )),
            // A column `overrun` that has only numbers may count the overruns that were observed.
            Role::Rule(_) if names::is(self.titles[index], "overrun") && !self.says_yes(index) => {
                None
            }
            Role::Rule(rule) => self.rule_problem(index, rule, rules),
            Role::ConsecutiveLimit => Some(self.table.first_value(index))
                .filter(|value| !value.is_empty())
                .map(|value| role::consecutive_limit_error(self.titles[index], value)),
            Role::Grouping(group) => self.varies(index).then(|| group.refusal(self.titles[index])),
            Role::Field(key) => match (key.meaning.why_only_zero(), self.first_nonzero_line(index))
            {
                (Some(why), row) => Some(format!("{name} must be 0 in row {}, since {why}", row?)),
                (None, None) if key.meaning == Meaning::Offset => None,
                _ => Some(format!("column {name} is a duplicate of `{}`", key.meaning.word())),
            },
        }
    }

    fn rule_problem(&self, index: usize, rule: StatedRule, rules: Rules) -> Option<String> {
        let tasks = &self.table.tasks;
        let row = tasks.iter().find(|row| !rule.agrees(row.cell(index), rules))?;
        let setting = rule.setting(row.cell(index));
        let values = tasks.iter().map(|row| row.cell(index)).filter(|value| !value.is_empty());
        let is_uniform = values.map(|value| rule.setting(value)).all(|other| other == setting);
        let advice = match setting {
            Some((name, value)) if is_uniform => {
                format!("pass `--{}={value}`", name.replace('_', "-"))
            }
            Some(_) => "all tasks must have the same setting".into(),
            None => "the model has no such setting".into(),
        };
        Some(format!(
            "column {} is a rule, which a table takes from a flag. {} in row {} does not match the \
             rules in force ({rules}); {advice}",
            quoted(self.titles[index]),
            quoted(row.cell(index)),
            row.line
        ))
    }

    /// Returns warnings about the columns that are left out although they might matter.
    fn assumptions(&self) -> impl Iterator<Item = String> {
        let is_group = |&it: &usize| matches!(self.roles[it], Role::Grouping(_)) && self.varies(it);
        let is_unknown =
            |&it: &usize| self.roles[it] == Role::Unknown && self.first_nonzero_line(it).is_some();
        let title = |index: usize| quoted(self.titles[index]);
        let groups = listed(self.left_out().filter(is_group).map(title));
        let unknown = listed(self.left_out().filter(is_unknown).map(title));
        let groups = groups.map(|it| format!("all values of {it} are taken for one processor"));
        groups
            .into_iter()
            .chain(unknown.map(|it| format!("assumed to be no deadline or offset: {it}")))
    }

    /// Returns the error for a table that has no column for T or none for C.
    fn missing_time_error(&self) -> Option<String> {
        let lacks_period = !self.known.provides(Meaning::Period);
        let problem = match (lacks_period, !self.known.provides(Meaning::Wcet)) {
            (false, false) => return None,
            _ if self.table.header.is_none() => NO_HEADER,
            (true, true) => "the header has no column `period` or `T`, and no column `wcet` or `C`",
            (true, false) => "the header has no column `period` or `T`",
            (false, true) => "the header has no column `wcet` or `C`",
        };
        let any = |has: &dyn Fn(usize) -> bool| lacks_period && (0..self.titles.len()).any(has);
        let blank = columns_flag_template(
            self.known.0.iter().map(|key| key.map_or("?".into(), short_name)),
        );
        let advice = if any(&|index| self.is_a_rate(index)) {
            "It seems to give rates: add a column `period` with 1/rate, in ns, us, ms or s".into()
        } else if any(&|index| self.has_word(index, JOB_WORDS)) {
            format!("It seems to list single jobs. If its rows are periodic tasks, {blank}")
        } else if let Some(columns) = self.only_order_that_fits() {
            format!("Only `--columns {columns}` gives every C ≤ T; pass it if that is right")
        } else {
            format!("If the table has these times, {blank}")
        };
        Some(format!("{problem}. {advice}"))
    }

    /// Guesses T and C for a table that has no header and exactly two numeric columns, if only one
    /// order is plausible. With more numeric columns, any of them might be something else.
    fn only_order_that_fits(&self) -> Option<Columns> {
        let amounts: Vec<_> =
            self.left_out().filter(|&it| self.first_nonzero_line(it).is_some()).collect();
        let (&[first, second], None) = (&amounts[..], &self.table.header) else { return None };
        let numbers_the_rows = |(row, number): (&Row, usize)| row.cell(first) == number.to_string();
        if self.table.tasks.iter().zip(1..).all(numbers_the_rows) {
            return None;
        }
        let fitting = |period: usize, wcet: usize| {
            let mut columns = self.known.clone();
            columns.0[0] = Some(Meaning::Name.into());
            columns.0[period] = Some(Meaning::Period.into());
            columns.0[wcet] = Some(Meaning::Wcet.into());
            self.if_plausible(columns)
        };
        fitting(first, second).xor(fitting(second, first))
    }

    /// Returns the columns with this one used for the time that its name resembles, if its unit and
    /// its cells allow that.
    fn with_column_as_time(&self, index: usize) -> Option<Columns> {
        let (Role::Resembles(meaning) | Role::Synonym(meaning)) = self.roles[index] else {
            return None;
        };
        let has_other_unit = self.has_word(index, OTHER_UNITS) || self.is_a_rate(index);
        let is_free = meaning.is_time() && !self.known.provides(meaning) && !has_other_unit;
        let mut columns = self.known.clone();
        columns.0[index] = Some(TaskKey { meaning, unit: unit_in(self.titles[index]) });
        is_free.then(|| self.if_plausible(columns))?
    }

    /// Returns `columns` if the table can be read with them and gives a plausible set.
    fn if_plausible(&self, columns: Columns) -> Option<Columns> {
        let overrides = Overrides { constraint: Some((1, 1)), ..Overrides::with_jobs_in_flight() };
        let (record, _) =
            super::read(self.table.text, Some(&columns), &overrides, &mut Vec::new()).ok()?;
        let set = build::case(record, &overrides, &mut Vec::new()).ok()?.set;
        let load: f64 = set.tasks().iter().map(|it| it.wcet as f64 / it.period as f64).sum();
        let is_feasible = set.tasks().iter().all(|task| task.wcet <= task.deadline);
        (is_feasible && load <= MAX_PLAUSIBLE_LOAD).then_some(columns)
    }

    /// Whether the column gives a frequency. "Frames/s" does, while "Rate (ms)" is a period.
    fn is_a_rate(&self, index: usize) -> bool {
        let title = self.titles[index];
        let is_in_hertz = title.contains("/s") || self.table.tasks[0].cell(index).ends_with("Hz");
        is_in_hertz || (self.has_word(index, RATES) && unit_in(title).is_none())
    }

    fn has_word(&self, index: usize, list: &str) -> bool {
        names::words(self.titles[index]).iter().any(|word| among(list, word))
    }

    /// Returns the line of the first number in this column that is not 0.
    fn first_nonzero_line(&self, index: usize) -> Option<usize> {
        self.table.tasks.iter().find(|row| is_above_zero(row.cell(index))).map(|row| row.line)
    }

    fn says_yes(&self, index: usize) -> bool {
        self.table.tasks.iter().any(|row| among("true yes on", &names::plain(row.cell(index))))
    }

    fn varies(&self, index: usize) -> bool {
        self.table.tasks.iter().any(|row| row.cell(index) != self.table.tasks[0].cell(index))
    }
}
